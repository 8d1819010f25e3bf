package retention_test

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/retention"
)

type (
	Item = retention.Item
	Rule = retention.Rule
)

var now = time.Date(2030, 6, 15, 12, 0, 0, 0, time.UTC)

func itself(item Item) Item { return item }

func name(item Item) string { return item.Name }

// aged returns a snapshot of the volume "v" that is so many hours old.
func aged(name string, hours time.Duration) Item {
	return Item{Volume: "v", Name: name, Created: now.Add(-hours * time.Hour)}
}

func failed(item Item) Item {
	item.Unusable = true
	return item
}

func locked(item Item) Item {
	item.Protected = "locked"
	return item
}

func on(volume string, item Item) Item {
	item.Volume = volume
	return item
}

func TestDecide(t *testing.T) {
	const year = 365 * 24
	for title, tc := range map[string]struct {
		rule  Rule
		items []Item
		// plan has each decision in order, with a minus before those to delete.
		plan string
	}{
		"each volume counts alone": {Rule{Last: 1}, []Item{on("w", aged("n3", 3)), aged("n1", 1), aged("n2", 2)},
			"-n2: old, n1: among the newest 1, n3: among the newest 1"},
		"other names are not in the plan": {Rule{Last: 1}, []Item{aged("other", 1), aged("N2", 2), aged("n3", 3)}, "n3: among the newest 1"},
		"the later name wins a tie":       {Rule{Last: 1}, []Item{aged("n2", 1), aged("n1", 1)}, "-n1: old, n2: among the newest 1"},
		"one that is listed twice stays": {Rule{Last: 1}, []Item{aged("n1", 1), aged("n2", 2), aged("n1", 1)},
			"-n2: old, n1: among the newest 1, n1: among the newest 1"},
		"every count gives its reason": {Rule{Last: 1, Hourly: 1, Daily: 1, Weekly: 1, Monthly: 1, Yearly: 1}, []Item{aged("n", 1)},
			"n: among the newest 1; last of 2030-06-15 11h +0000; last of 2030-06-15; last of 2030-W24; last of 2030-06; last of 2030"},

		"the age limit": {Rule{Within: 2 * time.Hour}, []Item{aged("n1", 1), failed(aged("n1failed", 1)), aged("n2", 2), failed(aged("n3failed", 3))},
			"-n3failed: unusable, -n2: old, n1: young, n1failed: young"},
		"the newest usable one outlasts the age limit": {Rule{Within: time.Hour}, []Item{failed(aged("n2", 2)), aged("n3", 3), aged("n4", 4)},
			"-n4: old, n3: the newest usable one, -n2: unusable"},
		"unless none is allowed": {Rule{AllowNone: true}, []Item{aged("n1", 1)}, "-n1: old"},

		"failed ones take no place": {Rule{Last: 1, Daily: 2}, []Item{failed(aged("n1", 1)), failed(aged("n2", 24)), aged("n3", 48), aged("n4", 72)},
			"n4: last of 2030-06-12, n3: among the newest 1; last of 2030-06-13, -n2: unusable, -n1: unusable"},
		"a protected one counts": {Rule{Last: 1}, []Item{locked(aged("n1", 1)), aged("n2", 2), locked(aged("n3", 3))},
			"n3: locked, -n2: old, n1: locked; among the newest 1"},
		"unless it is unusable": {Rule{Last: 1}, []Item{locked(failed(aged("n1", 1))), aged("n2", 2)}, "n2: among the newest 1, n1: locked"},

		"no time or volume": {Rule{AllowNone: true}, []Item{{Volume: "v", Name: "n1"}, on("", aged("n2", 2))}, "n2: no volume, n1: no creation time"},
		"a wrong clock": {Rule{Last: 1}, []Item{aged("n1", -3*year), failed(aged("n2", -25)), aged("n3", 1)},
			"n3: among the newest 1, n2: dated in the future, n1: dated in the future"},
		"a clock that runs a little ahead": {Rule{Last: 1}, []Item{failed(aged("n1", -3)), aged("n2", -2), aged("n3", -1), aged("n4", 1)},
			"-n4: old, n3: young, n2: among the newest 1, -n1: unusable"},

		"the limit counts other names": {Rule{Last: 9, Limit: 3}, []Item{aged("n1", 1), aged("n2", 2), aged("n3", 3), aged("other", 4), on("w", aged("other", 1))},
			"-n3: over the limit of 3, n2: among the newest 9, n1: among the newest 9"},
		"it takes failed ones first": {Rule{Within: 9 * time.Hour, Limit: 2}, []Item{failed(aged("n1", 1)), aged("n2", 2), aged("n3", 3)},
			"n3: young, n2: young, -n1: over the limit of 2"},
		"it leaves out those that expire anyway": {Rule{Last: 2, Limit: 2}, []Item{failed(aged("n1", 1)), aged("n2", 2), aged("n3", 3)},
			"n3: among the newest 2, n2: among the newest 2, -n1: unusable"},
		"it spares what must stay": {Rule{Within: 9 * time.Hour, Limit: 1}, []Item{aged("n0", -year), aged("n1", 1), aged("n2", 2), locked(aged("n3", 3)), aged("other", 4)},
			"n3: locked, -n2: over the limit of 1, n1: young, n0: dated in the future"},
		"it takes the last if none is allowed": {Rule{Last: 1, Limit: 1, AllowNone: true}, []Item{aged("n1", 1), aged("other", 2)}, "-n1: over the limit of 1"},
	} {
		t.Run(title, func(t *testing.T) {
			tc.rule.Prefix = "n"
			Equal(t, strings.Join(Each(Must(retention.Decide(tc.rule, now, tc.items, itself)), func(d retention.Decision[Item]) string {
				return map[bool]string{true: "-"}[d.Delete] + d.Snapshot.Name + ": " + d.Reason
			}), ", "), tc.plan)
		})
	}
}

