// Package paging iterates over the lists of both services through one type, [Pager].
//
//	for snap, err := range client.Snapshots.List(volumeUUID, nil).All(ctx) {
//		if err != nil {
//			return err
//		}
//		fmt.Println(snap.Name)
//	}
//
// Pages are fetched as the loop needs them. Each is read whole before its records
// are yielded, so the loop may be slow, call the client, or delete what it reads.
//
// In a list's default order, memory stays flat, and each record that exists
// throughout is yielded once, or the list fails. A sorted list remembers the ids
// that it has yielded, so as to repeat none. On ONTAP it may miss a record that
// moves in the order meanwhile, as after a rename.
//
// [Of] and [From] make lists for your own tests.
package paging

import (
	"context"
	"iter"
	"slices"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Pager is a list that has not been read yet; the clients' List methods return
// one. It keeps no position, so it can be read again, and concurrently. A zero
// or nil Pager is an empty list.
type Pager[T any] struct {
	holder
}

type holder = listing.ListHolder

// Page is one page of a list.
type Page[T any] struct {
	// Items may be empty although more pages follow.
	Items []T
	// Next is the cursor of the following page, or "" at the end. It is opaque,
	// holds no credential or host, and works with every later release of this SDK.
	Next string
}

func (p *Pager[T]) list() listing.List[T] {
	if p == nil || listing.Held[T](p.holder) == nil {
		p = Of[T]()
	}
	return listing.Held[T](p.holder)
}

// All yields every record. On failure it yields one error and stops. While a
// page is being yielded the next is fetched; leaving the loop stops that too.
func (p *Pager[T]) All(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var zero T
		if err := p.each(ctx, yield); err != nil {
			yield(zero, err)
		}
	}
}

type fetched[T any] struct {
	items []T
	more  bool
	err   error
}

func (p *Pager[T]) each(ctx context.Context, yield func(T, error) bool) error {
	it, err := p.list().Iterate(listing.Position{})
	if err != nil {
		return err
	}
	var page fetched[T]
	page.items, page.more, page.err = it.Next(ctx, nil)

	// The channel has no buffer, so the fetcher is never more than one page ahead.
	ahead := make(chan fetched[T])
	if page.err == nil && page.more {
		aheadCtx, cancel := context.WithCancel(ctx)
		go func(last fetched[T]) {
			defer close(ahead)
			// Two buffers take turns: once a page is taken, the one before it has been yielded.
			for spare := make([]T, 0, len(last.items)); last.err == nil && last.more; ahead <- last {
				taken := last.items[:0]
				last.items, last.more, last.err = it.Next(aheadCtx, spare)
				spare = taken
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
				return &snapsdk.Error{Op: p.list().Op(), Err: rest.Stopped(ctx)}
			}
			if !yield(page.items[i], nil) {
				return nil
			}
		}
		if !page.more {
			return nil
		}
	}
	return page.err
}

// Collect returns every record. On failure it returns none, so that part of a
// list cannot be taken for the whole.
func (p *Pager[T]) Collect(ctx context.Context) ([]T, error) {
	it, err := p.list().Iterate(listing.Position{})
	if err != nil {
		return nil, err
	}
	var pages [][]T
	for more := true; more; {
		var items []T
		if items, more, err = it.Next(ctx, nil); err != nil {
			return nil, err
		}
		pages = append(pages, items)
	}
	if len(pages) == 1 && pages[0] != nil {
		return pages[0], nil
	}
	all := slices.Concat(pages...)
	if all == nil {
		all = []T{} // which is [] in JSON
	}
	return all, nil
}

// Page returns the page at cursor; "" is the first. Another process can resume
// from [Page.Next] if it makes the same list with the same filters and order.
// A cursor of another list, or a damaged one, gives [snapsdk.ErrInvalid].
//
// Between two calls on a sorted ONTAP list, a deletion can make it miss a record,
// and more than a page of new records can make it repeat some. To avoid both, use
// [Pager.All], or leave the list in its default order.
func (p *Pager[T]) Page(ctx context.Context, cursor string) (Page[T], error) {
	list := p.list()
	if fetch, ok := list.(stub[T]); ok {
		return fetch(ctx, cursor)
	}
	from, err := decodeCursor(ctx, list, cursor)
	if err != nil {
		return Page[T]{}, err
	}
	it, err := list.Iterate(from)
	if err != nil {
		return Page[T]{}, err
	}
	items, more, err := it.Next(ctx, nil)
	next := ""
	if err == nil && more {
		next, err = encodeCursor(ctx, list, it.Position())
	}
	if err != nil {
		return Page[T]{}, err
	}
	return Page[T]{Items: items, Next: next}, nil
}

// Count returns the number of records, without fetching them where the service can.
func (p *Pager[T]) Count(ctx context.Context) (int, error) { return p.list().Count(ctx) }
