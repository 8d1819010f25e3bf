package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

const (
	// defaultFence is how long ONTAP holds a fence unless told otherwise, and maxFence the most that it can be told.
	defaultFence = 7 * time.Second
	maxFence     = 120 * time.Second
	// dropMargin allows for the drop itself, and for a read that lags behind it.
	dropMargin = wait.Lag
)

// PendingSnapshot is a two-phase snapshot that awaits its commit. It can be
// stored as JSON and committed by another process.
type PendingSnapshot struct {
	// GroupUUID is the group whose writes are fenced.
	GroupUUID string `json:"group_uuid"`
	// UUID is the id that the snapshot will have.
	UUID string `json:"uuid"`
	// Deadline is the earliest moment, by this machine's clock, at which ONTAP
	// may drop the snapshot.
	Deadline time.Time `json:"deadline,omitzero"`
}

// Start begins a two-phase snapshot (ONTAP 9.11). ONTAP fences the group, which
// means that it holds back writes to its volumes, until
// [GroupSnapshotService.Commit] or the timeout. There is no abort: a snapshot that
// is not committed in time is dropped.
//
// The timeout is from 5 to 120 s, rounded down to whole seconds; zero means 7 s.
// Start does not wait for a free slot under Options.MaxConcurrent.
func (s *GroupSnapshotService) Start(ctx context.Context, groupUUID string, in GroupSnapshotCreate, timeout time.Duration) (PendingSnapshot, error) {
	length := cmp.Or(timeout, defaultFence).Truncate(time.Second)
	unseen := length + maxFence + dropMargin // its job may yet have to run
	ended := s.fences.add(groupUUID, in.Name, time.Now().Add(unseen))
	pending, err := s.start(rest.Urgent(ctx), withReturnTimeout(ctx, in.startCall(groupUUID, timeout), min(length/2, maxReturnTimeout)), groupUUID, in, length)
	switch {
	case err == nil: // the fence began before ONTAP said so
		ended(pending.UUID, time.Now().Add(length+dropMargin))
	case errors.Is(err, snapsdk.ErrOutcomeUnknown):
		ended("", time.Now().Add(unseen))
	default:
		ended("", time.Time{})
	}
	return pending, err
}

func (s *GroupSnapshotService) start(ctx context.Context, call rest.Call, groupUUID string, in GroupSnapshotCreate, length time.Duration) (PendingSnapshot, error) {
	r, err := s.apply(ctx, call)
	if err != nil {
		return PendingSnapshot{}, err
	}
	pending := PendingSnapshot{GroupUUID: groupUUID, UUID: r.newID("snapshots"), Deadline: r.reply.SentAt.Add(length)}
	if pending.UUID != "" && !r.unproven {
		return pending, nil
	}

	ctx, cancel := context.WithDeadline(ctx, pending.Deadline)
	defer cancel()
	snap, err := readBack(ctx, r, pending.UUID, func() (GroupSnapshot, error) {
		if pending.UUID != "" {
			return s.Get(ctx, groupUUID, pending.UUID)
		}
		return s.Find(ctx, groupUUID, in.Name)
	})
	if err = cmp.Or(err, r.checkIsNew(snap.CreateTime, snap.Comment == in.Comment)); err != nil {
		return PendingSnapshot{}, err
	}
	pending.UUID = cmp.Or(pending.UUID, snap.UUID)
	return pending, nil
}

func (in GroupSnapshotCreate) startCall(groupUUID string, timeout time.Duration) rest.Call {
	return in.call(groupUUID, createGroupSnapshotParams{Action: "start", ActionTimeout: timeout})
}

// Commit completes a started snapshot, and lets the group's writes resume.
//
// If it is too late, the snapshot is dropped and the error matches ErrWrongState;
// start again. After ErrOutcomeUnknown, [GroupSnapshotService.WaitCommitted] finds
// out what happened. Commit does not wait for a free slot under
// Options.MaxConcurrent, and makes no attempt after pending.Deadline.
func (s *GroupSnapshotService) Commit(ctx context.Context, pending PendingSnapshot) error {
	call := updateGroupSnapshot(pending.GroupUUID, pending.UUID, updateGroupSnapshotParams{Action: "commit"}, nil)
	call.NotAfter = pending.Deadline
	if err := s.api.Check(call); err != nil {
		return err
	}
	if late := time.Since(pending.Deadline); !pending.Deadline.IsZero() && late > 0 {
		return &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrWrongState, ResourceID: pending.UUID,
			Message: fmt.Sprintf("the commit is too late, %v past the deadline; start again, with a longer timeout", late.Round(time.Millisecond))}
	}
	err := s.finish(rest.Urgent(ctx), call)
	s.fences.of(pending, err == nil)
	if e, ok := errors.AsType[*snapsdk.Error](err); ok && e.Code == codeNothingPending {
		e.Message += "; the commit is too late and the fence has timed out, or it was committed before"
	}
	return err
}

// WaitCommitted finds out whether a Commit that returned ErrOutcomeUnknown took
// effect. It returns nil if it did, and ErrFailed if the snapshot was dropped or a
// volume lacks its part. If the context ends first, or the snapshot cannot be
// read, the error matches ErrOutcomeUnknown.
//
// A started snapshot reads like a committed one, so WaitCommitted waits until ONTAP
// would have dropped it. That is 10 s past the timeout on the client that called
// Start, and 130 s past pending.Deadline on any other.
func (s *GroupSnapshotService) WaitCommitted(ctx context.Context, pending PendingSnapshot) error {
	const op = "WaitCommitted"
	if err := s.api.Check(getGroupSnapshot(pending.GroupUUID, pending.UUID, getGroupSnapshotParams{})); err != nil {
		return rest.Restate(op, err)
	}
	settled := cmp.Or(pending.Deadline, time.Now()).Add(maxFence + dropMargin)
	if f, ours := s.fences.of(pending, false); f.committed {
		return nil
	} else if ours {
		settled = f.liftedBy
	}

	var snap GroupSnapshot
	var lastSeen time.Time
	progress, there := wait.NewReporter(ctx), false
	err := wait.Until(ctx, func() (done bool, err error) {
		final := time.Now().After(settled)
		if snap, err = s.Get(ctx, pending.GroupUUID, pending.UUID, fieldsWithPartial...); err != nil && !errors.Is(err, snapsdk.ErrNotFound) {
			return false, err
		}
		if there = err == nil; there {
			lastSeen = time.Now()
		}
		progress.Report(pending.UUID, "pending", "")
		// Absence ends the wait early only if the snapshot has shown before, and for longer than a read can lag.
		return final || !there && !lastSeen.IsZero() && time.Since(lastSeen) > wait.Lag, nil
	})
	switch {
	case err != nil:
		e := rest.Unknown(op, "stopped waiting without learning whether the snapshot was committed", err)
		e.ResourceID = pending.UUID
		return e
	case !there:
		progress.Report(pending.UUID, "dropped", "")
		return &snapsdk.Error{Op: op, Kind: snapsdk.ErrFailed, ResourceID: pending.UUID, Message: "the snapshot was dropped, or has been deleted; start again"}
	case snap.IsPartial:
		return unusable(op, pending.UUID, "partial")
	}
	s.fences.of(pending, true)
	progress.Report(pending.UUID, "committed", "")
	return nil
}
