package ontap_test

import (
	"context"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestGroupRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`PATCH /api/application/consistency-groups/G {"restore_to":{"snapshot":{"uuid":"S"}}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Groups.BeginRestore(ctx, "G", "S"))
		},
		`PATCH /api/application/consistency-groups/G {"snapshot_policy":{"uuid":"P"}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Groups.BeginSetPolicy(ctx, "G", "P"))
		},

		`DELETE /api/application/consistency-groups/G?return_timeout=5`: func(ctx context.Context, c *ontap.Client) error { return c.Groups.Delete(ctx, "G") },
		`DELETE /api/application/consistency-groups/G`:                  func(ctx context.Context, c *ontap.Client) error { return Err(c.Groups.BeginDelete(ctx, "G")) },
	})
}

func TestAGroupsRelationshipsCanBeAskedForByName(t *testing.T) {
	for version, want := range map[string]string{"9.12.1": "Invalid", "9.13.1": Kinds(nil)} {
		Bubble(t, version, func(t *testing.T) {
			srv, c, db := fakeVolume(t, ontaptest.Options{Version: version})
			_, err := c.Groups.Get(t.Context(), srv.AddGroup("shop", db).UUID, "replication_relationships")
			Equal(t, Kinds(err), want)
		})
	}
}

func TestAParentGroupHasItsChildrensVolumes(t *testing.T) {
	Bubble(t, "two children", func(t *testing.T) {
		srv, c, db := fakeVolume(t, ontaptest.Options{})
		ctx, logs := t.Context(), srv.AddVolume("svm1", "logs").UUID
		parent := srv.AddParentGroup("app", srv.AddGroup("data", db).UUID, srv.AddGroup("logs", logs).UUID)
		Equal(t, len(parent.Volumes), 2)
		Decoded(t, Must(c.Groups.Get(ctx, parent.UUID)), parent)
		Equal(t, Must(c.Groups.Find(ctx, "svm1", "app")), parent)
		Equal(t, Must(c.Volumes.Get(ctx, db)).ConsistencyGroup.Name, "app")

		snap := Must(c.GroupSnapshots.Create(ctx, parent.UUID, ontap.GroupSnapshotCreate{Name: "s"}))
		OK(t, c.Volumes.Delete(ctx, logs))
		Equal(t, Must(c.GroupSnapshots.Get(ctx, parent.UUID, snap.UUID, "is_partial")).IsPartial, true)
		Equal(t, len(srv.Groups()), 2)
		OK(t, c.Groups.Delete(ctx, parent.UUID))
		Equal(t, []int{len(srv.Groups()), len(srv.Volumes())}, []int{0, 1})
	})
}
