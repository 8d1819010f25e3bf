package snapsdk

import (
	"context"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk/internal/ctxkey"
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

// WithProgress returns a context under which every wait calls report with each
// new state, the last included. Calls never overlap, and the wait pauses during
// each. A nil report turns reporting off.
func WithProgress(ctx context.Context, report func(Progress)) context.Context {
	if report == nil {
		return context.WithValue(ctx, ctxkey.Progress{}, nil)
	}
	var mu sync.Mutex
	return context.WithValue(ctx, ctxkey.Progress{}, func(p Progress) {
		mu.Lock()
		defer mu.Unlock()
		report(p)
	})
}

// Operation returns the name of the operation that a request belongs to, such
// as "CreateSnapshot". Call it with the request's context inside the transport
// of [Options.HTTPClient], to name a span or label a metric. For any other
// context it returns "".
func Operation(ctx context.Context) string {
	op, _ := ctx.Value(ctxkey.Operation{}).(string)
	return op
}
