package ontapapi

import (
	"context"
	"fmt"
	"hash/maphash"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk/internal/listing"
)

// sortedWalk iterates over a list with order_by. ONTAP does not say how such a
// list resumes. If it is by offset, a creation moves records onto the next page
// again, and a deletion moves others back onto a page already read.
type sortedWalk[T any] struct {
	*walk[T]
	// seen holds the ids yielded, and recent the last few, which are all that a cursor keeps.
	seen   map[uint64]bool
	recent []uint64
	// partial says that seen lacks some records: after a cursor, or once one came without a UUID.
	partial bool
}

func newSortedWalk[T any](w *walk[T], recent []uint64) *sortedWalk[T] {
	w.identifies = true
	sorted := &sortedWalk[T]{walk: w, seen: map[uint64]bool{}, partial: w.next.Link != ""}
	sorted.remember(recent)
	return sorted
}

func (w *sortedWalk[T]) Position() listing.Position { return sortedPosition(w.next.Link, w.recent) }

func (w *sortedWalk[T]) Next(ctx context.Context, buffer []T) ([]T, bool, error) {
	page, more, err := w.readOverlapping(ctx, buffer)
	if err != nil {
		return nil, false, err
	}
	start := 0
	if w.partial && len(w.recent) > 0 {
		// If the recent records come again in a row, those before them were yielded too.
		if i := slices.Index(w.ids, w.recent[0]); i > 0 && slices.Equal(w.ids[i:min(i+len(w.recent), len(w.ids))], w.recent) {
			start = i
		}
	}
	records, ids := page[:0], w.ids[:0]
	for i := start; i < len(page); i++ {
		if !w.seen[w.ids[i]] {
			records, ids = append(records, page[i]), append(ids, w.ids[i])
		}
	}
	if w.remember(ids); len(ids) > 0 && !w.partial {
		clear(w.visited) // deletions can bring a link back, but a loop brings no new record
	}
	return records, more, nil
}

func (w *sortedWalk[T]) remember(ids []uint64) {
	for _, id := range ids {
		if id == noID {
			w.partial = true
			continue
		}
		w.seen[id], w.recent = true, append(w.recent, id)
	}
	w.recent = w.recent[max(len(w.recent)-idsInCursor, 0):]
}

// readOverlapping reads the next page. If the link resumes by offset, it lowers
// the offset until the page starts with a record already yielded.
func (w *sortedWalk[T]) readOverlapping(ctx context.Context, buffer []T) (page []T, more bool, err error) {
	link, offset := w.next.Link, offsetOf(w.next.Link)
	size, _ := strconv.Atoi(w.next.Query.Get("max_records"))
	if offset <= 0 || size <= 0 || w.partial {
		return w.walk.Next(ctx, buffer)
	}
	for back := 1; ; back = 2*back + size {
		attempt := w.list.walk(w.next)
		attempt.identifies = true
		attempt.next.Link = withParameter(withParameter(link, "offset", strconv.Itoa(max(offset-back, 0))), "max_records", strconv.Itoa(size+1))
		if page, more, err = attempt.Next(ctx, buffer); err != nil {
			return nil, false, err
		}
		switch overlaps := len(page) > 0 && w.seen[attempt.ids[0]]; {
		case back == 1 && more && offsetOf(attempt.next.Link) <= offset && (len(page) == 0 || overlaps):
			return w.walk.Next(ctx, buffer) // the page had no room for more than the overlap
		case back >= offset || overlaps:
			visit := maphash.String(linkSeed, fmt.Sprint(link, attempt.ids)) // after deletions a link alone comes again
			if w.visited[visit] {
				return nil, false, listing.Stuck(w.call.Op)
			}
			w.next, w.ids, w.visited[visit] = attempt.next, attempt.ids, true
			return page, more, nil
		}
	}
}

func offsetOf(link string) int {
	_, query, _ := strings.Cut(link, "?")
	values, _ := url.ParseQuery(query)
	offset, _ := strconv.Atoi(values.Get("offset"))
	return offset
}
