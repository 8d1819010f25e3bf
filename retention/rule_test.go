package retention_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/retention"
)

func TestCalendar(t *testing.T) {
	berlin := Must(time.LoadLocation("Europe/Berlin"))
	for title, tc := range map[string]struct {
		rule Rule
		// times are in UTC, and those to delete are marked with a minus.
		times string
	}{
		"days without a snapshot do not count": {Rule{Daily: 2}, "2026-05-20T09:00 -2026-05-20T08:00 2026-05-01T09:00 -2026-04-30T09:00"},
		"the same day of other months":         {Rule{Daily: 3}, "2026-05-20T09:00 2026-04-20T09:00 2025-04-20T09:00"},
		"midnight in UTC":                      {Rule{Daily: 9}, "2026-01-02T00:30 2026-01-01T23:30 -2026-01-01T22:30"},
		"midnight in Berlin":                   {Rule{Daily: 9, Location: berlin}, "2026-01-02T00:30 -2026-01-01T23:30 2026-01-01T22:30"},
		"a day of 23 hours":                    {Rule{Daily: 9, Location: berlin}, "2026-03-29T22:00 2026-03-29T21:59 -2026-03-28T23:00 2026-03-28T22:59"},
		"a day of 25 hours":                    {Rule{Daily: 9, Location: berlin}, "2026-10-25T23:00 2026-10-25T22:59 -2026-10-24T22:00 2026-10-24T21:59"},
		"a day without a midnight":             {Rule{Daily: 9, Location: Must(time.LoadLocation("America/Sao_Paulo"))}, "2018-11-04T12:00 -2018-11-04T03:00 2018-11-04T02:59"},
		"weeks begin on Monday":                {Rule{Weekly: 2}, "2026-05-18T00:00 2026-05-17T23:59 -2026-05-11T00:00 -2026-05-10T23:59"},
		"a week across New Year":               {Rule{Weekly: 9}, "2027-01-04T12:00 2027-01-03T12:00 -2026-12-28T12:00 2026-01-01T12:00 -2025-12-29T12:00 2025-01-01T12:00"},
		"weeks in Berlin":                      {Rule{Weekly: 9, Location: berlin}, "2026-05-18T12:00 -2026-05-17T22:00 2026-05-17T21:59"},
		"months":                               {Rule{Monthly: 3, Location: berlin}, "2026-03-31T22:00 2026-03-31T21:59 -2026-03-01T12:00 2025-03-01T12:00 -2025-02-01T12:00"},
		"hours":                                {Rule{Hourly: 3}, "2026-05-20T09:00 2026-05-20T08:59 -2026-05-20T08:00 2026-05-19T08:30 -2026-05-19T07:00"},
		"hours in India":                       {Rule{Hourly: 9, Location: Must(time.LoadLocation("Asia/Kolkata"))}, "2026-05-20T09:10 -2026-05-20T08:30 2026-05-20T08:29"},
		"an hour that comes twice":             {Rule{Hourly: 9, Location: berlin}, "2026-10-25T01:30 2026-10-25T00:30 -2026-10-25T00:10"},
		"years":                                {Rule{Yearly: 2, Location: berlin}, "2026-05-20T09:00 -2025-12-31T23:00 2025-12-31T22:59 -2024-01-01T12:00"},
		"one snapshot fills several places": {
			Rule{Last: 2, Daily: 2, Weekly: 2, Monthly: 2},
			"2026-05-20T09:00 2026-05-20T08:00 -2026-05-20T07:00 2026-05-19T09:00 -2026-05-18T09:00 2026-05-17T09:00 -2026-05-10T09:00 2026-04-02T09:00 -2026-03-02T09:00",
		},
	} {
		t.Run(title, func(t *testing.T) {
			var items []Item
			var want []string
			for field := range strings.FieldsSeq(tc.times) {
				stamp, expired := strings.CutPrefix(field, "-")
				items = append(items, Item{Volume: "v", Name: stamp, Created: Must(time.Parse("2006-01-02T15:04", stamp))})
				if expired {
					want = append(want, stamp)
				}
			}
			slices.Reverse(want)
			tc.rule.Prefix = "20"
			Equal(t, Each(Must(retention.Decide(tc.rule, now, items, itself)).Expired(), name), want)
		})
	}
}
