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

// sortedIterator iterates over a list with order_by. ONTAP does not say how such a
// list resumes. If it is by offset, a creation moves records onto the next page
// again, and a deletion moves others back onto a page already read.
type sortedIterator[T any] struct {
	*iterator[T]
	// seen holds the ids yielded, and recent the last few, which are all that a cursor keeps.
	seen   map[uint64]bool
	recent []uint64
	// partial says that seen lacks some records: after a cursor, or once one came without a UUID.
	partial bool
}

func newSortedIterator[T any](it *iterator[T], recent []uint64) *sortedIterator[T] {
	it.recordsIDs = true
	sorted := &sortedIterator[T]{iterator: it, seen: map[uint64]bool{}, partial: it.next.Link != ""}
	sorted.remember(recent)
	return sorted
}

func (it *sortedIterator[T]) Position() listing.Position {
	return sortedPosition(it.next.Link, it.recent)
}

func (it *sortedIterator[T]) Next(ctx context.Context, buffer []T) ([]T, bool, error) {
	page, more, err := it.readOverlapping(ctx, buffer)
	if err != nil {
		return nil, false, err
	}
	start := 0
	if it.partial && len(it.recent) > 0 {
		// If the recent records come again in a row, those before them were yielded too.
		if i := slices.Index(it.ids, it.recent[0]); i > 0 && slices.Equal(it.ids[i:min(i+len(it.recent), len(it.ids))], it.recent) {
			start = i
		}
	}
	records, ids := page[:0], it.ids[:0]
	for i := start; i < len(page); i++ {
		if !it.seen[it.ids[i]] {
			records, ids = append(records, page[i]), append(ids, it.ids[i])
		}
	}
	if it.remember(ids); len(ids) > 0 && !it.partial {
		clear(it.visited) // deletions can bring a link back, but a loop brings no new record
	}
	return records, more, nil
}

func (it *sortedIterator[T]) remember(ids []uint64) {
	for _, id := range ids {
		if id == noID {
			it.partial = true
			continue
		}
		it.seen[id], it.recent = true, append(it.recent, id)
	}
	it.recent = it.recent[max(len(it.recent)-idsInCursor, 0):]
}

// readOverlapping reads the next page. If the link resumes by offset, it lowers
// the offset until the page starts with a record already yielded.
func (it *sortedIterator[T]) readOverlapping(ctx context.Context, buffer []T) (page []T, more bool, err error) {
	link, offset := it.next.Link, offsetOf(it.next.Link)
	size, _ := strconv.Atoi(it.next.Query.Get("max_records"))
	if offset <= 0 || size <= 0 || it.partial {
		return it.iterator.Next(ctx, buffer)
	}
	for back := 1; ; back = 2*back + size {
		attempt := it.newIterator(it.next)
		attempt.recordsIDs = true
		attempt.next.Link = withParameter(withParameter(link, "offset", strconv.Itoa(max(offset-back, 0))), "max_records", strconv.Itoa(size+1))
		if page, more, err = attempt.Next(ctx, buffer); err != nil {
			return nil, false, err
		}
		switch overlaps := len(page) > 0 && it.seen[attempt.ids[0]]; {
		case back == 1 && more && offsetOf(attempt.next.Link) <= offset && (len(page) == 0 || overlaps):
			return it.iterator.Next(ctx, buffer) // the page had no room for more than the overlap
		case back >= offset || overlaps:
			visit := maphash.String(linkSeed, fmt.Sprint(link, attempt.ids)) // after deletions a link alone comes again
			if it.visited[visit] {
				return nil, false, listing.NoProgress(it.call.Op)
			}
			it.next, it.ids, it.visited[visit] = attempt.next, attempt.ids, true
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
