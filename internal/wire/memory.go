package wire

import (
	"fmt"
	"io"
	"math"

	"github.com/snapsdk/snapsdk"
)

const (
	// Three bytes, "{},", can become a struct of several hundred, so a limit on a
	// reply's bytes does not bound its memory. memoryCeiling does.
	memoryCeiling = 128 << 20
	// mapOverhead is roughly what a map with one entry takes.
	mapOverhead = 320
	// stringOverhead is what a string takes besides its bytes, with the spare room of a slice or map that grows.
	stringOverhead = 32
)

var errTooMuchMemory = fmt.Errorf("the reply takes too much memory once decoded: %w", snapsdk.ErrLimit)

// Limited is a body whose size the user has limited. It may take twice that limit
// in memory, so that raising the limit for a large page raises the ceiling too.
type Limited interface {
	MaxBytes() int64
}

func ceilingOf(body io.Reader) int64 {
	if limited, ok := body.(Limited); ok {
		return max(memoryCeiling, 2*min(limited.MaxBytes(), math.MaxInt64/2))
	}
	return memoryCeiling
}

// reserve counts size bytes of memory, and reports whether decoding may go on.
// The bytes of strings need no counting, since they cannot outgrow their JSON.
func (r *Reader) reserve(size uintptr) bool {
	r.reserved += int64(size) //nolint:gosec // It is the size of a type.
	if r.err == nil && r.reserved > r.ceiling {
		r.err = errTooMuchMemory
	}
	return r.err == nil
}
