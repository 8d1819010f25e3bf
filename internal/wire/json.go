// Package wire is the one JSON codec. It reads leniently, because the services
// spell one value in several ways, and writes strictly.
package wire

import (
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
		scalar(parseTime), scalar(parseDuration), scalar(parseSize), scalar(parseBool),
		scalar(func(b []byte) (int, error) { return strconv.Atoi(string(b)) }),
		scalar(func(b []byte) (string, error) { return validText(b), nil }), // an error code may be a bare number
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

// Raw is a JSON value left undecoded.
type Raw = jsontext.Value

// scalar reads every T through parse.
func scalar[T any](parse func([]byte) (T, error)) *json.Unmarshalers {
	return json.UnmarshalFromFunc(func(dec *jsontext.Decoder, into *T) error {
		r := Reader{dec: dec}
		*into = parsed(&r, parse)
		return r.err
	})
}

// Decode reads the one JSON value in r. Input that stops early gives
// [io.ErrUnexpectedEOF].
func Decode(r io.Reader, into any) error { return json.UnmarshalRead(r, into, lenient) }

// Unmarshal is [Decode] for bytes.
func Unmarshal(data []byte, into any) error { return json.Unmarshal(data, into, lenient) }

// Marshal encodes a request body. It refuses invalid UTF-8 rather than alter it.
func Marshal(v any) ([]byte, error) { return json.Marshal(v, strict) }
