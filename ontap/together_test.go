package ontap_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestSnapshotTogether(t *testing.T) {
	errQuiesce := fmt.Errorf("cannot quiesce: %w", snapsdk.ErrOutcomeUnknown) // not the snapshots' outcome
	for name, tc := range map[string]struct {
		fault    snaptest.Fault
		callback func(context.Context) error
		spoil    func([]ontap.GroupTarget)
		kinds    string
		results  []string
		starts   int
	}{
		"all commit":           {kinds: "nil", results: []string{"nil", "nil"}, starts: 1},
		"a start fails":        {fault: snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.Refuse, Status: 403}, kinds: "Forbidden", results: []string{"Failed", "Forbidden"}, starts: 1},
		"the callback fails":   {callback: func(context.Context) error { return errQuiesce }, kinds: "none", results: []string{"Failed", "Failed"}, starts: 1},
		"the callback is slow": {callback: func(ctx context.Context) error { <-ctx.Done(); return nil }, kinds: "WrongState", results: []string{"Failed", "Failed"}, starts: 1},
		"a commit fails":       {fault: snaptest.Fault{Op: "UpdateGroupSnapshot", Kind: snaptest.FailLater}, kinds: "Failed", results: []string{"nil", "Failed"}, starts: 1},
		"a commit is lost":     {fault: snaptest.Fault{Op: "UpdateGroupSnapshot", Kind: snaptest.ResetBefore}, kinds: "Unknown", results: []string{"nil", "Unknown"}, starts: 1},
		"bad input":            {spoil: func(g []ontap.GroupTarget) { g[1].Snapshot.Name = "" }, kinds: "Invalid", results: []string{"Failed", "Invalid"}},
		"no client":            {spoil: func(g []ontap.GroupTarget) { g[1].Client = nil }, kinds: "Invalid", results: []string{"Failed", "Invalid"}},
		"a group twice":        {spoil: func(g []ontap.GroupTarget) { g[1] = g[0] }, kinds: "Invalid", results: []string{"Failed", "Invalid"}},
	} {
		Bubble(t, name, func(t *testing.T) {
			var servers []*ontaptest.Server
			var targets []ontap.GroupTarget
			for _, cluster := range []string{"a", "b"} {
				srv, c, vol := fakeVolume(t, ontaptest.Options{Name: cluster, JobDuration: time.Second})
				servers, targets = append(servers, srv), append(targets, ontap.GroupTarget{Client: c, GroupUUID: srv.AddGroup("g", vol).UUID, Snapshot: app})
			}
			groups := []string{targets[0].GroupUUID, targets[1].GroupUUID}
			if tc.fault.Kind != "" {
				servers[1].Inject(tc.fault)
			}
			if tc.spoil != nil {
				tc.spoil(targets)
			}

			start := time.Now()
			results, err := ontap.SnapshotTogether(t.Context(), targets, 0, func(ctx context.Context) error {
				Equal(t, servers[0].Fenced(groups[0]) && servers[1].Fenced(groups[1]) && time.Since(start) == time.Second, true)
				if tc.callback == nil {
					return nil
				}
				return tc.callback(ctx)
			})
			Ends(t, err, tc.kinds)
			Equal(t, Each(results, func(r ontap.GroupResult) string { return Kinds(r.Err) }), tc.results)
			Equal(t, Sent(servers[0].Requests(), "CreateGroupSnapshot"), tc.starts)
			time.Sleep(time.Minute)
			for i, srv := range servers {
				Equal(t, len(srv.GroupSnapshots(groups[i])) == 1, tc.results[i] == "nil")
			}
		})
	}
}
