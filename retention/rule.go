package retention

import (
	"fmt"
	"time"
)

// Rule says which snapshots of each volume to keep. A snapshot stays if any count
// or Within keeps it, and one snapshot can satisfy several counts.
type Rule struct {
	// Prefix selects the snapshots by name, and is required. Those with other names
	// are never deleted, and are not in the plan.
	Prefix string
	// Last keeps the newest snapshots, up to this number.
	Last int
	// Hourly, Daily, Weekly, Monthly and Yearly each keep the last snapshot of that
	// many calendar periods, starting with the latest. A period without a snapshot
	// does not count, so an outage costs no history. Weeks begin on Monday.
	Hourly, Daily, Weekly, Monthly, Yearly int
	// Within keeps all that are younger than this, including those that have failed.
	Within time.Duration
	// Location is the time zone of the calendar. Nil means UTC.
	Location *time.Location
	// Limit is the most snapshots that a volume may hold afterwards, other names
	// included. It overrides the counts and Within, and takes failed snapshots first
	// and then the oldest. It never takes one that [Decide] always keeps, so a volume
	// can stay above it. Zero means no limit.
	Limit int
	// AllowNone lets the rule delete a volume's newest usable snapshot, and so leave it with none.
	AllowNone bool
}

// problem returns what is wrong with the rule, or "".
func (r Rule) problem() string {
	for _, field := range []struct {
		name  string
		value int64
	}{
		{"Last", int64(r.Last)}, {"Hourly", int64(r.Hourly)}, {"Daily", int64(r.Daily)}, {"Weekly", int64(r.Weekly)},
		{"Monthly", int64(r.Monthly)}, {"Yearly", int64(r.Yearly)}, {"Within", int64(r.Within)}, {"Limit", int64(r.Limit)},
	} {
		if field.value < 0 {
			return "the rule's " + field.name + " is negative"
		}
	}
	keepsNothing := max(r.Last, r.Hourly, r.Daily, r.Weekly, r.Monthly, r.Yearly) == 0 && r.Within == 0
	switch {
	case r.Prefix == "":
		return "the rule has no Prefix; set it to the start of your snapshots' names"
	case keepsNothing && !r.AllowNone:
		return "the rule keeps nothing; set a count or Within, or set AllowNone to delete all"
	}
	return ""
}

// calendarCount is what is left of one of a rule's counts by period.
type calendarCount struct {
	left int
	// period names the period of a local time. It goes by the calendar, since a day may have 23 or 25 hours.
	period   func(time.Time) string
	previous string
}

func (r Rule) calendarCounts() []calendarCount {
	layout := func(layout string) func(time.Time) string {
		return func(t time.Time) string { return t.Format(layout) }
	}
	week := func(t time.Time) string {
		year, week := t.ISOWeek()
		return fmt.Sprintf("%d-W%02d", year, week)
	}
	return []calendarCount{
		{left: r.Hourly, period: layout("2006-01-02 15h -0700")}, // an hour comes twice when the clocks go back
		{left: r.Daily, period: layout(time.DateOnly)},
		{left: r.Weekly, period: week},
		{left: r.Monthly, period: layout("2006-01")},
		{left: r.Yearly, period: layout("2006")},
	}
}

// keeps counts a snapshot if it is the last of a period that there is room for. Snapshots must come newest first.
func (c *calendarCount) keeps(created time.Time) (period string, kept bool) {
	if c.left == 0 {
		return "", false
	}
	if period = c.period(created); period == c.previous {
		return "", false
	}
	c.left, c.previous = c.left-1, period
	return period, true
}
