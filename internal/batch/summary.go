package batch

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Summary combines the errors of a call's items into one, or nil if none failed.
// It shows an example of each kind that occurred, and matches them all, except
// that an unknown outcome stands alone, as it does everywhere.
func Summary(op, noun string, errs []error) error {
	var all examples
	failed := 0
	for _, err := range errs {
		if err == nil {
			continue
		}
		failed++
		kinds := rest.KindsOf(err)
		i := slices.IndexFunc(all, func(e example) bool { return slices.Equal(e.kinds, kinds) })
		if i < 0 {
			i, all = len(all), append(all, example{kinds: kinds, err: err})
		}
		all[i].count++
	}
	if failed == 0 {
		return nil
	}
	e := &snapsdk.Error{Op: op, Message: fmt.Sprintf("%d of %d %s did not succeed", failed, len(errs), noun), Err: &all}
	if errors.Is(e, snapsdk.ErrOutcomeUnknown) {
		e.Kind, e.Err = snapsdk.ErrOutcomeUnknown, rest.Kindless(&all)
	}
	return e
}

// example is the first of the errors that have the same kinds.
type example struct {
	kinds []error
	err   error
	count int
}

type examples []example

func (all *examples) Error() string {
	var parts []string
	for _, e := range *all {
		parts = append(parts, fmt.Sprintf("%d like [%v]", e.count, e.err))
	}
	return strings.Join(parts, ", ")
}

func (all *examples) Unwrap() (errs []error) {
	for _, e := range *all {
		errs = append(errs, e.err)
	}
	return errs
}
