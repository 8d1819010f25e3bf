package wire

import (
	"errors"
	"reflect"
	"slices"

	"github.com/go-json-experiment/json"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// RecordDecoder fills a zero record.
type RecordDecoder[T any] func(record *T, r *Reader)

// As in encoding/json, names match in any case. An error still ends the reading at once.
var standard = json.JoinOptions(jsonv1.DefaultOptionsV1(), jsonv1.ReportErrorsWithLegacySemantics(false))

// Standard is the RecordDecoder of a caller's own type. It follows the rules of
// encoding/json, but reads times, durations, sizes and codes as the services spell them.
func Standard[T any](record *T, r *Reader) { r.err = json.UnmarshalDecode(r.dec, record, standard) }

// List is the array of records in a page. It decodes into the capacity that
// Items already has, and tells an empty array from none.
type List[T any] struct {
	Items   []T
	Present bool
	// Decode, if set, takes the place of our models' reflection.
	Decode RecordDecoder[T]
}

// maxChunk bounds the records that a list makes room for before they come.
const maxChunk = 1000

// read gathers chunks and joins them once, since a slice that grew would take
// several times the memory of its records.
func (l *List[T]) read(r *Reader) {
	var full [][]T
	size := reflect.TypeFor[T]().Size()
	clear(l.Items[:cap(l.Items)])
	for l.Items, l.Present = l.Items[:0], r.open('['); l.Present && r.more(']'); {
		if n := len(l.Items); n == cap(l.Items) {
			if n > 0 {
				full = append(full, l.Items)
			}
			if n = max(min(2*n, maxChunk), 8); !r.reserve(uintptr(n) * size) {
				return
			}
			l.Items = make([]T, 0, n)
		}
		l.Items = l.Items[:len(l.Items)+1]
		switch record := &l.Items[len(l.Items)-1]; {
		case r.dec.PeekKind() == 'n':
			r.err = errors.New("a record is null")
		case l.Decode != nil:
			l.Decode(record, r)
		default:
			r.err = json.UnmarshalDecode(r.dec, record)
		}
	}
	if full != nil && r.err == nil {
		l.Items = slices.Concat(append(full, l.Items)...)
	}
}
