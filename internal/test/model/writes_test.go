package model

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"pgregory.net/rapid"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// write judges a write by applied, which counts its effects in the fake's true state.
func (w *world) write(do func(context.Context) error, applied func() int) {
	w.conclude(w.troubled(do), applied)
}

// conclude judges the error with which a write has just returned.
func (w *world) conclude(err error, applied func() int) {
	atReturn := applied()
	w.settle()
	w.judge(err, atReturn, applied())
}

// remove is write for a deletion.
func (w *world) remove(do func(context.Context) error, there func() bool) {
	err := w.troubled(do)
	w.conclude(err, func() int { return once(!there()) })
	w.checkGone(err, there())
}

// checkGone holds a deletion's ErrNotFound to what callers take it for.
func (w *world) checkGone(err error, there bool) {
	if errors.Is(err, snapsdk.ErrNotFound) && there {
		w.violated("it is still there, despite %v", err)
	}
}

// batchCall is a call that gives one error for each item, and one for all.
type batchCall func(context.Context) ([]error, error)

func writeMany[T any](w *world, items []T, do batchCall, applied func(T) int) (errs []error) {
	err := w.troubled(func(ctx context.Context) (err error) {
		errs, err = do(ctx)
		return err
	})
	atReturn := Each(items, applied)
	w.settle()
	each := errors.Join(errs...)
	if len(errs) != len(items) || (err == nil) != (each == nil) || errors.Is(err, snapsdk.ErrOutcomeUnknown) != errors.Is(each, snapsdk.ErrOutcomeUnknown) {
		w.violated("%d items gave %v, summed up as %v", len(items), errs, err)
	}
	for i, item := range items {
		w.judge(errs[i], atReturn[i], applied(item))
	}
	return errs
}

func removeMany[T any](w *world, items []T, do batchCall, there func(T) bool) {
	for i, err := range writeMany(w, items, do, func(item T) int { return once(!there(item)) }) {
		w.checkGone(err, there(items[i]))
	}
}

// ensureMany also repeats the call in peace, which must complete the work unless that has failed for good.
func ensureMany[T any](w *world, items []T, do batchCall, applied func(T) int) {
	writeMany(w, items, do, applied)
	errs, _ := do(context.Background())
	for i, item := range items {
		if want := once(errs[i] == nil); applied(item) != want || errs[i] != nil && !errors.Is(errs[i], snapsdk.ErrFailed) {
			w.violated("after a repeat in peace, item %d is applied %d times; the error is %v", i, applied(item), errs[i])
		}
	}
}

func (w *world) judge(err error, atReturn, atEnd int) {
	switch kinds := Kinds(err); {
	case atEnd > 1:
		w.violated("applied %d times; the error is %v", atEnd, err)
	case err == nil && (atReturn != 1 || atEnd != 1):
		w.violated("nil, but applied %d times on return and %d in the end", atReturn, atEnd)
	case err == nil:
		w.ended("done")
	case kinds == "Unknown":
		w.ended("unknown")
	case strings.Contains(kinds, "Unknown"):
		w.violated("the outcome is both known and not (%s): %v", kinds, err)
	case atEnd != 0:
		w.violated("applied, despite the definite error %v", err)
	default:
		w.ended("refused")
	}
}

// doOnAddedRoute writes to a handler that counts its requests, so that no repeat can hide.
func (w *world) doOnAddedRoute(handle func(string, http.Handler), do func(context.Context, snapsdk.Request, any) error) {
	var served atomic.Int32
	request := snapsdk.Request{Method: pickEvenly(w, "method", http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete), Path: "/things/{id}", IDs: []string{"1"}}
	handle(request.Method+" "+request.Path, http.HandlerFunc(func(reply http.ResponseWriter, _ *http.Request) {
		served.Add(1)
		fmt.Fprint(reply, `{"name":"thing"}`)
	}))
	w.write(func(ctx context.Context) error { return do(ctx, request, nil) }, func() int { return int(served.Load()) })
}

// ensuring is the Ensure of one name or key.
type ensuring struct {
	ensure func(context.Context) (id string, err error)
	// usable returns the ids of the sound records that have the name or key.
	usable func() []string
	// failed, if set, returns the others, which the documentation tells the caller to discard.
	failed  func() []string
	discard func(ctx context.Context, id string) error
}

// converges lets up to three callers race, each repeating at once after a short
// deadline. Together with a last call in peace, they must leave one record, and name only that.
func (w *world) converges(e ensuring) {
	var mu sync.Mutex
	var named, premature []string
	attempt := func(ctx context.Context, deadline time.Duration) error {
		ctx, cancel := context.WithTimeout(ctx, deadline)
		defer cancel()
		id, err := e.ensure(ctx)
		mu.Lock()
		defer mu.Unlock()
		if err == nil {
			if named = append(named, id); !slices.Contains(e.usable(), id) {
				premature = append(premature, id)
			}
		}
		return err
	}
	brief := rapid.SampledFrom([]time.Duration{time.Second, 50 * time.Millisecond, 3 * time.Second, time.Minute})
	callers := rapid.SliceOfN(rapid.SliceOfN(brief, 1, 4), 1, 3).Draw(w.T, "deadlines of each caller")
	stagger := pick(w, "stagger", 0, 100*time.Millisecond, 2*time.Second)
	_ = w.troubled(func(ctx context.Context) error {
		var racing sync.WaitGroup
		for i, deadlines := range callers {
			racing.Go(func() {
				time.Sleep(time.Duration(i) * stagger)
				for _, deadline := range deadlines {
					_ = attempt(ctx, deadline) // any ending will do
				}
			})
		}
		racing.Wait()
		return nil
	})
	w.settle()
	if e.failed != nil {
		if made := len(e.usable()) + len(e.failed()); made > 1 {
			w.violated("one client made %d for one key", made)
		}
		for _, id := range e.failed() {
			if err := e.discard(context.Background(), id); err != nil {
				w.violated("a failed record cannot be deleted: %v", err)
			}
		}
	}
	if err := attempt(context.Background(), time.Hour); err != nil {
		w.violated("Ensure failed without a fault: %v", err)
	}
	if have := e.usable(); len(premature) > 0 || !slices.Equal(slices.Compact(named), have) {
		w.violated("Ensure named %v, of which %v too early, and the fake has %v", named, premature, have)
	}
	w.ended("done")
}
