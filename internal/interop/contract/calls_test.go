package contract

import (
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/retention"
)

// contractCalls has all but the lists, which listCalls makes.
var contractCalls = slices.Concat(clusterCalls, snapshotCalls, volumeCalls, groupCalls, policyCalls, fileCloneCalls)

var clusterCalls = []contractCall{
	{name: "Cluster.Get", run: func(s site) error { return Err(s.Cluster.Get(s.ctx)) }},
	{name: "Nodes.Find", run: func(s site) error { return Err(s.Nodes.Find(s.ctx, "node1")) }},
	{name: "Jobs.Cancel and Get", run: func(s site) error {
		job := Must(s.admin.Snapshots.BeginDelete(s.ctx, s.volume, s.snapshot))
		_ = s.Jobs.Cancel(s.ctx, job.UUID) // too late where jobs take no time
		return Err(s.Jobs.Get(s.ctx, job.UUID))
	}},
	{name: "Jobs.WaitAll", run: func(s site) error {
		return Err(s.Jobs.WaitAll(s.ctx, Each(s.volumes(), func(volume string) jobs.Job {
			return Must(s.admin.Snapshots.BeginCreate(s.ctx, volume, ontap.SnapshotCreate{Name: "s"}))
		})))
	}},
	{name: "Schedules.Create, by cron", run: func(s site) error {
		return Err(s.Schedules.Create(s.ctx, ontap.ScheduleCreate{Name: "night", SVM: s.svm, Cron: everyCronField}))
	}},
	{name: "Schedules.Create, by interval", run: func(s site) error {
		return Err(s.Schedules.Create(s.ctx, ontap.ScheduleCreate{Name: "often", Interval: time.Hour}))
	}},
	{name: "Schedules.Get", run: func(s site) error { return Err(s.Schedules.Get(s.ctx, s.schedule().UUID)) }},
	{name: "Schedules.Find", run: func(s site) error { return Err(s.Schedules.Find(s.ctx, s.svm.Name, s.schedule().Name)) }},
	{name: "Schedules.Find, on a MetroCluster", cluster: ontaptest.Options{MetroClusterPartner: "siteB"}, run: func(s site) error {
		return Err(s.Schedules.Find(s.ctx, "", "daily"))
	}},
	{name: "Schedules.Update, by cron", run: func(s site) error {
		return s.Schedules.Update(s.ctx, s.schedule().UUID, ontap.ScheduleUpdate{Cron: ontap.Cron{Minutes: []int{5}}})
	}},
	{name: "Schedules.Update, by interval", run: func(s site) error {
		often := Must(s.admin.Schedules.Create(s.ctx, ontap.ScheduleCreate{Name: "often", Interval: time.Hour}))
		return s.Schedules.Update(s.ctx, often.UUID, ontap.ScheduleUpdate{Interval: 90 * time.Minute})
	}},
	{name: "Do and BeginDo", run: func(s site) error {
		request := snapsdk.Request{Method: http.MethodPatch, Path: "/storage/volumes/{uuid}", IDs: []string{s.volume}, Body: map[string]ontap.Ref{"snapshot_policy": {Name: "none"}}}
		return errors.Join(s.Do(s.ctx, request, nil), Err(s.BeginDo(s.ctx, request, nil)))
	}},
	{name: "Schedules.Delete", run: func(s site) error { return s.Schedules.Delete(s.ctx, s.schedule().UUID) }},
}

