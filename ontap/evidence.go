package ontap

import (
	"context"
	"errors"
)

// readMade is readBack for a record that may be found by its name. After a 202
// without a job, a namesake is no evidence: the record must be as requested.
func readMade[T any](ctx context.Context, r receipt, uuid string, read func() (T, error), asRequested func(T) bool) (T, error) {
	return readBack(ctx, r, uuid, func() (T, error) {
		record, err := read()
		if err == nil && r.unproven && !asRequested(record) {
			var none T
			return none, errors.New("the record of that name is not the one requested")
		}
		return record, err
	})
}

// holds reports whether a field that was read has the value that an update set, if it set one.
func holds[T comparable](got, want *T) bool { return want == nil || got != nil && *got == *want }
