package model

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"

	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/snapsdk/snapsdk/snaptest"
)

const perRun = 10

var (
	operations = flag.Int("operations", 2000, "how many operations to run, over both services")
	only       = flag.String("only", "", "run only the operation of this name")
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // a default, which the command line can replace
	flag.Parse()
	if testing.Short() {
		*operations = min(*operations, 300)
	}
	if flag.Set("rapid.checks", strconv.Itoa(max(*operations/perRun/2, 1))) != nil {
		os.Exit(2)
	}
	goleak.VerifyTestMain(m)
}

// world is one run against one fake.
type world struct {
	*rapid.T

	fake interface {
		Inject(...snaptest.Fault)
		ClearFaults()
		Requests() []snaptest.Request
	}
	// kinds are the faults that this fake has.
	kinds []snaptest.Kind
	// lockedOut says that credentials may have been refused since the last settle.
	lockedOut bool

	operation string
	// since is where the operation begins in the fake's log.
	since   int
	endings map[string]map[string]int // by operation
	serial  int
}

type actions map[string]func()

// run draws perRun operations in each of many worlds.
func run(t *testing.T, build func(*world) actions) {
	t.Helper()
	endings := map[string]map[string]int{}
	rapid.Check(t, func(rt *rapid.T) {
		rapid.SyncTest(rt, func(rt *rapid.T) {
			w := &world{T: rt, endings: endings}
			all := build(w)
			names := slices.Sorted(maps.Keys(all))
			if *only != "" {
				names = []string{*only}
			}
			for _, name := range names {
				if all[name] != nil && endings[name] == nil {
					endings[name] = map[string]int{}
				}
			}
			for range perRun {
				if w.operation, w.since = pickEvenly(w, "operation", names...), len(w.fake.Requests()); all[w.operation] != nil {
					all[w.operation]()
				}
			}
		})
	})
	if !t.Failed() && !testing.Short() { // a short run has too few operations to meet every ending
		checkCoverage(t, endings)
	}
}

// checkCoverage fails a test that proved little, such as one whose operation is always refused.
func checkCoverage(t *testing.T, endings map[string]map[string]int) {
	t.Helper()
	total := map[string]int{}
	for _, operation := range slices.Sorted(maps.Keys(endings)) {
		t.Logf("%s: %v", operation, endings[operation])
		if endings[operation]["done"] == 0 {
			t.Errorf("%q never ended as done", operation)
		}
		for ending, n := range endings[operation] {
			total[ending] += n
		}
	}
	t.Logf("in all: %v", total)
	if *only == "" && (total["refused"] == 0 || total["unknown"] == 0 || total["not listed"] == 0) {
		t.Error("an ending never came up")
	}
}

func (w *world) ended(how string) { w.endings[w.operation][how]++ }

// violated fails the test, and shows the operation's last requests.
func (w *world) violated(format string, args ...any) {
	w.Helper()
	requests := w.fake.Requests()[w.since:]
	for _, r := range requests[max(len(requests)-30, 0):] {
		w.Logf("%d %s %s", r.Status, r.Op, r.Query.Encode())
	}
	w.Fatalf("%s: %s", w.operation, fmt.Sprintf(format, args...))
}

func (w *world) unique() string {
	w.serial++
	return fmt.Sprint("n", w.serial)
}

// pick favours the first values, as rapid does.
func pick[T any](w *world, label string, from ...T) T {
	return rapid.SampledFrom(from).Draw(w.T, label)
}

// pickEvenly is for long lists, whose later values pick would seldom reach.
func pickEvenly[T any](w *world, label string, from ...T) T {
	return rapid.Map(rapid.SliceOfN(rapid.Bool(), 10, 10), func(bits []bool) T {
		n := 0
		for _, set := range bits {
			if n *= 2; set {
				n++
			}
		}
		return from[n%len(from)]
	}).Draw(w.T, label)
}

// ids returns the ids of the items that keep accepts.
func ids[T any](items []T, id func(T) string, keep func(T) bool) (found []string) {
	for _, item := range items {
		if keep(item) {
			found = append(found, id(item))
		}
	}
	return found
}

// count returns how many items keep accepts.
func count[T any](items []T, keep func(T) bool) int {
	return len(ids(items, func(T) string { return "" }, keep))
}

// once turns a state that a write brings about into the count of its effects.
func once(reached bool) int {
	if reached {
		return 1
	}
	return 0
}
