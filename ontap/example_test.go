package ontap_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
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
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	srv.AddVolume("svm1", "db")

	ctx, c := context.Background(), must(ontap.New(srv.Config()))
	fmt.Println(must(c.Cluster.Get(ctx)).Version)
	vol := must(c.Volumes.Find(ctx, "svm1", "db"))
	snap := must(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))
	check(c.Snapshots.Update(ctx, vol.UUID, snap.UUID, ontap.SnapshotUpdate{Comment: new("before the upgrade")}))
	fmt.Println(must(c.Snapshots.Get(ctx, vol.UUID, snap.UUID)).Comment)
	check(c.Snapshots.Delete(ctx, vol.UUID, snap.UUID))
	fmt.Println(must(c.Snapshots.Count(ctx, vol.UUID, nil)))
	// Output:
	// 9.17.1
	// before the upgrade
	// 0
}

func ExampleSnapshotService_Ensure() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")

	first := must(c.Snapshots.Ensure(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))
	again := must(c.Snapshots.Ensure(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))
	fmt.Println(first.UUID == again.UUID)
	// Output: true
}

func ExampleSnapshotService_ListAll() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	vol, now := srv.AddVolume("svm1", "db"), time.Now()
	srv.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "daily.1", CreateTime: now.AddDate(0, 0, -9), Owners: []string{"snapmirror"}})
	srv.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "daily.2", CreateTime: now.AddDate(0, 0, -8)})
	srv.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "daily.3", CreateTime: now})

	old := srv.Client().Snapshots.ListAll(&ontap.ListSnapshotsParams{
		Name:       ontap.HasPrefix("daily."),
		CreateTime: ontap.LessThan(now.AddDate(0, 0, -7)),
		OrderBy:    []string{"create_time"},
	})
	for s, err := range old.All(context.Background()) {
		check(err)
		fmt.Println(s.Volume.Name, s.Name, s.Deletable(now))
	}
	// Output:
	// db daily.1 false
	// db daily.2 true
}

func ExampleSnapshotService_CreateMany() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	volumes := []string{srv.AddVolume("svm1", "a").UUID, "no-such-volume", srv.AddVolume("svm1", "b").UUID}

	results, _ := srv.Client().Snapshots.CreateMany(context.Background(), volumes, ontap.SnapshotCreate{Name: "nightly"})
	for _, r := range results {
		fmt.Printf("%q %v\n", r.Snapshot.Volume.Name, errors.Is(r.Err, snapsdk.ErrNotFound))
	}
	// Output:
	// "a" false
	// "" true
	// "b" false
}

func ExampleIs() {
	name := "odd|name*"
	fmt.Println(ontap.Is(name))
	fmt.Println(ontap.AnyOf("daily", "weekly"))
	fmt.Println(ontap.AnyOf(ontap.LessThan(1<<20), ontap.Unset))
	// Output:
	// {odd|name*}
	// daily|weekly
	// <1048576|null
}

func ExampleVolumeService_RestoreFile() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")
	srv.WriteFile(vol.UUID, "etc/app.conf", []byte("good"))
	snap := must(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))
	srv.WriteFile(vol.UUID, "etc/app.conf", []byte("broken"))

	check(c.Volumes.RestoreFile(ctx, vol.UUID, snap.UUID, ontap.FileRestore{Path: "/etc/app.conf"}))
	data, _ := srv.ReadFile(vol.UUID, "etc/app.conf")
	fmt.Println(string(data))
	// Output: good
}

