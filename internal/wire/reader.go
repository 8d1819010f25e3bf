package wire

import (
	"bytes"
	"errors"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
)

// Reader decodes one value at a time from the library's tokens. The generated
// decoders of the models that come in bulk use it to avoid reflection. After its
// first error it does nothing.
type Reader struct {
	dec *jsontext.Decoder
	err error
	// The state of reserve, in bytes.
	ceiling, reserved int64
	// repeated holds what Repeated has decoded, by its JSON.
	repeated map[string]any
	// block is what strings are cut from, in place of one allocation for each.
	block strings.Builder
}

// maxBlock is small, because a string that is kept holds on to its block.
const maxBlock = 1024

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

// Text reads a string, or a bare value such as an error code. It replaces each byte that is not UTF-8.
func (r *Reader) Text() string {
	text := r.scalar()
	if !utf8.Valid(text) {
		return string(bytes.Runes(text))
	}
	if r.block.Cap()-r.block.Len() < len(text) {
		size := max(min(2*r.block.Cap(), maxBlock), len(text))
		r.block.Reset()
		r.block.Grow(size)
	}
	r.block.Write(text)
	return r.block.String()[r.block.Len()-len(text):]
}

// Strings reads an array of strings.
func (r *Reader) Strings() (values []string) {
	if r.open('[') {
		for values = []string{}; r.more(']') && r.reserve(stringOverhead); {
			values = append(values, r.Text())
		}
	}
	return values
}

// StringMap reads an object of strings.
func (r *Reader) StringMap() (values map[string]string) {
	if r.open('{') {
		for values = map[string]string{}; r.more('}') && r.reserve(2*stringOverhead); {
			if key := r.Text(); r.err == nil {
				values[key] = r.Text()
			}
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

// Repeated reads an object that tends to recur from record to record, such as a
// snapshot's volume, and decodes each only once. T must hold no slice, map or
// pointer, since records get copies of one value.
func Repeated[T comparable](r *Reader, decode RecordDecoder[T]) T {
	raw := r.Raw()
	known, ok := r.repeated[string(raw)].(*T)
	if !ok {
		known = new(T)
		r.Within(raw, func() { decode(known, r) })
		if r.repeated == nil {
			r.repeated = map[string]any{}
		}
		r.repeated[string(raw)] = known
	}
	return *known
}

// Raw reads a value without decoding it. It is valid until the next is read.
func (r *Reader) Raw() (raw Raw) {
	raw, r.err = r.dec.ReadValue()
	return raw
}

// Within runs read while the reader's input is raw.
func (r *Reader) Within(raw Raw, read func()) {
	if outer := r.dec; r.err == nil {
		r.dec = jsontext.NewDecoder(bytes.NewBuffer(raw.Clone()), outer.Options())
		read()
		r.dec = outer
	}
}

// AtObject reports whether the next value is an object.
func (r *Reader) AtObject() bool { return r.dec.PeekKind() == '{' }

// Skip passes over a value, without holding it whole.
func (r *Reader) Skip() { r.err = r.dec.SkipValue() }
