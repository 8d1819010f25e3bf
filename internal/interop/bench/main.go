//go:build linux

// Bench measures this SDK beside its peers, and fails if a figure misses its
// target. Run it with make bench. It prints the tables of docs/performance.md,
// which has the method.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"runtime"
	"slices"
	"testing"
)

func main() {
	served := flag.String("serve", "", "serve this `stage`, given as JSON, until the input closes")
	runs := flag.Int("runs", 7, "the `number` of processes per listing, of which the median counts")
	part := flag.String("only", "", "run one `part`: listing, batches or waiting")
	flag.Parse()
	if *served != "" {
		var s stage
		check(json.Unmarshal([]byte(*served), &s))
		serve(s)
		return
	}

	parts := []string{"listing", "batches", "waiting"}
	if *part == "fleets" { // a released name
		*part = "batches"
	}
	if *part != "" && !slices.Contains(parts, *part) {
		log.Fatalf("-only is %q; use one of %q", *part, parts)
	}
	if *part != "" {
		parts = []string{*part}
	}
	// Simulated time needs a *testing.T, and this is how a program gets one. It exits with 1 if the test fails.
	matchAll := func(_, _ string) (bool, error) { return true, nil }
	testing.Main(matchAll, []testing.InternalTest{{Name: "bench", F: func(t *testing.T) { runParts(t, parts, *runs) }}}, nil, nil)
}

func runParts(t *testing.T, parts []string, runs int) {
	fmt.Printf("%d cores, %s/%s, %s\n", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	var r report
	if slices.Contains(parts, "listing") {
		listing(t.Context(), runs, &r)
	}
	if slices.Contains(parts, "batches") {
		batches(t, &r)
		volumeBytes(t.Context(), &r)
		nights(t, &r)
	}
	if slices.Contains(parts, "waiting") {
		waiting(t.Context(), &r)
	}
	if !r.print() {
		t.Fail()
	}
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
