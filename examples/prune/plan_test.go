package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func removed(r rule, now time.Time, snapshots ...fleet.Snapshot) (ids []string) {
	for _, d := range r.plan(snapshots, now) {
		if d.remove {
			ids = append(ids, d.ID)
		}
	}
	slices.Sort(ids)
	return ids
}

func TestPlan(t *testing.T) {
	now := time.Now()
	ago := func(hours time.Duration) time.Time { return now.Add(-hours * time.Hour) }
	type all = []fleet.Snapshot
	for name, tc := range map[string]struct {
		rule      rule
		snapshots all
		removed   []string
	}{
		"each volume counts alone": {rule{keep: 1}, all{
			{VolumeID: "a", ID: "old", Created: ago(2)}, {VolumeID: "a", ID: "new", Created: ago(1)},
			{VolumeID: "b", ID: "namesake", Created: ago(3)}, {Service: "evs", VolumeID: "a", ID: "other service", Created: ago(4)},
		}, []string{"old"}},
		"a volume's name does not matter": {rule{keep: 1}, all{
			{Volume: "a", VolumeID: "v", ID: "old", Created: ago(2)}, {Volume: "z", VolumeID: "v", ID: "new", Created: ago(1)},
		}, []string{"old"}},
		"the later name wins a tie": {rule{keep: 1}, all{
			{VolumeID: "v", ID: "1", Name: "n1", Created: ago(1)}, {VolumeID: "v", ID: "2", Name: "n2", Created: ago(1)},
		}, []string{"1"}},
		"no time or volume": {rule{}, all{{VolumeID: "v", ID: "undated"}, {ID: "homeless", Created: ago(1)}}, nil},
		"the age limit": {rule{youngerThan: 2 * time.Hour}, all{
			{VolumeID: "v", ID: "at", Created: ago(2)}, {VolumeID: "v", ID: "below", Created: ago(2).Add(1)},
			{VolumeID: "v", ID: "young and failed", Created: ago(1), Unusable: true},
		}, []string{"at"}},
		"from the future": {rule{}, all{{VolumeID: "v", ID: "soon", Created: ago(-1)}}, nil},
		"a blocked one is still a backup": {rule{keep: 1}, all{
			{VolumeID: "v", ID: "locked", Created: ago(1), Blockers: []string{"locked"}}, {VolumeID: "v", ID: "old", Created: ago(2)},
		}, []string{"old"}},
		"a failed one takes no place": {rule{daily: 1}, all{
			{VolumeID: "v", ID: "failed", Created: ago(1), Unusable: true}, {VolumeID: "v", ID: "good", Created: ago(100)},
		}, []string{"failed"}},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, removed(tc.rule, now, tc.snapshots...), tc.removed) })
	}
}

func TestCalendar(t *testing.T) {
	berlin := Must(parseZone("Europe/Berlin"))
	for name, tc := range map[string]struct {
		rule rule
		// times are in UTC, and those to delete are marked with a minus.
		times string
	}{
		"days without a snapshot do not count": {rule{daily: 2}, "2026-05-20T09:00 -2026-05-20T08:00 2026-05-01T09:00 -2026-04-30T09:00"},
		"the same day of other months":         {rule{daily: 3}, "2026-05-20T09:00 2026-04-20T09:00 2025-04-20T09:00"},
		"midnight in UTC":                      {rule{daily: 9}, "2026-01-02T00:30 2026-01-01T23:30 -2026-01-01T22:30"},
		"midnight in Berlin":                   {rule{daily: 9, zone: berlin}, "2026-01-02T00:30 -2026-01-01T23:30 2026-01-01T22:30"},
		"a day of 23 hours":                    {rule{daily: 9, zone: berlin}, "2026-03-29T22:00 2026-03-29T21:59 -2026-03-28T23:00 2026-03-28T22:59"},
		"a day of 25 hours":                    {rule{daily: 9, zone: berlin}, "2026-10-25T23:00 2026-10-25T22:59 -2026-10-24T22:00 2026-10-24T21:59"},
		"a day without a midnight":             {rule{daily: 9, zone: Must(parseZone("America/Sao_Paulo"))}, "2018-11-04T12:00 -2018-11-04T03:00 2018-11-04T02:59"},
		"weeks begin on Monday":                {rule{weekly: 2}, "2026-05-18T00:00 2026-05-17T23:59 -2026-05-11T00:00 -2026-05-10T23:59"},
		"a week across New Year":               {rule{weekly: 9}, "2027-01-04T12:00 2027-01-03T12:00 -2026-12-28T12:00 2026-01-01T12:00 -2025-12-29T12:00 2025-01-01T12:00"},
		"weeks in Berlin":                      {rule{weekly: 9, zone: berlin}, "2026-05-18T12:00 -2026-05-17T22:00 2026-05-17T21:59"},
		"months":                               {rule{monthly: 3, zone: berlin}, "2026-03-31T22:00 2026-03-31T21:59 -2026-03-01T12:00 2025-03-01T12:00 -2025-02-01T12:00"},
		"one snapshot fills several places": {
			rule{keep: 2, daily: 2, weekly: 2, monthly: 2},
			"2026-05-20T09:00 2026-05-20T08:00 -2026-05-20T07:00 2026-05-19T09:00 -2026-05-18T09:00 2026-05-17T09:00 -2026-05-10T09:00 2026-04-02T09:00 -2026-03-02T09:00",
		},
	} {
		t.Run(name, func(t *testing.T) {
			var snapshots []fleet.Snapshot
			var want []string
			for field := range strings.FieldsSeq(tc.times) {
				id, doomed := strings.CutPrefix(field, "-")
				snapshots = append(snapshots, fleet.Snapshot{VolumeID: "v", ID: id, Created: Must(time.Parse("2006-01-02T15:04", id))})
				if doomed {
					want = append(want, id)
				}
			}
			slices.Sort(want)
			Equal(t, removed(tc.rule, time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC), snapshots...), want)
		})
	}
}
