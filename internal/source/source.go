// Package source is the contract between paging and the services' lists.
package source

import (
	"context"
	"fmt"
	"iter"

	"github.com/snapsdk/snapsdk"
)

// List reads one list a page at a time. A position is the service's own way to
// say where a page starts; it ends up in stored cursors.
type List[T any] interface {
	// Op names the operation, for errors.
	Op() string
	// Identity tells this list from others.
	Identity() string
	// Fetch reads the page at position, "" being the first, into buffer's
	// capacity. It returns the next position, or "" at the end.
	Fetch(ctx context.Context, position string, buffer []T) (items []T, next string, err error)
	// CheckPosition vets a position that came from a cursor.
	CheckPosition(position string) error
	// Count counts the records.
	Count(ctx context.Context) (int, error)
}

// Handle converts to a paging.Pager, which thus needs no exported constructor.
type Handle[T any] struct{ list List[T] }

// NewHandle wraps list.
func NewHandle[T any](list List[T]) *Handle[T] { return &Handle[T]{list} }

// List returns the wrapped list.
func (h *Handle[T]) List() List[T] { return h.list }

// Stuck is the error of a list that does not advance.
func Stuck(op string) error {
	return &snapsdk.Error{Op: op, Message: "the list does not advance: a page leads back to one already read"}
}

// One returns the only record that matches. What describes it, as in `volume "db"`.
func One[T any](op, what string, records iter.Seq2[T, error], matches func(T) bool) (T, error) {
	var found, zero T
	count := 0
	for record, err := range records {
		if err != nil {
			return zero, err
		}
		if matches(record) {
			found = record
			count++
		}
	}
	switch count {
	case 0:
		return zero, &snapsdk.Error{Op: op, Kind: snapsdk.ErrNotFound, Message: "there is no " + what}
	case 1:
		return found, nil
	}
	return zero, &snapsdk.Error{Op: op, Kind: snapsdk.ErrAmbiguous,
		Message: fmt.Sprintf("%d records match %s; narrow the search or use an id", count, what)}
}