func ExampleGroupSnapshotService() {
	srv := ontaptest.New(ontaptest.Options{ASAr2: true})
	defer srv.Close()
	srv.AddGroup("app", srv.AddVolume("svm1", "data").UUID, srv.AddVolume("svm1", "logs").UUID)
	ctx, c := context.Background(), srv.Client()

	group := must(c.Groups.Find(ctx, "svm1", "app"))
	first := must(c.GroupSnapshots.Create(ctx, group.UUID, ontap.GroupSnapshotCreate{Name: "first"}))
	second := must(c.GroupSnapshots.Ensure(ctx, group.UUID, ontap.GroupSnapshotCreate{Name: "second"}))
	detailed := must(c.GroupSnapshots.Get(ctx, group.UUID, first.UUID, "*", "is_partial", "missing_volumes"))
	fmt.Println(len(group.Volumes), len(detailed.SnapshotVolumes), detailed.IsPartial, must(c.GroupSnapshots.Count(ctx, group.UUID, nil)))

	check(c.GroupSnapshots.Delete(ctx, group.UUID, must(c.GroupSnapshots.Find(ctx, group.UUID, second.Name)).UUID))
	check(c.Groups.Restore(ctx, group.UUID, first.UUID))

	srv.LockGroupSnapshot(group.UUID, first.UUID, time.Now().Add(time.Hour))
	longer := ontap.SnaplockExpiry{ExpiryTime: time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC)}
	check(c.GroupSnapshots.Update(ctx, group.UUID, first.UUID, ontap.GroupSnapshotUpdate{Snaplock: longer}))
	for _, s := range must(c.GroupSnapshots.ListAll(nil).Collect(ctx)) {
		fmt.Println(s.ConsistencyGroup.Name, s.Name, s.Snaplock.ExpiryTime.UTC().Year())
	}
	// Output:
	// 2 2 false 2
	// app first 2099
}

func ExampleGroupSnapshotService_Start() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, group := context.Background(), srv.Client(), srv.AddGroup("app", srv.AddVolume("svm1", "data").UUID)

	pending := must(c.GroupSnapshots.Start(ctx, group.UUID, ontap.GroupSnapshotCreate{Name: "app", WriteFence: new(true)}, 7*time.Second))
	fmt.Println("fenced:", srv.Fenced(group.UUID))
	check(c.GroupSnapshots.Commit(ctx, pending))
	fmt.Println("fenced:", srv.Fenced(group.UUID))
	// Output:
	// fenced: true
	// fenced: false
}

func ExampleSnapshotTogether() {
	var targets []ontap.GroupTarget
	for _, name := range []string{"east", "west"} {
		srv := ontaptest.New(ontaptest.Options{Name: name})
		defer srv.Close()
		group := srv.AddGroup("app", srv.AddVolume("svm1", "data").UUID, srv.AddVolume("svm1", "logs").UUID)
		targets = append(targets, ontap.GroupTarget{Client: srv.Client(), GroupUUID: group.UUID, Snapshot: ontap.GroupSnapshotCreate{Name: "app"}})
	}

	results, err := ontap.SnapshotTogether(context.Background(), targets, 10*time.Second, func(context.Context) error {
		fmt.Println("both groups are fenced")
		return nil
	})
	fmt.Println(results[0].Err, results[1].Err, err)
	// Output:
	// both groups are fenced
	// <nil> <nil> <nil>
}

func ExamplePolicyService() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")

	policy := must(c.Policies.Create(ctx, ontap.PolicyCreate{Name: "gold", SVM: vol.SVM, Copies: []ontap.PolicyScheduleCreate{
		{Schedule: ontap.Ref{Name: "hourly"}, Count: 24},
	}}))
	daily := must(c.Policies.AddSchedule(ctx, policy.UUID, ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "daily"}, Count: 7}))
	check(c.Policies.UpdateSchedule(ctx, policy.UUID, daily.Schedule.UUID, ontap.PolicyScheduleUpdate{RetentionPeriod: ontap.RetainDays(7)}))
	check(c.Policies.RemoveSchedule(ctx, policy.UUID, must(c.Schedules.Find(ctx, "", "hourly")).UUID))
	check(c.Policies.Update(ctx, policy.UUID, ontap.PolicyUpdate{Comment: new("a week")}))
	for _, s := range must(c.Policies.ListSchedules(policy.UUID, nil).Collect(ctx)) {
		fmt.Printf("%s: %d, %v, label %q\n", s.Prefix, s.Count, s.RetentionPeriod, s.SnapmirrorLabel)
	}

	fmt.Println(must(c.Policies.Get(ctx, policy.UUID)).Comment, must(c.Policies.GetSchedule(ctx, policy.UUID, daily.Schedule.UUID)).Count)

	check(c.Volumes.SetPolicy(ctx, vol.UUID, policy.UUID))
	fmt.Println("in use:", errors.Is(c.Policies.Delete(ctx, policy.UUID), snapsdk.ErrInUse))
	check(c.Volumes.SetPolicy(ctx, vol.UUID, must(c.Policies.Find(ctx, "", "none")).UUID))
	check(c.Policies.Delete(ctx, policy.UUID))
	fmt.Println(must(c.Policies.Count(ctx, &ontap.ListPoliciesParams{Scope: ontap.Is(ontap.ScopeSVM)})))
	// Output:
	// daily: 7, P7D, label ""
	// a week 7
	// in use: true
	// 0
}

