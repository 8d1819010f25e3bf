package main

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/ontap"
)

// servicePlan is the plan of either service.
type servicePlan struct {
	service string
	volumes int
	rows    []row
	// apply deletes the expired rows' snapshots, and returns one error for each, in order.
	apply func(context.Context) []error
}

// row is one decision, as it is shown.
type row struct {
	volume, volumeID, name string
	created                time.Time
	expired                bool
	reason                 string
}

func (p *pruner) planONTAP(ctx context.Context, c *ontap.Client, now time.Time) (servicePlan, error) {
	names := map[string]string{}
	for v, err := range c.Volumes.List(&ontap.ListVolumesParams{Fields: []string{"name", "svm.name"}}).All(ctx) {
		if err != nil {
			return servicePlan{}, err
		}
		if p.selects(v.Name) {
			names[v.UUID] = v.SVM.Name + "/" + v.Name
		}
	}
	plan, err := c.Snapshots.PlanPrune(ctx, slices.Collect(maps.Keys(names)), p.rule, now)
	if err != nil {
		return servicePlan{}, err
	}

	var rows []row
	for _, d := range plan {
		s := d.Snapshot
		rows = append(rows, row{names[s.Volume.UUID], s.Volume.UUID, s.Name, s.CreateTime, d.Delete, d.Reason})
	}
	return servicePlan{"ontap", len(names), rows, func(ctx context.Context) (errs []error) {
		results, _ := c.Snapshots.DeleteMany(ctx, plan.Expired()) // the error only sums the results up
		for _, result := range results {
			errs = append(errs, result.Err)
		}
		return errs
	}}, nil
}

func (p *pruner) planEVS(ctx context.Context, c *evs.Client, now time.Time) (servicePlan, error) {
	names := map[string]string{}
	for disk, err := range c.Volumes.List(nil).All(ctx) {
		if err != nil {
			return servicePlan{}, err
		}
		if p.selects(disk.Name) {
			names[disk.ID] = disk.Name
		}
	}
	plan, err := c.Snapshots.PlanPrune(ctx, slices.Collect(maps.Keys(names)), p.rule, now)
	if err != nil {
		return servicePlan{}, err
	}

	var rows []row
	for _, d := range plan {
		s := d.Snapshot
		rows = append(rows, row{cmp.Or(names[s.VolumeID], s.VolumeID), s.VolumeID, s.Name, s.CreatedAt, d.Delete, d.Reason})
	}
	return servicePlan{"evs", len(names), rows, func(ctx context.Context) (errs []error) {
		results, _ := c.Snapshots.DeleteMany(ctx, plan.Expired())
		for _, result := range results {
			errs = append(errs, result.Err)
		}
		return errs
	}}, nil
}

// expired returns the rows to delete, in the order of the plan's Expired.
func (p servicePlan) expired() []row {
	return slices.DeleteFunc(slices.Clone(p.rows), func(r row) bool { return !r.expired })
}
