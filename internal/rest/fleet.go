package rest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/snapsdk/snapsdk"
)

// Latch stops the requests of a fleet once its credentials have been refused.
type Latch struct{ refusal atomic.Pointer[error] }

// Do returns send's error. After a refusal it does not call send, and says so.
func (l *Latch) Do(op string, send func() error) error {
	if refusal := l.refusal.Load(); refusal != nil {
		return &snapsdk.Error{Op: op, Kind: snapsdk.ErrUnauthorized, Message: "not sent, as an earlier request was refused", Err: kindless{*refusal}}
	}
	err := send()
	if errors.Is(err, snapsdk.ErrUnauthorized) {
		l.refusal.CompareAndSwap(nil, &err)
	}
	return err
}

// Each calls send for 0 to n-1, MaxConcurrent at a time and behind a [Latch], and returns the errors in order.
func (c *Client) Each(ctx context.Context, op string, n int, send func(i int) error) []error {
	var latch Latch
	var workers errgroup.Group
	workers.SetLimit(c.MaxConcurrent())
	errs := make([]error, n)
	for i := range n {
		workers.Go(func() error {
			if ctx.Err() != nil {
				errs[i] = unsent(ctx, op)
			} else {
				errs[i] = latch.Do(op, func() error { return send(i) })
			}
			return nil
		})
	}
	_ = workers.Wait() // the workers report through errs
	return errs
}

// Summary returns the one error of a call that has several results, or nil if
// none failed. It shows an example of each kind that occurred, and matches them
// all, except that an unknown outcome stands alone, as it does everywhere.
func Summary(op, noun string, errs []error) error {
	var all examples
	failed := 0
	for _, err := range errs {
		if err == nil {
			continue
		}
		failed++
		kind := ""
		for _, k := range kinds {
			if errors.Is(err, k) {
				kind += k.Error()
			}
		}
		i := slices.IndexFunc(all, func(e example) bool { return e.kind == kind })
		if i < 0 {
			i, all = len(all), append(all, example{kind: kind, err: err})
		}
		all[i].count++
	}
	if failed == 0 {
		return nil
	}
	e := &snapsdk.Error{Op: op, Message: fmt.Sprintf("%d of %d %s did not succeed", failed, len(errs), noun), Err: &all}
	if errors.Is(e, snapsdk.ErrOutcomeUnknown) {
		e.Kind, e.Err = snapsdk.ErrOutcomeUnknown, kindless{&all}
	}
	return e
}

// example is the first of the errors that have the same kinds.
type example struct {
	kind  string
	err   error
	count int
}

type examples []example

func (all *examples) Error() string {
	var parts []string
	for _, e := range *all {
		parts = append(parts, fmt.Sprintf("%d like [%v]", e.count, e.err))
	}
	return strings.Join(parts, ", ")
}

func (all *examples) Unwrap() (errs []error) {
	for _, e := range *all {
		errs = append(errs, e.err)
	}
	return errs
}
