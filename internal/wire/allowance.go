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

// What decoding costs in bytes, or as a multiple of a value's size, garbage included.
const (
	minAllowance      = 512 << 10
	stringBytes       = 16
	mapBytes          = 192
	entryBytes        = 192
	decoderBytes      = 640
	repeatedBytes     = 384
	bufferGrowth      = 8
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
// It learns of a doubling only afterwards, so it pays for the next in advance.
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
