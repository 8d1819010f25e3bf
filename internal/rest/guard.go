package rest

import (
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk"
)

// Never, as a pause of Service.Lockout, stops a client from trying again.
const Never time.Duration = math.MaxInt64

// scoutPatience is how long others wait for the request that tries the credentials.
// A refusal comes sooner, so a request that takes longer has been let in.
const scoutPatience = 5 * time.Second

type fleetKey struct{}

// InFleet returns a context whose requests try unproven credentials strictly one at a time.
func InFleet(ctx context.Context) context.Context { return context.WithValue(ctx, fleetKey{}, true) }

// guard keeps wrong credentials from locking an account. A nil guard lets all pass.
type guard struct {
	pauses []time.Duration

	mu        sync.Mutex
	proven    bool
	scouts    int           // requests that are trying unproven credentials
	scoutBack chan struct{} // closed, and replaced, when one of them ends
	refusals  int           // in a row
	refusal   snapsdk.Error
	refusedAt time.Time
}

// enter admits a request, or returns the refusal that stands for it.
func (g *guard) enter(ctx context.Context) (leave func(), refused *snapsdk.Error) {
	for waited := false; g != nil; waited = true {
		g.mu.Lock()
		refused, scout := g.standingRefusal(waited), g.scoutBack
		// Two may go together where a second could follow the first without a pause.
		room := g.scouts == 0 || g.scouts == 1 && g.refusals == 0 && g.pauses[0] == 0 && ctx.Value(fleetKey{}) == nil
		if refused == nil && !g.proven && room {
			g.scouts++
			g.mu.Unlock()
			return g.recallScout, nil
		}
		free := g.proven || isUrgent(ctx) && g.refusals == 0 // writes are fenced meanwhile
		g.mu.Unlock()
		if refused != nil || free {
			return func() {}, refused
		}
		select {
		case <-scout:
			continue
		case <-time.After(scoutPatience):
		case <-ctx.Done():
		}
		break
	}
	return func() {}, nil
}

func (g *guard) recallScout() {
	g.mu.Lock()
	defer g.mu.Unlock()
	close(g.scoutBack)
	g.scouts, g.scoutBack = g.scouts-1, make(chan struct{})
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
		// Requests that were in flight together are one try, by the caller's measure.
		if g.standingRefusal(false) == nil {
			g.refusals++
		}
		g.proven, g.refusal, g.refusedAt = false, *err, time.Now()
	case status/100 == 2, err.Code != "" && status/100 == 4 && !transientStatus(status): // a gateway's reply shows nothing
		g.proven, g.refusals = true, 0
	}
}