var snapshotCalls = []contractCall{
	{name: "Snapshots.Get", run: func(s site) error { return Err(s.Snapshots.Get(s.ctx, s.volume, s.snapshot)) }},
	{name: "Snapshots.Ensure", run: func(s site) error {
		in := ontap.SnapshotCreate{Name: "s", Comment: "c", SnapmirrorLabel: "l", ExpiryTime: s.later}
		return Err(s.Snapshots.Ensure(s.ctx, s.volume, in))
	}},
	{name: "Snapshots.Create and Update, with SnaplockExpiryTime", since: "9.12", run: func(s site) error {
		return errors.Join(
			Err(s.Snapshots.Create(s.ctx, s.volume, ontap.SnapshotCreate{Name: "s", SnaplockExpiryTime: s.later})),
			s.Snapshots.Update(s.ctx, s.volume, s.snapshot, ontap.SnapshotUpdate{SnaplockExpiryTime: s.later}))
	}},
	{name: "Snapshots.Create, with Snaplock", since: "9.15", run: func(s site) error {
		return Err(s.Snapshots.Create(s.ctx, s.volume, ontap.SnapshotCreate{Name: "s", Snaplock: ontap.SnaplockExpiry{ExpiryTime: s.later}}))
	}},
	{name: "Snapshots.Update", run: func(s site) error {
		in := ontap.SnapshotUpdate{Name: "s", Comment: new(""), SnapmirrorLabel: new("l"), ExpiryTime: s.later}
		return s.Snapshots.Update(s.ctx, s.volume, s.snapshot, in)
	}},
	{name: "Snapshots.Update, to no label", run: func(s site) error {
		return s.Snapshots.Update(s.ctx, s.volume, s.snapshot, ontap.SnapshotUpdate{SnapmirrorLabel: new("")})
	}},
	{name: "Snapshots.Update, with Snaplock", since: "9.15", run: func(s site) error {
		return s.Snapshots.Update(s.ctx, s.volume, s.snapshot, ontap.SnapshotUpdate{Snaplock: ontap.SnaplockExpiry{ExpiryTime: s.later}})
	}},
	{name: "Snapshots.Delete", run: func(s site) error { return s.Snapshots.Delete(s.ctx, s.volume, s.snapshot) }},
	{name: "Snapshots.ReclaimableSpace", run: func(s site) error { return Err(s.Snapshots.ReclaimableSpace(s.ctx, s.volume, "base")) }},
	{name: "Snapshots.Delta", since: "9.12", run: func(s site) error {
		return Err(s.Snapshots.Delta(s.ctx, s.volume, "base", s.srv.AddSnapshot(s.volume, ontap.Snapshot{Name: "next"}).Name))
	}},
	{name: "Snapshots.CreateMany", run: func(s site) error {
		return Err(s.Snapshots.CreateMany(s.ctx, s.volumes(), ontap.SnapshotCreate{Name: "s"}))
	}},
	{name: "Snapshots.EnsureMany", run: func(s site) error {
		return Err(s.Snapshots.EnsureMany(s.ctx, append(s.volumes(), s.volume), ontap.SnapshotCreate{Name: "base"}))
	}},
	{name: "Snapshots.PlanPrune", run: func(s site) error {
		s.groupSnapshot()
		return planned(s.Snapshots.PlanPrune(s.ctx, append(s.volumes(), s.volume), retention.Rule{Prefix: "whole", Last: 1}, time.Now()))
	}},
	{name: "Snapshots.DeleteMany", run: func(s site) error {
		return Err(s.Snapshots.DeleteMany(s.ctx, Each(s.volumes(), func(volume string) ontap.Snapshot {
			return s.srv.AddSnapshot(volume, ontap.Snapshot{Name: "s"})
		})))
	}},
}

// planned fails on an empty plan, for which some reads are left out.
func planned[T any](plan retention.Plan[T], err error) error {
	if err == nil && len(plan) == 0 {
		return errors.New("the plan is empty")
	}
	return err
}

