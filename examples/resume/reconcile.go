package main

import (
	"context"
	"errors"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
)

// State is what a reconciler stores between runs, as JSON.
type State struct {
	VolumeUUID   string   `json:"volume_uuid"`
	Name         string   `json:"name"`
	Job          jobs.Job `json:"job,omitzero"`
	SnapshotUUID string   `json:"snapshot_uuid,omitzero"`
}

// Reconcile takes one short step towards the snapshot. Store the state that it
// returns, even with an error, and call it again until SnapshotUUID is set.
func Reconcile(ctx context.Context, c *ontap.Client, s State) (State, error) {
	if s.Job.UUID != "" {
		brief, cancel := context.WithTimeout(ctx, 2*time.Second)
		defer cancel()
		job, err := c.Jobs.Wait(brief, s.Job)
		if err != nil && brief.Err() != nil {
			s.Job = job
			return s, nil // still running
		}
		s.Job = jobs.Job{}
		// If the job has expired, or someone else took the snapshot first, Find below shows the outcome.
		if err != nil && !errors.Is(err, snapsdk.ErrOutcomeUnknown) && !errors.Is(err, snapsdk.ErrExists) {
			return s, err
		}
	}

	snap, err := c.Snapshots.Find(ctx, s.VolumeUUID, s.Name)
	if !errors.Is(err, snapsdk.ErrNotFound) {
		s.SnapshotUUID = snap.UUID
		return s, err
	}
	// A crash before the job is stored does no harm: ONTAP refuses a second snapshot of one name.
	s.Job, err = c.Snapshots.BeginCreate(ctx, s.VolumeUUID, ontap.SnapshotCreate{Name: s.Name})
	return s, err
}
