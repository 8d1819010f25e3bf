package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

// rule says what to keep.
type rule struct {
	prefix                 string
	keep                   int
	daily, weekly, monthly int
	zone                   *time.Location // nil is UTC
	youngerThan            time.Duration
}

func (r rule) byCalendar() bool { return r.daily > 0 || r.weekly > 0 || r.monthly > 0 }

type decision struct {
	fleet.Snapshot

	remove bool
	why    string
}

// plan decides on each snapshot, and returns the decisions in the order of [fleet.Compare].
func (r rule) plan(snapshots []fleet.Snapshot, now time.Time) (decisions []decision) {
	volumes := map[fleet.VolumeKey]*tally{}
	for _, s := range slices.SortedFunc(slices.Values(snapshots), fleet.NewestFirst) {
		if volumes[s.VolumeKey()] == nil {
			volumes[s.VolumeKey()] = &tally{rule: r}
		}
		d := decision{Snapshot: s}
		d.remove, d.why = volumes[s.VolumeKey()].decide(s, now)
		decisions = append(decisions, d)
	}
	slices.SortFunc(decisions, func(a, b decision) int { return fleet.Compare(a.Snapshot, b.Snapshot) })
	return decisions
}

// tally is what the rule has kept of one volume so far.
type tally struct {
	rule

	newest              int
	days, weeks, months []string
}

func (t *tally) decide(s fleet.Snapshot, now time.Time) (remove bool, why string) {
	switch {
	case s.Created.IsZero():
		return false, "no creation time"
	case s.VolumeID == "":
		return false, "no volume"
	}
	switch reasons := t.reasonsToKeep(s); {
	case len(reasons) > 0:
		return false, strings.Join(reasons, "; ")
	case len(s.Blockers) > 0:
		return false, strings.Join(s.Blockers, "; ")
	case now.Sub(s.Created) < t.youngerThan:
		return false, "young"
	case s.Unusable:
		return true, "unusable"
	}
	return true, "old"
}

// reasonsToKeep counts s towards each rule that still has room. An unusable snapshot counts towards none.
func (t *tally) reasonsToKeep(s fleet.Snapshot) (reasons []string) {
	if s.Unusable {
		return nil
	}
	if t.newest < t.keep {
		t.newest++
		reasons = append(reasons, fmt.Sprintf("among the newest %d", t.keep))
	}
	// Periods go by the zone's calendar, never by hours: a day may have 23 or 25.
	local := s.Created.In(cmp.Or(t.zone, time.UTC))
	year, week := local.ISOWeek()
	for _, period := range []struct {
		kept *[]string
		most int
		name string
	}{
		{&t.days, t.daily, local.Format("2006-01-02")},
		{&t.weeks, t.weekly, fmt.Sprintf("%d-W%02d", year, week)},
		{&t.months, t.monthly, local.Format("2006-01")},
	} {
		if len(*period.kept) < period.most && !slices.Contains(*period.kept, period.name) {
			*period.kept = append(*period.kept, period.name)
			reasons = append(reasons, "last of "+period.name)
		}
	}
	return reasons
}
