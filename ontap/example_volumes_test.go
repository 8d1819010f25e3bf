package ontap_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func ExampleVolumeService_Clone() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")
	snap := must(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))

	clone := must(c.Volumes.Clone(ctx, vol.UUID, snap.UUID, ontap.VolumeClone{Name: "verify", JunctionPath: "/verify"}))
	for v, err := range c.Volumes.ListClones(vol.UUID, snap.UUID).All(ctx) {
		check(err)
		fmt.Println(v.Name, "of", v.Clone.ParentSnapshot.Name, "at", v.NAS.Path)
	}
	fmt.Println("held:", errors.Is(c.Snapshots.Delete(ctx, vol.UUID, snap.UUID), snapsdk.ErrInUse))
	check(c.Volumes.Delete(ctx, clone.UUID))
	// Output:
	// verify of nightly at /verify
	// held: true
}

// A program that was killed after it made a clone finds that clone again.
func ExampleVolume_IsCloneOf() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")
	snap := must(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))

	for range 2 {
		_, err := c.Volumes.Clone(ctx, vol.UUID, snap.UUID, ontap.VolumeClone{Name: "verify"})
		if errors.Is(err, snapsdk.ErrExists) {
			fmt.Println("ours:", must(c.Volumes.Find(ctx, vol.SVM.Name, "verify")).IsCloneOf(vol.UUID, snap.UUID))
		}
	}
	// Output: ours: true
}

func ExampleVolumeService_Split() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")
	snap := must(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))
	clone := must(c.Volumes.Clone(ctx, vol.UUID, snap.UUID, ontap.VolumeClone{Name: "staging"}))

	watched := snapsdk.WithProgress(ctx, func(p snapsdk.Progress) { fmt.Println(p.State, p.Message) })
	check(c.Volumes.Split(watched, clone.UUID))
	check(c.Snapshots.Delete(ctx, vol.UUID, snap.UUID))
	// Output: split 100%
}

// A split outlasts the program that began it, and any other can await its end.
func ExampleVolumeService_WaitSplit() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")
	snap := must(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))
	clone := must(c.Volumes.Clone(ctx, vol.UUID, snap.UUID, ontap.VolumeClone{Name: "staging"}))

	must(c.Volumes.BeginSplit(ctx, clone.UUID))
	check(srv.Client().Volumes.WaitSplit(ctx, clone.UUID))
	fmt.Println("still a clone:", must(c.Volumes.Get(ctx, clone.UUID)).Clone.IsFlexclone)
	// Output: still a clone: false
}

func ExampleVolumeService_Update() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")

	check(c.Volumes.Update(ctx, vol.UUID, ontap.VolumeUpdate{SnapshotLockingEnabled: new(true), SnapshotReservePercent: new(25)}))
	fmt.Println("locking:", must(c.Volumes.Get(ctx, vol.UUID)).SnapshotLockingEnabled)
	space := must(c.Volumes.SnapshotSpace(ctx, vol.UUID))
	fmt.Println(space.Used>>20, "of", space.ReserveSize>>20, "MiB")
	// Output:
	// locking: true
	// 0 of 256 MiB
}

func ExampleGroupService_Create() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	data, logs := srv.AddVolume("svm1", "data"), srv.AddVolume("svm1", "logs")

	group := must(c.Groups.Create(ctx, ontap.GroupCreate{Name: "app", SVM: data.SVM, Volumes: []ontap.Ref{{UUID: data.UUID}, {Name: logs.Name}}}))
	fmt.Println(group.Name, "has", len(group.Volumes), "volumes")
	check(c.Groups.Delete(ctx, group.UUID))
	fmt.Println(must(c.Volumes.List(nil).Count(ctx)), "remain")
	// Output:
	// app has 2 volumes
	// 2 remain
}
