package batch

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

const (
	// WorthListing is the fewest snapshots that are cheaper to list than to read singly.
	WorthListing = 3
	// MaxKeysInURL keeps a filter of UUIDs near 4 KB, half of what servers and proxies commonly allow.
	MaxKeysInURL = 100
	// listBackoff is how long records are read singly after a list has failed.
	listBackoff = 10 * time.Second
	// minListInterval leaves reads time to gather.
	minListInterval = 250 * time.Millisecond
)

// Reader reads records by key, many with one list where it can. It is safe for concurrent use.
type Reader[T any] struct {
	Gate *Gate
	// List returns the records that a list for MinKeys to MaxKeys keys shows.
	List             func(ctx context.Context, keys []string) (map[string]T, error)
	MinKeys, MaxKeys int
	// Get reads one record.
	Get func(ctx context.Context, key string) (T, error)

	failedAt atomic.Pointer[time.Time]

	mu      sync.Mutex
	next    *sharedList[T] // the list that reads join, or nil
	sentAt  time.Time      // of the last list
	workers int            // how many reads can come at once, if that is known
}

// sharedList is one list, and the keys of the reads that wait for it.
type sharedList[T any] struct {
	keys         []string
	closed, done chan struct{} // it takes no more keys; it has been answered

	found map[string]T
	err   error
}

// Poll reads a record for a wait that began at start. Concurrent waits share
// their lists, which go as often as the youngest of them would poll by itself.
func (r *Reader[T]) Poll(ctx context.Context, key string, start time.Time) (T, error) {
	r.mu.Lock()
	delay := listInterval(start) - time.Since(r.sentAt)
	r.mu.Unlock()
	return r.read(ctx, key, delay)
}

func listInterval(start time.Time) time.Duration { return max(wait.Interval(start), minListInterval) }

// read joins the next list, which goes when it is full or the delay of any of its reads is over.
func (r *Reader[T]) read(ctx context.Context, key string, delay time.Duration) (T, error) {
	list, first := r.join(key)
	select {
	case <-list.closed:
	case <-time.After(withinDeadline(ctx, delay)):
	case <-ctx.Done():
	}
	r.mu.Lock()
	r.close(list)
	r.mu.Unlock()
	if first {
		list.found, _, list.err = r.Many(ctx, list.keys)
		close(list.done)
	}
	<-list.done
	if record, ok := list.found[key]; ok || list.err != nil {
		return record, list.err
	}
	return r.One(ctx, key)
}

// join adds key to the next list. The first to join is the one to send it.
func (r *Reader[T]) join(key string) (list *sharedList[T], first bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if first = r.next == nil; first {
		r.next = &sharedList[T]{closed: make(chan struct{}), done: make(chan struct{})}
	}
	list = r.next
	list.keys = append(list.keys, key)
	r.closeIfFull()
	return list, first
}

// addWorkers counts the goroutines that read. A list that they have all joined is full.
func (r *Reader[T]) addWorkers(n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.workers += n
	r.closeIfFull()
}

func (r *Reader[T]) closeIfFull() {
	if r.next != nil && (len(r.next.keys) == r.MaxKeys || len(r.next.keys) == r.workers) {
		r.close(r.next)
	}
}

func (r *Reader[T]) close(list *sharedList[T]) {
	if r.next == list {
		close(list.closed)
		r.next, r.sentAt = nil, time.Now()
	}
}

// Many returns the records that lists show, and whether all the keys were listed,
// which a role, a release or a proxy may not allow. Absence proves nothing, so read
// the others with One, unless there is an error: single reads would only multiply it.
func (r *Reader[T]) Many(ctx context.Context, keys []string) (found map[string]T, complete bool, err error) {
	if at := r.failedAt.Load(); len(keys) < r.MinKeys || at != nil && time.Since(*at) < listBackoff {
		return nil, false, nil
	}
	found, err = r.listAll(ctx, keys)
	switch {
	case err == nil, ctx.Err() != nil, isRejection(err), errors.Is(err, snapsdk.ErrThrottled):
		return found, err == nil, err
	case rest.Transient(err): // an outage, unless only the list is too long or too slow for a proxy
		ctx, cancel := withSharedTimeout(ctx)
		defer cancel()
		if _, err := r.One(ctx, keys[0]); rest.Transient(err) {
			return found, false, err
		}
	}
	r.failedAt.Store(new(time.Now()))
	return found, false, nil
}

// listAll sends a list for each MaxKeys keys, until one fails. They run
// concurrently, but the first goes alone unless the credentials have worked.
func (r *Reader[T]) listAll(ctx context.Context, keys []string) (map[string]T, error) {
	var mu sync.Mutex
	all := map[string]T{}
	list := func(ctx context.Context, chunk []string) error {
		found, err := List(ctx, r.Gate, func(ctx context.Context) (map[string]T, error) { return r.List(ctx, chunk) })
		if err == nil {
			mu.Lock()
			defer mu.Unlock()
			maps.Copy(all, found)
		}
		return err
	}
	if n := min(len(keys), r.MaxKeys); n > 0 && !r.Gate.signedIn.Load() {
		if err := list(ctx, keys[:n]); err != nil {
			return nil, err
		}
		keys = keys[n:]
	}
	lists, ctx := errgroup.WithContext(ctx)
	for chunk := range slices.Chunk(keys, r.MaxKeys) {
		lists.Go(func() error { return list(ctx, chunk) })
	}
	return all, lists.Wait()
}

// One reads a record by itself.
func (r *Reader[T]) One(ctx context.Context, key string) (T, error) {
	if r.Gate.reads.Acquire(ctx, 1) == nil { // otherwise Get reports that the context has ended
		defer r.Gate.reads.Release(1)
	}
	record, err := r.Get(ctx, key)
	r.Gate.note(err)
	return record, err
}
