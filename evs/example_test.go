package evs_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/snapsdk/snapsdk"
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

// Deleting each snapshot as it arrives does not disturb the list.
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

func ExampleSnapshotService_EnsureMany() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	db, web := srv.AddVolume("db", 10), srv.AddVolume("web", 20)
	srv.SetVolumeStatus(web.ID, evs.VolumeStatusInUse)

	results, err := c.Snapshots.EnsureMany(ctx, "nightly-2026-01-31", []evs.SnapshotCreate{{VolumeID: db.ID}, {VolumeID: web.ID}})
	fmt.Println(results[0].Snapshot.Status, results[0].Err)
	fmt.Println(errors.Is(results[1].Err, snapsdk.ErrWrongState), errors.Is(err, snapsdk.ErrWrongState)) // it needs Force
	// Output:
	// available <nil>
	// true true
}

func ExampleSnapshotService_DeleteMany() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c, disk := context.Background(), srv.Client(), srv.AddVolume("db", 10)
	for _, name := range []string{"mon", "tue", "wed"} {
		srv.AddSnapshot(disk.ID, evs.Snapshot{Name: name})
	}

	newestFirst := must(c.Snapshots.List(&evs.ListSnapshotsParams{VolumeID: disk.ID}).Collect(ctx))
	for _, r := range must(c.Snapshots.DeleteMany(ctx, newestFirst[1:])) {
		fmt.Println("deleted", r.Snapshot.Name)
	}
	// Output:
	// deleted tue
	// deleted mon
}

// A disk from a snapshot proves that the snapshot can be used.
func ExampleVolumeService_Create() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	snap := srv.AddSnapshot(srv.AddVolume("db", 40).ID, evs.Snapshot{})

	disk := must(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Name: "verify"}))
	fmt.Println(disk.Status, disk.Size, disk.AvailabilityZone, disk.SnapshotID == snap.ID)
	// Output: available 40 eu-de-01 true
}

func ExampleVolumeService_Ensure() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	in := evs.VolumeCreate{Name: "scratch", Size: 10, AvailabilityZone: "eu-de-02"}

	first := must(c.Volumes.Ensure(ctx, "scratch-for-job-17", in))
	again := must(c.Volumes.Ensure(ctx, "scratch-for-job-17", in))
	fmt.Println(first.ID == again.ID, len(srv.Volumes()))
	// Output: true 1
}

// A run that was killed may have left its disk behind, in any state.
func ExampleVolumeService_Delete() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	snap := srv.AddSnapshot(srv.AddVolume("db", 40).ID, evs.Snapshot{})
	must(c.Volumes.BeginCreate(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Metadata: evs.Metadata{"proves": snap.ID}}))

	left := must(c.Volumes.FindByMetadata(ctx, "proves", snap.ID))
	must(c.Volumes.WaitAvailable(ctx, left.ID))
	fmt.Println(c.Volumes.Delete(ctx, left.ID))
	fmt.Println(errors.Is(c.Volumes.Delete(ctx, snap.VolumeID), snapsdk.ErrInUse)) // it has a snapshot
	// Output:
	// <nil>
	// true
}