func TestExpiredHasEachVolumesOldestFirst(t *testing.T) {
	items := []Item{aged("n1", 1), on("w", aged("nw1", 1)), aged("n3", 3), on("w", aged("nw2", 2)), aged("n2", 2)}
	plan := Must(retention.Decide(Rule{Prefix: "n", AllowNone: true}, now, items, itself))
	Equal(t, Each(plan.Expired(), name), []string{"n3", "n2", "n1", "nw2", "nw1"})
}

func TestBadInput(t *testing.T) {
	for phrase, rule := range map[string]Rule{
		"no Prefix":           {Last: 1},
		"keeps nothing":       {Prefix: "n", Limit: 6},
		"Last is negative":    {Prefix: "n", Daily: 1, Last: -1},
		"Hourly is negative":  {Prefix: "n", Last: 1, Hourly: -1},
		"Daily is negative":   {Prefix: "n", Last: 1, Daily: -1},
		"Weekly is negative":  {Prefix: "n", Last: 1, Weekly: -1},
		"Monthly is negative": {Prefix: "n", Last: 1, Monthly: -1},
		"Yearly is negative":  {Prefix: "n", Last: 1, Yearly: -1},
		"Within is negative":  {Prefix: "n", Last: 1, Within: -1},
		"Limit is negative":   {Prefix: "n", Last: 1, Limit: -1},
	} {
		Ends(t, Err(retention.Decide(rule, now, nil, itself)), "Invalid", phrase)
	}
	Ends(t, Err(retention.Decide(Rule{Prefix: "n", Last: 1}, time.Time{}, nil, itself)), "Invalid", "zero time")
	Ends(t, Err(retention.Decide[Item](Rule{Prefix: "n", Last: 1}, now, nil, nil)), "Invalid", "is nil")
}

// The file has what restic 0.14.0 kept, as indexes of the times, in a dry run of "restic forget" for each rule.
func TestKeepsWhatResticKeeps(t *testing.T) {
	var sample struct {
		Zone  string
		Times []time.Time
		Cases []struct {
			Rule struct{ Last, Hourly, Daily, Weekly, Monthly, Yearly int }
			Keep []int
		}
	}
	OK(t, json.Unmarshal(Must(os.ReadFile("testdata/restic.json")), &sample))
	Equal(t, len(sample.Cases), 30)

	indexes := make([]int, len(sample.Times))
	for i := range indexes {
		indexes[i] = i
	}
	for _, tc := range sample.Cases {
		r := tc.Rule
		rule := Rule{
			Prefix: "n", Location: Must(time.LoadLocation(sample.Zone)),
			Last: r.Last, Hourly: r.Hourly, Daily: r.Daily, Weekly: r.Weekly, Monthly: r.Monthly, Yearly: r.Yearly,
		}
		expired := Must(retention.Decide(rule, now, indexes, func(i int) Item { return Item{Volume: "v", Name: "n", Created: sample.Times[i]} })).Expired()
		kept := slices.DeleteFunc(slices.Clone(indexes), func(i int) bool { return slices.Contains(expired, i) })
		if !slices.Equal(kept, tc.Keep) {
			t.Errorf("%+v keeps %v, and restic %v", r, kept, tc.Keep)
		}
	}
}

// BenchmarkDecide reports the time for each snapshot, which stays level if the whole grows linearly.
func BenchmarkDecide(b *testing.B) {
	for _, size := range []int{10_000, 100_000, 1_000_000} {
		for _, perVolume := range []int{1000, size} {
			items := make([]Item, size)
			for i := range items {
				items[i] = on(fmt.Sprint(i/perVolume), aged("n", time.Duration(i*7919%perVolume)))
			}
			b.Run(fmt.Sprintf("%d snapshots, %d a volume", size, perVolume), func(b *testing.B) {
				for b.Loop() {
					Must(retention.Decide(Rule{Prefix: "n", Hourly: 24, Daily: 30, Monthly: 12, Limit: 50}, now, items, itself))
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*size), "ns/snapshot")
			})
		}
	}
}
