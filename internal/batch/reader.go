package batch

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

const (
	// WorthListing is the fewest snapshots that are cheaper to list than to read singly.
	WorthListing = 3
	// MaxKeysInURL keeps a filter of UUIDs near 4 KB, half of what servers and proxies commonly allow.
	MaxKeysInURL = 100
	// listBackoff is how long records are read singly after a list has failed.
	listBackoff = 10 * time.Second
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
}

// Many returns the records that a list shows. Absence proves nothing, so read the
// others with One. That is all of them if a role, a release or a proxy does not
// allow the list. An error is one that single reads would only multiply.
func (r *Reader[T]) Many(ctx context.Context, keys []string) (map[string]T, error) {
	if at := r.failedAt.Load(); len(keys) < r.MinKeys || at != nil && time.Since(*at) < listBackoff {
		return map[string]T{}, nil
	}
	found, err := List(ctx, r.Gate, func(ctx context.Context) (map[string]T, error) { return r.List(ctx, keys) })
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

// One reads a record by itself.
func (r *Reader[T]) One(ctx context.Context, key string) (T, error) {
	if r.Gate.reads.Acquire(ctx, 1) == nil { // otherwise Get reports that the context has ended
		defer r.Gate.reads.Release(1)
	}
	record, err := r.Get(ctx, key)
	r.Gate.note(err)
	return record, err
}
