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

// iterator is one pass over a list. It never compares names or ids, whose order is the
// database's own. When a mark fails it steps back to an earlier one, and reads on
// over the records that its position shows it to have passed.
type iterator[T any] struct {
	*list[T]
	position
	begun bool
	// startsAfter, if set, finds the last record of a sorted version 1 cursor.
	startsAfter func(sortKey) bool
}

func (it *iterator[T]) Next(ctx context.Context, buffer []T) ([]T, bool, error) {
	records, more, err := it.nextPage(ctx, buffer)
	if it.exactName != "" {
		records = slices.DeleteFunc(records, func(record T) bool { return it.sortKey(&record).name != it.exactName })
	}
	return records, more, err
}

func (it *iterator[T]) nextPage(ctx context.Context, buffer []T) ([]T, bool, error) {
	if !it.begun {
		it.begun = true
		return it.begin(ctx, buffer)
	}
	if it.startsAfter != nil {
		if err := it.skipUntil(ctx, it.startsAfter); err != nil {
			return nil, false, err
		}
	}
	size := pageSize(it.call.Query)
	records, more, err := it.resume(ctx, buffer, size)
	if err != nil || more || !it.sorted() || it.FinalPass {
		return records, more, err
	}
	// A record can slip behind the iterator of a sorted list. In the default order it keeps its place.
	if it.FinalPass, it.Trail = true, nil; len(records) == size {
		return records, true, nil
	}
	missed, more, err := it.resume(ctx, nil, size-len(records))
	return append(records, missed...), more, err
}

func (it *iterator[T]) begin(ctx context.Context, buffer []T) ([]T, bool, error) {
	p, err := it.read(ctx, it.call, buffer)
	if err != nil || !p.more {
		return p.records.Items, false, err
	}
	if it.sorted() {
		newest, err := it.read(ctx, it.unsorted().after("", 1), nil)
		if err != nil {
			return nil, false, err
		}
		if len(newest.keys) > 0 {
			it.Newest = newest.keys[0].created
		}
	} else {
		it.At = p.keys[0].created
	}
	it.Partial = it.skips()
	records, _, err := it.take(p, "", len(p.keys), false)
	// Where times cannot tell the skipped records from those to come, their ids must.
	if err == nil && it.Partial && (it.sorted() || !it.Keeps) {
		it.Partial, it.Trimmed = false, !it.sorted()
		err = it.skipUntil(ctx, func(at sortKey) bool {
			return slices.ContainsFunc(p.keys, func(first sortKey) bool { return it.unmoved(first, at) })
		})
	}
	return records, true, err
}

// skipUntil skips the records that precede the first one to be found.
func (it *iterator[T]) skipUntil(ctx context.Context, found func(sortKey) bool) error {
	for record, err := range listing.Hold[T](new(paging.Pager[T]), it.fromStart()).All(ctx) {
		at := it.sortKey(&record)
		if err != nil || found(at) {
			return err
		}
		if !it.before(at.created, it.At) {
			it.seen[fingerprint(at.id)] = true
		}
	}
	return it.errLostPosition()
}

// resume reads on from the latest mark that holds, until it meets new records.
func (it *iterator[T]) resume(ctx context.Context, buffer []T, size int) ([]T, bool, error) {
	source, limit := it.list, size
	if it.FinalPass {
		source, limit = it.unsorted(), maxPageSize
	} else if it.sorted() {
		limit++ // for the record that shows that the marker has not moved
	}
	steppedBack, reached := false, map[mark]bool{}
	for ; ; limit = min(2*limit, maxPageSize) {
		from := it.top()
		p, err := it.read(ctx, source.after(from.Marker, limit), buffer)
		moved := err == nil && from.State != 0 && !slices.ContainsFunc(p.keys, func(at sortKey) bool { return at.state() == from.State })
		if from.Marker != "" && (moved || markerIsGone(err)) {
			it.Trail, steppedBack = it.Trail[:len(it.Trail)-1], true
			continue
		}
		if err != nil {
			return nil, false, err
		}
		if fresh, more, err := it.take(p, from.Marker, size, steppedBack); err != nil || !more || len(fresh) > 0 {
			return fresh, more, err
		}
		to := mark{Marker: it.top().Marker, State: it.top().State}
		if reached[to] {
			return nil, false, listing.NoProgress(it.call.Op)
		}
		reached[to], buffer = true, p.records.Items
	}
}

// take moves over the page after marker until it has size new records, and marks that spot.
func (it *iterator[T]) take(p page[T], marker string, size int, steppedBack bool) (fresh []T, more bool, err error) {
	if !steppedBack && it.Trimmed && len(p.keys) > 0 && it.before(p.keys[0].created, it.At) {
		return nil, false, listing.NoProgress(it.call.Op)
	}
	it.checkOrder(p.keys, steppedBack)
	fresh, used := p.records.Items[:0], 0
	for ; used < len(p.keys) && len(fresh) < size; used++ {
		at := p.keys[used]
		switch id := fingerprint(at.id); {
		case it.seen[id] || it.before(at.created, it.At):
		case it.FinalPass && !it.Newest.IsZero() && at.created.After(it.Newest): // not owed, and it would come out of order
		case steppedBack && it.mayHavePassed(at):
			return nil, false, it.errLostPosition()
		default:
			it.seen[id], fresh = true, append(fresh, p.records.Items[used])
		}
	}
	if !p.more && used == len(p.keys) {
		return fresh, false, nil
	}
	it.trimSeen(p.keys[:used])
	switch last := p.keys[used-1]; {
	case !it.sorted() || it.FinalPass:
		it.push(mark{Marker: last.id})
	case used > 1:
		it.push(mark{Marker: p.keys[used-2].id, State: last.state()})
	default:
		it.push(mark{Marker: marker, State: last.state()})
	}
	return fresh, true, nil
}

// mayHavePassed reports whether a record that the iterator does not know could lie behind it all the same.
func (it *iterator[T]) mayHavePassed(at sortKey) bool {
	return it.Partial && !it.before(it.At, at.created) || at.created.IsZero() && it.skips() && !it.sorted()
}

// checkOrder stops the iterator from going by creation times if a page lacks them, or is not in their order.
func (it *iterator[T]) checkOrder(keys []sortKey, steppedBack bool) {
	latest := it.At
	if steppedBack {
		latest = time.Time{}
	}
	for _, at := range keys {
		switch {
		case at.created.IsZero():
			it.Keeps = true
		case it.before(at.created, latest):
			it.At, it.Keeps, it.Partial = time.Time{}, true, it.Partial || it.Trimmed
		default:
			latest = at.created
		}
	}
}

// trimSeen moves At to the last of the records just passed, and drops the ids from before it.
func (it *iterator[T]) trimSeen(passed []sortKey) {
	last := passed[len(passed)-1].created
	if it.Keeps || !it.before(it.At, last) {
		return
	}
	it.At, it.Trimmed, it.Partial = last, true, false
	clear(it.seen)
	for _, at := range passed {
		if at.created.Equal(last) {
			it.seen[fingerprint(at.id)] = true
		}
	}
}

// before reports whether the list has records of one creation time before those of another.
func (it *iterator[T]) before(a, b time.Time) bool {
	return !a.IsZero() && !b.IsZero() && !a.Equal(b) && a.Before(b) == it.ascending
}

func markerIsGone(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.Is(snapsdk.ErrNotFound) || e.Code == "EVS.1024")
}

func (it *iterator[T]) errLostPosition() error {
	return &snapsdk.Error{Op: it.call.Op,
		Message: "the record that the next page starts from was deleted or moved, and the remaining ones do not show where to go on; list again"}
}
