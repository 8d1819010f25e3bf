package snapsdk

import (
	"context"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk/internal/report"
)

// Progress is one state of something being awaited.
type Progress struct {
	// ID is the job, snapshot or volume being watched.
	ID string
	// State is the service's word for it, such as "running" or "creating".
	State string
	// Message is the service's detail, if any, with control characters escaped.
	Message string
	// Elapsed is the time since the wait began.
	Elapsed time.Duration
}

// WithProgress returns a context under which every wait calls notify with each
// new state, the last included. Calls never overlap, and the wait pauses during
// each. A nil notify turns reporting off.
func WithProgress(ctx context.Context, notify func(Progress)) context.Context {
	if notify == nil {
		return context.WithValue(ctx, report.ProgressKey{}, nil)
	}
	var mu sync.Mutex
	return context.WithValue(ctx, report.ProgressKey{}, func(p Progress) {
		mu.Lock()
		defer mu.Unlock()
		notify(p)
	})
}

// Operation returns the name of the operation that a request belongs to, such
// as "CreateSnapshot". Call it with the request's context inside the transport
// of [Options.HTTPClient], to name a span or label a metric. For any other
// context it returns "".
func Operation(ctx context.Context) string {
	op, _ := ctx.Value(report.OperationKey{}).(string)
	return op
}
