package model

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/paging"
	"github.com/snapsdk/snapsdk/snaptest"
)

const perRun = 25

var operations = flag.Int("operations", 3000, "how many operations to run, over both services")

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // a default, which the command line can replace
	flag.Parse()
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
	}
	// kinds are the faults that this fake has; refusals are statuses and codes that it may send.
	kinds    []snaptest.Kind
	refusals []snaptest.Fault
	endings  map[string]int
	serial   int
}

var commonKinds = []snaptest.Kind{
	snaptest.ResetBefore, snaptest.ResetAfter, snaptest.CutBody, snaptest.StallBody, snaptest.BadGateway, snaptest.GatewayTimeout,
	snaptest.Throttle, snaptest.ThrottleUntil, snaptest.ExpireToken, snaptest.Refuse, snaptest.FailLater, snaptest.LagRead,
	snaptest.EmptyPage, snaptest.LoopLink,
}

// run draws perRun operations in each of many worlds, and fails if an ending never came up.
func run(t *testing.T, build func(*world) map[string]func()) {
	t.Helper()
	endings := map[string]int{}
	rapid.Check(t, func(rt *rapid.T) {
		rapid.SyncTest(rt, func(rt *rapid.T) {
			w := &world{T: rt, endings: endings}
			actions := build(w)
			for range perRun {
				actions[rapid.SampledFrom(slices.Sorted(maps.Keys(actions))).Draw(rt, "operation")]()
			}
		})
	})
	t.Logf("endings: %v", endings)
	for _, ending := range []string{"done", "refused", "unknown", "listed", "not listed", "ensured"} {
		if endings[ending] == 0 {
			t.Errorf("no operation ended as %q", ending)
		}
	}
}

func (w *world) unique() string {
	w.serial++
	return fmt.Sprint("n", w.serial)
}

func pick[T any](w *world, label string, from ...T) T {
	return rapid.SampledFrom(from).Draw(w.T, label)
}

// troubled calls do under up to three faults, and perhaps a deadline.
func (w *world) troubled(do func(context.Context) error) error {
	for range rapid.IntRange(0, 3).Draw(w.T, "faults") {
		var f snaptest.Fault
		if f.Kind = pick(w, "kind", w.kinds...); f.Kind == snaptest.Refuse {
			f = pick(w, "refusal", w.refusals...)
		}
		f.Skip, f.Times = pick(w, "skip", 0, 0, 1, 2), pick(w, "times", 1, 1, 2, 6)
		f.Delay = pick(w, "delay", time.Second, 5*time.Second, 45*time.Second)
		w.fake.Inject(f)
	}
	defer w.fake.ClearFaults()
	ctx, cancel := context.WithTimeout(context.Background(), pick(w, "deadline", time.Hour, time.Hour, time.Hour, 3*time.Second, 50*time.Millisecond))
	defer cancel()
	return do(ctx)
}

// settle lets all work, lags and fences end.
func settle() { time.Sleep(3 * time.Minute) }

// write judges a write by applied, which counts its effects in the fake's true state.
func (w *world) write(do func(context.Context) error, applied func() int) {
	err := w.troubled(do)
	atReturn := applied()
	settle()
	switch atEnd := applied(); {
	case atEnd > 1:
		w.Fatalf("applied %d times; the error is %v", atEnd, err)
	case err == nil && (atReturn != 1 || atEnd != 1):
		w.Fatalf("nil, but not applied")
	case err == nil:
		w.endings["done"]++
	case errors.Is(err, snapsdk.ErrOutcomeUnknown):
		w.endings["unknown"]++
	case atEnd != 0:
		w.Fatalf("applied, despite the definite error %v", err)
	default:
		w.endings["refused"]++
	}
}

// converges repeats an Ensure under faults, and then without. It must leave one snapshot, and name only that.
func (w *world) converges(ensure func(context.Context) (string, error), have func() []string) {
	var named []string
	attempt := func(ctx context.Context) error {
		id, err := ensure(ctx)
		if err == nil {
			named = append(named, id)
		}
		return err
	}
	for range 2 {
		_ = w.troubled(attempt) // any ending will do
		settle()
	}
	if err := attempt(context.Background()); err != nil {
		w.Fatalf("Ensure failed without a fault: %v", err)
	}
	if ids := have(); !slices.Equal(slices.Compact(named), ids) {
		w.Fatalf("Ensure named %v, and the fake has %v", named, ids)
	}
	w.endings["ensured"]++
}

// walk reads a list while remove deletes records. Each that lasts must come once, unless the walk fails.
func walk[T any](w *world, list *paging.Pager[T], id func(T) string, have func() []string, remove func(id string)) {
	seen, before := map[string]int{}, have()
	victims := rapid.SliceOfN(rapid.IntRange(-1, len(before)), 0, 4).Draw(w.T, "victims")
	visit := func(record T) {
		if seen[id(record)]++; len(victims) == 0 {
			return
		}
		victim := id(record)
		if victims[0] >= 0 && victims[0] < len(before) {
			victim = before[victims[0]]
		}
		if victims = victims[1:]; slices.Contains(have(), victim) {
			remove(victim)
		}
	}
	byPages := rapid.Bool().Draw(w.T, "by pages")
	err := w.troubled(func(ctx context.Context) error {
		if byPages {
			return walkPages(ctx, list, visit)
		}
		for record, err := range list.All(ctx) {
			if err != nil {
				return err
			}
			visit(record)
		}
		return nil
	})
	settle()
	if err != nil {
		w.endings["not listed"]++
		return
	}
	for _, lasting := range have() {
		if seen[lasting] != 1 {
			w.Fatalf("%s came %d times", lasting, seen[lasting])
		}
	}
	w.endings["listed"]++
}

func walkPages[T any](ctx context.Context, list *paging.Pager[T], visit func(T)) error {
	for cursor := ""; ; {
		page, err := list.Page(ctx, cursor)
		for _, record := range page.Items {
			visit(record)
		}
		if cursor = page.Next; err != nil || cursor == "" {
			return err
		}
	}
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
