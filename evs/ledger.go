package evs

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// ledgerSize is how many keys a client remembers, beside those of running calls.
	ledgerSize = 10_000
	// ledgerAge is how long it remembers one.
	ledgerAge = time.Hour
)

// ledger holds the creates that one client's Ensure has sent, which a list may not show yet.
type ledger struct {
	mu     sync.Mutex
	claims map[intent]*claim
	idle   int // the claims that no call holds
}

// intent is what a key stands for: a snapshot of a disk or, without a volumeID, a disk.
type intent struct{ volumeID, key string }

// claim is shared by the calls that have the same intent.
type claim struct {
	ledger *ledger
	intent intent
	// turn is full while a call decides whether to create.
	turn chan struct{}

	// The ledger's lock guards these.
	holders int
	last    attempt
}

// attempt is a create that may have made a snapshot or disk. The zero value is none.
type attempt struct {
	at time.Time
	// id is empty while the outcome is unknown.
	id string
	// shown says that a read has found it, and deleted that the service has agreed to delete it.
	shown, deleted bool
}

func (a attempt) expired() bool { return time.Since(a.at) > ledgerAge }

// hold returns the claim on a key, to be released after use. It fails if
// there is room only by forgetting a create that has not shown.
func (l *ledger) hold(volumeID, key string) (c *claim, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	wanted := intent{strings.ToLower(volumeID), key}
	switch c = l.claims[wanted]; {
	case c == nil:
		if l.idle >= ledgerSize && !l.makeRoom() {
			return nil, false
		}
		if l.claims == nil {
			l.claims = map[intent]*claim{}
		}
		c = &claim{ledger: l, intent: wanted, turn: make(chan struct{}, 1)}
		l.claims[wanted] = c
	case c.holders == 0:
		l.idle--
		if c.last.expired() {
			c.last = attempt{}
		}
	}
	c.holders++
	return c, true
}

// makeRoom forgets the oldest creates that have shown or expired, until half the room is free.
func (l *ledger) makeRoom() bool {
	spare := slices.DeleteFunc(slices.Collect(maps.Values(l.claims)), func(c *claim) bool {
		return c.holders > 0 || !c.last.shown && !c.last.expired()
	})
	slices.SortFunc(spare, func(a, b *claim) int { return a.last.at.Compare(b.last.at) })
	for _, c := range spare[:min(len(spare), l.idle-ledgerSize/2)] {
		delete(l.claims, c.intent)
		l.idle--
	}
	return l.idle < ledgerSize
}

// deleting notes that the service has agreed to delete a record, which is as good as a read that shows it.
func (l *ledger) deleting(id string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range l.claims {
		if c.last.id == id {
			c.last.shown, c.last.deleted = true, true
		}
	}
}

func (c *claim) release() {
	c.ledger.mu.Lock()
	defer c.ledger.mu.Unlock()
	switch c.holders--; {
	case c.holders > 0:
	case c.last.at.IsZero():
		delete(c.ledger.claims, c.intent)
	default:
		c.ledger.idle++
	}
}

func (c *claim) recall() attempt {
	c.ledger.mu.Lock()
	defer c.ledger.mu.Unlock()
	return c.last
}

func (c *claim) record(a attempt) {
	c.ledger.mu.Lock()
	defer c.ledger.mu.Unlock()
	c.last = a
}

// saw notes that a read has found a record with the key. That settles an attempt whose outcome was unknown.
func (c *claim) saw(id string) {
	c.ledger.mu.Lock()
	defer c.ledger.mu.Unlock()
	if !c.last.at.IsZero() && (c.last.id == "" || c.last.id == id) {
		c.last.id, c.last.shown = id, true
	}
}
