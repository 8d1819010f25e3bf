package main

import (
	"context"
	"errors"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
)

// DiskState is what a reconciler of an EVS snapshot stores between runs, as JSON.
type DiskState struct {
	VolumeID   string    `json:"volume_id"`
	Key        string    `json:"key"`
	NotBefore  time.Time `json:"not_before,omitzero"`
	SnapshotID string    `json:"snapshot_id,omitzero"`
	Available  bool      `json:"available,omitzero"`
}

// ReconcileDisk takes one short step towards the snapshot. Store the state that
// it returns, even with an error, and call it again until Available is set.
// After ErrFailed, delete the snapshot and clear SnapshotID.
func ReconcileDisk(ctx context.Context, e *evs.Client, s DiskState) (DiskState, error) {
	brief, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	var err error
	switch {
	case s.SnapshotID != "":
		_, err = e.Snapshots.WaitAvailable(brief, s.SnapshotID)
	case time.Now().Before(s.NotBefore):
		return s, nil
	default:
		var snap evs.Snapshot
		snap, err = e.Snapshots.Ensure(brief, s.Key, evs.SnapshotCreate{VolumeID: s.VolumeID})
		if s.SnapshotID = snap.ID; snap.ID == "" && errors.Is(err, snapsdk.ErrOutcomeUnknown) {
			s.NotBefore = time.Now().Add(2 * time.Minute) // the reply was lost, so give the snapshot time to appear in lists
		}
	}
	if errors.Is(err, snapsdk.ErrOutcomeUnknown) && brief.Err() != nil {
		return s, nil // not yet
	}
	s.Available = err == nil
	return s, err
}
