package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/paging"
)

// pageSize keeps the load on a large system small.
const pageSize = 20

// sample reads up to two pages of a list, and passes the first record to get.
func sample[T any](ctx context.Context, c *check, list *paging.Pager[T], get func(T) error) {
	page, err := list.Page(ctx, "")
	if c.note(ctx, err); len(page.Items) > 0 && get != nil {
		c.note(ctx, get(page.Items[0]))
	}
	if page.Next != "" {
		c.note(ctx, errOf(list.Page(ctx, page.Next)))
	}
}

func errOf[T any](_ T, err error) error { return err }

// reach notes the first call. If that shows no way in, it stops the check, before a wrong password is tried on every operation.
func (c *check) reach(ctx context.Context, err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	if c.stopped = ok && (e.StatusCode == 0 || e.Is(snapsdk.ErrUnauthorized)); c.stopped {
		c.add(ctx, line{failed, "connect", c.explain("connect", err)})
	} else {
		c.note(ctx, err)
	}
	return !c.stopped
}

func (c *check) readONTAP(ctx context.Context, o *ontap.Client) (ontap.Cluster, bool) {
	cluster, err := o.Cluster.Get(ctx)
	if !c.reach(ctx, err) {
		return cluster, false
	}
	if v := cluster.Version; v.Generation != 0 {
		c.add(ctx, line{answered, "release", fmt.Sprintf("%d.%d.%d", v.Generation, v.Major, v.Minor)})
	}

	sample(ctx, c, o.Nodes.List(&ontap.ListNodesParams{MaxRecords: pageSize}), nil)
	c.add(ctx, c.askAllFlash(ctx, o))
	sample(ctx, c, o.Jobs.List(&jobs.ListJobsParams{MaxRecords: pageSize}), func(j jobs.Job) error { return errOf(o.Jobs.Get(ctx, j.UUID)) })
	sample(ctx, c, o.Schedules.List(&ontap.ListSchedulesParams{MaxRecords: pageSize}), func(s ontap.Schedule) error { return errOf(o.Schedules.Get(ctx, s.UUID)) })
	sample(ctx, c, o.Volumes.List(&ontap.ListVolumesParams{MaxRecords: pageSize}), func(v ontap.Volume) error {
		c.add(ctx, c.judgeRead("volume settings", errOf(o.Volumes.Get(ctx, v.UUID, volumeSettings...))))
		c.add(ctx, c.judgeRead("snapshot space", errOf(o.Volumes.SnapshotSpace(ctx, v.UUID))))
		return errOf(o.Volumes.Get(ctx, v.UUID))
	})
	c.add(ctx, c.readClones(ctx, o))
	c.add(ctx, c.askResumption(ctx, sortedVolumes, sortedList{client: o, path: "/storage/volumes"}))
	sorted := line{skipped, sortedSnapshots, "cannot tell how it resumes: there is no snapshot"}
	byName := line{skipped, batchedLookUp, "there is no snapshot to look up"}
	sample(ctx, c, o.Snapshots.ListAll(&ontap.ListSnapshotsParams{MaxRecords: pageSize}), func(s ontap.Snapshot) error {
		sample(ctx, c, o.Snapshots.List(s.Volume.UUID, &ontap.ListSnapshotsParams{MaxRecords: pageSize}), nil)
		byName = c.askVolumeFilter(ctx, o, s, batchedLookUp, "volume.name", s.Volume.Name)
		byUUID := c.askVolumeFilter(ctx, o, s, "look-up by UUID", "volume.uuid", s.Volume.UUID)
		if byUUID.outcome == departs { // the SDK does not rely on it
			byUUID.outcome = answered
		}
		c.add(ctx, byUUID)
		c.askSnaplockFilters(ctx, o, s.Volume.UUID)
		sorted = c.askResumption(ctx, sortedSnapshots, sortedList{o, "/storage/volumes/{uuid}/snapshots", []string{s.Volume.UUID}})
		return errOf(o.Snapshots.Get(ctx, s.Volume.UUID, s.UUID))
	})
	c.add(ctx, byName)
	c.add(ctx, sorted)
	sample(ctx, c, o.Groups.List(&ontap.ListGroupsParams{MaxRecords: pageSize}), func(g ontap.Group) error { return errOf(o.Groups.Get(ctx, g.UUID)) })
	sample(ctx, c, o.GroupSnapshots.ListAll(&ontap.ListGroupSnapshotsParams{MaxRecords: pageSize}), func(s ontap.GroupSnapshot) error {
		sample(ctx, c, o.GroupSnapshots.List(s.ConsistencyGroup.UUID, &ontap.ListGroupSnapshotsParams{MaxRecords: pageSize}), nil)
		return errOf(o.GroupSnapshots.Get(ctx, s.ConsistencyGroup.UUID, s.UUID))
	})
	sample(ctx, c, o.Policies.List(&ontap.ListPoliciesParams{MaxRecords: pageSize, CopiesCount: ontap.GreaterThan(0)}), func(p ontap.Policy) error {
		sample(ctx, c, o.Policies.ListSchedules(p.UUID, nil), func(s ontap.PolicySchedule) error { return errOf(o.Policies.GetSchedule(ctx, p.UUID, s.Schedule.UUID)) })
		return errOf(o.Policies.Get(ctx, p.UUID))
	})
	sample(ctx, c, o.SplitStatus.List(&ontap.ListSplitStatusParams{MaxRecords: pageSize}), func(s ontap.SplitStatus) error {
		return errOf(o.SplitStatus.Get(ctx, s.Volume.UUID))
	})
	sample(ctx, c, o.SplitLoads.List(nil), func(l ontap.SplitLoad) error { return errOf(o.SplitLoads.Get(ctx, l.Node.UUID)) })
	sample(ctx, c, o.CloneTokens.List(nil), func(t ontap.CloneToken) error { return errOf(o.CloneTokens.Get(ctx, t.Node.UUID, t.UUID)) })
	return cluster, true
}

