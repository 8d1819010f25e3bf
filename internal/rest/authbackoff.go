package rest

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
)

// AuthBackoff delays the next use of one set of credentials after the service
// has rejected them. Nothing else starts it. A nil AuthBackoff delays nothing.
type AuthBackoff struct {
	delays []time.Duration
	// probe is full while a request tries the credentials after a delay.
	probe chan struct{}
	// slowProbeAt is the generation whose probe took half of a waiting request's
	// time. No more requests wait then, or a busy client might never get a reply.
	slowProbeAt atomic.Int64

	mu         sync.Mutex
	rejections int // in a row
	rejection  snapsdk.Error
	rejectedAt time.Time
	// generation changes with rejections, so that the replies to requests that
	// were in flight at the time can be told apart and ignored.
	generation int64
}

// NewAuthBackoff takes the delays after the first, second and later rejections in a row. The last repeats.
func NewAuthBackoff(delays ...time.Duration) *AuthBackoff {
	return &AuthBackoff{delays: delays, probe: make(chan struct{}, 1)}
}

// admit waits until a request may use the credentials, or ctx has ended. During
// a delay it returns the last rejection instead. The caller passes what the
// request got to done, even if that is nothing.
func (b *AuthBackoff) admit(ctx context.Context, canWait bool) (done func(status int, err *snapsdk.Error), rejected *snapsdk.Error) {
	if b == nil {
		return func(int, *snapsdk.Error) {}, nil
	}
	generation, needsProbe, rejected := b.state()
	if needsProbe && canWait {
		select {
		case <-halfOfTimeLeft(ctx):
			b.slowProbeAt.Store(generation)
			generation, _, rejected = b.state()
		case b.probe <- struct{}{}:
			generation, needsProbe, rejected = b.state() // an earlier probe may have settled it
			if needsProbe {
				return func(status int, err *snapsdk.Error) { b.record(generation, status, err); <-b.probe }, nil
			}
			<-b.probe
		case <-ctx.Done():
		}
	}
	return func(status int, err *snapsdk.Error) { b.record(generation, status, err) }, rejected
}

func halfOfTimeLeft(ctx context.Context) <-chan time.Time {
	if deadline, ok := ctx.Deadline(); ok {
		return time.After(time.Until(deadline) / 2)
	}
	return nil
}

func (b *AuthBackoff) state() (generation int64, needsProbe bool, rejected *snapsdk.Error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.rejections == 0 {
		return b.generation, false, nil
	}
	delay := b.delays[min(b.rejections, len(b.delays))-1]
	if left := delay - time.Since(b.rejectedAt); left > 0 {
		e := b.rejection
		e.Message = "not sent, as the client is backing off: " + e.Message
		e.RetryAfter = (left + time.Second - 1).Truncate(time.Second)
		return b.generation, false, &e
	}
	return b.generation, delay > 0 && b.slowProbeAt.Load() != b.generation, nil
}

func (b *AuthBackoff) record(generation int64, status int, err *snapsdk.Error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case generation != b.generation, status == 0:
	case err != nil && err.Is(snapsdk.ErrUnauthorized):
		b.rejections, b.rejection, b.rejectedAt = b.rejections+1, *err, time.Now()
		b.generation++
	case b.rejections > 0 && showsSignedIn(status, err):
		b.rejections = 0
		b.generation++
	}
}

// showsSignedIn reports whether a reply came from behind the service's check of credentials.
func showsSignedIn(status int, err *snapsdk.Error) bool {
	return status/100 == 2 || status/100 == 4 && status != http.StatusTooManyRequests && err.Code != ""
}
