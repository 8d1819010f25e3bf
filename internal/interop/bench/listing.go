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
	"strings"

	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
)

// run is one client on one task.
type run struct {
	client string
	task   probe.Task
}

const us = "snapsdk"

var clientNames = map[string]string{
	"floor": "Baseline: `io.Copy`", us: "**snapsdk**", "stock": "Stock oapi-codegen", "huawei": "Huawei's SDK", "gophercloud": "gophercloud",
}

func listName(t probe.Task) string {
	name := fmt.Sprintf("%s, %s a page", strings.ToUpper(t.Service), whole(float64(t.PageSize)))
	if t.Links {
		name += ", with links"
	}
	return name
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
	small := &trial{records: 100_000, runs: []run{
		{"floor", plain}, {us, plain}, {"stock", plain}, {"floor", large}, {us, large}, {"stock", large},
		{"stock", kept}, {us, kept}, {"stock", keptHAL}, {us, keptHAL},
		{"floor", cloud}, {us, cloud}, {"huawei", cloud}, {"gophercloud", cloud},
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
	printIterating(small.runs, at100k)
	fmt.Printf("\nAt 1,000 a page, 1,000,000 records take %.1f times the CPU on ONTAP and %.1f times on EVS, and at most %.1f MiB.\n",
		at1m[run{us, plain}].cpuMillis/at100k[run{us, plain}].cpuMillis, at1m[run{us, cloud}].cpuMillis/at100k[run{us, cloud}].cpuMillis,
		max(at1m[run{us, plain}].peakMiB, at1m[run{us, cloud}].peakMiB))
	printCollecting([]probe.Task{kept, keptHAL}, at100k)

	lessCPU := func(peer string, t probe.Task) float64 {
		return at100k[run{peer, t}].cpuMillis / at100k[run{us, t}].cpuMillis
	}
	r.atLeast("ONTAP: times less CPU than the stock client", lessCPU("stock", plain), 2.2)
	r.atLeast("ONTAP, large pages with links: the same", lessCPU("stock", large), 2.2)
	r.atLeast("EVS: times less CPU than gophercloud", lessCPU("gophercloud", cloud), 12)
	r.atLeast("EVS: times less CPU than Huawei's SDK", lessCPU("huawei", cloud), 1.8)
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

func printIterating(runs []run, costs map[run]cost) {
	var rows [][]string
	for _, r := range runs {
		if r.task.Collect {
			continue
		}
		c, list, relative := costs[r], "", ""
		if r.client == "floor" { // the first row of each list
			list = listName(r.task)
		} else if r.client != us {
			relative = fmt.Sprintf("%.1f", c.cpuMillis/costs[run{us, r.task}].cpuMillis)
		}
		rows = append(rows, []string{list, clientNames[r.client], whole(c.cpuMillis), relative, fmt.Sprintf("%.1f", c.allocationsPerRecord), fmt.Sprintf("%.1f", c.peakMiB)})
	}
	printTable("Iterating over 100,000 snapshots", []string{"List", "Client"}, []string{"CPU ms", "CPU relative to snapsdk", "Allocations per record", "Peak RSS, MiB"}, rows)
}

func printCollecting(tasks []probe.Task, costs map[run]cost) {
	var rows [][]string
	for _, t := range tasks {
		ours, stock := costs[run{us, t}].peakMiB, costs[run{"stock", t}].peakMiB
		rows = append(rows, []string{listName(t), fmt.Sprintf("%.1f", ours), fmt.Sprintf("%.1f", stock), fmt.Sprintf("%.2f", ours/stock)})
	}
	printTable("Collecting 100,000 ONTAP snapshots", []string{"List"}, []string{"`Collect`, peak MiB", "Stock client, peak MiB", "Ratio"}, rows)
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

// medians returns each run's cost.
func (t *trial) medians() map[run]cost {
	costs := map[run]cost{}
	for _, r := range t.runs {
		results := t.results[r]
		median := func(figure func(probe.Result) float64) float64 {
			slices.SortFunc(results, func(a, b probe.Result) int { return cmp.Compare(figure(a), figure(b)) })
			return figure(results[len(results)/2])
		}
		costs[r] = cost{
			median(func(x probe.Result) float64 { return x.CPU.Seconds() * 1000 }),
			median(func(x probe.Result) float64 { return float64(x.Allocations) / float64(t.records) }),
			median(func(x probe.Result) float64 { return float64(x.PeakRSS) / (1 << 20) }),
		}
	}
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