var volumeCalls = []contractCall{
	{name: "Volumes.Get", run: func(s site) error { return Err(s.Volumes.Get(s.ctx, s.clone())) }},
	{name: "Volumes.Find", run: func(s site) error { return Err(s.Volumes.Find(s.ctx, "svm1", "db")) }},
	{name: "Volumes.SnapshotSpace", run: func(s site) error { return Err(s.Volumes.SnapshotSpace(s.ctx, s.volume)) }},
	{name: "Volumes.Restore", run: func(s site) error { return s.Volumes.Restore(s.ctx, s.volume, s.snapshot) }},
	{name: "Volumes.RestoreFile", run: func(s site) error {
		return s.Volumes.RestoreFile(s.ctx, s.volume, s.snapshot, ontap.FileRestore{Path: "/f", RestorePath: "/g", StartByte: 4096, ByteCount: 4096})
	}},
	{name: "Volumes.SetPolicy", run: func(s site) error {
		policy, _ := s.policy()
		return s.Volumes.SetPolicy(s.ctx, s.volume, policy)
	}},
	{name: "Volumes.Update", run: func(s site) error {
		return s.Volumes.Update(s.ctx, s.clone(), ontap.VolumeUpdate{SnapshotReservePercent: new(0), JunctionPath: new("")})
	}},
	{name: "Volumes.Update, of locking", since: "9.12", run: func(s site) error {
		return s.Volumes.Update(s.ctx, s.volume, ontap.VolumeUpdate{SnapshotLockingEnabled: new(true)})
	}},
	{name: "Volumes.Update, of .snapshot", since: "9.13", run: func(s site) error {
		return s.Volumes.Update(s.ctx, s.volume, ontap.VolumeUpdate{SnapshotDirectoryAccessEnabled: new(false)})
	}},
	{name: "Volumes.Clone", run: func(s site) error {
		in := ontap.VolumeClone{Name: "copy", JunctionPath: "/copy", Comment: "c", UID: new(1000), GID: new(1000)}
		return Err(s.Volumes.Clone(s.ctx, s.volume, s.snapshot, in))
	}},
	{name: "Volumes.Clone, into another SVM", run: func(s site) error {
		return Err(s.Volumes.Clone(s.ctx, s.volume, s.snapshot, ontap.VolumeClone{Name: "copy", SVM: s.srv.AddVolume("svm2", "root").SVM}))
	}},
	{name: "Volumes.ListClones", run: func(s site) error {
		s.clone()
		return Err(s.Volumes.ListClones(s.volume, s.snapshot).Collect(s.ctx))
	}},
	{name: "Volumes.Split", run: func(s site) error { return s.Volumes.Split(s.ctx, s.clone()) }},
	{name: "Volumes.Delete", run: func(s site) error { return s.Volumes.Delete(s.ctx, s.volume) }},
}

