package paging

import (
	"context"
	"errors"
	"slices"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Of returns a list of the given items, in one page.
func Of[T any](items ...T) *Pager[T] {
	items = slices.Clone(items)
	return From(func(_ context.Context, cursor string) (Page[T], error) {
		if cursor != "" {
			return Page[T]{}, rest.Invalid(stubOp, errors.New("the cursor belongs to another list; this one has a single page"))
		}
		return Page[T]{Items: slices.Clone(items)}, nil
	})
}

// From returns a list whose pages come from fetch. The first page's cursor is
// "", and each other's is the Next of the page before. Cursors and errors pass
// through unchanged. [Pager.All] calls fetch on another goroutine, a page ahead.
func From[T any](fetch func(ctx context.Context, cursor string) (Page[T], error)) *Pager[T] {
	if fetch == nil {
		return Of[T]()
	}
	return listing.Hold[T](new(Pager[T]), stub[T](fetch))
}

const stubOp = "List"

type stub[T any] func(ctx context.Context, cursor string) (Page[T], error)

func (stub[T]) Op() string                                    { return stubOp }
func (stub[T]) Identity(context.Context, int) (string, error) { return "", nil }

func (s stub[T]) Iterate(from listing.Position) (listing.Iterator[T], error) {
	return &stubIterator[T]{s, from.Text, map[string]bool{}}, nil
}

func (s stub[T]) Count(ctx context.Context) (int, error) {
	all, err := From(s).Collect(ctx)
	return len(all), err
}

type stubIterator[T any] struct {
	fetch   stub[T]
	cursor  string
	visited map[string]bool
}

func (it *stubIterator[T]) Position() listing.Position { return listing.Position{Text: it.cursor} }

func (it *stubIterator[T]) Next(ctx context.Context, buffer []T) ([]T, bool, error) {
	if ctx.Err() != nil {
		return nil, false, &snapsdk.Error{Op: stubOp, Err: rest.Stopped(ctx)}
	}
	page, err := it.fetch(ctx, it.cursor)
	if err == nil && it.visited[page.Next] {
		err = listing.NoProgress(stubOp)
	}
	it.cursor, it.visited[page.Next] = page.Next, true
	return append(buffer, page.Items...), page.Next != "", err // a copy, since fetch may use its slice again
}
