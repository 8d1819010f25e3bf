package fake

import (
	"context"
	"slices"
	"sort"
	"time"
)

// clock runs with real time, plus what a test has added. Events need no
// goroutine: those that are due run whenever the lock is taken.
type clock struct {
	offset time.Duration
	events []event // by time
	// firing is the time of the event being run, which is "now" for that event.
	firing time.Time
	// moved is closed when the offset grows.
	moved chan struct{}
}

type event struct {
	at  time.Time
	run func()
}

func (c *clock) now() time.Time {
	if !c.firing.IsZero() {
		return c.firing
	}
	return time.Now().Add(c.offset).UTC()
}

func (c *clock) settle() {
	for len(c.events) > 0 && !c.events[0].at.After(c.now()) {
		e := c.events[0]
		c.events, c.firing = c.events[1:], e.at
		e.run()
		c.firing = time.Time{}
	}
}

// Now returns the fake's time. The caller holds the lock.
func (s *Server) Now() time.Time { return s.clock.now() }

// After runs f, with the lock held, once d has passed. The caller holds the lock.
func (s *Server) After(d time.Duration, f func()) {
	c, at := &s.clock, s.Now().Add(d)
	i := sort.Search(len(c.events), func(i int) bool { return c.events[i].at.After(at) })
	c.events = slices.Insert(c.events, i, event{at, f})
}

// Advance moves the clock forward.
func (s *Server) Advance(d time.Duration) {
	defer s.Lock()()
	s.clock.offset += max(d, 0)
	s.clock.settle()
	close(s.clock.moved)
	s.clock.moved = make(chan struct{})
}

// HoldUntil gives the lock up until the fake's clock reaches t, or the request or server ends.
func (s *Server) HoldUntil(ctx context.Context, t time.Time) {
	for ended := false; !ended && s.Now().Before(t); {
		timer, moved := time.NewTimer(t.Sub(s.Now())), s.clock.moved
		s.mu.Unlock()
		select {
		case <-timer.C:
		case <-moved:
		case <-ctx.Done():
			ended = true
		case <-s.closed:
			ended = true
		}
		timer.Stop()
		s.mu.Lock()
	}
	s.clock.settle()
}
