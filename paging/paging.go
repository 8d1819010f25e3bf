// Package paging walks the lists of both services through one type, [Pager].
//
// A walk is lazy, complete and flat in memory. Each page is read whole, and its
// connection released, before a record is yielded, so the body of a loop may be
// slow or may call the client. A list that stops advancing is an error, never an end.
package paging

import (
	"context"
	"hash/maphash"
	"iter"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/source"
)

// Pager is a list that has not been read yet; the clients' List methods return
// one. It keeps no position, so it can be walked again, and concurrently.
type Pager[T any] source.Handle[T]

// Page is one page of a list.
type Page[T any] struct {
	// Items may be empty although more pages follow.
	Items []T
	// Next is the cursor of the following page, or "" at the end. It is opaque,
	// holds no credential or host, and opens in every later release.
	Next string
}

func (p *Pager[T]) source() source.List[T] { return (*source.Handle[T])(p).List() }

// All yields every record. On failure it yields one error and stops. While a
// page is being yielded the next is fetched; leaving the loop stops that too.
func (p *Pager[T]) All(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var zero T
		if err := p.walk(ctx, yield); err != nil {
			yield(zero, err)
		}
	}
}

type fetched[T any] struct {
	items []T
	next  string
	err   error
}

func (p *Pager[T]) walk(ctx context.Context, yield func(T, error) bool) error {
	fetch := p.fetcher()
	page := fetch(ctx, "", nil)

	// The channel has no buffer, so the fetcher is never more than one page ahead.
	ahead := make(chan fetched[T])
	if page.err == nil && page.next != "" {
		aheadCtx, cancel := context.WithCancel(ctx)
		go func(last fetched[T]) {
			defer close(ahead)
			// Two buffers take turns: once a page is taken, the one before it has been yielded.
			for spare := make([]T, 0, len(last.items)); last.err == nil && last.next != ""; {
				last, spare = fetch(aheadCtx, last.next, spare), last.items[:0]
				ahead <- last
			}
		}(page)
		defer func() {
			cancel()
			for range ahead { // lets the fetcher meet the cancellation, and waits for its end
			}
		}()
	}

	for ; page.err == nil; page = <-ahead {
		for i := range page.items {
			if ctx.Err() != nil {
				return &snapsdk.Error{Op: p.source().Op(), Err: rest.Stopped(ctx)}
			}
			if !yield(page.items[i], nil) {
				return nil
			}
		}
		if page.next == "" {
			return nil
		}
	}
	return page.err
}

// fetcher returns the fetch function of one walk. It withholds a page that
// leads back to an earlier one, since its records are probably repeats.
func (p *Pager[T]) fetcher() func(ctx context.Context, position string, buffer []T) fetched[T] {
	seed, visited := maphash.MakeSeed(), map[uint64]bool{}
	return func(ctx context.Context, position string, buffer []T) fetched[T] {
		visited[maphash.String(seed, position)] = true
		items, next, err := p.source().Fetch(ctx, position, buffer)
		if err == nil && next != "" && visited[maphash.String(seed, next)] {
			err = source.Stuck(p.source().Op())
		}
		return fetched[T]{items, next, err}
	}
}

// Collect returns every record. On failure it returns none, so that part of a
// list cannot be taken for the whole.
func (p *Pager[T]) Collect(ctx context.Context) ([]T, error) {
	var earlier []packed[T]
	var buffer []T
	fetch := p.fetcher()
	for position, total := "", 0; ; {
		page := fetch(ctx, position, buffer)
		if page.err != nil {
			return nil, page.err
		}
		if total += len(page.items); page.next != "" {
			earlier, position, buffer = append(earlier, pack(page.items)), page.next, page.items[:0]
			continue
		}
		all := make([]T, 0, total)
		for _, packedPage := range earlier {
			all = packedPage.appendTo(all)
		}
		return append(all, page.items...), nil
	}
}

// Page returns the page at cursor; "" is the first. Another process can resume
// from [Page.Next] if it makes the same list with the same filters and order.
// A cursor of another list, or a damaged one, gives [snapsdk.ErrInvalid].
func (p *Pager[T]) Page(ctx context.Context, cursor string) (Page[T], error) {
	list, position := p.source(), ""
	if cursor != "" {
		var err error
		if position, err = openCursor(list.Identity(), cursor); err == nil {
			err = list.CheckPosition(position)
		}
		if err != nil {
			return Page[T]{}, rest.Invalid(list.Op(), err)
		}
	}
	page := p.fetcher()(ctx, position, nil)
	if page.err != nil {
		return Page[T]{}, page.err
	}
	if page.next == "" {
		return Page[T]{Items: page.items}, nil
	}
	return Page[T]{Items: page.items, Next: sealCursor(list.Identity(), page.next)}, nil
}

// Count returns the number of records, without fetching them where the service can.
func (p *Pager[T]) Count(ctx context.Context) (int, error) { return p.source().Count(ctx) }
