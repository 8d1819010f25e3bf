package rest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk"
)

// Invalid is the error for input refused before sending.
func Invalid(op string, problem error) *snapsdk.Error {
	return &snapsdk.Error{Op: op, Kind: snapsdk.ErrInvalid, Err: problem}
}

// Restate returns a copy of err as the error of op.
func Restate(op string, err error) *snapsdk.Error {
	var e snapsdk.Error
	if inner, ok := err.(*snapsdk.Error); ok { //nolint:errorlint // Unwrapping would drop the wrapper's words.
		e = *inner
	} else {
		e.Err = err
	}
	e.Op = op
	return &e
}

// Unknown restates err, met after a write was accepted, as an unknown outcome.
// Its own kind is dropped: a 404 on a job must not read as a missing snapshot.
func Unknown(op, what string, err error) *snapsdk.Error {
	e := Restate(op, err)
	e.Kind = snapsdk.ErrOutcomeUnknown
	if e.Message != "" {
		what += ": " + e.Message
	}
	e.Message = what
	if e.Err != nil {
		e.Err = kindless{e.Err}
	}
	return e
}

// Stopped returns why ctx ended. It matches ctx.Err() even where a cause was given.
func Stopped(ctx context.Context) error {
	cause := context.Cause(ctx)
	if cause == ctx.Err() { //nolint:errorlint // A cause that wraps it may be another call's error, with kinds of its own.
		return cause
	}
	return fmt.Errorf("%w: %w", ctx.Err(), kindless{cause})
}

func unsent(ctx context.Context, op string) *snapsdk.Error {
	return &snapsdk.Error{Op: op, Message: "not sent", Err: Stopped(ctx)}
}

// Transient reports whether err is of a sort that passes: a transport fault or an overload.
func Transient(err error) bool {
	_, fault := errors.AsType[transportFault](err)
	e, ok := errors.AsType[*snapsdk.Error](err)
	return fault || ok && (transientStatus(e.StatusCode) || e.Is(snapsdk.ErrThrottled) && e.RetryAfter > 0)
}

type transportFault struct{ error }

func (f transportFault) Unwrap() error { return f.error }

type reworded struct {
	text  string
	cause error
}

func (r reworded) Error() string { return r.text }
func (r reworded) Unwrap() error { return r.cause }

// Kindless shows a cause to errors.Is and errors.As, but none of the SDK's kinds within it.
func Kindless(cause error) error { return kindless{cause} }

type kindless struct{ error }

func (k kindless) As(target any) bool { return errors.As(k.error, target) }

func (k kindless) Is(target error) bool {
	return !slices.Contains(kinds, target) && errors.Is(k.error, target)
}

var kinds = []error{
	snapsdk.ErrInvalid, snapsdk.ErrNotFound, snapsdk.ErrExists, snapsdk.ErrInUse, snapsdk.ErrWrongState,
	snapsdk.ErrLimit, snapsdk.ErrAmbiguous, snapsdk.ErrUnauthorized, snapsdk.ErrForbidden,
	snapsdk.ErrThrottled, snapsdk.ErrUnsupported, snapsdk.ErrFailed, snapsdk.ErrOutcomeUnknown,
}

// KindsOf returns the kinds of error that err matches, always in the same order.
func KindsOf(err error) []error {
	return slices.DeleteFunc(slices.Clone(kinds), func(kind error) bool { return !errors.Is(err, kind) })
}
