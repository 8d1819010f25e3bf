package wire

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Reader decodes one value at a time from the library's tokens. The generated
// decoders of the models that come in bulk use it to avoid reflection. After its
// first error it does nothing.
type Reader struct {
	dec *jsontext.Decoder
	err error
	// recent holds what Repeated last read under each name.
	recent []recentObject
	// text and lists are small blocks that strings and string slices are cut from,
	// in place of one allocation for each.
	text  strings.Builder
	lists []string
}

// The sizes of those blocks. A record that is kept holds on to the blocks that it lies in.
const (
	textBlock = 1024
	listBlock = 32
)

func (r *Reader) keep(text []byte) string {
	if r.text.Cap()-r.text.Len() < len(text) {
		r.text.Reset()
		r.text.Grow(max(textBlock, len(text)))
	}
	r.text.Write(text)
	return r.text.String()[r.text.Len()-len(text):]
}

type recentObject struct {
	name  string
	raw   []byte
	value any
}

// open enters an object or array. It reports false for null and on an error.
func (r *Reader) open(kind jsontext.Kind) bool {
	if r.err != nil {
		return false
	}
	token, err := r.dec.ReadToken()
	if r.err = err; err == nil && token.Kind() != kind && token.Kind() != 'n' {
		r.err = errors.New("found " + token.Kind().String() + " in place of " + kind.String())
	}
	return r.err == nil && token.Kind() == kind
}

// more reports whether the open object or array goes on, and leaves it if not.
func (r *Reader) more(end jsontext.Kind) bool {
	if r.err == nil && r.dec.PeekKind() == end {
		_, r.err = r.dec.ReadToken()
		return false
	}
	return r.err == nil
}

// Members yields the names of an object's members. The loop's body must read
// each one's value, after which the name is no longer valid.
func (r *Reader) Members(yield func([]byte) bool) {
	if r.open('{') {
		for r.more('}') {
			if name := r.scalar(); r.err != nil || !yield(name) {
				return
			}
		}
	}
}

// scalar returns the text of a quoted or bare value. Null is empty.
func (r *Reader) scalar() []byte {
	raw, err := r.dec.ReadValue()
	if r.err = err; err != nil {
		return nil
	}
	switch raw[0] {
	case '"':
		if bytes.IndexByte(raw, '\\') < 0 {
			return raw[1 : len(raw)-1]
		}
		text, _ := jsontext.AppendUnquote(nil, raw) // it fails only on bad UTF-8, which it replaces
		return text
	case 'n':
		return nil
	case '{', '[':
		r.err = errors.New("found " + raw.Kind().String() + " in place of a single value")
		return nil
	}
	return raw
}

// parsed reads a scalar. Null and "" are the zero value.
func parsed[T any](r *Reader, parse func([]byte) (T, error)) (value T) {
	if text := r.scalar(); len(text) > 0 {
		value, r.err = parse(text)
	}
	return value
}

// String reads a string. It returns likely if that is the same, which saves an allocation.
func String[S ~string](r *Reader, likely S) S {
	text := r.scalar()
	switch {
	case string(text) == string(likely):
		return likely
	case utf8.Valid(text):
		return S(r.keep(text))
	}
	return S(validText(text))
}

// validText replaces each byte that is not UTF-8.
func validText(text []byte) string { return string(bytes.Runes(text)) }

// Strings reads an array of strings.
func (r *Reader) Strings(likely []string) (values []string) {
	if r.open('[') {
		if len(r.lists) == 0 {
			r.lists = make([]string, listBlock)
		}
		for values = r.lists[:0]; r.more(']'); {
			var same string
			if len(values) < len(likely) {
				same = likely[len(values)]
			}
			values = append(values, String(r, same))
		}
		r.lists = r.lists[min(len(values), len(r.lists)):]
	}
	return slices.Clip(values) // so that a caller's append cannot reach the next record's
}

// StringMap reads an object of strings.
func (r *Reader) StringMap() map[string]string {
	if !r.open('{') {
		return nil
	}
	values := map[string]string{}
	for r.more('}') {
		if key := String(r, ""); r.err == nil {
			values[key] = String(r, "")
		}
	}
	return values
}

// Int64 reads a whole number or a size.
func (r *Reader) Int64() int64 { return parsed(r, parseSize) }

// Bool reads a boolean.
func (r *Reader) Bool() bool { return parsed(r, parseBool) }

// Time reads a time.
func (r *Reader) Time() time.Time { return parsed(r, parseTime) }

// Duration reads a duration.
func (r *Reader) Duration() time.Duration { return parsed(r, parseDuration) }

// Repeated reads an object that tends to be the same from record to record, such
// as a snapshot's volume, and decodes it only when its bytes change. T must hold
// no slice, map or pointer, since records get copies of one value.
func Repeated[T comparable](r *Reader, name string, decode RecordDecoder[T]) (value T) {
	raw, err := r.dec.ReadValue()
	if r.err = err; err != nil {
		return value
	}
	i := slices.IndexFunc(r.recent, func(o recentObject) bool { return o.name == name })
	if i < 0 {
		i, r.recent = len(r.recent), append(r.recent, recentObject{name: name, value: new(T)})
	}
	last := &r.recent[i]
	kept, _ := last.value.(*T)
	if !bytes.Equal(raw, last.raw) {
		last.raw, *kept = append(last.raw[:0], raw...), value
		inner := Reader{dec: jsontext.NewDecoder(bytes.NewBuffer(raw.Clone()), r.dec.Options())}
		decode(kept, &inner, new(T))
		r.err = inner.err
	}
	return *kept
}

// Skip passes over a value.
func (r *Reader) Skip() { _, r.err = r.dec.ReadValue() }

// maxListLength stops a reply of tiny records from swelling a hundredfold in memory.
const maxListLength = 250_000

// RecordDecoder is a generated decoder. It fills a zero record, and may share strings with the previous one.
type RecordDecoder[T any] func(record *T, r *Reader, previous *T)

// List is the array of records in a page. It decodes into the capacity that
// Items already has, and tells an empty array from none.
type List[T any] struct {
	Items   []T
	Present bool
	// Decode, if set, takes the place of reflection.
	Decode RecordDecoder[T]
}

// UnmarshalJSONFrom implements [json.UnmarshalerFrom].
func (l *List[T]) UnmarshalJSONFrom(dec *jsontext.Decoder) error {
	r := Reader{dec: dec}
	if l.Items, l.Present = l.Items[:0], r.open('['); !l.Present {
		return r.err
	}
	clear(l.Items[:cap(l.Items)]) // far quicker at once than record by record
	for previous := new(T); r.more(']'); previous = &l.Items[len(l.Items)-1] {
		if len(l.Items) == maxListLength {
			return fmt.Errorf("more than %d records in one page", maxListLength)
		}
		if n := len(l.Items); n == cap(l.Items) {
			l.Items = append(make([]T, 0, grown(n)), l.Items...)
		}
		l.Items = l.Items[:len(l.Items)+1]
		switch record := &l.Items[len(l.Items)-1]; {
		case dec.PeekKind() == 'n':
			return errors.New("a record is null")
		case l.Decode != nil:
			l.Decode(record, &r, previous)
		default:
			r.err = json.UnmarshalDecode(dec, record)
		}
	}
	return r.err
}

// grown returns the capacity that follows n. It steps through the usual page
// sizes, since append's many small steps would leave four pages of garbage.
func grown(n int) int {
	for _, size := range []int{10, 100, 1000, 10_000} {
		if n < size {
			return size
		}
	}
	return 2 * n
}