var groupCalls = []contractCall{
	{name: "Groups.Create", run: func(s site) error {
		return Err(s.Groups.Create(s.ctx, ontap.GroupCreate{Name: "app", Volumes: []ontap.Ref{{UUID: s.volume}}}))
	}},
	{name: "Groups.Get and Find", run: func(s site) error {
		return errors.Join(Err(s.Groups.Get(s.ctx, s.srv.AddParentGroup("parent", s.group()).UUID)), Err(s.Groups.Find(s.ctx, "svm1", "app")))
	}},
	{name: "Groups.SetPolicy", run: func(s site) error {
		policy, _ := s.policy()
		return s.Groups.SetPolicy(s.ctx, s.group(), policy)
	}},
	{name: "Groups.Restore", run: func(s site) error { return s.Groups.Restore(s.ctx, s.group(), s.groupSnapshot()) }},
	{name: "Groups.Delete", run: func(s site) error { return s.Groups.Delete(s.ctx, s.group()) }},
	{name: "GroupSnapshots.Ensure", run: func(s site) error {
		in := ontap.GroupSnapshotCreate{Name: "s", Comment: "c", SnapmirrorLabel: "l", ConsistencyType: ontap.ConsistencyTypeApplication}
		return Err(s.GroupSnapshots.Ensure(s.ctx, s.group(), in))
	}},
	{name: "GroupSnapshots.Create, with WriteFence", since: "9.14", run: func(s site) error {
		return Err(s.GroupSnapshots.Create(s.ctx, s.group(), ontap.GroupSnapshotCreate{Name: "s", WriteFence: new(true)}))
	}},
	{name: "GroupSnapshots.Get, of a partial one", run: func(s site) error {
		snapshot := s.groupSnapshot()
		member := Must(s.admin.Snapshots.Find(s.ctx, s.volume, "whole"))
		return errors.Join(s.admin.Snapshots.Delete(s.ctx, s.volume, member.UUID), Err(s.GroupSnapshots.Get(s.ctx, s.group(), snapshot, "**")))
	}},
	{name: "SnapshotTogether", since: "9.11", run: func(s site) error {
		targets := []ontap.GroupTarget{{Client: s.Client, GroupUUID: s.group(), Snapshot: ontap.GroupSnapshotCreate{Name: "s"}}}
		return Err(ontap.SnapshotTogether(s.ctx, targets, time.Minute, nil))
	}},
	{name: "GroupSnapshots.WaitCommitted", run: func(s site) error {
		return s.GroupSnapshots.WaitCommitted(s.ctx, ontap.PendingSnapshot{GroupUUID: s.group(), UUID: s.groupSnapshot(), Deadline: time.Now().Add(-time.Hour)})
	}},
	{name: "GroupSnapshots.Update", since: "9.16", cluster: ontaptest.Options{ASAr2: true}, run: func(s site) error {
		snapshot := s.groupSnapshot()
		s.srv.LockGroupSnapshot(s.group(), snapshot, time.Now())
		return s.GroupSnapshots.Update(s.ctx, s.group(), snapshot, ontap.GroupSnapshotUpdate{Snaplock: ontap.SnaplockExpiry{ExpiryTime: s.later}})
	}},
	{name: "GroupSnapshots.PlanPrune", run: func(s site) error {
		s.groupSnapshot()
		s.srv.AddParentGroup("parent", s.group())
		return planned(s.GroupSnapshots.PlanPrune(s.ctx, []string{s.group()}, retention.Rule{Prefix: "whole", Last: 1}, time.Now()))
	}},
	{name: "GroupSnapshots.Delete", run: func(s site) error { return s.GroupSnapshots.Delete(s.ctx, s.group(), s.groupSnapshot()) }},
}

