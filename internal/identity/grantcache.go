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

// grantCache holds the current grant, and runs one sign-in at a time for all callers.
type grantCache struct {
	signIn signInFunc

	mu      sync.Mutex
	current *grant
	pending *pendingSignIn
}

// pendingSignIn is a sign-in that is under way. It runs to its own end, whoever waits for
// it, so that calls with deadlines shorter than a sign-in still come to have a token.
type pendingSignIn struct {
	done  chan struct{}
	grant *grant
	// err is the answer for all who waited. If grant is nil too, they start another.
	err error
}

func (c *grantCache) open(ctx context.Context) (rest.Session, error) {
	for ctx.Err() == nil {
		g, p := c.grantOrSignIn(ctx)
		if g != nil {
			return g.session, nil
		}
		select {
		case <-p.done:
			if p.grant != nil {
				return p.grant.session, nil
			}
			if p.err != nil {
				return rest.Session{}, p.err
			}
		case <-ctx.Done():
		}
	}
	return rest.Session{}, &snapsdk.Error{Message: "not sent, as the sign-in had not finished", Err: rest.Stopped(ctx)}
}

// grantOrSignIn returns a valid grant, or else the sign-in to wait for. An early
// renewal runs in the background.
func (c *grantCache) grantOrSignIn(ctx context.Context) (*grant, *pendingSignIn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	valid := c.current != nil && before(c.current.expiresAt)
	if c.pending == nil && (!valid || !before(c.current.renewAt)) {
		c.pending = &pendingSignIn{done: make(chan struct{})}
		go c.runSignIn(context.WithoutCancel(ctx), c.pending, valid)
	}
	if valid {
		return c.current, nil
	}
	return nil, c.pending
}

func (c *grantCache) runSignIn(ctx context.Context, p *pendingSignIn, early bool) {
	g, err := c.signIn(ctx, early)
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case err == nil:
		if g.renewable {
			g.session.Renew = func(context.Context) bool { c.discard(g); return true }
		}
		p.grant, c.current = g, g
	case !early:
		p.err = err
	case c.current != nil:
		c.current.renewAt = time.Now().Add(renewalBackoff)
	}
	c.pending = nil
	close(p.done)
}

func (c *grantCache) discard(g *grant) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current == g {
		c.current = nil
	}
}
