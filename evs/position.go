package evs

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// place is what can decide where a record stands in a list.
type place struct {
	id, name, status string
	size             int64
	created          time.Time
}

func (s *Snapshot) place() place { return place{s.ID, s.Name, string(s.Status), s.Size, s.CreatedAt} }
func (v *Volume) place() place   { return place{v.ID, v.Name, string(v.Status), v.Size, v.CreatedAt} }

// state changes when the record may have moved.
func (p place) state() uint64 { return fingerprint(fmt.Sprintln(p.id, p.status, p.size, p.name)) }

func fingerprint(s string) uint64 {
	sum := sha256.Sum256([]byte(s))
	return binary.BigEndian.Uint64(sum[:])
}

const (
	fingerprintBytes = 8
	// maxSeen bounds Seen in a cursor. A walk within one process keeps all.
	maxSeen = 5000 * fingerprintBytes
)

// position is where a walk stands. Its JSON is the text of a version 2 cursor.
type position struct {
	// Trail ends with the mark to go on from. The earlier ones are to step back to.
	Trail []mark `json:"trail,omitzero"`
	// At is the latest record's creation time, unless the list is Untimed: not in that order.
	At      time.Time `json:"at,omitzero"`
	Untimed bool      `json:"untimed,omitzero"`
	// Seen holds the fingerprints of the ids passed, oldest first. Those from before At
	// are dropped, which Forgot notes, unless it Keeps all because a record had no time.
	// If Partial, it also lacks earlier ones that their time does not give away.
	Seen    []byte `json:"seen,omitzero"`
	Forgot  bool   `json:"forgot,omitzero"`
	Keeps   bool   `json:"keeps,omitzero"`
	Partial bool   `json:"partial,omitzero"`
	// Newest is the latest creation time when the walk began, and Sum adds up the
	// fingerprints of the records passed that existed then. Only a list that shifts needs them.
	Newest time.Time `json:"newest,omitzero"`
	Sum    uint64    `json:"sum,omitzero"`

	index   map[uint64]bool // of Seen
	earlier int             // the bytes of Seen that are from before At
}

// mark is a point that the walk has passed. Where records can move, a marker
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

func (at *position) timed(p place) bool   { return !at.Untimed && !p.created.IsZero() }
func (at *position) existed(p place) bool { return at.Newest.IsZero() || !p.created.After(at.Newest) }

// pass notes a record that had not been passed before.
func (at *position) pass(p place) {
	if at.timed(p) && !p.created.Equal(at.At) {
		at.At, at.earlier = p.created, len(at.Seen)
	}
	id := fingerprint(p.id)
	if at.Untimed && at.existed(p) {
		at.Sum += id
	}
	at.Seen, at.index[id], at.Keeps = binary.BigEndian.AppendUint64(at.Seen, id), true, at.Keeps || !at.timed(p)
}

// see replaces Seen.
func (at *position) see(ids []byte) {
	clear(at.index)
	at.Seen, at.earlier = append(at.Seen[:0], ids...), 0
	for ids = at.Seen; len(ids) >= fingerprintBytes; ids = ids[fingerprintBytes:] {
		at.index[binary.BigEndian.Uint64(ids)] = true
	}
}

// losePast is for when Seen lacks records that the earlier marks would lead over.
func (at *position) losePast() { at.Partial, at.Trail = true, []mark{at.top()} }

func (w *walk[T]) Position() rest.Position {
	if len(w.Seen) > maxSeen {
		w.see(w.Seen[len(w.Seen)-maxSeen/2:])
		w.losePast()
	}
	text, _ := json.Marshal(w.position) // it could fail only on a time that wire does not read
	return rest.Position{Version: 2, Text: string(text)}
}

func (l *list[T]) Walk(from rest.Position) (rest.Walk[T], error) {
	w := &walk[T]{list: l, begun: from.Version != 0, position: position{Untimed: l.sorted(), index: map[uint64]bool{}}}
	if from.Version == 1 && !w.openVersion1(from.Text) || from.Version == 2 && json.Unmarshal([]byte(from.Text), &w.position) != nil {
		return nil, rest.Invalid(l.call.Op, errors.New("the cursor holds no marker; start again with an empty one"))
	}
	w.see(w.Seen)
	return w, nil
}

// openVersion1 reads a position that names its last record and, if that release
// found no order in the list, the first records that were yielded.
func (w *walk[T]) openVersion1(text string) bool {
	const noOrder = 15
	var old struct {
		Last struct {
			ID, Name string
			Created  time.Time `json:"created_at"`
		}
		Refuted int
		Seen    []byte
	}
	err := json.Unmarshal([]byte(text), &old)
	last := place{id: old.Last.ID, name: old.Last.Name, created: old.Last.Created}
	switch w.Untimed = w.Untimed || old.Refuted == noOrder; {
	case len(old.Seen) > 0 && len(old.Seen) < maxSeen && !w.skips():
		w.see(old.Seen)
		for id := range w.index {
			w.Sum += id
		}
	case w.shifts():
		w.unproven = &last
	default:
		w.Partial, w.Forgot = true, true
		w.pass(last)
	}
	if !w.shifts() {
		w.push(mark{Marker: last.id})
	}
	return err == nil && last.id != ""
}
