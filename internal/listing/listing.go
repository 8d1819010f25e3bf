// Package listing is the contract between the services' lists and package paging.
package listing

import (
	"context"
	"fmt"
	"iter"

	"github.com/snapsdk/snapsdk"
)

// List is a service's side of a paging.Pager.
type List[T any] interface {
	// Op names the operation, for errors.
	Op() string
	// Identity tells this list from others, in a cursor of the given version.
	Identity(ctx context.Context, version int) (string, error)
	// Iterate starts at a position, the zero one being the list's start. It does no I/O.
	Iterate(from Position) (Iterator[T], error)
	Count(ctx context.Context) (int, error)
}

// Iterator is one pass over a list.
type Iterator[T any] interface {
	// Next reads a page into buffer's capacity, and reports whether more may follow.
	Next(ctx context.Context, buffer []T) (items []T, more bool, err error)
	// Position ends the iteration, and returns where another can resume.
	Position() Position
}

// Position is what a cursor holds: a list's own text, in the form of that version.
type Position struct {
	Version int
	Text    string
}

// ListHolder is embedded in paging.Pager, which thus exports nothing for the services' sake.
type ListHolder struct{ list any }

func (h *ListHolder) holder() *ListHolder { return h }

// Hold gives a pager of T its list, and returns it.
func Hold[T any, P interface{ holder() *ListHolder }](pager P, list List[T]) P {
	pager.holder().list = list
	return pager
}

// Held returns the list that [Hold] was given, or nil.
func Held[T any](h ListHolder) List[T] {
	list, _ := h.list.(List[T])
	return list
}

// NoProgress is the error of a list that does not advance.
func NoProgress(op string) error {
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
