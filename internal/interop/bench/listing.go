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
	at100k := measure(ctx, 100_000, times, []run{
		{"floor", plain}, {"stock", plain}, {us, plain}, {"floor", large}, {"stock", large}, {us, large},
		{"stock", kept}, {us, kept}, {"stock", keptHAL}, {us, keptHAL},
		{"floor", cloud}, {"gophercloud", cloud}, {"huawei", cloud}, {us, cloud},
	})
	at1m := measure(ctx, 1_000_000, min(times, 3), []run{{us, plain}, {us, cloud}})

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
		small, big := at100k[run{us, t}], at1m[run{us, t}]
		r.atMost(t.Service+": peak MiB at 100,000", small.peakMiB, 25)
		r.atMost(t.Service+": peak MiB at 1,000,000", big.peakMiB, 25)
		r.atMost(t.Service+": CPU at 1,000,000 against 100,000", big.cpuMillis/small.cpuMillis, 13)
	}
	r.atMost("Collect: peak RSS against the stock client", at100k[run{us, kept}].peakMiB/at100k[run{"stock", kept}].peakMiB, 1.3)
	r.atMost("Collect, large pages with links: the same", at100k[run{us, keptHAL}].peakMiB/at100k[run{"stock", keptHAL}].peakMiB, 1.3)
}

// measure starts each run's client in fresh processes, in shuffled order, and prints the medians.
func measure(ctx context.Context, records, times int, runs []run) map[run]cost {
	results, checksums := map[run][]probe.Result{}, map[string]uint32{}
	withServer(ctx, stage{Records: records}, func(url string) {
		for range times {
			for _, i := range rand.Perm(len(runs)) { //nolint:gosec // Only the order of runs.
				r, result := runs[i], runs[i].once(ctx, url)
				checksums[r.task.Service] = cmp.Or(checksums[r.task.Service], result.Checksum)
				if result.Records != records || r.client != "floor" && result.Checksum != checksums[r.task.Service] {
					log.Fatalf("%v saw other records: %+v", r, result)
				}
				results[r] = append(results[r], result)
			}
		}
	})

	costs, lines := map[run]cost{}, []string{}
	for _, r := range runs {
		median := func(figure func(probe.Result) float64) float64 {
			slices.SortFunc(results[r], func(a, b probe.Result) int { return cmp.Compare(figure(a), figure(b)) })
			return figure(results[r][times/2])
		}
		c := cost{
			median(func(x probe.Result) float64 { return x.CPU.Seconds() * 1000 }),
			median(func(x probe.Result) float64 { return float64(x.Allocations) / float64(records) }),
			median(func(x probe.Result) float64 { return float64(x.PeakRSS) / (1 << 20) }),
		}
		costs[r], lines = c, append(lines, fmt.Sprintf("%v\t%.0f\t%.1f\t%.1f", r, c.cpuMillis, c.allocationsPerRecord, c.peakMiB))
	}
	printTable(fmt.Sprintf("%d records\tClient\tCPU ms\tAllocs/record\tPeak MiB", records), lines)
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
