package evs

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"slices"
	"strconv"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// A walk whose marker is deleted starts over, and must then tell the records
// that it has yielded from the rest. It does so by their order, in constant
// memory. Where the order is not one that we know, it remembers them instead.
const (
	// maxRescans bounds how often one page starts over because its markers keep vanishing.
	maxRescans = 20
	// maxRemembered bounds that memory, and with it the size of a cursor.
	maxRemembered = 5000
)

// position is where a walk stands. Its JSON is part of stored cursors.
type position struct {
	Last place `json:"last"`
	// Refuted has a bit for each variant of the order that the records so far contradict.
	Refuted variants `json:"refuted,omitzero"`
	// Tested says that the other variants have held for at least one pair of records.
	Tested bool `json:"tested,omitzero"`
	// Seen holds a fingerprint of each record so far, but only if the order is of no help.
	Seen []byte `json:"seen,omitzero"`
}

func parsePosition(s string) (at position, err error) {
	if s != "" && (json.Unmarshal([]byte(s), &at) != nil || at.Last.ID == "" || len(at.Seen)%len(fingerprint{}) != 0) {
		err = errors.New("the cursor holds no marker; start again with an empty one")
	}
	return at, err
}

// fingerprint is the start of the SHA-256 of a record's id.
type fingerprint [8]byte

func fingerprintOf(id string) fingerprint {
	sum := sha256.Sum256([]byte(id))
	return fingerprint(sum[:])
}

func (at position) remembersAll() bool {
	return len(at.Seen) > 0 && len(at.Seen) < maxRemembered*len(fingerprint{})
}

// dropRepeats removes the remembered records from a page that led from one position to another.
func (l *list[T]) dropRepeats(from, to position, records []T) ([]T, position) {
	// Remembering can begin only while all earlier records are known: none, or just the marker.
	if len(from.Seen) == 0 && (to.Refuted != allVariants || from.Tested) {
		return records, to
	}
	seen := map[fingerprint]bool{}
	for chunk := range slices.Chunk(from.Seen, len(fingerprint{})) {
		seen[fingerprint(chunk)] = true
	}
	isNew := func(id string) bool {
		f := fingerprintOf(id)
		if id == "" || seen[f] {
			return false
		}
		if seen[f] = true; len(to.Seen) == 0 || to.remembersAll() {
			to.Seen = append(to.Seen, f[:]...)
		}
		return true
	}
	isNew(from.Last.ID)
	fresh := records[:0]
	for i := range records {
		if isNew(l.place(&records[i]).ID) {
			fresh = append(fresh, records[i])
		}
	}
	return fresh, to
}

func markerIsGone(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.Is(snapsdk.ErrNotFound) || e.Code == "EVS.1024")
}

// goesBack reports whether a page starts before its marker, in an order that has held until now.
func (l *list[T]) goesBack(at position, records []T) bool {
	if len(records) == 0 || !at.Tested || at.Refuted == allVariants {
		return false
	}
	o, first := orderOf(l.call.Query), l.place(&records[0])
	return o.beyondDispute(at.Last, first) && at.Refuted|o.refutedBy(at.Last, first) == allVariants
}

// advance moves a position over records, noting which variants of the order they contradict.
func (l *list[T]) advance(at position, records []T) position {
	o := orderOf(l.call.Query)
	for i := range records {
		next := l.place(&records[i])
		at.Refuted |= o.refutedBy(next, next) // all variants, if the record cannot be placed
		if at.Last.ID != "" {
			at.Refuted, at.Tested = at.Refuted|o.refutedBy(at.Last, next), true
		}
		at.Last = next
	}
	return at
}

// rescan finds a walk's place again after its marker was deleted. It reads from
// the start, and drops the records that sort before the lost one.
func (l *list[T]) rescan(ctx context.Context, lost position, buffer []T) (page[T], position, error) {
	o, scan := orderOf(l.call.Query), position{Refuted: lost.Refuted, Tested: lost.Tested}
	visited := map[string]bool{}
	for restarts := 0; restarts < maxRescans; {
		if visited[scan.Last.ID] {
			return page[T]{}, lost, rest.Stuck(l.call.Op)
		}
		visited[scan.Last.ID] = true
		call := l.after(scan.Last.ID)
		call.Set("limit", strconv.Itoa(maxPageSize))
		p, err := l.read(ctx, call, buffer)
		if scan.Last.ID != "" && markerIsGone(err) {
			restarts, scan.Last, visited = restarts+1, place{}, map[string]bool{}
			continue
		}
		if err != nil {
			return page[T]{}, lost, err
		}

		records := p.records.Items
		if scan.Last.ID != "" && l.goesBack(scan, records) {
			return page[T]{}, lost, rest.Stuck(l.call.Op)
		}
		scan = l.advance(scan, records)
		first, sure := o.firstAfter(lost.Last, scan.Refuted, len(records), func(i int) place { return l.place(&records[i]) })
		if !sure {
			break
		}
		if first == len(records) && p.more {
			continue
		}
		kept := records[first:min(len(records), first+pageSize(l.call.Query))]
		p.more = p.more || first+len(kept) < len(records)
		p.records.Items = kept
		if len(kept) > 0 {
			scan.Last = l.place(&kept[len(kept)-1])
		}
		return p, scan, nil
	}
	return page[T]{}, lost, &snapsdk.Error{Op: l.call.Op, ResourceID: lost.Last.ID,
		Message: "the record that marked the walk's place was deleted, and this order does not show where it stood; list again, in the default order"}
}
