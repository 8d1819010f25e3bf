//go:build linux

// Bench measures this SDK beside its peers, and fails if a figure misses its
// target. Run it with make bench; docs/performance.md has the method.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"text/tabwriter"
)

func main() {
	served := flag.String("serve", "", "serve this `stage`, given as JSON, until the input closes")
	runs := flag.Int("runs", 7, "the `number` of processes per listing, of which the median counts")
	part := flag.String("only", "", "run one `part`: listing, waiting or batches")
	flag.Parse()
	if *served != "" {
		var s stage
		check(json.Unmarshal([]byte(*served), &s))
		serve(s)
		return
	}

	var r report
	parts := []string{"listing", "waiting", "batches"}
	if *part == "fleets" { // a released name
		*part = "batches"
	}
	if *part != "" && !slices.Contains(parts, *part) {
		log.Fatalf("-only is %q; use one of %q", *part, parts)
	}
	for i, run := range []func(context.Context, *report){func(ctx context.Context, r *report) { listing(ctx, *runs, r) }, waiting, batches} {
		if *part == "" || *part == parts[i] {
			run(context.Background(), &r)
		}
	}
	if !r.print() {
		os.Exit(1)
	}
}

// report holds figures and their targets.
type report struct {
	lines  []string
	missed bool
}

func (r *report) atLeast(what string, got, target float64) {
	r.add(what, got, ">=", target, got >= target)
}
func (r *report) atMost(what string, got, target float64) {
	r.add(what, got, "<=", target, got <= target)
}

func (r *report) add(what string, got float64, relation string, target float64, met bool) {
	verdict := "ok"
	if !met {
		verdict, r.missed = "MISSED", true
	}
	r.lines = append(r.lines, fmt.Sprintf("%s\t%.2f\t%s %g\t%s", what, got, relation, target, verdict))
}

func (r *report) print() (allMet bool) {
	printTable("Figure\tMeasured\tTarget\t", r.lines)
	return !r.missed
}

func printTable(header string, lines []string) {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, line := range append([]string{"", header}, lines...) {
		must(fmt.Fprintln(table, line))
	}
	check(table.Flush())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
