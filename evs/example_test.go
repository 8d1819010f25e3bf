package evs_test

import (
	"context"
	"fmt"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
)

// check and must keep the examples short. A real program handles its errors.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func Example() {
	srv := evstest.New(evstest.Options{SnapshotQuota: 10})
	defer srv.Close()
	disk := srv.AddVolume("db", 10)

	ctx, c := context.Background(), must(evs.New(srv.Config()))
	snap := must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk.ID, Name: "nightly"}))
	fmt.Println(snap.Name, snap.Status, snap.Size)
	fmt.Println(must(c.Quota.Get(ctx)).Snapshots.Remaining())

	check(c.Volumes.Rollback(ctx, disk.ID, snap.ID))
	check(c.Snapshots.Delete(ctx, snap.ID))
	fmt.Println(must(c.Snapshots.Count(ctx, nil)))
	// Output:
	// nightly available 10
	// 9 true
	// 0
}

// Deleting each snapshot as it arrives does not upset the walk.
func ExampleSnapshotService_List() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c, disk := context.Background(), srv.Client(), srv.AddVolume("db", 10)
	for _, name := range []string{"db-1", "autobk_snapshot_db", "db-2", "web-1"} {
		srv.AddSnapshot(disk.ID, evs.Snapshot{Name: name})
	}

	for s, err := range c.Snapshots.List(&evs.ListSnapshotsParams{NameLike: "db", Limit: 1}).All(ctx) {
		check(err)
		if !s.OwnedByBackup() {
			check(c.Snapshots.Delete(ctx, s.ID))
			fmt.Println("deleted", s.Name)
		}
	}
	// Output:
	// deleted db-2
	// deleted db-1
}

func ExampleSnapshotService_Ensure() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	in := evs.SnapshotCreate{VolumeID: srv.AddVolume("db", 10).ID, Name: "nightly"}

	first := must(c.Snapshots.Ensure(ctx, "nightly-2026-01-31", in))
	again := must(c.Snapshots.Ensure(ctx, "nightly-2026-01-31", in))
	fmt.Println(first.ID == again.ID)
	// Output: true
}

func ExampleMetadataService() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	snap := srv.AddSnapshot(srv.AddVolume("db", 10).ID, evs.Snapshot{})

	check(c.Metadata.SetKey(ctx, snap.ID, "app", "shop"))
	fmt.Println(must(c.Metadata.Merge(ctx, snap.ID, evs.Metadata{"tier": "gold"})))
	check(c.Metadata.DeleteKey(ctx, snap.ID, "app"))
	fmt.Println(must(c.Metadata.Get(ctx, snap.ID)))
	// Output:
	// map[app:shop tier:gold]
	// map[tier:gold]
}
