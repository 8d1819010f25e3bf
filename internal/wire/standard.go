package wire

import (
	"io"

	"github.com/go-json-experiment/json"
)

// DecodeStandard is [Decode] into a caller's own type, by the rules of [Standard].
func DecodeStandard(body io.Reader, into any) error { return Decode(body, &callersValue{into}) }

type callersValue struct{ into any }

func (v *callersValue) read(r *Reader) { r.err = json.UnmarshalDecode(r.dec, v.into, standard) }
