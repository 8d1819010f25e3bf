package evs_test

import (
	"context"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestSnapshotRequests(t *testing.T) {
	list := func(p *evs.ListSnapshotsParams) call {
		return func(ctx context.Context, c *evs.Client) error { return Err(c.Snapshots.List(p).Collect(ctx)) }
	}
	checkRequests(t, []exactRequest{
		{"GET /v3/P/snapshots?limit=1000", "", list(nil)},
		{"GET /v3/P/snapshots?limit=50&marker=M&name=a b+&offset=10&sort_dir=asc&status=available&volume_id=V", "", list(&evs.ListSnapshotsParams{
			Limit: 50, Offset: 10, Marker: "M", Name: "a b+", SortDir: evs.SortDirAsc, Status: evs.SnapshotStatusAvailable, VolumeID: "V"})},
		{"GET /v3/P/snapshots?limit=1000&sort_key=name", "volume 3.30", list(&evs.ListSnapshotsParams{SortKey: "name"})},
		{"GET /v3/P/snapshots?limit=1000&name~=db&sort_key=name", "volume 3.34", list(&evs.ListSnapshotsParams{NameLike: "db", SortKey: "name"})},
		{"GET /v3/P/snapshots?limit=1000&status~=err", "volume 3.34", list(&evs.ListSnapshotsParams{StatusLike: "err"})},
		{"GET /v3/P/snapshots/detail?limit=1000&volume_id~=1", "volume 3.34", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.ListDetails(&evs.ListSnapshotsParams{VolumeIDLike: "1"}).Collect(ctx))
		}},
		{"GET /v3/P/snapshots?limit=1&with_count=true", "volume 3.45", func(ctx context.Context, c *evs.Client) error { return Err(c.Snapshots.Count(ctx, nil)) }},
		{`POST /v3/P/snapshots {"snapshot":{"volume_id":"V"}}`, "", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: "V"}))
		}},
		{`POST /v3/P/snapshots {"snapshot":{"description":"d","force":true,"metadata":{"a":"1"},"name":"n","volume_id":"V"}}`, "", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: "V", Name: "n", Description: "d", Force: true, Metadata: evs.Metadata{"a": "1"}}))
		}},
		{`PUT /v3/P/snapshots/S {"snapshot":{"description":""}}`, "", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.Update(ctx, "S", evs.SnapshotUpdate{Description: new("")}))
		}},
	})
}

func TestOwnedByBackup(t *testing.T) {
	for name, want := range map[string]bool{"autobk_snapshot_1": true, "manualbk_snapshot_vbs_1": true, "manualbk_snapshot_csbs_1": true, "my_autobk_snapshot_": false} {
		Equal(t, evs.Snapshot{Name: name}.OwnedByBackup(), want)
	}
	Equal(t, evs.Snapshot{Metadata: evs.Metadata{"__system__enableActive": ""}}.OwnedByBackup(), true)
}
