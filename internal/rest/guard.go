package rest

import (
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk"
)

// Never is the pause of a Service.Lockout that stops a client from trying again.
const Never time.Duration = math.MaxInt64

const (
	// proofLife is how long an accepted request vouches for the credentials, which
	// may be changed between two bursts. It outlasts the pauses of a wait.
	proofLife = 5 * time.Second
	// urgentProofLife outlasts the longest fence, so that no commit waits for a scout.
	urgentProofLife = 3 * time.Minute
	// scoutPatience is how long a refusal seldom takes.
	scoutPatience = 5 * time.Second
	// maxAtStake is the most tries of unproven credentials whose answers may be outstanding.
	maxAtStake = 3
)

// fleetKey holds the guard's count of all refusals, as it was when a fleet began.
type fleetKey struct{}

// InFleet returns a context whose requests try unproven credentials strictly one
// at a time, and not at all after a refusal.
func (c *Client) InFleet(ctx context.Context) context.Context {
	if c.guard == nil {
		return ctx
	}
	c.guard.mu.Lock()
	defer c.guard.mu.Unlock()
	return context.WithValue(ctx, fleetKey{}, c.guard.ever)
}

// guard keeps wrong credentials from locking an account. A nil guard lets all pass.
type guard struct {
	pauses []time.Duration

	mu         sync.Mutex
	news       chan struct{} // closed, and replaced, when a scout ends or the credentials are proven
	acceptedAt time.Time     // zero if they never were, or have been refused since
	scouts     int           // requests that are trying unproven credentials
	unheard    int           // requests that were given up since one was accepted, and may have been refused
	refusals   int           // in a row
	ever       int           // refusals in all
	refusal    snapsdk.Error
	refusedAt  time.Time
}

// protect gives c a guard of its own.
func (c *Client) protect() {
	c.guard = &guard{pauses: c.service.Lockout, news: make(chan struct{})}
	c.pools.normal, c.pools.urgent = c.listening(c.pools.normal), c.listening(c.pools.urgent)
}

// enter admits a request, or returns the refusal that stands for it.
func (g *guard) enter(ctx context.Context) (leave func(), refused *snapsdk.Error) {
	life := proofLife
	if isUrgent(ctx) {
		life = urgentProofLife
	}
	var patience <-chan time.Time
	for overdue := false; g != nil && ctx.Err() == nil; {
		g.mu.Lock()
		before, inFleet := ctx.Value(fleetKey{}).(int)
		refused, news := g.standingRefusal(patience != nil || inFleet && g.ever > before), g.news
		// Credentials that worked before, and whose scouts are slow, have been let in.
		free := g.provenWithin(life) || overdue && !g.acceptedAt.IsZero() && g.unheard == 0
		scout := refused == nil && !free && g.hasRoom(ctx, overdue)
		if scout {
			g.scouts++
		}
		g.mu.Unlock()
		switch {
		case scout:
			return g.recallScout, nil
		case refused != nil, free:
			return func() {}, refused
		case patience == nil:
			patience = time.After(scoutPatience)
		}
		select {
		case <-patience:
			overdue = true
		case <-news:
		case <-ctx.Done():
		}
	}
	return func() {}, nil
}

func (g *guard) provenWithin(life time.Duration) bool {
	return time.Since(g.acceptedAt) < life && g.unheard < maxAtStake-1
}

// hasRoom reports whether another scout may go.
func (g *guard) hasRoom(ctx context.Context, overdue bool) bool {
	switch atStake := g.scouts + g.unheard; {
	case g.scouts == 0:
		return true
	case g.refusals > 0:
		return false
	case overdue, isUrgent(ctx):
		return atStake < maxAtStake
	default: // two may go together where a second could follow the first without a pause
		return atStake < 2 && g.pauses[0] == 0 && ctx.Value(fleetKey{}) == nil
	}
}

// needsAnswer reports whether the client cannot afford another request that goes unheard.
func (g *guard) needsAnswer() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return !g.provenWithin(proofLife) && (g.refusals+g.unheard > 0 || g.scouts >= maxAtStake)
}

// noteUnheard leaves one try at stake, for the scout that is to learn the answer.
func (g *guard) noteUnheard() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.unheard = min(g.unheard+1, maxAtStake-1)
}

// addScout counts a request that outlives its call.
func (g *guard) addScout() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.scouts++
}

func (g *guard) recallScout() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.scouts--
	g.wakeWaiters()
}

func (g *guard) wakeWaiters() {
	close(g.news)
	g.news = make(chan struct{})
}

// standingRefusal returns the last refusal during its pause, and to a request that waited for it.
func (g *guard) standingRefusal(waited bool) *snapsdk.Error {
	if g.refusals == 0 {
		return nil
	}
	e, pause := g.refusal, g.pauses[min(g.refusals, len(g.pauses))-1]
	switch left := pause - time.Since(g.refusedAt); {
	case pause == Never:
		e.Message = fmt.Sprintf("not sent, as a further refusal after %d could lock the account, so make a new client: %s", g.refusals, e.Message)
	case left > 0:
		e.Message, e.RetryAfter = "not sent, so as not to lock the account: "+e.Message, left.Round(time.Second)
	case waited:
		e.Message = "not sent, so as not to lock the account: " + e.Message
	default:
		return nil
	}
	return &e
}

// record notes what a reply says of the credentials.
func (g *guard) record(status int, err *snapsdk.Error) {
	if g == nil || status == 0 {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	switch {
	case err != nil && err.Is(snapsdk.ErrUnauthorized):
		// Requests that went together on proven credentials are one try, by the caller's measure.
		if g.scouts > 0 || g.standingRefusal(false) == nil {
			g.refusals++
		}
		if g.refusals+g.unheard >= maxAtStake { // no room is left for the benefit of the doubt
			g.refusals, g.unheard = g.refusals+g.unheard, 0
		}
		g.acceptedAt, g.refusal, g.refusedAt, g.ever = time.Time{}, *err, time.Now(), g.ever+1
	case status/100 == 2, err != nil && err.Code != "" && status/100 == 4 && !transientStatus(status): // a gateway's reply shows nothing
		if !g.provenWithin(proofLife) {
			g.wakeWaiters()
		}
		g.acceptedAt, g.unheard, g.refusals = time.Now(), 0, 0
	}
}
