package ontap_test

import (
	"strings"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestApplyWritesOnlyWhatDiffers(t *testing.T) {
	locked, labelled, asDaily, year := keep(1, "hourly"), keep(1, "hourly"), keep(1, "monthly"), keep(1, "hourly")
	locked.RetentionPeriod, labelled.SnapmirrorLabel, asDaily.Prefix, year.RetentionPeriod = ontap.RetainMonths(12), "l", "daily", ontap.RetainYears(1)
	off := gold(keep(1, "hourly"))
	off.Enabled, off.Comment = new(false), "c"
	four := []ontap.PolicyScheduleCreate{keep(1, "5min"), keep(1, "8hour"), keep(1, "daily"), keep(1, "weekly")}

	for name, test := range map[string]struct {
		from, to ontap.PolicyCreate
		writes   string
	}{
		"the only schedule":        {gold(keep(1, "hourly")), gold(keep(1, "daily")), "Add Remove"},
		"one of two":               {gold(keep(1, "hourly"), keep(1, "daily")), gold(keep(1, "hourly"), keep(1, "weekly")), "Add Remove"},
		"both of two":              {gold(keep(1, "hourly"), keep(1, "daily")), gold(keep(1, "monthly"), keep(1, "weekly")), "Add Add Remove Remove"},
		"large counts":             {gold(keep(600, "hourly")), gold(keep(600, "daily")), "Add Remove Update"},
		"moved counts":             {gold(keep(23, "hourly"), keep(1000, "daily")), gold(keep(1000, "hourly"), keep(23, "daily")), "Update Update"},
		"one of five":              {gold(append(four, keep(1, "hourly"))...), gold(append(four, keep(1, "monthly"))...), "Remove Add"},
		"a prefix moves":           {gold(keep(1, "hourly"), keep(1, "daily")), gold(keep(1, "hourly"), asDaily), "Remove Add"},
		"all go, one prefix stays": {gold(keep(1, "hourly"), keep(1, "daily")), gold(asDaily), "Remove Add Remove"},
		"no retention":             {gold(locked), gold(keep(1, "hourly")), "Update"},
		"another unit":             {gold(locked), gold(year), ""},
		"no label":                 {gold(labelled), gold(keep(1, "hourly")), "Update"},
		"defaults":                 {off, gold(keep(1, "hourly")), "UpdatePolicy"},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{Version: "9.12.1"})
			for i, want := range []string{"CreatePolicy", "", test.writes, ""} {
				writes, err := applied(t, srv, c, []ontap.PolicyCreate{test.from, test.to}[i/2])
				OK(t, err)
				Equal(t, writes, want)
			}
		})
	}
}

func TestApplyRefusesBeforeAnyWrite(t *testing.T) {
	prefixed := func(schedule, prefix string) ontap.PolicyScheduleCreate {
		return ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: schedule}, Count: 1, Prefix: prefix}
	}
	longLabel := keep(1, "daily")
	longLabel.SnapmirrorLabel = strings.Repeat("l", 32)
	for _, test := range []struct {
		to           ontap.PolicyCreate
		kind, phrase string
	}{
		{gold(keep(1, "daily"), prefixed("hourly", "new")), "Invalid", "cannot change"},
		{gold(prefixed("daily", "hourly")), "Invalid", "only one"},
		{gold(keep(1, "hourly"), keep(1023, "daily")), "Invalid", "at most 1023"},
		{gold(keep(1, "hourly"), longLabel), "Invalid", "at most 31"},
		{gold(keep(1, "hourly"), keep(1, "fortnightly")), "NotFound", "fortnightly"},
	} {
		Bubble(t, test.phrase, func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{})
			Must(c.Policies.Create(t.Context(), gold(keep(2, "hourly"))))
			writes, err := applied(t, srv, c, test.to)
			Ends(t, err, test.kind, test.phrase)
			Equal(t, writes, "")
		})
	}
}
