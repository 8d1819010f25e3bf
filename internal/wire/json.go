// Package wire is the one JSON codec. It reads leniently, because the services
// spell one value in several ways, and writes strictly.
package wire

import (
	"bytes"
	stdjson "encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Raw is a JSON value left undecoded.
type Raw = jsontext.Value

// Decode reads the one JSON value in body. Input that stops early gives
// [io.ErrUnexpectedEOF], and input that swells in memory gives snapsdk.ErrLimit.
func Decode(body io.Reader, into any) error {
	return (&Reader{ceiling: ceilingOf(body)}).decode(body, into)
}

// Unmarshal is [Decode] for bytes.
func Unmarshal(data []byte, into any) error { return Decode(bytes.NewBuffer(data), into) }

func (r *Reader) decode(body io.Reader, into any) error {
	// One odd comment must not fail a whole listing, so bad UTF-8 and repeated keys pass.
	err := json.UnmarshalRead(body, into, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true),
		json.WithUnmarshalers(json.UnmarshalFromFunc(r.value)))
	if e, ok := errors.AsType[*json.SemanticError](err); ok && e.GoType == reflect.TypeFor[any]() {
		e.GoType = nil // it is the parameter of value, which would tell a reader nothing
	}
	return err
}

// value is called for every value that reflection is about to read. It counts the
// value's memory, and reads the types that the services spell in their own ways.
func (r *Reader) value(dec *jsontext.Decoder, into any) error {
	r.dec = dec
	t := reflect.TypeOf(into).Elem()
	size := t.Size()
	if t.Kind() == reflect.Map {
		size += mapOverhead
	}
	if within, _ := dec.StackIndex(dec.StackDepth()); within == '[' {
		size *= 2 // a slice that grows holds its old and new arrays at once
	}
	if !r.reserve(size) {
		return r.err
	}
	switch into := into.(type) {
	case *string:
		*into = r.Text()
	case *stdjson.Number:
		*into = stdjson.Number(r.Text())
	case *int:
		*into = parsed(r, func(b []byte) (int, error) { return strconv.Atoi(string(b)) })
	case *int64:
		*into = r.Int64()
	case *bool:
		*into = r.Bool()
	case *time.Time:
		*into = r.Time()
	case *time.Duration:
		*into = r.Duration()
	case interface{ read(*Reader) }:
		into.read(r)
	default:
		return errors.ErrUnsupported // reflection goes on
	}
	return r.err
}

// ONTAP is known to take whole seconds only, in times and in lifetimes.
var strict = json.JoinOptions(
	json.Deterministic(true),
	json.WithMarshalers(json.JoinMarshalers(
		json.MarshalFunc(func(t time.Time) ([]byte, error) { return t.UTC().Truncate(time.Second).MarshalJSON() }),
		json.MarshalFunc(func(d time.Duration) ([]byte, error) { return fmt.Appendf(nil, `"%d"`, d/time.Second), nil }),
	)),
)

// Marshal encodes a request body. It refuses invalid UTF-8 rather than alter it.
func Marshal(v any) ([]byte, error) { return json.Marshal(v, strict) }
