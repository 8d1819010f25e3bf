package evs

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// walk is one pass over a list. It never compares names or ids, whose order is
// the database's own. When a marker fails it steps back to an earlier one, and
// knows the records that it has passed by their creation time or by their ids.
type walk[T any] struct {
	*list[T]
	position
	begun bool
	// unproven is the last record of a version 1 cursor, while it may have moved.
	unproven *place
}

// scan is what the requests for one page have shown.
type scan struct {
	// direct says that the records follow straight on from the last one yielded.
	direct bool
	// proven says that what a Partial position lacks lies behind. Until then an
	// unknown record raises a doubt, which only a passed record after it settles.
	proven, doubt bool
	latest        time.Time
}

func (w *walk[T]) Next(ctx context.Context, buffer []T) (records []T, more bool, err error) {
	if !w.begun {
		w.begun = true
		return w.begin(ctx, buffer)
	}
	if last := w.unproven; last != nil {
		if err := w.passUntil(ctx, func(p place) bool { return p.id == last.id && p.name == last.name }); err != nil {
			return nil, false, err
		}
		w.pass(*last)
	}
	if records, more, err = w.resume(ctx, buffer); err == nil && !more && w.shifts() {
		return w.addStrays(ctx, records)
	}
	return records, more, err
}

func (w *walk[T]) begin(ctx context.Context, buffer []T) ([]T, bool, error) {
	p, err := w.read(ctx, w.call, buffer)
	if err == nil && p.more && w.shifts() {
		var newest page[T]
		if newest, err = w.read(ctx, w.whole("sort_key", "sort_dir").after("", 1), nil); err == nil && len(newest.places) > 0 {
			w.Newest = newest.places[0].created
		}
	}
	if w.Partial = w.skips() && !w.sorted(); err == nil && p.more && w.skips() && w.sorted() {
		err = w.passUntil(ctx, func(at place) bool { return slices.Contains(p.places, at) })
	}
	if err != nil || !p.more {
		return p.records.Items, false, err
	}
	return w.advance(&scan{direct: true, proven: true}, p, "", len(p.places))
}

// passUntil passes the records that precede the first one to be found.
func (w *walk[T]) passUntil(ctx context.Context, found func(place) bool) error {
	for record, err := range w.whole().pager().All(ctx) {
		if err != nil || found(w.place(&record)) {
			return err
		}
		w.pass(w.place(&record))
	}
	return w.lost()
}

// resume reads on from the latest mark that holds, until it meets new records.
func (w *walk[T]) resume(ctx context.Context, buffer []T) ([]T, bool, error) {
	size, limit := pageSize(w.call.Query), pageSize(w.call.Query)
	if w.shifts() {
		limit++ // for the record that vouches for the marker
	}
	s, reached := scan{direct: true, proven: true, latest: w.At}, map[string]bool{}
	for ; ; limit, s.direct = min(2*limit, maxPageSize), false {
		from := w.top()
		s.proven = s.proven && from.Marker != ""
		p, err := w.read(ctx, w.after(from.Marker, limit), buffer)
		moved := err == nil && w.shifts() && !slices.ContainsFunc(p.places, func(at place) bool { return at.state() == from.State })
		if from.Marker != "" && (moved || markerIsGone(err)) {
			w.Trail, s.latest = w.Trail[:len(w.Trail)-1], time.Time{}
			continue
		}
		if err != nil {
			return nil, false, err
		}
		if fresh, more, err := w.advance(&s, p, from.Marker, size); err != nil || !more || len(fresh) > 0 {
			return fresh, more, err
		}
		if reached[w.top().Marker] {
			return nil, false, rest.Stuck(w.call.Op)
		}
		reached[w.top().Marker] = true
	}
}

// advance moves over the page after marker until it has size new records, and marks that spot.
func (w *walk[T]) advance(s *scan, p page[T], marker string, size int) (fresh []T, more bool, err error) {
	fresh, used := p.records.Items[:0], 0
	for ; used < len(p.places) && len(fresh) < size && err == nil; used++ {
		var isNew bool
		if isNew, err = w.meet(s, p.places[used], used == 0); isNew {
			fresh = append(fresh, p.records.Items[used])
		}
	}
	if more = p.more || used < len(p.places); err == nil && !more && s.doubt {
		err = w.lost()
	}
	if err != nil || !more {
		return fresh, false, err
	}
	if w.earlier > 0 && !w.Keeps {
		w.see(w.Seen[w.earlier:])
		w.Forgot, w.Partial = true, false
	}
	switch last := p.places[used-1]; {
	case !w.shifts():
		w.push(mark{Marker: last.id})
	case used > 1:
		w.push(mark{Marker: p.places[used-2].id, State: last.state()})
	default:
		w.push(mark{Marker: marker, State: last.state()})
	}
	return fresh, true, nil
}

// meet passes a record if it is new.
func (w *walk[T]) meet(s *scan, at place, leadsPage bool) (isNew bool, err error) {
	switch {
	case !w.behind(at, s.latest):
	case !s.direct:
		return false, w.lost()
	case w.Forgot && leadsPage:
		return false, rest.Stuck(w.call.Op)
	default: // the list is not in order of creation after all
		if w.Untimed = true; w.Forgot || w.Partial {
			w.losePast()
		}
	}
	if w.timed(at) {
		s.latest = at.created
	}
	placed := w.timed(at) && !w.At.IsZero() && !at.created.Equal(w.At) // by its time alone
	seen := !placed && w.index[fingerprint(at.id)]
	switch {
	case seen || w.behind(at, w.At):
		if s.doubt {
			w.Trail = nil // its marks may lie among the doubtful
		}
		s.proven, s.doubt = s.proven || seen, false
	case !s.proven && !placed && (w.Partial || !w.timed(at) && w.skips() && !w.sorted()):
		s.doubt = true
	case s.doubt:
		return false, w.lost()
	default:
		w.pass(at)
		s.proven, isNew = true, true
	}
	return isNew, nil
}

// behind reports whether its creation time puts a record before those of time t.
func (w *walk[T]) behind(at place, t time.Time) bool {
	return w.timed(at) && !t.IsZero() && !at.created.Equal(t) && at.created.Before(t) == w.ascending
}

// addStrays ends a list whose records can move. It looks, in the default order,
// for those that slipped behind the walk before it reached them.
func (w *walk[T]) addStrays(ctx context.Context, records []T) ([]T, bool, error) {
	var sum uint64
	for record, err := range w.whole("sort_key", "sort_dir").pager().All(ctx) {
		switch at := w.place(&record); {
		case err != nil:
			return nil, false, err
		case !w.existed(at):
		case w.Partial || w.index[fingerprint(at.id)]:
			sum += fingerprint(at.id)
		case len(records) == pageSize(w.call.Query):
			return records, true, nil
		default:
			w.pass(at)
			records = append(records, record)
		}
	}
	if w.Partial && sum != w.Sum {
		return nil, false, w.lost()
	}
	return records, false, nil
}

func markerIsGone(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.Is(snapsdk.ErrNotFound) || e.Code == "EVS.1024")
}

func (w *walk[T]) lost() error {
	return &snapsdk.Error{Op: w.call.Op,
		Message: "the list changed, and what is left does not prove which records were yielded; list again, by All or in the default order"}
}
