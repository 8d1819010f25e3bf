package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// defaultFence is how long ONTAP holds a fence unless told otherwise.
const defaultFence = 7 * time.Second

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

// Start fences the group's writes and begins a snapshot (ONTAP 9.11). The fence
// holds until [GroupSnapshotService.Commit] or the timeout, which is from 5 to
// 120 s, cut to whole seconds; zero means 7 s. There is no abort: a snapshot that
// is not committed is dropped at the timeout. Start never queues behind MaxConcurrent.
func (s *GroupSnapshotService) Start(ctx context.Context, groupUUID string, in GroupSnapshotCreate, timeout time.Duration) (PendingSnapshot, error) {
	ctx = rest.Urgent(ctx)
	fence := cmp.Or(timeout, defaultFence).Truncate(time.Second)
	r, err := s.apply(ctx, held(ctx, in.startCall(groupUUID, timeout), min(fence/2, maxHold)))
	if err != nil {
		return PendingSnapshot{}, err
	}
	pending := PendingSnapshot{GroupUUID: groupUUID, UUID: r.newID("snapshots"), Deadline: r.sentAt.Add(fence)}
	if pending.UUID != "" {
		return pending, nil
	}

	ctx, cancel := context.WithDeadline(ctx, pending.Deadline)
	defer cancel()
	snap, err := readBack(ctx, r, "", func() (GroupSnapshot, error) { return s.Find(ctx, groupUUID, in.Name) })
	if err != nil {
		return PendingSnapshot{}, err
	}
	pending.UUID = snap.UUID
	return pending, nil
}

func (in GroupSnapshotCreate) startCall(groupUUID string, timeout time.Duration) rest.Call {
	return in.call(groupUUID, createGroupSnapshotParams{Action: "start", ActionTimeout: timeout})
}

// Commit completes a started snapshot and lifts the fence. It never queues
// behind MaxConcurrent, and starts no try after the deadline. A late commit
// gives ErrWrongState: the snapshot is dropped, so start again. After
// ErrOutcomeUnknown, a Get past the deadline tells whether it exists.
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
	if e, ok := errors.AsType[*snapsdk.Error](err); ok && e.Code == codeNothingPending {
		e.Message += "; the commit is too late and the fence has timed out, or it was committed before"
	}
	return err
}
