// Package wire is the one JSON codec. It reads leniently, because the services
// spell one value in several ways, and writes strictly.
package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// One odd comment must not fail a whole listing, so bad UTF-8 and repeated keys pass.
var lenient = json.JoinOptions(
	jsontext.AllowInvalidUTF8(true),
	jsontext.AllowDuplicateNames(true),
	json.WithUnmarshalers(json.JoinUnmarshalers(
		scalar(parseTime),
		scalar(func(b []byte) (time.Duration, error) { return ParseDuration(string(b)) }),
		scalar(func(b []byte) (int64, error) { return ParseSize(string(b)) }),
		scalar(func(b []byte) (int, error) { return strconv.Atoi(string(b)) }),
		scalar(func(b []byte) (bool, error) { return strconv.ParseBool(string(b)) }),
		scalar(func(b []byte) (Code, error) { return Code(b), nil }),
	)),
)

// ONTAP is known to take whole seconds only, in times and in lifetimes.
var strict = json.JoinOptions(
	json.Deterministic(true),
	json.WithMarshalers(json.JoinMarshalers(
		json.MarshalFunc(func(t time.Time) ([]byte, error) { return t.UTC().Truncate(time.Second).MarshalJSON() }),
		json.MarshalFunc(func(d time.Duration) ([]byte, error) { return fmt.Appendf(nil, `"%d"`, d/time.Second), nil }),
	)),
)

// Code is an error code, which may arrive as a string or as a number.
type Code string

// Raw is a JSON value left undecoded.
type Raw = jsontext.Value

// scalar reads a T from a quoted or bare value. Null and "" are its zero.
func scalar[T any](parse func([]byte) (T, error)) *json.Unmarshalers {
	return json.UnmarshalFromFunc(func(dec *jsontext.Decoder, into *T) error {
		raw, err := dec.ReadValue()
		if err != nil {
			return err
		}
		switch raw.Kind() {
		case '{', '[':
			return errors.New("not a single value")
		case 'n':
			raw = nil
		case '"':
			if raw, err = unquote(raw); err != nil {
				return err
			}
		default:
		}
		if len(raw) == 0 {
			var zero T
			*into = zero
			return nil
		}
		*into, err = parse(raw)
		return err
	})
}

// unquote copies only the rare string that holds an escape.
func unquote(quoted []byte) ([]byte, error) {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1], nil
	}
	return jsontext.AppendUnquote(nil, quoted)
}

// Decode reads the one JSON value in r. Input that stops early gives
// [io.ErrUnexpectedEOF].
func Decode(r io.Reader, into any) error { return json.UnmarshalRead(r, into, lenient) }

// Unmarshal is [Decode] for bytes.
func Unmarshal(data []byte, into any) error { return json.Unmarshal(data, into, lenient) }

// Marshal encodes a request body. It refuses invalid UTF-8 rather than alter it.
func Marshal(v any) ([]byte, error) { return json.Marshal(v, strict) }

// maxListLength stops a reply of tiny records from swelling a hundredfold in memory.
const maxListLength = 250_000

// List is the array of records in a page. It decodes into the capacity that
// Items already has, and tells an empty array from none.
type List[T any] struct {
	Items   []T
	Present bool
}

// UnmarshalJSONFrom implements [json.UnmarshalerFrom].
func (l *List[T]) UnmarshalJSONFrom(dec *jsontext.Decoder) error {
	open, err := dec.ReadToken()
	if err != nil || open.Kind() == 'n' {
		return err
	}
	if open.Kind() != '[' {
		return errors.New("the records are not an array")
	}
	l.Items, l.Present = l.Items[:0], true
	for dec.PeekKind() == '{' {
		if len(l.Items) == maxListLength {
			return fmt.Errorf("more than %d records in one page", maxListLength)
		}
		var zero T
		l.Items = append(l.Items, zero)
		if err := json.UnmarshalDecode(dec, &l.Items[len(l.Items)-1]); err != nil {
			return err
		}
	}
	end, err := dec.ReadToken()
	if err == nil && end.Kind() != ']' {
		return errors.New("a record is not an object")
	}
	return err
}
