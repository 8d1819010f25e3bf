// Package wire is the one JSON codec. It reads leniently, because the services
// spell one value in several ways, and writes strictly.
package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Raw is a JSON value left undecoded.
type Raw = jsontext.Value

// Decode reads the one JSON value in body. Input that stops early gives
// [io.ErrUnexpectedEOF]. A value that would take about twice as much memory as body's
// Limit method says, if it has one, gives snapsdk.ErrLimit.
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