func ExampleFileCloneService_Create() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "vms")
	srv.WriteFile(vol.UUID, "disk.img", make([]byte, 10*4096))
	must(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"}))

	check(c.FileClones.Create(ctx, ontap.FileCloneCreate{
		Volume:          ontap.Ref{UUID: vol.UUID},
		SourcePath:      ontap.SnapshotPath("nightly", "disk.img"),
		DestinationPath: "header.img",
		Ranges:          []ontap.BlockRange{{Source: 0, Destination: 0, Count: 2}},
	}))
	data, _ := srv.ReadFile(vol.UUID, "header.img")
	fmt.Println(len(data))
	// Output: 8192
}

func ExampleSplitStatusService() {
	srv := ontaptest.New(ontaptest.Options{Version: "9.14.1"})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "vms")
	srv.AddSplit(vol.UUID, 1<<20, time.Minute)

	fmt.Println(must(c.SplitStatus.List(nil).Collect(ctx))[0].PendingSplits, must(c.SplitStatus.Get(ctx, vol.UUID)).UnsplitSize)
	srv.Advance(time.Minute)
	fmt.Println(must(c.SplitStatus.Wait(ctx, vol.UUID)).PendingSplits)
	// Output:
	// 1 1048576
	// 0
}

func ExampleCloneTokenService() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()
	node := must(c.Nodes.Find(ctx, "node1"))
	check(c.SplitLoads.SetMaximum(ctx, node.UUID, 100<<20))

	token := must(c.CloneTokens.Create(ctx, node.UUID, ontap.CloneTokenCreate{ReserveSize: 40 << 20, Lifetime: time.Minute}))
	check(c.CloneTokens.Extend(ctx, node.UUID, token.UUID, time.Hour))
	fmt.Println(must(c.CloneTokens.Get(ctx, node.UUID, token.UUID)).ExpiryTime.Limit)
	fmt.Println(must(c.SplitLoads.Get(ctx, node.UUID)).Load.Allowable>>20, "MiB free")

	check(c.CloneTokens.Delete(ctx, node.UUID, token.UUID))
	fmt.Println(must(c.CloneTokens.List(nil).Count(ctx)), "tokens on", must(c.SplitLoads.List(nil).Count(ctx)), "nodes")
	// Output:
	// 1h0m0s
	// 60 MiB free
	// 0 tokens on 2 nodes
}

func ExamplePolicyService_Apply() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()

	for _, schedule := range []string{"hourly", "hourly", "daily"} {
		policy, changed, err := c.Policies.Apply(ctx, ontap.PolicyCreate{
			Name:   "gold",
			Copies: []ontap.PolicyScheduleCreate{{Schedule: ontap.Ref{Name: schedule}, Count: 24}},
		})
		check(err)
		fmt.Println(policy.Copies[0].Schedule.Name, changed)
	}
	// Output:
	// hourly true
	// hourly false
	// daily true
}

func ExampleScheduleService_Create() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()

	nightly := must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "nightly", Cron: ontap.Cron{Minutes: []int{30}, Hours: []int{2}}}))
	often := must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "often", Interval: 20 * time.Minute}))
	fmt.Println(nightly.Type, nightly.Cron.Hours, often.Type, often.Interval)
	check(c.Schedules.Delete(ctx, often.UUID))
	// Output: cron [2] interval 20m0s
}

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
	fmt.Println("in use:", errors.Is(c.Snapshots.Delete(ctx, vol.UUID, snap.UUID), snapsdk.ErrInUse))
	check(c.Volumes.Delete(ctx, clone.UUID))
	// Output:
	// verify of nightly at /verify
	// in use: true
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
