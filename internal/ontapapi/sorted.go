package ontapapi

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"net/url"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// sortedWalk is a walk with order_by. ONTAP does not say how such a list resumes,
// and a rename or a deletion may shift records across the end of a page. So one of
// several pages is checked against the same list in the default order.
type sortedWalk[T any] struct {
	*walk[T]
	// sum adds up the ids yielded. It is all that a cursor keeps of them.
	sum uint64
	// seen counts each id yielded, and is nil after a cursor. owed does the same for the whole list, as it was early on.
	seen, owed map[uint64]int
}

// sortedCursor is the text of a version 2 cursor: the sum, then the link.
const sortedCursor = "%016x%s"

func (w *sortedWalk[T]) Position() listing.Position {
	return listing.Position{Version: 2, Text: fmt.Sprintf(sortedCursor, w.sum, w.next.Link)}
}

func (w *sortedWalk[T]) Next(ctx context.Context, buffer []T) (records []T, more bool, err error) {
	first := w.next.Link == ""
	if !first && w.seen != nil && w.owed == nil {
		if w.owed, err = w.census(ctx); err != nil {
			return nil, false, err
		}
	}
	page, more, err := w.overlapping(ctx, buffer)
	if err != nil {
		return nil, false, err
	}
	records = page[:0]
	for i, id := range w.ids {
		if w.seen[id] > 0 && id != 0 && !first && w.owed[id] <= 1 {
			continue
		}
		if records, w.sum = append(records, page[i]), w.sum+id+1; w.seen != nil {
			w.seen[id]++
		}
	}
	if len(records) > 0 && w.knowsYielded() {
		clear(w.visited) // a loop would bring no new record
	}
	if !more && !first {
		err = w.check(ctx)
	}
	return records, more, err
}

// overlapping reads the next page. Deletions move records to lower offsets, so a link
// that resumes by offset is taken back until its page starts with a record already yielded.
func (w *sortedWalk[T]) overlapping(ctx context.Context, buffer []T) (page []T, more bool, err error) {
	link, offset := w.next.Link, offsetOf(w.next.Link)
	size, _ := strconv.Atoi(w.next.Query.Get("max_records"))
	if offset <= 0 || size <= 0 || !w.knowsYielded() {
		return w.walk.Next(ctx, buffer)
	}
	for back := 1; ; back = 2*back + size {
		try := w.list.walk(w.next)
		try.identifies = true
		try.next.Link = withParameter(withParameter(link, "offset", strconv.Itoa(max(offset-back, 0))), "max_records", strconv.Itoa(size+1))
		if page, more, err = try.Next(ctx, buffer); err != nil {
			return nil, false, err
		}
		switch {
		case back == 1 && more && offsetOf(try.next.Link) <= offset && (len(page) == 0 || w.seen[try.ids[0]] > 0):
			return w.walk.Next(ctx, buffer) // the page had no room for more than the overlap
		case back >= offset || len(page) > 0 && w.seen[try.ids[0]] > 0:
			visit := maphash.String(linkSeed, fmt.Sprint(link, try.ids)) // after deletions a link alone comes again
			if w.visited[visit] {
				return nil, false, listing.Stuck(w.call.Op)
			}
			w.next, w.ids, w.visited[visit] = try.next, try.ids, true
			return page, more, nil
		}
	}
}

// knowsYielded is false after a cursor, and once a record came without a UUID.
func (w *sortedWalk[T]) knowsYielded() bool { return w.seen != nil && w.seen[0] == 0 }

func offsetOf(link string) int {
	_, query, _ := strings.Cut(link, "?")
	values, _ := url.ParseQuery(query)
	offset, _ := strconv.Atoi(values.Get("offset"))
	return offset
}

// check fails if a record that lasted may have been missed.
func (w *sortedWalk[T]) check(ctx context.Context) error {
	for id, n := range w.owed {
		if w.seen[id] >= n {
			delete(w.owed, id)
		}
	}
	if w.seen != nil && len(w.owed) == 0 {
		return nil
	}
	present, err := w.census(ctx)
	missed, sum := false, uint64(0)
	for id, n := range present {
		missed = missed || w.seen[id] < min(n, w.owed[id])
		for range n {
			sum += id + 1
		}
	}
	if err == nil && (missed || w.seen == nil && sum != w.sum) {
		err = &snapsdk.Error{Op: w.call.Op,
			Message: "the list changed between its pages, which can hide records when it is sorted; list again without OrderBy, or Collect before you change it"}
	}
	return err
}

// census counts the ids of the list in the default order, in which records keep their places.
func (w *sortedWalk[T]) census(ctx context.Context) (map[uint64]int, error) {
	call := w.next
	call.Link = ""
	call.Set("max_records", defaultPageSize) // copies the query
	call.Query.Del("order_by")
	unsorted, counts := w.list.walk(call), map[uint64]int{}
	unsorted.identifies = true
	var buffer []T
	for more := true; more; {
		var err error
		if buffer, more, err = unsorted.Next(ctx, buffer); err != nil {
			return nil, err
		}
		for _, id := range unsorted.ids {
			counts[id]++
		}
	}
	return counts, nil
}

// key is what identifies a record. A clone's snapshot has the same UUID as its parent's.
type key struct {
	UUID   string   `json:"uuid"`
	Volume wire.Raw `json:"volume"` // a list that we do not model may hold anything here
}

// id is 0 for a record without a UUID. Such records can only be counted.
func (k key) id() uint64 {
	if k.UUID == "" {
		return 0
	}
	var volume key
	_ = wire.Unmarshal(k.Volume, &volume)
	sum := sha256.Sum256([]byte(k.UUID + "/" + volume.UUID))
	return binary.BigEndian.Uint64(sum[:])
}

// identifying is a decoder that also notes each record's id.
func (w *walk[T]) identifying(record *T, r *wire.Reader) {
	var k key
	raw := r.Raw()
	r.Within(raw, func() { w.decode(record, r) })
	r.Within(raw, func() { wire.Standard(&k, r) })
	w.ids = append(w.ids, k.id())
}
