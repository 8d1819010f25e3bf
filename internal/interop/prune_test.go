package interop

import (
	"fmt"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/retention"
)

func TestPruneOnRealCinder(t *testing.T) {
	o := realOpenStack(t)
	project := o.newProject(t)
	c, ctx := project.newClient(), t.Context()
	disks := []string{project.newDisk("a"), project.newDisk("b"), project.newDisk("c")}
	var nights [][]evs.SnapshotResult
	for _, name := range []string{"n1", "n2", "n3", "manual"} {
		nights = append(nights, Must(c.Snapshots.EnsureMany(ctx, name, Each(disks, func(id string) evs.SnapshotCreate {
			return evs.SnapshotCreate{VolumeID: id, Name: name}
		}))))
	}
	setStatus := func(night, disk int, status string) {
		o.resetStatus(t, "/snapshots/"+nights[night-1][disk].Snapshot.ID, fmt.Sprintf(`"status":%q`, status))
	}
	setStatus(3, 1, "error")
	setStatus(1, 2, "error_deleting") // it has only just failed, so no other goes in its place

	rule := retention.Rule{Prefix: "n", Last: 3, Limit: 3}
	plan := func(ids ...string) []evs.Snapshot {
		return Must(c.Snapshots.PlanPrune(ctx, ids, rule, time.Now())).Expired()
	}
	Equal(t, snapshotNames(plan(disks[0], "00000000-0000-0000-0000-000000000000")), "n1")
	Must(c.Snapshots.DeleteMany(ctx, plan(disks...)))

	Equal(t, Each(disks, func(id string) string {
		return snapshotNames(Must(c.Snapshots.List(&evs.ListSnapshotsParams{VolumeID: id, SortKey: "name", SortDir: evs.SortDirAsc}).Collect(ctx)))
	}), []string{"manual n2 n3", "manual n1 n2", "manual n1 n2 n3"})
	Equal(t, plan(disks...), nil)
}
