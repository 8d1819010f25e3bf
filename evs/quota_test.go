package evs_test

import (
	"context"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestQuotaRequests(t *testing.T) {
	checkRequests(t, []exactRequest{
		{"GET /v3/P/os-quota-sets/P?usage=true", "", func(ctx context.Context, c *evs.Client) error { return Err(c.Quota.Get(ctx)) }},
	})
}
