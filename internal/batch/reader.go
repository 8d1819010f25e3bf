package batch

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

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

	mu       sync.Mutex
	next     *sharedList[T] // the list that reads join, or nil
	sentAt   time.Time      // of the last list
	expected int            // how many reads can come at most, if that is known
}

// sharedList is one list, and the keys of the reads that wait for it.
type sharedList[T any] struct {
	keys       []string
	full, done chan struct{}
	taken      bool // a read has undertaken to send it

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
	list := r.join(key)
	select {
	case <-list.full:
	case <-list.done:
	case <-time.After(withinDeadline(ctx, delay)):
	case <-ctx.Done():
	}
	if r.take(list) {
		list.found, list.err = r.Many(ctx, list.keys)
		close(list.done)
	}
	<-list.done
	if record, ok := list.found[key]; ok || list.err != nil {
		return record, list.err
	}
	return r.One(ctx, key)
}

func (r *Reader[T]) join(key string) *sharedList[T] {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.next == nil {
		r.next = &sharedList[T]{full: make(chan struct{}), done: make(chan struct{})}
	}
	list := r.next
	list.keys = append(list.keys, key)
	r.closeIfFull()
	return list
}

// take closes a list to further keys, and reports whether the caller is to send it.
func (r *Reader[T]) take(list *sharedList[T]) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if list.taken {
		return false
	}
	if r.next == list {
		r.next = nil
	}
	list.taken, r.sentAt = true, time.Now()
	return true
}

// expect says that a list is full with n keys, since no more can come.
func (r *Reader[T]) expect(n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.expected = n
	r.closeIfFull()
}

func (r *Reader[T]) closeIfFull() {
	if r.next != nil && (len(r.next.keys) == r.MaxKeys || len(r.next.keys) == r.expected) {
		close(r.next.full)
		r.next = nil
	}
}

// Many returns the records that a list shows. Absence proves nothing, so read the
// others with One. That is all of them if a role, a release or a proxy does not
// allow the list. An error is one that single reads would only multiply.
func (r *Reader[T]) Many(ctx context.Context, keys []string) (map[string]T, error) {
	if at := r.failedAt.Load(); len(keys) < r.MinKeys || at != nil && time.Since(*at) < listBackoff {
		return map[string]T{}, nil
	}
	found, err := r.list(ctx, keys)
	switch {
	case err == nil:
		return found, nil
	case isRejection(err), errors.Is(err, snapsdk.ErrThrottled):
		return nil, err
	case rest.Transient(err): // an outage, unless only the list is too long or too slow for a proxy
		if _, err := r.One(ctx, keys[0]); rest.Transient(err) {
			return nil, err
		}
	}
	r.failedAt.Store(new(time.Now()))
	return map[string]T{}, nil
}

func (r *Reader[T]) list(ctx context.Context, keys []string) (map[string]T, error) {
	if r.Gate.reads.Acquire(ctx, 1) == nil { // otherwise List reports that the context has ended
		defer r.Gate.reads.Release(1)
	}
	return List(ctx, r.Gate, func(ctx context.Context) (map[string]T, error) { return r.List(ctx, keys) })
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
