package ontap

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/rest"
)

const opTogether = "SnapshotTogether"

// GroupTarget is one group of a [SnapshotTogether].
type GroupTarget struct {
	// Client reaches the group's cluster.
	Client *Client
	// GroupUUID is the group.
	GroupUUID string
	// Snapshot is the snapshot to take. An unset WriteFence is left to ONTAP,
	// which does not fence a group of one volume.
	Snapshot GroupSnapshotCreate
}

// GroupResult is how [SnapshotTogether] ended for one group.
type GroupResult struct {
	// GroupUUID is the group.
	GroupUUID string
	// SnapshotUUID is the snapshot's id, if it was started.
	SnapshotUUID string
	// Err is nil if the snapshot is committed. It matches ErrFailed if the
	// commit was withheld because of another group or the callback.
	Err error
}

// SnapshotTogether snapshots several groups, on one or several clusters, at one
// consistent point. It starts all the snapshots at once, which pauses (fences) writes
// to the groups. It then calls the callback fenced, which may be nil, and commits them
// all. The timeout is that of [GroupSnapshotService.Start], and the callback's
// context ends when the first fence does.
//
// If a snapshot cannot be started, the callback returns an error, or a deadline
// passes, nothing is committed, and writes stay paused until the timeout.
//
// A commit can still fail after others succeeded, so there is one result for each
// target, in order. The error is nil only if all are committed. If a result matches
// ErrOutcomeUnknown, pass its GroupUUID and SnapshotUUID to
// [GroupSnapshotService.WaitCommitted] to learn what happened. If it has no
// SnapshotUUID, only the start is in doubt, and nothing was committed.
func SnapshotTogether(ctx context.Context, targets []GroupTarget, timeout time.Duration, fenced func(context.Context) error) ([]GroupResult, error) {
	pending, errs := make([]PendingSnapshot, len(targets)), make([]error, len(targets))
	forAll := func(step func(i int, s *GroupSnapshotService) error) error {
		var running sync.WaitGroup
		for i, t := range targets {
			running.Go(func() { errs[i] = step(i, t.Client.GroupSnapshots) })
		}
		running.Wait()
		return batch.Summary(opTogether, "groups", errs)
	}

	err := checkTargets(targets, timeout, errs)
	if err == nil {
		err = forAll(func(i int, s *GroupSnapshotService) (err error) {
			pending[i], err = s.Start(ctx, targets[i].GroupUUID, targets[i].Snapshot, timeout)
			return err
		})
	}
	if err == nil {
		err = whileFenced(ctx, pending, fenced)
	}
	withheld := err != nil
	if !withheld {
		err = forAll(func(i int, s *GroupSnapshotService) error { return s.Commit(ctx, pending[i]) })
	}

	results := make([]GroupResult, len(targets))
	for i, t := range targets {
		results[i] = GroupResult{GroupUUID: t.GroupUUID, SnapshotUUID: pending[i].UUID, Err: errs[i]}
		if withheld && errs[i] == nil {
			results[i].Err = &snapsdk.Error{Op: opTogether, Kind: snapsdk.ErrFailed, Message: "not committed", Err: rest.Kindless(err)}
		}
	}
	return results, err
}

// checkTargets finds all bad input before any group is fenced, and notes it in errs.
func checkTargets(targets []GroupTarget, timeout time.Duration, errs []error) error {
	if len(targets) == 0 {
		return rest.Invalid(opTogether, errors.New("there are no targets; give at least one group"))
	}
	for i, t := range targets {
		switch {
		case t.Client == nil:
			errs[i] = rest.Invalid(opTogether, fmt.Errorf("target %d has no Client; set it", i))
		case slices.ContainsFunc(targets[:i], func(u GroupTarget) bool { return u.Client == t.Client && u.GroupUUID == t.GroupUUID }):
			errs[i] = rest.Invalid(opTogether, fmt.Errorf("group %q is given twice; a group runs one snapshot at a time", t.GroupUUID))
		default:
			errs[i] = t.Client.api.Check(t.Snapshot.startCall(t.GroupUUID, timeout))
		}
	}
	return batch.Summary(opTogether, "groups", errs)
}

// whileFenced runs the callback, and makes sure that every fence still holds afterwards.
func whileFenced(ctx context.Context, pending []PendingSnapshot, fenced func(context.Context) error) error {
	first := slices.MinFunc(pending, func(a, b PendingSnapshot) int { return a.Deadline.Compare(b.Deadline) }).Deadline
	if fenced != nil && time.Now().Before(first) {
		fencedCtx, cancel := context.WithDeadline(ctx, first)
		defer cancel()
		if err := fenced(fencedCtx); err != nil {
			return &snapsdk.Error{Op: opTogether, Message: "nothing was committed, as the callback failed", Err: rest.Kindless(err)}
		}
	}
	if !time.Now().Before(first) {
		return &snapsdk.Error{Op: opTogether, Kind: snapsdk.ErrWrongState,
			Message: "nothing was committed, as it is too late for the first fence; use a longer timeout"}
	}
	return nil
}