var policyCalls = []contractCall{
	{name: "Policies.Create", run: func(s site) error { return Err(s.Policies.Create(s.ctx, s.gold(s.schedule()))) }},
	{name: "Policies.Create, with a schedule's UUID alone", since: "9.14", run: func(s site) error {
		return Err(s.Policies.Create(s.ctx, s.gold(ontap.Ref{UUID: s.schedule().UUID})))
	}},
	{name: "Policies.Create, with retention", since: "9.12", run: func(s site) error {
		in := s.gold(s.schedule())
		in.Copies[0].RetentionPeriod = ontap.RetainYears(1)
		return Err(s.Policies.Create(s.ctx, in))
	}},
	{name: "Policies.Apply, of a new policy", run: func(s site) error {
		_, _, err := s.Policies.Apply(s.ctx, s.gold(ontap.Ref{UUID: s.schedule().UUID}))
		return err
	}},
	{name: "Policies.Apply, of a new policy on the SVM's namesake of a schedule", since: "9.14", run: func(s site) error {
		weekly := Must(s.admin.Schedules.Create(s.ctx, ontap.ScheduleCreate{Name: "weekly", SVM: s.svm, Cron: everyCronField}))
		_, _, err := s.Policies.Apply(s.ctx, s.gold(ontap.Ref{Name: "weekly", UUID: weekly.UUID}))
		return err
	}},
	{name: "Policies.Apply, of changes", run: func(s site) error {
		s.policy()
		in := s.gold(ontap.Ref{Name: "daily"}, s.schedule())
		in.Comment, in.Enabled, in.Copies[0].Count, in.Copies[0].SnapmirrorLabel, in.Copies[1].Prefix = "", new(false), 3, "", "p"
		_, _, err := s.Policies.Apply(s.ctx, in)
		return err
	}},
	{name: "Policies.Get, Find and GetSchedule", run: func(s site) error {
		policy, schedule := s.policy()
		return errors.Join(Err(s.Policies.Get(s.ctx, policy)), Err(s.Policies.Find(s.ctx, "svm1", "gold")), Err(s.Policies.GetSchedule(s.ctx, policy, schedule)))
	}},
	{name: "Policies.AddSchedule", run: func(s site) error {
		policy, _ := s.policy()
		return Err(s.Policies.AddSchedule(s.ctx, policy, ontap.PolicyScheduleCreate{Schedule: s.schedule(), Count: 1}))
	}},
	{name: "Policies.AddSchedule, of the SVM's namesake of a schedule", run: func(s site) error {
		policy, _ := s.policy()
		weekly := Must(s.admin.Schedules.Create(s.ctx, ontap.ScheduleCreate{Name: "weekly", SVM: s.svm, Cron: everyCronField}))
		return Err(s.Policies.AddSchedule(s.ctx, policy, ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "weekly", UUID: weekly.UUID}, Count: 1}))
	}},
	{name: "Policies.AddSchedule and UpdateSchedule, with retention", since: "9.12", run: func(s site) error {
		policy, schedule := s.policy()
		return errors.Join(
			Err(s.Policies.AddSchedule(s.ctx, policy, ontap.PolicyScheduleCreate{Schedule: s.schedule(), Count: 1, RetentionPeriod: ontap.RetainYears(1)})),
			s.Policies.UpdateSchedule(s.ctx, policy, schedule, ontap.PolicyScheduleUpdate{RetentionPeriod: ontap.RetainForever()}),
			Err(s.Policies.Get(s.ctx, policy)),
			s.Policies.UpdateSchedule(s.ctx, policy, schedule, ontap.PolicyScheduleUpdate{RetentionPeriod: ontap.RetainNone()}))
	}},
	{name: "Policies.Delete", run: func(s site) error {
		policy, _ := s.policy()
		return s.Policies.Delete(s.ctx, policy)
	}},
}

var fileCloneCalls = []contractCall{
	{name: "FileClones.Create, of a file", run: func(s site) error {
		_, token := s.token()
		return s.FileClones.Create(s.ctx, ontap.FileCloneCreate{
			Volume: ontap.Ref{UUID: s.volume}, SourcePath: "f", DestinationPath: "g", IsBackup: true, Autodelete: true, TokenUUID: token,
		})
	}},
	{name: "FileClones.Create, of blocks", run: func(s site) error {
		return s.FileClones.Create(s.ctx, ontap.FileCloneCreate{
			Volume: ontap.Ref{Name: "db"}, SourcePath: "f", DestinationPath: "g", OverwriteDestination: true, Ranges: []ontap.BlockRange{{Count: 1}},
		})
	}},
	{name: "SplitStatus.Get and Wait", run: func(s site) error {
		return errors.Join(Err(s.SplitStatus.Get(s.ctx, s.volume)), Err(s.SplitStatus.Wait(s.ctx, s.volume)))
	}},
	{name: "SplitLoads.SetMaximum and Get", run: func(s site) error {
		return errors.Join(s.SplitLoads.SetMaximum(s.ctx, s.node(), 1<<40), Err(s.SplitLoads.Get(s.ctx, s.node())))
	}},
	{name: "CloneTokens.Create", run: func(s site) error {
		return Err(s.CloneTokens.Create(s.ctx, s.node(), ontap.CloneTokenCreate{ReserveSize: 1 << 20, Lifetime: time.Hour}))
	}},
	{name: "CloneTokens.Get, Extend and Delete", run: func(s site) error {
		node, token := s.token()
		return errors.Join(Err(s.CloneTokens.Get(s.ctx, node, token)), s.CloneTokens.Extend(s.ctx, node, token, 2*time.Hour), s.CloneTokens.Delete(s.ctx, node, token))
	}},
}
