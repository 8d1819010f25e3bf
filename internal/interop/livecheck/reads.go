package main

import (
	"context"
	"errors"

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
	if c.note(err); len(page.Items) > 0 && get != nil {
		c.note(get(page.Items[0]))
	}
	if page.Next != "" {
		c.note(errOf(list.Page(ctx, page.Next)))
	}
}

func errOf[T any](_ T, err error) error { return err }

// unreachable stops the check early, before a wrong password is tried on every operation.
func unreachable(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.StatusCode == 0 || e.Is(snapsdk.ErrUnauthorized))
}

func (c *check) ontap(ctx context.Context, cfg ontap.Config) error {
	cfg.Options, cfg.TransportSignsIn = c.wrap(cfg.Options), true // a client certificate has moved into the transport
	o, err := ontap.New(cfg)
	if err == nil {
		_, err = o.Cluster.Get(ctx)
	}
	if unreachable(err) {
		return err
	}
	c.note(err)

	sample(ctx, c, o.Nodes.List(&ontap.ListNodesParams{MaxRecords: pageSize}), nil)
	sample(ctx, c, o.Jobs.List(&jobs.ListJobsParams{MaxRecords: pageSize}), func(j jobs.Job) error { return errOf(o.Jobs.Get(ctx, j.UUID)) })
	sample(ctx, c, o.Schedules.List(&ontap.ListSchedulesParams{MaxRecords: pageSize}), func(s ontap.Schedule) error { return errOf(o.Schedules.Get(ctx, s.UUID)) })
	sample(ctx, c, o.Volumes.List(&ontap.ListVolumesParams{MaxRecords: pageSize}), func(v ontap.Volume) error { return errOf(o.Volumes.Get(ctx, v.UUID)) })
	sample(ctx, c, o.Snapshots.ListAll(&ontap.ListSnapshotsParams{MaxRecords: pageSize}), func(s ontap.Snapshot) error {
		sample(ctx, c, o.Snapshots.List(s.Volume.UUID, &ontap.ListSnapshotsParams{MaxRecords: pageSize}), nil)
		return errOf(o.Snapshots.Get(ctx, s.Volume.UUID, s.UUID))
	})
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
	return ctx.Err()
}

func (c *check) evs(ctx context.Context, cfg evs.Config) error {
	cfg.Options = c.wrap(cfg.Options)
	e, err := evs.New(cfg)
	if err == nil {
		_, err = e.Quota.Get(ctx)
	}
	if unreachable(err) {
		return err
	}
	c.note(err)

	sample(ctx, c, e.Volumes.List(&evs.ListVolumesParams{Limit: pageSize}), func(v evs.Volume) error { return errOf(e.Volumes.Get(ctx, v.ID)) })
	sample(ctx, c, e.Snapshots.ListDetails(&evs.ListSnapshotsParams{Limit: pageSize}), nil)
	sample(ctx, c, e.Snapshots.List(&evs.ListSnapshotsParams{Limit: pageSize}), func(s evs.Snapshot) error {
		metadata, err := e.Metadata.Get(ctx, s.ID)
		c.note(err)
		for key := range metadata {
			if err := errOf(e.Metadata.GetKey(ctx, s.ID, key)); !errors.Is(err, snapsdk.ErrInvalid) { // not every key fits in a path
				c.note(err)
				break
			}
		}
		return errOf(e.Snapshots.Get(ctx, s.ID))
	})
	return ctx.Err()
}
