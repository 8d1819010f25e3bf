package ontap_test

import (
	"net/http"
	"sync"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestEnsure(t *testing.T) {
	for kind, creates := range map[snaptest.Kind]int{
		snaptest.ResetAfter: 1, snaptest.GatewayTimeout: 1, snaptest.CutBody: 1, snaptest.StallBody: 1, snaptest.VanishJob: 1,
		snaptest.ForbidJob: 1, snaptest.LagRead: 1, snaptest.ResetBefore: 2, snaptest.BadGateway: 2,
	} {
		Bubble(t, string(kind), func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: kind})
			for range 2 {
				snap := Must(c.Snapshots.Ensure(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
				Equal(t, snap.UUID, srv.Snapshots(vol)[0].UUID)
			}
			Equal(t, Sent(srv.Requests(), "CreateSnapshot"), creates)
		})
	}
	Bubble(t, "rivals", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: time.Second})
		group := srv.AddGroup("g", srv.AddVolume("svm1", "other").UUID).UUID
		var rivals sync.WaitGroup
		for range 5 {
			rivals.Go(func() {
				snap := Must(c.Snapshots.Ensure(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
				groupSnap := Must(c.GroupSnapshots.Ensure(t.Context(), group, ontap.GroupSnapshotCreate{Name: "s"}))
				Equal(t, []string{snap.UUID, groupSnap.UUID}, []string{srv.Snapshots(vol)[0].UUID, srv.GroupSnapshots(group)[0].UUID})
			})
		}
		rivals.Wait()
	})
	Bubble(t, "a later error reply leaves an earlier outcome unknown", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: time.Minute})
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.ResetAfter}, snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 403})
		Ends(t, Err(c.Snapshots.Ensure(t.Context(), vol, ontap.SnapshotCreate{Name: "s"})), "Unknown")
	})
	Bubble(t, "a group's general failure is not a duplicate", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		srv.Inject(snaptest.Fault{Kind: snaptest.FailLater, Code: "53411921"})
		Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), srv.AddGroup("g", vol).UUID, ontap.GroupSnapshotCreate{Name: "s"})), "Failed")
	})
}

func TestEnsureFailsAnInvalidOrPartialSnapshot(t *testing.T) {
	for state, want := range map[string]string{"": "nil", "valid": "nil", "unknown": "nil", "invalid": "Failed", "partial": "Failed"} {
		listed := Step{Body: `{"records":[{"uuid":"S","name":"s","state":"` + state + `"}]}`}
		for _, steps := range [][]Step{{listed}, {{Body: `{"records":[]}`}, {Status: 201}, listed}} {
			snap, err := scripted(t, steps...).Snapshots.Ensure(t.Context(), "V", ontap.SnapshotCreate{Name: "s"})
			Ends(t, err, want)
			Equal(t, snap.UUID, "S")
		}
	}
	snap, err := scripted(t, Step{
		Body:  `{"records":[{"uuid":"S","name":"s","is_partial":true}]}`,
		Check: func(req *http.Request) { Equal(t, req.URL.Query().Get("fields"), "*,is_partial") },
	}).GroupSnapshots.Ensure(t.Context(), "G", ontap.GroupSnapshotCreate{Name: "s"})
	Ends(t, err, "Failed", "partial")
	Equal(t, snap.UUID, "S")
}

func TestEnsureFindsARivalsSnapshotByEitherCode(t *testing.T) {
	for _, code := range []string{"525059", "1638433"} {
		Bubble(t, code, func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
			volume := srv.AddVolume("svm1", "db").UUID
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: http.StatusInternalServerError, Code: code})
			time.AfterFunc(time.Second, func() { srv.AddSnapshot(volume, ontap.Snapshot{Name: "s", Comment: "the rival's"}) })
			Equal(t, Must(srv.Client().Snapshots.Ensure(t.Context(), volume, ontap.SnapshotCreate{Name: "s"})).Comment, "the rival's")
		})
	}
}
