package batch

import (
	"context"
	"errors"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestSummaryShowsEachKind(t *testing.T) {
	of := func(kind error) error { return &snapsdk.Error{Kind: kind} }
	errs := []error{nil, of(snapsdk.ErrInUse), of(snapsdk.ErrNotFound), of(snapsdk.ErrInUse), context.Canceled}
	err := Summary("Op", "items", errs)
	Ends(t, err, "NotFound InUse", "4 of 5 items", "2 like [in use]", "1 like [not found]")
	Equal(t, errors.Is(err, context.Canceled), true)
	Ends(t, Summary("Op", "items", append(errs, of(snapsdk.ErrOutcomeUnknown))), "Unknown", "2 like [in use]", "1 like [outcome unknown]")
	OK(t, Summary("Op", "items", errs[:1]))
}
