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
	mu      sync.Mutex
	entries map[intent]*ledgerEntry
	idle    int // the entries that no call holds
}

// intent is what a key stands for: a snapshot of a disk or, without a volumeID, a disk.
type intent struct{ volumeID, key string }

// ledgerEntry is shared by the calls that have the same intent.
type ledgerEntry struct {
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

// hold returns a key's entry, to be released after use. It fails if
// there is room only by forgetting a create that has not shown.
func (l *ledger) hold(volumeID, key string) (e *ledgerEntry, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	wanted := intent{strings.ToLower(volumeID), key}
	switch e = l.entries[wanted]; {
	case e == nil:
		if l.idle >= ledgerSize && !l.makeRoom() {
			return nil, false
		}
		if l.entries == nil {
			l.entries = map[intent]*ledgerEntry{}
		}
		e = &ledgerEntry{ledger: l, intent: wanted, turn: make(chan struct{}, 1)}
		l.entries[wanted] = e
	case e.holders == 0:
		l.idle--
		if e.last.expired() {
			e.last = attempt{}
		}
	}
	e.holders++
	return e, true
}

// makeRoom forgets the oldest creates that have shown or expired, until half the room is free.
func (l *ledger) makeRoom() bool {
	spare := slices.DeleteFunc(slices.Collect(maps.Values(l.entries)), func(e *ledgerEntry) bool {
		return e.holders > 0 || !e.last.shown && !e.last.expired()
	})
	slices.SortFunc(spare, func(a, b *ledgerEntry) int { return a.last.at.Compare(b.last.at) })
	for _, e := range spare[:min(len(spare), l.idle-ledgerSize/2)] {
		delete(l.entries, e.intent)
		l.idle--
	}
	return l.idle < ledgerSize
}

// deleting notes that the service has agreed to delete a record, which is as good as a read that shows it.
func (l *ledger) deleting(id string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, e := range l.entries {
		if e.last.id == id {
			e.last.shown, e.last.deleted = true, true
		}
	}
}

func (e *ledgerEntry) release() {
	e.ledger.mu.Lock()
	defer e.ledger.mu.Unlock()
	switch e.holders--; {
	case e.holders > 0:
	case e.last.at.IsZero():
		delete(e.ledger.entries, e.intent)
	default:
		e.ledger.idle++
	}
}

func (e *ledgerEntry) recall() attempt {
	e.ledger.mu.Lock()
	defer e.ledger.mu.Unlock()
	return e.last
}

func (e *ledgerEntry) record(a attempt) {
	e.ledger.mu.Lock()
	defer e.ledger.mu.Unlock()
	e.last = a
}

// saw notes that a read has found a record with the key. That settles an attempt whose outcome was unknown.
func (e *ledgerEntry) saw(id string) {
	e.ledger.mu.Lock()
	defer e.ledger.mu.Unlock()
	if !e.last.at.IsZero() && (e.last.id == "" || e.last.id == id) {
		e.last.id, e.last.shown = id, true
	}
}
