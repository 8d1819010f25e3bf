package evs

import (
	"fmt"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// enter records a create under each key of a range, and returns the first error.
func enter(l *ledger, from, to int, shown bool) error {
	for key := from; key < to; key++ {
		e := ensure[Snapshot]{key: fmt.Sprint(key)}
		if err := e.hold(l, "V"); err != nil {
			return err
		}
		e.record(attempt{at: time.Now(), id: "S", shown: shown})
		e.release()
	}
	return nil
}

func remembers(l *ledger, key int) bool {
	c, ok := l.hold("v", fmt.Sprint(key))
	if !ok {
		return false
	}
	defer c.release()
	return c.recall().id != ""
}

func TestTheLedgerIsBounded(t *testing.T) {
	Bubble(t, "the oldest that have shown make room", func(t *testing.T) {
		var l ledger
		OK(t, enter(&l, 0, 1, false))
		for key := 1; key < 2*ledgerSize; key += 1000 {
			time.Sleep(time.Second)
			OK(t, enter(&l, key, key+1000, true))
			Equal(t, len(l.entries) <= ledgerSize, true)
		}
		Equal(t, []bool{remembers(&l, 0), remembers(&l, 1), remembers(&l, 2*ledgerSize-3000)}, []bool{true, false, true})
	})
	Bubble(t, "the others only expire", func(t *testing.T) {
		var l ledger
		OK(t, enter(&l, 0, ledgerSize, false))
		Ends(t, enter(&l, -1, 0, false), "Limit", "not sent")
		Equal(t, remembers(&l, 0), true)
		time.Sleep(ledgerAge + time.Second)
		OK(t, enter(&l, -1, 0, false))
		for key := range ledgerSize {
			Equal(t, remembers(&l, key), false)
		}
		Equal(t, len(l.entries), 1)
	})
}

// Two claims on one key would let two calls create at once.
func TestAnEntryInUseIsNeverEvicted(t *testing.T) {
	var l ledger
	inUse, _ := l.hold("V", "inUse") // without a create it counts as expired, and as the oldest
	OK(t, enter(&l, 0, ledgerSize+1, true))
	again, _ := l.hold("V", "inUse")
	Equal(t, again == inUse, true)
}

func TestOnlyItsOwnRecordSettlesAnAcceptedCreate(t *testing.T) {
	c, _ := new(ledger).hold("V", "key")
	state := func() string { return fmt.Sprint(c.recall().id, " ", c.recall().shown, " ", c.recall().deleted) }
	c.record(attempt{at: time.Now(), id: "mine"})
	c.saw("other")
	c.ledger.deleting("other")
	Equal(t, state(), "mine false false")
	c.saw("mine")
	Equal(t, state(), "mine true false")
}
