package wait

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

const (
	// batchSize keeps a URL of UUIDs near 4 KB, half of what servers and proxies commonly allow.
	batchSize = 100
	// maxLinger is how long a batch waits to fill. ONTAP forgets a job ten times later.
	maxLinger = 30 * time.Second
)

// fleet runs the code of a single call for many items at once, so that each ends
// as that call would, and gathers their reads into batches.
type fleet struct {
	latch  rest.Latch
	writes *semaphore.Weighted // keeps thousands of writes from queueing ahead of a batch

	mu      sync.Mutex
	busy    int // items that neither have ended nor wait for a batch
	filling map[string]*batch

	sending chan struct{}   // admits one batch at a time, so that all learn from one refusal
	refused map[string]bool // guarded by sending
}

type fleetKey struct{ client *rest.Client }

// fleetStartKey holds when a fleet began. Its waits slow down from then, not each from its own start.
type fleetStartKey struct{}

// Fleet calls each for 0 to n-1, all at once, and returns the errors in order.
// Under the context that it passes, [Write] and [Read] share out the client's requests.
func Fleet(ctx context.Context, client *rest.Client, n int, each func(ctx context.Context, i int) error) []error {
	f := &fleet{
		writes: semaphore.NewWeighted(int64(client.MaxConcurrent())), sending: make(chan struct{}, 1),
		busy: n, filling: map[string]*batch{}, refused: map[string]bool{},
	}
	ctx = context.WithValue(context.WithValue(ctx, fleetKey{client}, f), fleetStartKey{}, time.Now())
	errs := make([]error, n)
	var items sync.WaitGroup
	for i := range n {
		items.Go(func() {
			errs[i] = each(ctx, i)
			f.mu.Lock()
			defer f.mu.Unlock()
			f.idle()
		})
	}
	items.Wait()
	return errs
}

// idle notes that an item can add no more to a batch. Once none can, the
// fullest batch leaves, and its items may go on to fill the others.
func (f *fleet) idle() {
	if f.busy--; f.busy == 0 && len(f.filling) > 0 {
		f.seal(slices.MaxFunc(slices.Collect(maps.Values(f.filling)), func(a, b *batch) int { return len(a.keys) - len(b.keys) }))
	}
}

// seal lets a batch leave.
func (f *fleet) seal(b *batch) {
	if f.filling[b.op] == b {
		delete(f.filling, b.op)
		f.busy += len(b.keys)
		close(b.sealed)
	}
}

// Write calls send: in a fleet, when its turn has come.
func Write(ctx context.Context, client *rest.Client, op string, send func() error) error {
	f, ok := ctx.Value(fleetKey{client}).(*fleet)
	if !ok {
		return send()
	}
	if f.writes.Acquire(ctx, 1) == nil { // otherwise send reports that the context has ended
		defer f.writes.Release(1)
	}
	return f.latch.Do(op, send)
}

// Lookup is a read that can be made for one key, or for many in one request.
type Lookup[T any] struct {
	// Op names it. All lookups of one name in a fleet must have the same Many.
	Op   string
	One  func() (T, error)
	Many func(keys []string) (map[string]T, error)
	// Absent, if set, is the error for a key that Many leaves out. Otherwise One has the last word.
	Absent error
}

type batch struct {
	op           string
	keys         []string
	sealed, done chan struct{}

	found any // a map[string]T, unless the batch was refused
	err   error
}

// Read returns the record of key: in a fleet, through a batch unless the role, the release or a proxy refuses that.
func Read[T any](ctx context.Context, client *rest.Client, key string, l Lookup[T]) (record T, err error) {
	f, ok := ctx.Value(fleetKey{client}).(*fleet)
	if !ok {
		return l.One()
	}
	one := func() error {
		return f.latch.Do(l.Op, func() (err error) {
			record, err = l.One()
			return err
		})
	}
	b, first := f.join(l.Op, key)
	if first {
		f.send(ctx, b, func() (any, error) { return l.Many(b.keys) }, one)
	}
	<-b.done
	found, answered := b.found.(map[string]T)
	switch record, ok = found[key]; {
	case b.err != nil:
		return record, rest.Restate(l.Op, b.err)
	case ok:
		return record, nil
	case answered && l.Absent != nil:
		return record, l.Absent
	}
	err = one()
	return record, err
}

func (f *fleet) join(op, key string) (b *batch, first bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if b = f.filling[op]; b == nil {
		b = &batch{op: op, sealed: make(chan struct{}), done: make(chan struct{})}
		f.filling[op] = b
	}
	if b.keys = append(b.keys, key); len(b.keys) == batchSize {
		f.seal(b)
	}
	f.idle()
	return b, len(b.keys) == 1
}

// send waits for a batch to fill, but not so long that one stalled item could cost the others their deadline.
func (f *fleet) send(ctx context.Context, b *batch, many func() (any, error), one func() error) {
	defer close(b.done)
	linger := maxLinger
	if deadline, ok := ctx.Deadline(); ok {
		linger = min(linger, time.Until(deadline)/2)
	}
	select {
	case <-b.sealed:
	case <-time.After(linger):
	case <-ctx.Done():
	}
	f.mu.Lock()
	f.seal(b)
	f.mu.Unlock()

	f.sending <- struct{}{}
	defer func() { <-f.sending }()
	if f.refused[b.op] {
		return
	}
	var found any
	switch err := f.latch.Do(b.op, func() (err error) { found, err = many(); return err }); {
	case err == nil:
		b.found = found
	case ctx.Err() != nil || errors.Is(err, snapsdk.ErrUnauthorized):
		b.err = err
	case !rest.Transient(err):
		e, ok := errors.AsType[*snapsdk.Error](err)
		f.refused[b.op] = ok && e.StatusCode/100 == 4
	case errors.Is(err, snapsdk.ErrThrottled) || rest.Transient(one()):
		b.err = err // asking for each alone would only multiply it
	default: // a single read gets through, so it is the batch that is too long or too slow for a proxy
		f.refused[b.op] = true
	}
}
