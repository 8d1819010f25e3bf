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

	"github.com/snapsdk/snapsdk"
)

// Raw is a JSON value left undecoded.
type Raw = jsontext.Value

// Decode reads the one JSON value in body. Input that stops early gives
// [io.ErrUnexpectedEOF]. A value that would take twice as much memory as body's
// Limit method says, if it has one, gives [snapsdk.ErrLimit].
func Decode(body io.Reader, into any) error {
	limit := int64(64 << 20)
	if limited, ok := body.(interface{ Limit() int64 }); ok {
		limit = min(limited.Limit(), 1<<60)
	}
	r := newReader(2*limit - max(limit/8, minAllowance)) // the rest is for the connection's buffers
	return r.decode(&metered{body: body, reader: r}, into)
}

// Unmarshal is [Decode] for the bytes of one record or refusal.
func Unmarshal(data []byte, into any) error {
	return newReader(2*minAllowance+int64(len(data))).decode(bytes.NewBuffer(data), into)
}

func newReader(allowance int64) *Reader {
	return &Reader{allowance: max(allowance, minAllowance), repeated: map[string]any{}}
}

func (r *Reader) decode(body io.Reader, into any) error {
	// One odd comment must not fail a whole listing, so bad UTF-8 and repeated keys pass.
	err := json.UnmarshalRead(body, into, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true),
		json.WithUnmarshalers(json.UnmarshalFromFunc(r.value)))
	if e, ok := errors.AsType[*json.SemanticError](err); ok && e.GoType == reflect.TypeFor[any]() {
		e.GoType = nil // it is the parameter of value, which would tell a reader nothing
	}
	return err
}

// What decoding costs in bytes, or as a multiple of a value's size, garbage included.
const (
	minAllowance      = 512 << 10
	stringBytes       = 16
	mapBytes          = 192
	entryBytes        = 192
	decoderBytes      = 640
	repeatedBytes     = 384
	bufferGrowth      = 4
	sliceGrowth       = 7
	invalidTextGrowth = 11
)

// spend is the one bound on what a reply becomes: tiny items can swell a hundredfold.
func (r *Reader) spend(size int) bool {
	if r.allowance -= int64(size); r.allowance < 0 && r.err == nil {
		r.err = fmt.Errorf("the reply takes too much memory once decoded: %w", snapsdk.ErrLimit)
	}
	return r.err == nil
}

// metered pays for the library's buffer, which doubles until a whole value fits.
type metered struct {
	body   io.Reader
	reader *Reader
	room   int
}

func (m *metered) Read(p []byte) (int, error) {
	if grown := len(p) - m.room; grown > 0 {
		if m.room = len(p); !m.reader.spend(bufferGrowth * grown) {
			return 0, m.reader.err
		}
	}
	return m.body.Read(p)
}

// value sees every value that reflection is about to read. It pays for each, and
// reads those that the services spell in their own ways.
func (r *Reader) value(dec *jsontext.Decoder, into any) error {
	r.dec = dec
	t := reflect.TypeOf(into).Elem()
	cost := int(t.Size())
	if within, read := dec.StackIndex(dec.StackDepth()); within == '[' {
		cost *= sliceGrowth
	} else if within == '{' && read%2 == 0 { // a map's key
		cost = entryBytes
	}
	if t.Kind() == reflect.Map {
		cost += mapBytes
	}
	if !r.spend(cost) {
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
	case json.Unmarshaler:
		r.opaque(into, t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8)
	default:
		return errors.ErrUnsupported // reflection goes on
	}
	return r.err
}

// opaque reads a type that decodes itself. Unless it only copies the bytes, its cost is judged by their shape.
func (r *Reader) opaque(into json.Unmarshaler, copies bool) {
	raw := r.Raw()
	if !copies {
		r.spend(bytes.Count(raw, []byte("{"))*(mapBytes+entryBytes) + bytes.Count(raw, []byte(","))*sliceGrowth*stringBytes)
	}
	if r.spend(len(raw)) {
		r.err = into.UnmarshalJSON(raw)
	}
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
