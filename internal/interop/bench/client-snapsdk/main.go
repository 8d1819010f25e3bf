//go:build linux

// Client-snapsdk lists with this SDK.
package main

import (
	"context"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/paging"
)

func main() {
	probe.Main(func(t probe.Task, r *probe.Result) error {
		if t.Service == "evs" {
			c, err := evs.New(evs.Config{Endpoint: t.URL, ProjectID: probe.Project, AccessKey: "key", SecretKey: "secret"})
			if err != nil {
				return err
			}
			return walk(t, c.Snapshots.List(&evs.ListSnapshotsParams{Limit: t.PageSize}), func(s evs.Snapshot) { r.Saw(s.ID, s.Name) })
		}
		c, err := ontap.New(ontap.Config{Endpoint: t.URL, Username: "user", Password: "password", Links: t.Links})
		if err != nil {
			return err
		}
		list := c.Snapshots.List(probe.Volume, &ontap.ListSnapshotsParams{MaxRecords: t.PageSize})
		return walk(t, list, func(s ontap.Snapshot) { r.Saw(s.UUID, s.Name) })
	})
}

func walk[T any](t probe.Task, list *paging.Pager[T], visit func(T)) error {
	if t.Collect {
		all, err := list.Collect(context.Background())
		for _, s := range all {
			visit(s)
		}
		return err
	}
	for s, err := range list.All(context.Background()) {
		if err != nil {
			return err
		}
		visit(s)
	}
	return nil
}
