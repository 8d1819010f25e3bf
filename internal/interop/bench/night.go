//go:build linux

package main

import (
	"fmt"
	"log"
	"slices"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/retention"
)

const day = 24 * time.Hour

var (
	ontapRule = retention.Rule{Prefix: "nightly_", Daily: 7}
	evsRule   = retention.Rule{Prefix: "nightly_", Daily: 7, Limit: evs.MaxSnapshotsPerDisk - 1}
)

func nights(t *testing.T, r *report) {
	printComparisons(r, "A whole night",
		compare(t, onONTAP(2*time.Second, nil), night[ontap.Snapshot](ontapRule, ontapRule.Daily)),
		compare(t, onONTAP(8*time.Second, nil), night[ontap.Snapshot](ontapRule, ontapRule.Daily)),
		compare(t, onEVS(20*time.Second, nil), night[evs.Snapshot](evsRule, evsRule.Limit)),
	)
	planOfThreePages(t, r)
}

// night takes a snapshot of volumes that already have as many as the rule keeps, so each loses its oldest.
func night[S any](rule retention.Rule, kept int) script[S] {
	return func(s site[S], c calls[S]) []step {
		now := time.Now()
		names := []string{nightlyName(now)} // newest first
		for age := range kept {
			names = append(names, s.seedAll(now.AddDate(0, 0, -1-age)))
		}

		var made, expired []S
		taking := s.measure(func() { made = c.ensure(names[0]) })
		s.mustHaveStored(made)
		plan := s.measure(func() { expired = must(s.plan(rule)).Expired() })
		s.mustHold(names...)
		prune := s.measure(func() { c.delete(expired) })
		s.mustHold(names[:kept]...)

		total := effort{taking.requests + plan.requests + prune.requests, taking.seconds + plan.seconds + prune.seconds}
		return []step{{taking, "Take"}, {plan, planStep}, {prune, "Prune"}, {total, "The whole night"}}
	}
}

// planOfThreePages gives each ONTAP volume three snapshots. Two share a day, so the older of those expires.
func planOfThreePages(t *testing.T, r *report) {
	simulate(t, onONTAP(0, nil), func(s site[ontap.Snapshot]) {
		noon := time.Now().Truncate(day).Add(-day / 2)
		s.seedAll(noon)
		s.seedAll(noon.Add(-day))
		oldest := s.seedAll(noon.Add(-day - time.Hour))

		var plan retention.Plan[ontap.Snapshot]
		took := s.measure(func() { plan = must(s.plan(ontapRule)) })
		expired := plan.Expired()
		isOther := func(snap ontap.Snapshot) bool { return snap.Name != oldest }
		if len(plan) != 3*volumes || len(expired) != volumes || slices.ContainsFunc(expired, isOther) {
			log.Fatalf("the plan should delete each volume's %s and keep the others; it deletes %d of %d", oldest, len(expired), len(plan))
		}
		fmt.Printf("\nA plan for 1,000 ONTAP volumes with 3,000 snapshots, which fill three pages, takes %.0f requests.\n", took.requests)
		r.atMost("ONTAP, a plan for 3,000 snapshots: requests", took.requests, 40)
	})
}

// seedAll gives each volume a snapshot of that time, and returns its name.
func (s site[S]) seedAll(created time.Time) string {
	name := nightlyName(created)
	for _, volume := range s.volumes {
		s.seed(volume, name, created)
	}
	return name
}

func nightlyName(created time.Time) string {
	return "nightly_" + created.UTC().Format("2006-01-02_1504")
}
