package ontap_test

import (
	"context"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

func TestPolicyScheduleRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`PATCH ` + policies + `/P/schedules/H {"retention_period":"PT0S"}`: func(ctx context.Context, c *ontap.Client) error {
			return c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{RetentionPeriod: Must(ontap.ParseRetention("PT0S"))})
		},
		`PATCH ` + policies + `/P/schedules/H {"count":3,"retention_period":"infinite"}`: func(ctx context.Context, c *ontap.Client) error {
			return c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{Count: 3, RetentionPeriod: ontap.RetainForever()})
		},
	})
}

func TestBadPolicyScheduleInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	checkInvalid(t, map[string][]error{
		"set Count":         {c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{Count: -1})},
		"set Schedule.Name": {Err(c.Policies.AddSchedule(ctx, "P", ontap.PolicyScheduleCreate{Count: 1}))},
	})
}
