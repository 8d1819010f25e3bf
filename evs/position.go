package evs

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// sortKey is what can decide where a record stands in a list.
type sortKey struct {
	id, name, status string
	size             int64
	created          time.Time
}

func (s *Snapshot) sortKey() sortKey {
	return sortKey{s.ID, s.Name, string(s.Status), s.Size, s.CreatedAt}
}
func (v *Volume) sortKey() sortKey {
	return sortKey{v.ID, v.Name, string(v.Status), v.Size, v.CreatedAt}
}

// state changes when the record may have moved.
func (p sortKey) state() uint64 { return fingerprint(fmt.Sprintln(p.id, p.status, p.size, p.name)) }

func fingerprint(s string) uint64 {
	sum := sha256.Sum256([]byte(s))
	return binary.BigEndian.Uint64(sum[:])
}

// position is where an iterator stands. It has passed the records in seen, and those
// that come before At. A version 2 cursor is its JSON, a newline and seen,
// so the JSON names must not change.
type position struct {
	// Trail ends with the mark to go on from. The earlier ones are to step back to.
	Trail []mark          `json:"trail,omitzero"`
	seen  map[uint64]bool // the fingerprints of ids
	// At is a creation time. While the list is in that order it advances, and seen drops
	// the earlier ids, which Trimmed notes. In any other order the iterator Keeps every id.
	At      time.Time `json:"at,omitzero"`
	Trimmed bool      `json:"forgot,omitzero"`
	Keeps   bool      `json:"keeps,omitzero"`
	// Partial says that the iterator passed further records, known only not to come after At.
	Partial bool `json:"partial,omitzero"`
	// A sorted iterator ends with a FinalPass for records that it missed, up to the Newest at its start.
	FinalPass bool      `json:"sweeping,omitzero"`
	Newest    time.Time `json:"newest,omitzero"`
}

// mark is a point that the iterator has passed. Where records can move, a marker
// alone proves nothing: the page after it must also show a record in this State.
type mark struct {
	Marker string `json:"id"`
	State  uint64 `json:"state,omitzero"`
	Depth  uint   `json:"depth"`
}

// top returns the latest mark. The zero one is the start of the list.
func (at *position) top() mark {
	if len(at.Trail) == 0 {
		return mark{}
	}
	return at.Trail[len(at.Trail)-1]
}

// push adds a mark, and thins the older ones out so that their distances double.
func (at *position) push(m mark) {
	m.Depth = at.top().Depth + 1
	tooOld := func(old mark) bool { return m.Depth-old.Depth > 2<<bits.TrailingZeros(old.Depth) }
	at.Trail = append(slices.DeleteFunc(at.Trail, tooOld), m)
}

func (it *iterator[T]) Position() listing.Position {
	text, _ := json.Marshal(it.position) // it could fail only on a time that wire does not read
	text, _ = binary.Append(append(text, '\n'), binary.BigEndian, slices.Sorted(maps.Keys(it.seen)))
	return listing.Position{Version: 2, Text: string(text)}
}

func (l *list[T]) Iterate(from listing.Position) (listing.Iterator[T], error) {
	it := &iterator[T]{list: l, begun: from.Version != 0, position: position{Keeps: l.sorted(), seen: map[uint64]bool{}}}
	text, ids, _ := strings.Cut(from.Text, "\n")
	if from.Version > 2 || from.Version == 1 && !it.decodeVersion1(text) || from.Version == 2 && json.Unmarshal([]byte(text), &it.position) != nil {
		return nil, rest.Invalid(l.call.Op, errors.New("the cursor holds no marker; start again with an empty one"))
	}
	it.see([]byte(ids))
	return it, nil
}

func (at *position) see(fingerprints []byte) {
	for ; len(fingerprints) >= 8; fingerprints = fingerprints[8:] {
		at.seen[binary.BigEndian.Uint64(fingerprints)] = true
	}
}

// decodeVersion1 reads a position that names its last record and, if that release
// found no order in the list, up to 5,000 of those that were yielded.
func (it *iterator[T]) decodeVersion1(text string) bool {
	const noOrder, mostSeen = 15, 5000
	var old struct {
		Last struct {
			ID, Name string
			Created  time.Time `json:"created_at"`
		}
		Refuted int
		Tested  bool
		Seen    []byte
	}
	err := json.Unmarshal([]byte(text), &old)
	it.see(old.Seen)
	seenAll := len(it.seen) > 0 && len(it.seen) < mostSeen && !it.skips()
	it.seen[fingerprint(old.Last.ID)] = true
	if !it.sorted() {
		it.push(mark{Marker: old.Last.ID})
		if it.Partial, it.Keeps = !seenAll, old.Refuted == noOrder; !it.Keeps {
			it.At, it.Trimmed = old.Last.Created, old.Tested
		}
	} else if !seenAll {
		it.startsAfter = func(at sortKey) bool { return at.id == old.Last.ID && at.name == old.Last.Name }
	}
	return err == nil && old.Last.ID != ""
}
