package evs

import (
	"context"
	"errors"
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
	// errorGrace is the same for a snapshot that is deleted out of the status error.
	errorGrace = 2 * time.Second
)

// watch is one wait for a status. There are no jobs here, so the resource itself tells the outcome.
type watch struct {
	op, id   string
	start    time.Time
	progress *wait.Reporter
	status   string
	ending   error
}

func newWatch(ctx context.Context, op, id string) *watch {
	return &watch{op: op, id: id, start: time.Now(), progress: wait.NewReporter(ctx)}
}

func (w *watch) saw(status, detail string) {
	if detail == "0%" { // no news beside the status
		detail = ""
	}
	w.status = report.Clip(status)
	w.progress.Report(w.id, status, detail)
}

func (w *watch) waited(d time.Duration) bool { return time.Since(w.start) > d }

// end stops the wait with an error. It returns what a poll returns.
func (w *watch) end(kind error, message string) (bool, error) {
	w.ending = &snapsdk.Error{Op: w.op, Kind: kind, Message: message, ResourceID: w.id, State: w.status}
	return true, nil
}

func (w *watch) run(ctx context.Context, poll func() (bool, error)) error {
	if err := rest.CheckID("the id", w.id); err != nil {
		return rest.Invalid(w.op, err)
	}
	if err := wait.Until(ctx, poll); err != nil {
		e := rest.Unknown(w.op, "the end was not seen", err)
		e.ResourceID, e.State = w.id, w.status
		return e
	}
	return w.ending
}

// WaitAvailable polls until a snapshot is available, and returns the last state
// seen. A status of error or error_deleting gives ErrFailed at once, as does a
// deletion meanwhile. If the context ends first, or the snapshot cannot be read,
// the error matches ErrOutcomeUnknown.
func (s *SnapshotService) WaitAvailable(ctx context.Context, id string) (Snapshot, error) {
	return s.awaitAvailable(ctx, "WaitSnapshotAvailable", Snapshot{ID: id})
}

func (s *SnapshotService) awaitAvailable(ctx context.Context, op string, snap Snapshot) (Snapshot, error) {
	w, readable := newWatch(ctx, op, snap.ID), false
	if snap.Status != "" {
		w.saw(string(snap.Status), "")
	}
	err := w.run(ctx, func() (bool, error) {
		latest, err := s.Get(ctx, snap.ID)
		if errors.Is(err, snapsdk.ErrNotFound) && !readable && !w.waited(wait.Lag) {
			return false, nil
		}
		if err != nil {
			return false, err
		}
		snap, readable = latest, true
		w.saw(string(snap.Status), snap.Progress)
		switch snap.Status {
		case SnapshotStatusError:
			return w.end(snapsdk.ErrFailed, "the snapshot could not be made; delete it and try again")
		case SnapshotStatusDeleting, SnapshotStatusErrorDeleting:
			return w.end(snapsdk.ErrFailed, "someone has begun to delete the snapshot")
		default:
			return snap.Status == SnapshotStatusAvailable, nil
		}
	})
	return snap, err
}

// WaitDeleted polls until the service itself says that a snapshot is gone. A
// status of error_deleting, or of error or available after deleting, gives
// ErrFailed at once. If the context ends first, the snapshot cannot be read, or no
// deletion shows within 30 s (2 s from the status error), the error matches
// ErrOutcomeUnknown.
func (s *SnapshotService) WaitDeleted(ctx context.Context, id string) error {
	return s.awaitDeleted(ctx, "WaitSnapshotDeleted", id)
}

func (s *SnapshotService) awaitDeleted(ctx context.Context, op, id string) error {
	w, begun := newWatch(ctx, op, id), false
	return w.run(ctx, func() (bool, error) {
		snap, err := s.Get(ctx, id)
		if errors.Is(err, snapsdk.ErrNotFound) || err == nil && snap.Status == "deleted" {
			w.saw("deleted", "")
			return true, nil
		}
		if err != nil {
			return false, err
		}
		w.saw(string(snap.Status), "")
		switch status := snap.Status; {
		case status == SnapshotStatusDeleting:
			begun = true
		case status == SnapshotStatusErrorDeleting, status == SnapshotStatusError && begun:
			return w.end(snapsdk.ErrFailed, "the snapshot could not be deleted")
		case status == SnapshotStatusAvailable && begun:
			return w.end(snapsdk.ErrFailed, "the deletion was given up, perhaps because a disk depends on the snapshot")
		case !begun && w.waited(startGrace), status == SnapshotStatusError && w.waited(errorGrace):
			return w.end(snapsdk.ErrOutcomeUnknown, "no deletion has shown; it was given up at once, or has not begun")
		}
		return false, nil
	})
}
