package wire

import (
	"fmt"

	"github.com/snapsdk/snapsdk"
)

// Three bytes, "{},", can become a struct of several hundred, so a limit on a
// reply's bytes does not bound its memory. A reply may take memoryCeiling, plus
// maxGrowth bytes for each byte read so far. Real records grow far less than
// that, so a real page decodes whatever its size.
const (
	memoryCeiling = 128 << 20
	maxGrowth     = 32
	// mapOverhead is roughly what a map with one entry takes.
	mapOverhead = 320
)

var errTooMuchMemory = fmt.Errorf("the reply takes too much memory once decoded: %w", snapsdk.ErrLimit)

// reserve counts size bytes of memory, and reports whether decoding may go on.
// Strings need no counting, since they cannot outgrow their JSON by much.
func (r *Reader) reserve(size uintptr) bool {
	r.reserved += int64(size)                             //nolint:gosec // It is the size of a type.
	r.inputBytes = max(r.inputBytes, r.dec.InputOffset()) // Within starts again at 0
	if r.err == nil && r.reserved > r.ceiling+maxGrowth*r.inputBytes {
		r.err = errTooMuchMemory
	}
	return r.err == nil
}
