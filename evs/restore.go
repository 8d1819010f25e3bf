package evs

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// PendingRestore is a rollback or revert that has been requested. Pass it to
// [VolumeService.WaitRestored], in this process or, stored as JSON, in another.
// It records the state before the request, since an available disk could mean
// either "finished" or "not started".
type PendingRestore struct {
	// VolumeID is the disk.
	VolumeID string `json:"volume_id"`
	// StatusBefore is the disk's status before the request.
	StatusBefore VolumeStatus `json:"status_before"`
	// UpdatedBefore is the disk's UpdatedAt before the request.
	UpdatedBefore time.Time `json:"updated_before,omitzero"`
	// SnapshotID is the snapshot, if it was seen to be available before the request.
	SnapshotID string `json:"snapshot_id,omitzero"`
	// SnapshotUpdatedBefore is its UpdatedAt at that time.
	SnapshotUpdatedBefore time.Time `json:"snapshot_updated_before,omitzero"`
}

// Rollback restores a detached disk to any of its snapshots, and waits until that
// is finished. Data written since the snapshot is lost. After ErrFailed it may be
// repeated. Only EVS has this call; on Cinder, use [VolumeService.Revert].
//
// In May 2026 Open Telekom Cloud said that this call was still in testing. A
// region that lacks it gives ErrUnsupported.
func (s *VolumeService) Rollback(ctx context.Context, id, snapshotID string) error {
	return s.restore(ctx, rollback(id, snapshotID))
}

// BeginRollback starts [VolumeService.Rollback]. Follow it with
// [VolumeService.WaitRestored], even after ErrOutcomeUnknown, to learn what happened.
func (s *VolumeService) BeginRollback(ctx context.Context, id, snapshotID string) (PendingRestore, error) {
	return s.beginRestore(ctx, rollback(id, snapshotID))
}

// Revert restores a detached disk to its newest snapshot, and waits until that is
// finished. Data written since the snapshot is lost. Only Cinder has this call; on
// EVS, use [VolumeService.Rollback].
//
// Any other snapshot gives ErrInvalid. Of those taken within one second, Cinder may
// count any as the newest. After ErrFailed the disk is in the status error. Cinder
// may then have saved its data in a new snapshot, whose name starts with "[revert]".
func (s *VolumeService) Revert(ctx context.Context, id, snapshotID string) error {
	return s.restore(ctx, revert(id, snapshotID))
}

// BeginRevert starts [VolumeService.Revert]. Follow it with
// [VolumeService.WaitRestored], even after ErrOutcomeUnknown, to learn what happened.
func (s *VolumeService) BeginRevert(ctx context.Context, id, snapshotID string) (PendingRestore, error) {
	return s.beginRestore(ctx, revert(id, snapshotID))
}

// restoration is either cloud's request to restore a disk.
type restoration struct {
	call                 rest.Call
	volumeID, snapshotID string
	// otherCloud recognises an error reply from the cloud that lacks the call, and advice names that cloud's own.
	otherCloud func(*snapsdk.Error) bool
	advice     string
}

func rollback(id, snapshotID string) restoration {
	return restoration{
		call:     rollbackVolume(snapshotID, rollbackEnvelope{Rollback: rollbackTarget{VolumeID: id}}),
		volumeID: id, snapshotID: snapshotID,
		otherCloud: func(e *snapsdk.Error) bool {
			return e.StatusCode == http.StatusNotFound && !e.Is(snapsdk.ErrNotFound) && !isEVSCode(e.Code)
		},
		advice: "OpenStack Cinder has no rollback, so there use Revert",
	}
}

func revert(id, snapshotID string) restoration {
	call := revertVolume(id, revertRequest{Revert: revertSource{SnapshotID: snapshotID}})
	call.Refuse(rest.CheckID("snapshot_id", snapshotID))
	return restoration{
		call: call, volumeID: id, snapshotID: snapshotID,
		otherCloud: func(e *snapsdk.Error) bool {
			return isEVSCode(e.Code) && (e.Is(snapsdk.ErrInvalid) || e.Is(snapsdk.ErrUnsupported) || e.Is(snapsdk.ErrNotFound))
		},
		advice: "EVS documents no revert, so there use Rollback",
	}
}

// isEVSCode reports whether a code comes from EVS or its gateway, and so not from OpenStack.
func isEVSCode(code string) bool { return isServiceCode(code) || strings.HasPrefix(code, "APIG") }

func (s *VolumeService) restore(ctx context.Context, r restoration) error {
	pending, err := s.beginRestore(ctx, r)
	if err != nil && !isMalformed202(err) {
		return err
	}
	return s.awaitRestored(ctx, r.call.Op, pending)
}

