package rest

import (
	"errors"
	"slices"
)

// KindsOf returns the kinds of error that err matches, always in the same order.
func KindsOf(err error) []error {
	return slices.DeleteFunc(slices.Clone(kinds), func(kind error) bool { return !errors.Is(err, kind) })
}
