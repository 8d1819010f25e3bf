package evs_test

import (
	"context"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestMetadataRequests(t *testing.T) {
	checkRequests(t, []exactRequest{
		{`PUT /v3/P/snapshots/S/metadata {"metadata":{}}`, "", func(ctx context.Context, c *evs.Client) error { return Err(c.Metadata.Replace(ctx, "S", nil)) }},
		{`PUT /v3/P/snapshots/S/metadata/%7Bproject_id%7D%20%3F {"meta":{"{project_id} ?":"v"}}`, "", func(ctx context.Context, c *evs.Client) error {
			return c.Metadata.SetKey(ctx, "S", "{project_id} ?", "v")
		}},
	})
}