func (s *VolumeService) beginRestore(ctx context.Context, r restoration) (PendingRestore, error) {
	if err := s.api.Check(r.call); err != nil {
		return PendingRestore{}, err
	}
	disk, err := s.Get(ctx, r.volumeID)
	if err != nil {
		return PendingRestore{}, err
	}
	pending := PendingRestore{VolumeID: r.volumeID, StatusBefore: disk.Status, UpdatedBefore: disk.UpdatedAt}
	// The snapshot is only extra evidence, so a role that cannot read it may still restore.
	if snap, err := s.snapshots().Get(ctx, r.snapshotID); err == nil && snap.Status == SnapshotStatusAvailable {
		pending.SnapshotID, pending.SnapshotUpdatedBefore = r.snapshotID, snap.UpdatedAt
	}
	awaitNextSecond(ctx, pending.UpdatedBefore, pending.SnapshotUpdatedBefore)

	err = s.start(ctx, r.call)
	if err == nil || errors.Is(err, snapsdk.ErrOutcomeUnknown) {
		return pending, err
	}
	e := rest.Restate(r.call.Op, err)
	if r.otherCloud(e) {
		e.Message += "; " + r.advice
	}
	return PendingRestore{}, e
}

// awaitNextSecond lets the second of the latest change pass, if the service keeps only
// whole seconds. A restore that ended within that second would leave no trace.
func awaitNextSecond(ctx context.Context, changes ...time.Time) {
	latest := slices.MaxFunc(changes, time.Time.Compare)
	if left := time.Until(latest.Add(time.Second)); latest.Nanosecond() == 0 && left > 0 {
		select {
		case <-time.After(min(left, time.Second)): // the service's clock may be ahead
		case <-ctx.Done():
		}
	}
}

// WaitRestored polls until a rollback or revert is finished. A failed restore gives
// ErrFailed. The error matches ErrOutcomeUnknown if the context ends first, the disk
// cannot be read, or there is no sign of the restore within 30 s.
//
// Do not change the disk or the snapshot until it returns. A quick restore can be
// over before a poll sees it, and then the only evidence is that both have a new
// UpdatedAt. Some services keep that in whole seconds, so a restore that follows
// another change is sent up to a second late.
func (s *VolumeService) WaitRestored(ctx context.Context, pending PendingRestore) error {
	return s.awaitRestored(ctx, "WaitRestored", pending)
}

func (s *VolumeService) awaitRestored(ctx context.Context, op string, p PendingRestore) error {
	w := newWatch(ctx, op, p.VolumeID)
	var begun, everUpdated bool
	return w.run(ctx, func() (bool, error) {
		disk, err := s.Get(ctx, p.VolumeID)
		if err != nil {
			return false, err
		}
		status := disk.Status
		w.saw(string(status), "")
		updated := p.StatusBefore != "" && !disk.UpdatedAt.Equal(p.UpdatedBefore)
		statusChanged := p.StatusBefore != "" && status != p.StatusBefore
		everUpdated = everUpdated || updated

		switch {
		case everUpdated && !updated && !statusChanged: // a lagging read of the disk as it was
		case status.restoring():
			begun = begun || updated || !p.StatusBefore.restoring()
		case status.restoreFailed() && (begun || statusChanged && !p.StatusBefore.restoring()):
			return w.end(snapsdk.ErrFailed, "the disk could not be restored")
		case begun && isBroken(string(status)):
			return w.end(snapsdk.ErrOutcomeUnknown, "the disk has since failed at other work")
		case begun:
			return isSettled(string(status)), nil
		case (updated || statusChanged) && (p.StatusBefore.restorable() || w.waited(wait.Lag)): // a busy disk was bound to change
			begun = s.snapshotShowsRestore(ctx, p, disk) // the next read is later than the work, and tells how it ended
		}
		if !begun && w.waited(startGrace) {
			return w.end(snapsdk.ErrOutcomeUnknown, "no restore has shown, so it may not have begun")
		}
		return false, nil
	})
}

// snapshotShowsRestore reports whether a restore has happened that no poll of the
// disk saw. Both clouds change its status for the work, and change it back.
func (s *VolumeService) snapshotShowsRestore(ctx context.Context, p PendingRestore, disk Volume) bool {
	if p.SnapshotID != "" {
		snap, err := s.snapshots().Get(ctx, p.SnapshotID)
		return err == nil && snap.Status == SnapshotStatusAvailable && snap.UpdatedAt.After(p.SnapshotUpdatedBefore)
	}
	// Without an earlier reading, it is a snapshot that was released no sooner than its disk.
	for snap, err := range s.snapshots().List(&ListSnapshotsParams{VolumeID: p.VolumeID}).All(ctx) {
		if err == nil && snap.isOf(p.VolumeID) && snap.Status == SnapshotStatusAvailable &&
			snap.CreatedAt.Before(disk.UpdatedAt) && !snap.UpdatedAt.Before(disk.UpdatedAt) {
			return true
		}
	}
	return false
}

func (s VolumeStatus) restorable() bool {
	return s == VolumeStatusAvailable || s == VolumeStatusErrorRollbacking
}

func (s VolumeStatus) restoring() bool {
	return s == VolumeStatusRollbacking || s == VolumeStatusReverting
}

func (s VolumeStatus) restoreFailed() bool {
	return s == VolumeStatusErrorRollbacking || s == VolumeStatusError
}
