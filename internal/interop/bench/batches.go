//go:build linux

package main

import (
	"fmt"
	"slices"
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

var comparisonColumns = []string{"Batch: requests", "Pool: requests", "Batch: seconds", "Pool: seconds", "Batch's time relative to pool's"}

func batches(t *testing.T, r *report) {
	ontapRequests := map[string]float64{createMany: 1050, ensureMany: 1050, ensureAgain: 20, deleteMany: 1050}
	evsRequests := map[string]float64{ensureMany: 260, ensureAgain: 5, deleteMany: 460}
	printTable("Batches", []string{"Service", "Work"}, comparisonColumns, slices.Concat(
		compare(t, r, onONTAP(0, ontapRequests), eachBatch),
		compare(t, r, onONTAP(2*time.Second, nil), eachBatch),
		compare(t, r, onONTAP(8*time.Second, nil), eachBatch),
		compare(t, r, onEVS(2*time.Second, evsRequests), eachBatch),
		compare(t, r, onEVS(20*time.Second, evsRequests), eachBatch),
	))
}

func onONTAP(job time.Duration, mostRequests map[string]float64) setting[ontap.Snapshot] {
	return setting[ontap.Snapshot]{fmt.Sprintf("ONTAP, jobs of %g s", job.Seconds()), ontapSite, job, mostRequests}
}

func onEVS(work time.Duration, mostRequests map[string]float64) setting[evs.Snapshot] {
	return setting[evs.Snapshot]{fmt.Sprintf("EVS, writes of %g s", work.Seconds()), evsSite, work, mostRequests}
}

// compare runs a script with batches and with a pool, each on a new fake in simulated time. It returns a row for each step.
func compare[S any](t *testing.T, r *report, on setting[S], run script[S]) (rows [][]string) {
	var batched, pooled []step
	var both sync.WaitGroup // they share no clock, so neither slows the other's figures
	both.Go(func() { simulate(t, on, func(s site[S]) { batched = run(s, s.batch) }) })
	both.Go(func() { simulate(t, on, func(s site[S]) { pooled = run(s, s.pool) }) })
	both.Wait()
	for i, batch := range batched {
		pool, what := pooled[i], on.name+", "+batch.name
		if most, ok := on.mostRequests[batch.name]; ok {
			r.atMost(what+": requests", batch.requests, most)
		}
		relative := batch.seconds / pool.seconds
		r.atMost(what+": time relative to the pool's", relative, slowestBatch)
		rows = append(rows, []string{"", batch.name, whole(batch.requests), whole(pool.requests), seconds(batch.seconds), seconds(pool.seconds), fmt.Sprintf("%.2f", relative)})
	}
	rows[0][0] = on.name
	return rows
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

// eachBatch makes each call on volumes that have no other snapshots.
func eachBatch[S any](s site[S], c calls[S]) (steps []step) {
	const name = "nightly"
	var made []S
	take := func(stepName string, call func(string) []S) {
		steps = append(steps, step{s.measure(func() { made = call(name) }), stepName})
		s.mustHold(name)
		s.mustHaveStored(made)
	}
	if c.create != nil {
		take(createMany, c.create)
		c.delete(made)
		s.mustHold()
	}
	take(ensureMany, c.ensure)
	first := made
	take(ensureAgain, c.ensure)
	s.mustHaveStored(first) // so the repeat replaced none
	steps = append(steps, step{s.measure(func() { c.delete(made) }), deleteMany})
	s.mustHold()
	return steps
}
