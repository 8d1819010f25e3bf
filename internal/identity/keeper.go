package identity

import (
	"context"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

const (
	// renewalBackoff follows an early renewal that failed.
	renewalBackoff = 10 * time.Second
	// minSignIn is the least time that a sign-in gets while calls wait for it.
	minSignIn = 5 * time.Second
)

// grant is a session and how long it is good for.
type grant struct {
	session rest.Session
	// renewable says that signing in again gives another token.
	renewable          bool
	renewAt, expiresAt time.Time // zero if there is no need, or no way, to tell
}

func before(t time.Time) bool { return t.IsZero() || time.Now().Before(t) }

// signInFunc gets a grant. An early renewal is attempted once, since nobody waits for it.
type signInFunc func(ctx context.Context, early bool) (*grant, error)

// keeper holds the current grant, and runs one sign-in at a time for all callers.
type keeper struct {
	signIn signInFunc

	mu      sync.Mutex
	current *grant
	flight  *flight
}

// flight is a sign-in that is under way. It ends when no call waits for it any more.
type flight struct {
	cancel  func()
	waiters int // guarded by the keeper's mu

	done  chan struct{}
	grant *grant
	// err is the answer for all who waited. If grant is nil too, they start another.
	err error
}

func (k *keeper) open(ctx context.Context) (rest.Session, error) {
	for ctx.Err() == nil {
		g, f := k.grantOrFlight(ctx)
		if g != nil {
			return g.session, nil
		}
		select {
		case <-f.done:
			if f.grant != nil {
				return f.grant.session, nil
			}
			if f.err != nil {
				return rest.Session{}, f.err
			}
		case <-ctx.Done():
			k.leave(f)
		}
	}
	return rest.Session{}, &snapsdk.Error{Message: "not sent, as the sign-in had not finished", Err: rest.Stopped(ctx)}
}

// grantOrFlight returns a valid grant, or else the sign-in to wait for. An early
// renewal starts without a waiter, and runs in the background.
func (k *keeper) grantOrFlight(ctx context.Context) (*grant, *flight) {
	k.mu.Lock()
	defer k.mu.Unlock()
	valid := k.current != nil && before(k.current.expiresAt)
	if k.flight == nil && (!valid || !before(k.current.renewAt)) {
		ctx, cancel := flightContext(ctx, valid)
		k.flight = &flight{cancel: cancel, done: make(chan struct{})}
		go k.fly(ctx, k.flight, valid)
	}
	if valid {
		return k.current, nil
	}
	k.flight.waiters++
	return nil, k.flight
}

// flightContext gives a sign-in the deadline of the call that starts it, so that one
// that hangs makes way for another. It grants at least minSignIn, since a busy
// client's queue hands its turn to the call whose deadline is about to pass.
func flightContext(starter context.Context, early bool) (context.Context, func()) {
	ctx := context.WithoutCancel(starter)
	if deadline, ok := starter.Deadline(); ok && !early {
		return context.WithTimeout(ctx, max(time.Until(deadline), minSignIn))
	}
	return context.WithCancel(ctx)
}

func (k *keeper) leave(f *flight) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if f.waiters--; f.waiters == 0 {
		f.cancel()
	}
}

func (k *keeper) fly(ctx context.Context, f *flight, early bool) {
	defer f.cancel()
	g, err := k.signIn(ctx, early)
	k.mu.Lock()
	defer k.mu.Unlock()
	switch {
	case err == nil:
		if g.renewable {
			g.session.Renew = func(context.Context) bool { k.discard(g); return true }
		}
		f.grant, k.current = g, g
	case ctx.Err() != nil: // its waiters left, or its deadline passed
	case !early:
		f.err = err
	case k.current != nil:
		k.current.renewAt = time.Now().Add(renewalBackoff)
	}
	k.flight = nil
	close(f.done)
}

func (k *keeper) discard(g *grant) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.current == g {
		k.current = nil
	}
}
