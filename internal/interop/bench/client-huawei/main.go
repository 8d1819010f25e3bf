//go:build linux

// Client-huawei lists with Huawei's SDK, which leaves times as strings.
package main

import (
	"github.com/huaweicloud/huaweicloud-sdk-go-v3/services/evs/v2/model"

	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
	"github.com/snapsdk/snapsdk/internal/interop/huawei"
)

func main() {
	probe.Main(func(t probe.Task, r *probe.Result) error {
		c, err := huawei.NewClient(t.URL, probe.Project, "key", "secret")
		if err != nil {
			return err
		}
		for {
			page, err := c.ListSnapshots(&model.ListSnapshotsRequest{Limit: new(int32(t.PageSize)), Offset: new(int32(r.Records))}) //nolint:gosec // At most a million.
			if err != nil {
				return err
			}
			for _, s := range *page.Snapshots {
				r.Saw(s.Id, *s.Name)
			}
			if len(*page.Snapshots) < t.PageSize {
				return nil
			}
		}
	})
}
