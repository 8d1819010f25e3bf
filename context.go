package snapsdk

import (
	"context"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk/internal/report"
)

// Progress reports a new state of something that a call waits for, or that one
// item of a batch has ended. See [WithProgress].
type Progress struct {
	// ID is the job, snapshot or volume being watched.
	ID string
	// State is the service's word for it, such as "running" or "creating". An item
	// of a batch ends as "done", "failed" or "unknown".
	State string
	// Message is the service's detail or the item's error, if any, with control characters escaped.
	Message string
	// Elapsed is the time since the wait began.
	Elapsed time.Duration
	// Done is how many items of a batch, such as an EnsureMany, have ended, and Total
	// is how many it has. They are set only when an item ends.
	Done, Total int
}

// WithProgress returns a context under which every wait calls notify with each
// new state, the last included. A nil notify turns reporting off.
//
// Calls of notify are in order and never overlap. It may use the client, but
// should return soon, since a single call's wait does not poll meanwhile. A batch
// goes on working, may skip a message that is out of date, and returns after the last report.
func WithProgress(ctx context.Context, notify func(Progress)) context.Context {
	if notify == nil {
		return context.WithValue(ctx, report.ProgressKey{}, nil)
	}
	return context.WithValue(ctx, report.ProgressKey{}, (&progressQueue{notify: notify}).add)
}

// progressQueue stands in for a lock around notify, which a wait begun inside notify could never take.
type progressQueue struct {
	notify func(Progress)

	mu       sync.Mutex
	waiting  []Progress
	draining bool
}

func (q *progressQueue) add(p Progress) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.waiting = append(q.waiting, p); q.draining {
		return
	}
	q.draining = true
	defer func() { q.draining = false }()
	for len(q.waiting) > 0 {
		p, q.waiting = q.waiting[0], q.waiting[1:]
		q.deliver(p)
	}
}

func (q *progressQueue) deliver(p Progress) {
	q.mu.Unlock()
	defer q.mu.Lock()
	q.notify(p)
}

// Operation returns the name of the operation that a request belongs to, such
// as "CreateSnapshot". Call it with the request's context inside the transport
// of [Options.HTTPClient], to name a span or label a metric. For any other
// context it returns "".
func Operation(ctx context.Context) string {
	op, _ := ctx.Value(report.OperationKey{}).(string)
	return op
}
