package ontap_test

import (
	"context"
	"testing"

	"github.com/snapsdk/snapsdk/ontap"
)

func TestSplitLoadRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`PATCH ` + clone + `/split-loads/N {"load":{"maximum":17592186044416}}`: func(ctx context.Context, c *ontap.Client) error {
			return c.SplitLoads.SetMaximum(ctx, "N", 16<<40)
		},
	})
}

func TestBadSplitLoadInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	checkInvalid(t, map[string][]error{
		"4 KiB to 675 TiB": {c.SplitLoads.SetMaximum(ctx, "N", 4095), c.SplitLoads.SetMaximum(ctx, "N", 676<<40)},
	})
}
