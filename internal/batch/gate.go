package batch

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// withSharedTimeout bounds a request that many items wait for, but can do without.
// It leaves room for a service that delays its answer to a wrong password.
func withSharedTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, withinDeadline(ctx, 10*time.Second))
}

// Gate limits the work that a batch starts at once, and lets it start no more
// after the service has rejected its credentials. It is safe for concurrent use.
type Gate struct {
	starts *semaphore.Weighted
	// reads keeps hundreds of single reads from queueing in the client, ahead of its other calls.
	reads *semaphore.Weighted
	// signedIn is set once a request has succeeded.
	signedIn  atomic.Bool
	rejection atomic.Pointer[error]
}

// NewGate returns a gate for a client with that MaxConcurrent.
func NewGate(limit int) *Gate {
	return &Gate{starts: semaphore.NewWeighted(int64(limit)), reads: semaphore.NewWeighted(int64(limit))}
}

// probe sends a read alone before work on several items begins, so that wrong
// credentials fail once. The first write would not serve: ONTAP holds its reply
// until the job ends. After a [List] that succeeded or was rejected, no probe is needed.
func (g *Gate) probe(ctx context.Context, read func(context.Context) error) {
	if !g.signedIn.Load() && g.rejection.Load() == nil {
		ctx, cancel := withSharedTimeout(ctx)
		defer cancel()
		g.note(read(ctx))
	}
}

// Start calls send once fewer than the gate's limit are running, unless the batch has stopped.
func Start[T any](ctx context.Context, g *Gate, op string, send func() (T, error)) (none T, _ error) {
	if g.starts.Acquire(ctx, 1) == nil { // otherwise send reports that the context has ended
		defer g.starts.Release(1)
	}
	if cause := g.rejection.Load(); cause != nil {
		return none, &snapsdk.Error{Op: op, Kind: snapsdk.ErrUnauthorized, Err: rest.Kindless(*cause),
			Message: "not sent, as the service rejected the credentials earlier in this batch"}
	}
	result, err := send()
	g.note(err)
	return result, err
}

// List sends a request that stands in for many. It is sent even if the batch has
// stopped, so that work which was accepted gets its true outcome. Since many items
// depend on it, a failure that the client does not retry gets a second attempt,
// unless the credentials have never worked.
func List[T any](ctx context.Context, g *Gate, list func(context.Context) (T, error)) (T, error) {
	if g.reads.Acquire(ctx, 1) == nil { // otherwise list reports that the context has ended
		defer g.reads.Release(1)
	}
	ctx, cancel := withSharedTimeout(ctx)
	defer cancel()
	result, err := list(ctx)
	if err != nil && ctx.Err() == nil && !rest.Transient(err) && (g.signedIn.Load() || !isRejection(err)) {
		result, err = list(ctx)
	}
	g.note(err)
	return result, err
}

func (g *Gate) note(err error) {
	if err == nil {
		g.signedIn.Store(true)
	} else if isRejection(err) {
		g.rejection.CompareAndSwap(nil, &err)
	}
}

// isRejection tells the service's rejection of the credentials from a credential
// source's error, which has no status. A wait reports one as an unknown outcome.
func isRejection(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.StatusCode != 0 && errors.Is(err, snapsdk.ErrUnauthorized) ||
		e.StatusCode == http.StatusUnauthorized && errors.Is(err, snapsdk.ErrOutcomeUnknown))
}
