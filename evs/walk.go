package evs

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/paging"
)

// walk is one pass over a list. It never compares names or ids, whose order is the
// database's own. When a mark fails it steps back to an earlier one, and reads on
// over the records that its position shows it to have passed.
type walk[T any] struct {
	*list[T]
	position
	begun bool
	// startsAfter, if set, finds the last record of a sorted version 1 cursor.
	startsAfter func(place) bool
}

func (w *walk[T]) Next(ctx context.Context, buffer []T) ([]T, bool, error) {
	records, more, err := w.nextPage(ctx, buffer)
	if w.exactName != "" {
		records = slices.DeleteFunc(records, func(record T) bool { return w.place(&record).name != w.exactName })
	}
	return records, more, err
}

func (w *walk[T]) nextPage(ctx context.Context, buffer []T) ([]T, bool, error) {
	if !w.begun {
		w.begun = true
		return w.begin(ctx, buffer)
	}
	if w.startsAfter != nil {
		if err := w.passUntil(ctx, w.startsAfter); err != nil {
			return nil, false, err
		}
	}
	size := pageSize(w.call.Query)
	records, more, err := w.resume(ctx, buffer, size)
	if err != nil || more || !w.sorted() || w.Sweeping {
		return records, more, err
	}
	// A record can slip behind a sorted walk. In the default order it keeps its place.
	if w.Sweeping, w.Trail = true, nil; len(records) == size {
		return records, true, nil
	}
	missed, more, err := w.resume(ctx, nil, size-len(records))
	return append(records, missed...), more, err
}

func (w *walk[T]) begin(ctx context.Context, buffer []T) ([]T, bool, error) {
	p, err := w.read(ctx, w.call, buffer)
	if err != nil || !p.more {
		return p.records.Items, false, err
	}
	if w.sorted() {
		newest, err := w.read(ctx, w.unsorted().after("", 1), nil)
		if err != nil {
			return nil, false, err
		}
		if len(newest.places) > 0 {
			w.Newest = newest.places[0].created
		}
	} else {
		w.At = p.places[0].created
	}
	w.Partial = w.skips()
	records, _, err := w.take(p, "", len(p.places), false)
	// Where times cannot tell the skipped records from those to come, their ids must.
	if err == nil && w.Partial && (w.sorted() || !w.Keeps) {
		w.Partial, w.Forgot = false, !w.sorted()
		err = w.passUntil(ctx, func(at place) bool {
			return slices.ContainsFunc(p.places, func(first place) bool { return w.samePlace(first, at) })
		})
	}
	return records, true, err
}

// passUntil passes the records that precede the first one to be found.
func (w *walk[T]) passUntil(ctx context.Context, found func(place) bool) error {
	for record, err := range listing.Hold[T](new(paging.Pager[T]), w.whole()).All(ctx) {
		at := w.place(&record)
		if err != nil || found(at) {
			return err
		}
		if !w.before(at.created, w.At) {
			w.seen[fingerprint(at.id)] = true
		}
	}
	return w.lost()
}

// resume reads on from the latest mark that holds, until it meets new records.
func (w *walk[T]) resume(ctx context.Context, buffer []T, size int) ([]T, bool, error) {
	source, limit := w.list, size
	if w.Sweeping {
		source, limit = w.unsorted(), maxPageSize
	} else if w.sorted() {
		limit++ // for the record that vouches for the marker
	}
	steppedBack, reached := false, map[mark]bool{}
	for ; ; limit = min(2*limit, maxPageSize) {
		from := w.top()
		p, err := w.read(ctx, source.after(from.Marker, limit), buffer)
		moved := err == nil && from.State != 0 && !slices.ContainsFunc(p.places, func(at place) bool { return at.state() == from.State })
		if from.Marker != "" && (moved || markerIsGone(err)) {
			w.Trail, steppedBack = w.Trail[:len(w.Trail)-1], true
			continue
		}
		if err != nil {
			return nil, false, err
		}
		if fresh, more, err := w.take(p, from.Marker, size, steppedBack); err != nil || !more || len(fresh) > 0 {
			return fresh, more, err
		}
		to := mark{Marker: w.top().Marker, State: w.top().State}
		if reached[to] {
			return nil, false, listing.Stuck(w.call.Op)
		}
		reached[to], buffer = true, p.records.Items
	}
}

// take moves over the page after marker until it has size new records, and marks that spot.
func (w *walk[T]) take(p page[T], marker string, size int, steppedBack bool) (fresh []T, more bool, err error) {
	if !steppedBack && w.Forgot && len(p.places) > 0 && w.before(p.places[0].created, w.At) {
		return nil, false, listing.Stuck(w.call.Op)
	}
	w.checkOrder(p.places, steppedBack)
	fresh, used := p.records.Items[:0], 0
	for ; used < len(p.places) && len(fresh) < size; used++ {
		at := p.places[used]
		switch id := fingerprint(at.id); {
		case w.seen[id] || w.before(at.created, w.At):
		case w.Sweeping && !w.Newest.IsZero() && at.created.After(w.Newest): // not owed, and it would come out of order
		case steppedBack && w.mayHavePassed(at):
			return nil, false, w.lost()
		default:
			w.seen[id], fresh = true, append(fresh, p.records.Items[used])
		}
	}
	if !p.more && used == len(p.places) {
		return fresh, false, nil
	}
	w.forget(p.places[:used])
	switch last := p.places[used-1]; {
	case !w.sorted() || w.Sweeping:
		w.push(mark{Marker: last.id})
	case used > 1:
		w.push(mark{Marker: p.places[used-2].id, State: last.state()})
	default:
		w.push(mark{Marker: marker, State: last.state()})
	}
	return fresh, true, nil
}

// mayHavePassed reports whether a record that the walk does not know could lie behind it all the same.
func (w *walk[T]) mayHavePassed(at place) bool {
	return w.Partial && !w.before(w.At, at.created) || at.created.IsZero() && w.skips() && !w.sorted()
}

// checkOrder stops the walk from going by creation times if a page lacks them, or is not in their order.
func (w *walk[T]) checkOrder(places []place, steppedBack bool) {
	latest := w.At
	if steppedBack {
		latest = time.Time{}
	}
	for _, at := range places {
		switch {
		case at.created.IsZero():
			w.Keeps = true
		case w.before(at.created, latest):
			w.At, w.Keeps, w.Partial = time.Time{}, true, w.Partial || w.Forgot
		default:
			latest = at.created
		}
	}
}

// forget moves At to the last of the records just passed, and drops the ids from before it.
func (w *walk[T]) forget(passed []place) {
	last := passed[len(passed)-1].created
	if w.Keeps || !w.before(w.At, last) {
		return
	}
	w.At, w.Forgot, w.Partial = last, true, false
	clear(w.seen)
	for _, at := range passed {
		if at.created.Equal(last) {
			w.seen[fingerprint(at.id)] = true
		}
	}
}

// before reports whether the list has records of one creation time before those of another.
func (w *walk[T]) before(a, b time.Time) bool {
	return !a.IsZero() && !b.IsZero() && !a.Equal(b) && a.Before(b) == w.ascending
}

func markerIsGone(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.Is(snapsdk.ErrNotFound) || e.Code == "EVS.1024")
}

func (w *walk[T]) lost() error {
	return &snapsdk.Error{Op: w.call.Op,
		Message: "the record that marked the walk's place is gone, and what is left does not prove which records were yielded; list again"}
}
