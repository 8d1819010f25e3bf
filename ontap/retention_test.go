package ontap_test

import (
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

func TestRetentions(t *testing.T) {
	for text, none := range map[string]bool{"": true, "PT0S": true, "P0D": true, "PT30S": false, "PT10M": false, "infinite": false} {
		Equal(t, Must(ontap.ParseRetention(text)).IsZero(), none)
	}
	c := scripted(t, Step{Body: `{"count":1,"retention_period":"PT0S"}`})
	Decoded(t, Must(c.Policies.GetSchedule(t.Context(), "P", "H")), ontap.PolicySchedule{Count: 1})
}

func TestApplyComparesRetentionsByLength(t *testing.T) {
	for shown, want := range map[string]ontap.Retention{"PT1H30M": ontap.RetainMinutes(90), "P1Y6M": ontap.RetainMonths(18), "P2W": ontap.RetainDays(14), "P0DT0H0M0S": {}} {
		in := keep(1, "hourly")
		in.RetentionPeriod = want
		c := scripted(t, Step{Body: `{"records":[{"uuid":"P","name":"gold","scope":"cluster","enabled":true}]}`},
			Step{Body: `{"records":[{"schedule":{"name":"hourly","uuid":"H"},"count":1,"retention_period":"` + shown + `"}]}`})
		_, changed, err := c.Policies.Apply(t.Context(), gold(in))
		Equal(t, []any{changed, err}, []any{false, nil})
	}
}

func TestBadRetentionInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	var mixed ontap.Retention
	OK(t, mixed.UnmarshalText([]byte("P1Y10M")))
	checkInvalid(t, map[string][]error{
		"use one unit": {c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{RetentionPeriod: mixed}), Err(ontap.ParseRetention("PT1M30S"))},
	})
}
