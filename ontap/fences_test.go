package ontap_test

import (
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestEnsureDoesNotTakeAStartForASnapshot(t *testing.T) {
	for _, lost := range []bool{false, true} {
		Bubble(t, fmt.Sprint(lost), func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			group := srv.AddGroup("g", vol).UUID
			if lost {
				srv.Inject(snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.ResetAfter})
			}
			_, _ = c.GroupSnapshots.Start(t.Context(), group, app, 0)
			Equal(t, Err(c.GroupSnapshots.Start(t.Context(), group, app, 0)) != nil, true)
			Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), group, app)), "WrongState", "may yet be dropped")
			time.Sleep(8 * time.Second)
			Equal(t, Must(c.GroupSnapshots.Ensure(t.Context(), group, app)).UUID, srv.GroupSnapshots(group)[0].UUID)
		})
	}
	Bubble(t, "read back after a create that proves nothing", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: 8 * time.Second})
		group := srv.AddGroup("g", vol).UUID
		srv.Inject(snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.ResetAfter}, snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.AcceptedNotDone})
		Ends(t, Err(c.GroupSnapshots.Start(t.Context(), group, app, time.Minute)), "Unknown")
		Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), group, app)), "Unknown")
	})
	Bubble(t, "committed", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		pending := Must(c.GroupSnapshots.Start(t.Context(), srv.AddGroup("g", vol).UUID, app, 0))
		OK(t, c.GroupSnapshots.Commit(t.Context(), pending))
		OK(t, c.GroupSnapshots.WaitCommitted(t.Context(), pending))
		Equal(t, Must(c.GroupSnapshots.Ensure(t.Context(), pending.GroupUUID, app)).UUID, pending.UUID)
		Equal(t, time.Now().Before(pending.Deadline), true)
	})
}

func TestARejectedStartDoesNotHideItsRival(t *testing.T) {
	for name, delays := range map[string][2]time.Duration{"rejected first": {time.Second, 2 * time.Second}, "rejected last": {2 * time.Second, time.Second}} {
		for rejected := range int32(2) {
			Bubble(t, fmt.Sprint(name, rejected), func(t *testing.T) {
				var starts atomic.Int32
				c := Must(ontap.New(answering(func(req *http.Request) Step {
					switch {
					case req.Method != http.MethodPost:
						return Step{Body: `{"records":[{"uuid":"S","name":"app"}]}`}
					case starts.Add(1)-1 == rejected:
						time.Sleep(delays[0])
						return errorReply(400, "53411918")
					}
					time.Sleep(delays[1])
					return Step{Status: 201, Header: location(groupSnapshots + "/S")}
				}).config()))
				var rivals sync.WaitGroup
				for range 2 {
					rivals.Go(func() { _, _ = c.GroupSnapshots.Start(t.Context(), "G", app, 0) })
					time.Sleep(time.Millisecond)
				}
				rivals.Wait()
				Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), "G", app)), "WrongState")
				OK(t, c.GroupSnapshots.Commit(t.Context(), ontap.PendingSnapshot{GroupUUID: "G", UUID: "S"}))
				OK(t, Err(c.GroupSnapshots.Ensure(t.Context(), "G", app)))
			})
		}
	}
}
