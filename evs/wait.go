package evs

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

const (
	// startGrace is how long a status may stay as it was before a write. Until
	// then the write may not have shown yet; after it, nobody can tell.
	startGrace = 30 * time.Second
	// errorGrace is the same for what is deleted out of the status error.
	errorGrace = 2 * time.Second
	// staleGrace is how long reads may show a record's previous state again, as they reach a server that lags.
	staleGrace = time.Second
)

// watch is one wait for a status. There are no jobs here, so the resource itself tells the outcome.
type watch struct {
	op, id   string
	start    time.Time
	progress *wait.Reporter
	status   string
	// shown is when a read last found the resource, if any has.
	shown   time.Time
	outcome error
}

func newWatch(ctx context.Context, op, id string) *watch {
	return &watch{op: op, id: id, start: time.Now(), progress: wait.NewReporter(ctx)}
}

func (w *watch) saw(status, detail string) {
	if detail == "0%" { // it adds nothing to the status
		detail = ""
	}
	w.status = report.Clip(status)
	w.progress.Report(w.id, status, detail)
}

func (w *watch) waited(d time.Duration) bool { return time.Since(w.start) > d }

// end stops the wait with an error. It returns what a poll returns.
func (w *watch) end(kind error, message string) (bool, error) {
	w.outcome = &snapsdk.Error{Op: w.op, Kind: kind, Message: message, ResourceID: w.id, State: w.status}
	return true, nil
}

func (w *watch) run(ctx context.Context, poll func() (bool, error)) error {
	if err := rest.CheckID("the id", w.id); err != nil {
		return rest.Invalid(w.op, err)
	}
	err := wait.Until(ctx, func() (bool, error) {
		done, err := poll()
		if errors.Is(err, errPollAgain) {
			return false, nil
		}
		return done, err
	})
	if err != nil {
		e := rest.Unknown(w.op, "stopped waiting before the work was seen to finish", err)
		e.ResourceID, e.State = w.id, w.status
		return e
	}
	return w.outcome
}

// record is a resource that has a status to wait for.
type record interface{ common() commonFields }

// commonFields are what a wait needs of any record.
type commonFields struct {
	id, status, progress string
	created, updated     time.Time
	metadata             Metadata
}

func (s Snapshot) common() commonFields {
	return commonFields{s.ID, string(s.Status), s.Progress, s.CreatedAt, s.UpdatedAt, s.Metadata}
}

func (v Volume) common() commonFields {
	return commonFields{v.ID, string(v.Status), "", v.CreatedAt, v.UpdatedAt, v.Metadata}
}

// reader reads a record by its id.
type reader[T record] func(ctx context.Context, id string) (T, error)

// Snapshots and disks share these statuses.
const (
	statusDeleting      = "deleting"
	statusDeleted       = "deleted" // Cinder shows it to administrators
	statusError         = "error"
	statusErrorDeleting = "error_deleting"
)

func isReady(status string) bool  { return status == "available" || status == "in-use" }
func isBroken(status string) bool { return strings.HasPrefix(status, statusError) }

// isSettled adds to isReady the statuses in which a sound disk stays until somebody acts.
func isSettled(status string) bool {
	return isReady(status) || status == "reserved" || status == "awaiting-transfer"
}

// awaitMade waits until a record is ready, and returns the last state known of it.
func awaitMade[T record](ctx context.Context, w *watch, last T, read reader[T]) (T, error) {
	return awaitStatus(ctx, w, last, read, isReady)
}

// awaitStatus is awaitMade for the statuses that wanted accepts. Its errors advise
// no deletion, since no status proves that a record holds no data.
func awaitStatus[T record](ctx context.Context, w *watch, last T, read reader[T], wanted func(status string) bool) (T, error) {
	if status := last.common().status; status != "" {
		w.saw(status, "")
	}
	err := w.run(ctx, func() (bool, error) {
		latest, err := read(ctx, w.id)
		switch missing := errors.Is(err, snapsdk.ErrNotFound); {
		case missing && !w.shown.IsZero() && (time.Since(w.shown) > staleGrace || w.waited(wait.Lag)):
			w.saw(statusDeleted, "")
			return w.end(snapsdk.ErrFailed, "someone has deleted it")
		case missing && !w.waited(wait.Lag):
			return false, nil
		case err != nil:
			return false, err
		}
		last, w.shown = latest, time.Now()
		status := last.common().status
		w.saw(status, last.common().progress)
		switch {
		case status == statusDeleting, status == statusErrorDeleting, status == statusDeleted:
			return w.end(snapsdk.ErrFailed, "someone has begun to delete it")
		case status == statusError:
			return w.end(snapsdk.ErrFailed, "it is in the status error")
		case isBroken(status): // not ErrFailed, on which callers delete what they made
			return w.end(snapsdk.ErrWrongState, "it exists and may hold data, but later work on it has failed")
		}
		return wanted(status), nil
	})
	return last, err
}

// awaitGone waits until the service says that a record does not exist.
func awaitGone[T record](ctx context.Context, w *watch, read reader[T]) error {
	var begunAt, lastDeleting time.Time // by the service's clock, and by ours
	return w.run(ctx, func() (bool, error) {
		latest, err := read(ctx, w.id)
		status, updated, begun := latest.common().status, latest.common().updated, !lastDeleting.IsZero()
		switch {
		case errors.Is(err, snapsdk.ErrNotFound):
			status = statusDeleted
		case err != nil:
			return false, err
		case updated.Before(begunAt) && !w.waited(wait.Lag):
			return false, nil // a lagging read of the record as it was
		case status != statusDeleting && !updated.IsZero() && updated.Equal(begunAt) && time.Since(lastDeleting) < staleGrace:
			return false, nil // in whole seconds, such a read ties with the deletion
		}
		w.saw(status, "")
		switch {
		case status == statusDeleting:
			begunAt, lastDeleting = updated, time.Now()
		case status == statusErrorDeleting, begun && isBroken(status):
			return w.end(snapsdk.ErrFailed, "it could not be deleted")
		case begun && isReady(status):
			return w.end(snapsdk.ErrFailed, "the deletion was given up, perhaps because a disk depends on it")
		case status == statusDeleted:
			return true, nil
		case !begun && w.waited(startGrace), status == statusError && w.waited(errorGrace):
			return w.end(snapsdk.ErrOutcomeUnknown, "no deletion has shown; it was given up at once, or has not begun")
		}
		return false, nil
	})
}
