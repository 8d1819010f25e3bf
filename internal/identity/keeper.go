package identity

import (
	"context"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// renewalBackoff follows an early renewal that failed.
const renewalBackoff = 10 * time.Second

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

// flight is a sign-in that is under way. It runs to its own end, whoever waits for
// it, so that calls with deadlines shorter than a sign-in still come to have a token.
type flight struct {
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
		}
	}
	return rest.Session{}, &snapsdk.Error{Message: "not sent, as the sign-in had not finished", Err: rest.Stopped(ctx)}
}

// grantOrFlight returns a valid grant, or else the sign-in to wait for. An early
// renewal runs in the background.
func (k *keeper) grantOrFlight(ctx context.Context) (*grant, *flight) {
	k.mu.Lock()
	defer k.mu.Unlock()
	valid := k.current != nil && before(k.current.expiresAt)
	if k.flight == nil && (!valid || !before(k.current.renewAt)) {
		k.flight = &flight{done: make(chan struct{})}
		go k.fly(context.WithoutCancel(ctx), k.flight, valid)
	}
	if valid {
		return k.current, nil
	}
	return nil, k.flight
}

func (k *keeper) fly(ctx context.Context, f *flight, early bool) {
	g, err := k.signIn(ctx, early)
	k.mu.Lock()
	defer k.mu.Unlock()
	switch {
	case err == nil:
		if g.renewable {
			g.session.Renew = func(context.Context) bool { k.discard(g); return true }
		}
		f.grant, k.current = g, g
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
