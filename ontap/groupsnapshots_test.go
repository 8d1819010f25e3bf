package ontap_test

import (
	"context"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

func TestGroupSnapshotRequests(t *testing.T) {
	at := time.Date(2024, 2, 28, 10, 11, 10, 999, time.FixedZone("", 19800))
	checkRequests(t, map[string]call{
		`GET /api/application/consistency-groups/*/snapshots?fields=*&is_partial=true&max_records=1000&missing_namespaces.name=n`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.ListAll(&ontap.ListGroupSnapshotsParams{IsPartial: ontap.Is(true), MissingNamespacesName: "n"}).Collect(ctx))
		},
		`POST ` + groupSnapshots + `?return_records=true {"comment":"c","consistency_type":"crash","name":"s","snapmirror_label":"l"}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.BeginCreate(ctx, "G", ontap.GroupSnapshotCreate{Name: "s", Comment: "c", ConsistencyType: ontap.ConsistencyTypeCrash, SnapmirrorLabel: "l"}))
		},
		`PATCH ` + groupSnapshots + `/S {"snaplock":{"expiry_time":"2024-02-28T04:41:10Z"}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.BeginUpdate(ctx, "G", "S", ontap.GroupSnapshotUpdate{Snaplock: ontap.SnaplockExpiry{ExpiryTime: at}}))
		},
		`DELETE ` + groupSnapshots + `/S`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.BeginDelete(ctx, "G", "S"))
		},
	})
}

func TestBadGroupSnapshotInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	checkInvalid(t, map[string][]error{
		"name is empty":   {Err(c.GroupSnapshots.Ensure(ctx, "G", ontap.GroupSnapshotCreate{}))},
		"changes nothing": {c.GroupSnapshots.Update(ctx, "G", "S", ontap.GroupSnapshotUpdate{})},
	})
}
