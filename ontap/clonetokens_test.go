package ontap_test

import (
	"context"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

func TestCloneTokenRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`POST ` + clone + `/tokens?return_records=true {"expiry_time":{"limit":"4200"},"node":{"uuid":"N"},"reserve_size":41943040}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.CloneTokens.Create(ctx, "N", ontap.CloneTokenCreate{ReserveSize: 40 << 20, Lifetime: 70 * time.Minute}))
		},
		`PATCH ` + clone + `/tokens/N/T {"expiry_time":{"limit":"5400"}}`: func(ctx context.Context, c *ontap.Client) error {
			return c.CloneTokens.Extend(ctx, "N", "T", 90*time.Minute-time.Millisecond)
		},
		`DELETE ` + clone + `/tokens/N/T`: func(ctx context.Context, c *ontap.Client) error { return c.CloneTokens.Delete(ctx, "N", "T") },
	})
}

func TestBadCloneTokenInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	checkInvalid(t, map[string][]error{
		"bytes to reserve": {Err(c.CloneTokens.Create(ctx, "N", ontap.CloneTokenCreate{ReserveSize: -1}))},
		"make it positive": {c.CloneTokens.Extend(ctx, "N", "T", 0), Err(c.CloneTokens.Create(ctx, "N", ontap.CloneTokenCreate{ReserveSize: 1, Lifetime: -1}))},
	})
}
