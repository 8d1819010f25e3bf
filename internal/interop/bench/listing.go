//go:build linux

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
)

// run is one client on one task.
type run struct {
	client string
	task   probe.Task
}

func (r run) String() string {
	s := fmt.Sprintf("%s, %d a page", r.task.Service, r.task.PageSize)
	if r.task.Links {
		s += ", links"
	}
	if r.task.Collect {
		s += ", kept"
	}
	return s + "\t" + r.client
}

// cost is the median of a run's results.
type cost struct{ cpuMillis, allocationsPerRecord, peakMiB float64 }

func listing(ctx context.Context, times int, r *report) {
	var (
		plain   = probe.Task{Service: "ontap", PageSize: 1000}
		large   = probe.Task{Service: "ontap", PageSize: 10_000, Links: true}
		kept    = probe.Task{Service: "ontap", PageSize: 1000, Collect: true}
		keptHAL = probe.Task{Service: "ontap", PageSize: 10_000, Links: true, Collect: true}
		cloud   = probe.Task{Service: "evs", PageSize: 1000}
	)
	const us = "snapsdk"
	small := &trial{records: 100_000, runs: []run{
		{"floor", plain}, {"stock", plain}, {us, plain}, {"floor", large}, {"stock", large}, {us, large},
		{"stock", kept}, {us, kept}, {"stock", keptHAL}, {us, keptHAL},
		{"floor", cloud}, {"gophercloud", cloud}, {"huawei", cloud}, {us, cloud},
	}}
	big := &trial{records: 1_000_000, runs: []run{{us, plain}, {us, cloud}}}
	withServer(ctx, stage{Records: small.records}, func(smallURL string) {
		withServer(ctx, stage{Records: big.records}, func(bigURL string) {
			for range times { // in turn, since a shared machine's speed drifts
				small.round(ctx, smallURL)
				big.round(ctx, bigURL)
			}
		})
	})
	at100k, at1m := small.medians(), big.medians()

	lessCPU := func(peer string, t probe.Task) float64 {
		return at100k[run{peer, t}].cpuMillis / at100k[run{us, t}].cpuMillis
	}
	r.atLeast("ONTAP: times less CPU than the stock client", lessCPU("stock", plain), 3.5)
	r.atLeast("ONTAP, large pages with links: the same", lessCPU("stock", large), 3.5)
	r.atLeast("EVS: times less CPU than gophercloud", lessCPU("gophercloud", cloud), 15)
	r.atLeast("EVS: times less CPU than Huawei's SDK", lessCPU("huawei", cloud), 2)
	r.atMost("ONTAP: allocations per record", at100k[run{us, plain}].allocationsPerRecord, 4)
	r.atMost("ONTAP with links: allocations per record", at100k[run{us, large}].allocationsPerRecord, 6)
	r.atMost("EVS: allocations per record", at100k[run{us, cloud}].allocationsPerRecord, 6)
	for _, t := range []probe.Task{plain, cloud} {
		few, many := at100k[run{us, t}], at1m[run{us, t}]
		r.atMost(t.Service+": peak MiB at 100,000", few.peakMiB, 25)
		r.atMost(t.Service+": peak MiB at 1,000,000", many.peakMiB, 25)
		r.atMost(t.Service+": CPU at 1,000,000 against 100,000", many.cpuMillis/few.cpuMillis, 13)
	}
	r.atMost("Collect: peak RSS against the stock client", at100k[run{us, kept}].peakMiB/at100k[run{"stock", kept}].peakMiB, 1.3)
	r.atMost("Collect, large pages with links: the same", at100k[run{us, keptHAL}].peakMiB/at100k[run{"stock", keptHAL}].peakMiB, 1.3)
}

// trial is the runs on a list of one length.
type trial struct {
	records int
	runs    []run

	results   map[run][]probe.Result
	checksums map[string]uint32 // by service
}

// round starts each run's client once, in a fresh process and in shuffled order.
func (t *trial) round(ctx context.Context, url string) {
	if t.results == nil {
		t.results, t.checksums = map[run][]probe.Result{}, map[string]uint32{}
	}
	for _, i := range rand.Perm(len(t.runs)) { //nolint:gosec // Only the order of runs.
		r, result := t.runs[i], t.runs[i].once(ctx, url)
		t.checksums[r.task.Service] = cmp.Or(t.checksums[r.task.Service], result.Checksum)
		if result.Records != t.records || r.client != "floor" && result.Checksum != t.checksums[r.task.Service] {
			log.Fatalf("%v saw other records: %+v", r, result)
		}
		t.results[r] = append(t.results[r], result)
	}
}

// medians prints and returns each run's cost.
func (t *trial) medians() map[run]cost {
	costs, lines := map[run]cost{}, []string{}
	for _, r := range t.runs {
		results := t.results[r]
		median := func(figure func(probe.Result) float64) float64 {
			slices.SortFunc(results, func(a, b probe.Result) int { return cmp.Compare(figure(a), figure(b)) })
			return figure(results[len(results)/2])
		}
		c := cost{
			median(func(x probe.Result) float64 { return x.CPU.Seconds() * 1000 }),
			median(func(x probe.Result) float64 { return float64(x.Allocations) / float64(t.records) }),
			median(func(x probe.Result) float64 { return float64(x.PeakRSS) / (1 << 20) }),
		}
		costs[r], lines = c, append(lines, fmt.Sprintf("%v\t%.0f\t%.1f\t%.1f", r, c.cpuMillis, c.allocationsPerRecord, c.peakMiB))
	}
	printTable(fmt.Sprintf("%d records\tClient\tCPU ms\tAllocs/record\tPeak MiB", t.records), lines)
	return costs
}

// once expects the clients' programs beside this one.
func (r run) once(ctx context.Context, url string) (result probe.Result) {
	r.task.URL = url
	program := filepath.Join(filepath.Dir(must(os.Executable())), "client-"+r.client)
	child := exec.CommandContext(ctx, program, string(must(json.Marshal(r.task)))) //nolint:gosec // Built by the Makefile.
	child.Stderr = os.Stderr
	check(json.Unmarshal(must(child.Output()), &result))
	return result
}
