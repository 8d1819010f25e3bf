package ontap

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// maxCreates bounds how often Ensure sends a create whose predecessor left no trace.
const maxCreates = 3

// ensure returns the record that find sees, creating it if need be. Creating
// again after an unknown outcome is safe here, because ONTAP refuses a second
// record of the same name.
func ensure[T any](ctx context.Context, find func(first bool) (T, error), create func() (T, error)) (T, error) {
	record, err := find(true)
	if !errors.Is(err, snapsdk.ErrNotFound) {
		return record, err
	}
	unsure := errors.Is(err, errNotListed) // the record may be there, and the create fail for another reason
	var unknownErr error                   // an earlier create may yet take effect, whatever a later one says
	for range maxCreates {
		if record, err = create(); err == nil {
			return record, nil
		}
		unknown := errors.Is(err, snapsdk.ErrOutcomeUnknown)
		if unknown {
			unknownErr = err
		}
		if patience := patienceAfter(err); patience > 0 || unknownErr != nil || unsure && !errors.Is(err, snapsdk.ErrUnauthorized) {
			if found, err := wait.Visible(ctx, patience, func() (T, error) { return find(false) }); err == nil {
				return found, nil
			}
		}
		if !unknown || ctx.Err() != nil {
			break
		}
	}
	return record, cmp.Or(unknownErr, err)
}

// patienceAfter returns how long to look for a record after its create failed with err.
func patienceAfter(err error) time.Duration {
	e, ok := errors.AsType[*snapsdk.Error](err)
	switch {
	case !ok:
		return 0
	case e.Is(snapsdk.ErrExists):
		return wait.Lag
	case e.Code == codeGroupBusy || e.Code == codeGroupSnapshotFailed: // perhaps another client is making it
		return defaultFence
	case e.Is(snapsdk.ErrOutcomeUnknown):
		return time.Second
	}
	return 0
}

// checkIsNew checks that the snapshot that a read found after an unproven create is
// not an earlier one of its name, which would have made that create fail.
func (r receipt) checkIsNew(created time.Time, sameFields bool) error {
	// Both times are the cluster's, unless a proxy set the header; a minute allows for its clock.
	accepted, err := http.ParseTime(r.reply.Header.Get("Date"))
	earlier := err == nil && !created.IsZero() && created.Before(accepted.Add(-time.Minute))
	if r.unproven && (earlier || !sameFields) {
		return r.unknownOutcome(errors.New("a snapshot of that name is there, but not the one asked for"))
	}
	return nil
}

// unusable is the error for a snapshot that exists, but that no restore would take.
func unusable(op, uuid, state string) error {
	return &snapsdk.Error{Op: op, Kind: snapsdk.ErrFailed, ResourceID: uuid, State: state,
		Message: "the snapshot exists, but some of its volumes or constituents lack their part; take another under a new name"}
}
