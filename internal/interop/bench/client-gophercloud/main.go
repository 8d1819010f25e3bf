//go:build linux

// Client-gophercloud lists with gophercloud v2.
package main

import (
	"context"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/blockstorage/v3/snapshots"
	"github.com/gophercloud/gophercloud/v2/pagination"

	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
)

func main() {
	probe.Main(func(t probe.Task, r *probe.Result) error {
		c := &gophercloud.ServiceClient{ProviderClient: &gophercloud.ProviderClient{TokenID: "token"}, Endpoint: t.URL + "/v3/" + probe.Project + "/"}
		return snapshots.List(c, snapshots.ListOpts{Limit: t.PageSize}).EachPage(context.Background(), func(_ context.Context, page pagination.Page) (bool, error) {
			records, err := snapshots.ExtractSnapshots(page)
			for _, s := range records {
				r.Saw(s.ID, s.Name)
			}
			return true, err
		})
	})
}
