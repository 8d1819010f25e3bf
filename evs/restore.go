package evs

import (
	"context"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// PendingRestore is a rollback or revert under way. It remembers the disk as it
// was before, since an available disk may mean "done" or "not begun". It can be
// stored as JSON and awaited by another process.
type PendingRestore struct {
	// VolumeID is the disk.
	VolumeID string `json:"volume_id"`
	// StatusBefore is the disk's status before the request.
	StatusBefore VolumeStatus `json:"status_before"`
	// UpdatedBefore is the disk's UpdatedAt before the request.
	UpdatedBefore time.Time `json:"updated_before,omitzero"`
}

// Rollback puts a detached disk back to any of its snapshots, by EVS's own call,
// and waits for the disk. Later data is lost. After ErrFailed it may be repeated.
func (s *VolumeService) Rollback(ctx context.Context, id, snapshotID string) error {
	return s.restore(ctx, id, rollbackCall(id, snapshotID))
}

// BeginRollback starts [VolumeService.Rollback]. Follow it with [VolumeService.WaitRestored].
func (s *VolumeService) BeginRollback(ctx context.Context, id, snapshotID string) (PendingRestore, error) {
	return s.beginRestore(ctx, id, rollbackCall(id, snapshotID))
}

func rollbackCall(id, snapshotID string) rest.Call {
	return rollbackVolume(snapshotID, rollbackEnvelope{Rollback: rollbackTarget{VolumeID: id}})
}

// Revert puts a detached disk back to its newest snapshot, by Cinder's call, and
// waits for the disk. Later data is lost. On EVS, use Rollback.
func (s *VolumeService) Revert(ctx context.Context, id, snapshotID string) error {
	return s.restore(ctx, id, revertCall(id, snapshotID))
}

// BeginRevert starts [VolumeService.Revert]. Follow it with [VolumeService.WaitRestored].
func (s *VolumeService) BeginRevert(ctx context.Context, id, snapshotID string) (PendingRestore, error) {
	return s.beginRestore(ctx, id, revertCall(id, snapshotID))
}

func revertCall(id, snapshotID string) rest.Call {
	call := revertVolume(id, revertRequest{Revert: revertSource{SnapshotID: snapshotID}})
	call.Refuse(rest.CheckID("snapshot_id", snapshotID))
	return call
}

func (s *VolumeService) restore(ctx context.Context, id string, call rest.Call) error {
	pending, err := s.beginRestore(ctx, id, call)
	if err != nil {
		return err
	}
	return s.awaitRestored(ctx, call.Op, pending)
}

func (s *VolumeService) beginRestore(ctx context.Context, id string, call rest.Call) (PendingRestore, error) {
	if err := s.api.Check(call); err != nil {
		return PendingRestore{}, err
	}
	before, err := s.Get(ctx, id)
	if err != nil {
		return PendingRestore{}, err
	}
	if err := s.start(ctx, call); err != nil {
		return PendingRestore{}, err
	}
	return PendingRestore{VolumeID: id, StatusBefore: before.Status, UpdatedBefore: before.UpdatedAt}, nil
}

// WaitRestored polls the disk, which alone shows a failure, until a rollback or
// revert has ended. An error status gives ErrFailed. If the context ends first,
// the disk cannot be read, or it does not change within 30 s, the error matches
// ErrOutcomeUnknown.
func (s *VolumeService) WaitRestored(ctx context.Context, pending PendingRestore) error {
	return s.awaitRestored(ctx, "WaitRestored", pending)
}

func (s *VolumeService) awaitRestored(ctx context.Context, op string, pending PendingRestore) error {
	w, begun := newWatch(ctx, op, pending.VolumeID), false
	return w.run(ctx, func() (bool, error) {
		disk, err := s.Get(ctx, pending.VolumeID)
		if err != nil {
			return false, err
		}
		w.saw(string(disk.Status), "")
		changed := pending.StatusBefore != "" && (disk.Status != pending.StatusBefore || !disk.UpdatedAt.Equal(pending.UpdatedBefore))
		begun = begun || changed || disk.Status == VolumeStatusRollbacking || disk.Status == VolumeStatusReverting
		switch {
		case !begun && w.waited(startGrace):
			return w.end(snapsdk.ErrOutcomeUnknown, "the disk has not changed, so the restore may not have begun")
		case begun && strings.HasPrefix(string(disk.Status), "error"):
			return w.end(snapsdk.ErrFailed, "the disk could not be restored")
		}
		return begun && (disk.Status == VolumeStatusAvailable || disk.Status == VolumeStatusInUse), nil
	})
}