var volumeSettings = []string{"snapshot_locking_enabled", "snapshot_directory_access_enabled", "space.snapshot.reserve_percent", "nas.path"}

// readClones finds a clone, and then looks for it among the clones of its snapshot.
func (c *check) readClones(ctx context.Context, o *ontap.Client) line {
	const name = "clones of a snapshot"
	page, err := o.Volumes.List(&ontap.ListVolumesParams{CloneIsFlexclone: ontap.Is(true), MaxRecords: pageSize}).Page(ctx, "")
	if err != nil {
		return c.judgeRead(name, err)
	}
	if len(page.Items) == 0 {
		return line{skipped, name, "there is no clone"}
	}
	clone, err := o.Volumes.Get(ctx, page.Items[0].UUID)
	if err == nil {
		err = listedAsClone(ctx, o, clone)
	}
	return c.judgeRead(name, err)
}

func listedAsClone(ctx context.Context, o *ontap.Client, clone ontap.Volume) error {
	volume, snapshot := clone.Clone.ParentVolume.UUID, clone.Clone.ParentSnapshot.UUID
	if volume == "" || snapshot == "" {
		return surprise("a clone's record lacks the UUID of its parent or snapshot")
	}
	for v, err := range o.Volumes.ListClones(volume, snapshot).All(ctx) {
		if err != nil || v.UUID == clone.UUID {
			return err
		}
	}
	return surprise("a clone is missing from the clones of its snapshot")
}

func (c *check) readEVS(ctx context.Context, e *evs.Client) bool {
	if !c.reach(ctx, errOf(e.Quota.Get(ctx))) {
		return false
	}
	sample(ctx, c, e.Volumes.List(&evs.ListVolumesParams{Limit: pageSize}), func(v evs.Volume) error { return errOf(e.Volumes.Get(ctx, v.ID)) })
	sample(ctx, c, e.Snapshots.ListDetails(&evs.ListSnapshotsParams{Limit: pageSize}), nil)
	sample(ctx, c, e.Snapshots.List(&evs.ListSnapshotsParams{Limit: pageSize}), func(s evs.Snapshot) error {
		metadata, err := e.Metadata.Get(ctx, s.ID)
		c.note(ctx, err)
		for key := range metadata {
			if err := errOf(e.Metadata.GetKey(ctx, s.ID, key)); !errors.Is(err, snapsdk.ErrInvalid) { // not every key fits in a path
				c.note(ctx, err)
				break
			}
		}
		return errOf(e.Snapshots.Get(ctx, s.ID))
	})
	return true
}
