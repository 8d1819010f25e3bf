//go:build linux

package main

import (
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/ontap"
)

// A batch may take a quarter longer than a pool of single calls.
const slowestBatch = 1.25

const (
	createMany  = "`CreateMany`"
	ensureMany  = "`EnsureMany`"
	ensureAgain = "`EnsureMany` again"
	deleteMany  = "`DeleteMany`"
	planStep    = "Plan" // the same call for the batches and the pool
)

// setting is a service whose writes take some time, and the most requests that a batch may send there, by step.
type setting[S any] struct {
	name         string
	newSite      func(*testing.T, time.Duration) site[S]
	duration     time.Duration
	mostRequests map[string]float64
}

// step is one measured call.
type step struct {
	effort

	name string
}

// script does some work on a site in one way, and checks that it was done.
type script[S any] func(site[S], calls[S]) []step

// comparison is the steps of one script, made with batches and with a pool.
type comparison struct {
	setting         string
	mostRequests    map[string]float64
	batched, pooled []step
	running         sync.WaitGroup
}

func batches(t *testing.T, r *report) {
	ontapRequests := map[string]float64{createMany: 1050, ensureMany: 1050, ensureAgain: 20, deleteMany: 1050}
	evsRequests := map[string]float64{ensureMany: 260, ensureAgain: 5, deleteMany: 460}
	var all []*comparison
	for _, on := range []setting[ontap.Snapshot]{onONTAP(0, ontapRequests), onONTAP(2*time.Second, nil), onONTAP(8*time.Second, nil)} {
		all = append(all, compare(t, on, create), compare(t, on, ensureAndDelete))
	}
	for _, work := range []time.Duration{2 * time.Second, 20 * time.Second} {
		all = append(all, compare(t, onEVS(work, evsRequests), ensureAndDelete))
	}
	printComparisons(r, "Batches", all...)
}

func onONTAP(job time.Duration, mostRequests map[string]float64) setting[ontap.Snapshot] {
	return setting[ontap.Snapshot]{fmt.Sprintf("ONTAP, jobs of %g s", job.Seconds()), ontapSite, job, mostRequests}
}

func onEVS(work time.Duration, mostRequests map[string]float64) setting[evs.Snapshot] {
	return setting[evs.Snapshot]{fmt.Sprintf("EVS, writes of %g s", work.Seconds()), evsSite, work, mostRequests}
}

// compare starts a script twice, each time on a new fake. Runs have their own clocks, so they can share the cores.
func compare[S any](t *testing.T, on setting[S], run script[S]) *comparison {
	c := &comparison{setting: on.name, mostRequests: on.mostRequests}
	c.running.Go(func() { simulate(t, on, func(s site[S]) { c.batched = run(s, s.batch) }) })
	c.running.Go(func() { simulate(t, on, func(s site[S]) { c.pooled = run(s, s.pool) }) })
	return c
}

// printComparisons waits for each comparison, and holds its steps to their targets.
func printComparisons(r *report, heading string, comparisons ...*comparison) {
	var rows [][]string
	var lastSetting string
	for _, c := range comparisons {
		c.running.Wait()
		for i, batch := range c.batched {
			pool, what := c.pooled[i], c.setting+", "+batch.name
			if most, ok := c.mostRequests[batch.name]; ok {
				r.atMost(what+": requests", batch.requests, most)
			}
			relative := batch.seconds / pool.seconds
			if batch.name != planStep {
				r.atMost(what+": time relative to the pool's", relative, slowestBatch)
			}
			row := []string{"", batch.name, whole(batch.requests), whole(pool.requests), seconds(batch.seconds), seconds(pool.seconds), fmt.Sprintf("%.2f", relative)}
			if c.setting != lastSetting {
				row[0], lastSetting = c.setting, c.setting
			}
			rows = append(rows, row)
		}
	}
	printTable(heading, []string{"Service", "Work"}, []string{"Batch: requests", "Pool: requests", "Batch: seconds", "Pool: seconds", "Ratio of times"}, rows)
}

// simulate passes a new site to use, in simulated time.
func simulate[S any](t *testing.T, on setting[S], use func(site[S])) {
	t.Run(on.name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) { use(on.newSite(t, on.duration)) })
	})
}

func seconds(s float64) string {
	if s < 10 {
		return fmt.Sprintf("%.2f", s)
	}
	return whole(s)
}

const snapshotName = "nightly"

func create[S any](s site[S], c calls[S]) []step {
	_, took := take(s, c.create)
	return []step{{took, createMany}}
}

func ensureAndDelete[S any](s site[S], c calls[S]) []step {
	made, first := take(s, c.ensure)
	_, again := take(s, c.ensure)
	s.mustHaveStored(made) // so the repeat replaced none
	deletion := s.measure(func() { c.delete(made) })
	s.mustHold()
	return []step{{first, ensureMany}, {again, ensureAgain}, {deletion, deleteMany}}
}

// take measures a call that must leave each volume with one snapshot.
func take[S any](s site[S], call func(name string) []S) (made []S, took effort) {
	took = s.measure(func() { made = call(snapshotName) })
	s.mustHold(snapshotName)
	s.mustHaveStored(made)
	return made, took
}
