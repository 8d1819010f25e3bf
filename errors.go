package snapsdk

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/report"
)

// The kinds of error, to be tested with [errors.Is].
var (
	// ErrInvalid means that this SDK or the service rejected the input.
	ErrInvalid = errors.New("invalid input")
	// ErrNotFound means that the service has no such resource.
	ErrNotFound = errors.New("not found")
	// ErrExists means that the name is taken.
	ErrExists = errors.New("already exists")
	// ErrInUse means that an owner, a lock or a user of the resource blocks the call.
	ErrInUse = errors.New("in use")
	// ErrWrongState means that the resource's current state forbids the call.
	ErrWrongState = errors.New("wrong state")
	// ErrLimit means that a quota, a maximum or [Options.MaxReplyBytes] was reached.
	ErrLimit = errors.New("limit reached")
	// ErrAmbiguous means that a Find met more than one resource of the name.
	ErrAmbiguous = errors.New("ambiguous")
	// ErrUnauthorized means that the service rejected the credentials, or that a
	// CredentialSource or TokenSource failed, in which case [Error.StatusCode] is 0.
	ErrUnauthorized = errors.New("not signed in")
	// ErrForbidden means that the account lacks a permission.
	ErrForbidden = errors.New("forbidden")
	// ErrThrottled means that the service is too busy. See [Error.RetryAfter].
	ErrThrottled = errors.New("throttled")
	// ErrUnsupported means that this release, platform or endpoint lacks the feature.
	ErrUnsupported = errors.New("unsupported")
	// ErrFailed means that a job, snapshot or restore ended in failure. A failed
	// job also matches the kind that its error code stands for.
	ErrFailed = errors.New("failed")
	// ErrOutcomeUnknown means that a write may or may not have happened, as when
	// its reply was lost or the context ended meanwhile. Such an error matches no other kind.
	ErrOutcomeUnknown = errors.New("outcome unknown")
)

// Error is the type of the errors that the clients return. [errors.Is] matches
// both its Kind and its cause, such as [context.DeadlineExceeded]. Its text is one
// line for people, and may change.
type Error struct {
	// Op names the operation, such as "CreateSnapshot".
	Op string
	// Kind is one of this package's Err values, or nil if none fits.
	Kind error
	// StatusCode is the HTTP status, or 0 if the error does not come from a reply.
	StatusCode int
	// Code is the service's error code, such as "525059" or "EVS.5404".
	Code string
	// Message says what went wrong, in the service's words where it gave any.
	Message string
	// Target is the input field that ONTAP blames.
	Target string
	// RequestID identifies the request to the service's support.
	RequestID string
	// JobUUID is the ONTAP job that failed or was being awaited.
	JobUUID string
	// ResourceID is the snapshot or other resource concerned, where known.
	ResourceID string
	// State is the last state seen by a wait.
	State string
	// Attempts counts the attempts at the last request.
	Attempts int
	// RetryAfter is how long the service asked the client to wait, or how long the
	// client is still backing off, if it held this call back after rejected
	// credentials. Otherwise it is 0.
	RetryAfter time.Duration
	// Err is the cause, such as a context or TLS error, or nil.
	Err error
}

// Error describes e in one line, with control characters escaped.
func (e *Error) Error() string {
	var parts, details []string
	add := func(list *[]string, label, value string) {
		if value != "" {
			*list = append(*list, label+value)
		}
	}
	add(&parts, "", e.Op)
	if e.Kind != nil {
		add(&parts, "", e.Kind.Error())
	}
	add(&parts, "", e.Message)
	if e.Err != nil && e.Err != ErrFailed { //nolint:errorlint // Only the bare marker of a failed job adds nothing.
		add(&parts, "", e.Err.Error())
	}

	if e.StatusCode != 0 {
		details = append(details, fmt.Sprintf("HTTP %d", e.StatusCode))
	}
	add(&details, "code ", e.Code)
	add(&details, "target ", e.Target)
	add(&details, "id ", e.ResourceID)
	add(&details, "job ", e.JobUUID)
	add(&details, "last state ", e.State)
	add(&details, "request ", e.RequestID)
	if e.RetryAfter > 0 {
		add(&details, "retry after ", e.RetryAfter.String())
	}
	if e.Attempts > 1 {
		details = append(details, fmt.Sprintf("%d attempts", e.Attempts))
	}

	line := strings.Join(parts, ": ")
	if len(details) > 0 {
		line += " (" + strings.Join(details, ", ") + ")"
	}
	return report.Escape(line)
}

// Is reports whether target is e's Kind.
func (e *Error) Is(target error) bool { return e.Kind != nil && e.Kind == target }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }
