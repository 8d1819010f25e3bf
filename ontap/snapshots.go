package ontap

import (
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// SnapshotService manages the snapshots of volumes.
type SnapshotService struct{ service }

// List lists one volume's snapshots. They are not in time order unless OrderBy says so.
func (s *SnapshotService) List(volumeUUID string, params *ListSnapshotsParams) *paging.Pager[Snapshot] {
	return ontapapi.List(s.api, listSnapshots(volumeUUID, rest.Params(params)), "*", (*Snapshot).decode)
}

// ListAll lists the snapshots of every volume.
func (s *SnapshotService) ListAll(params *ListSnapshotsParams) *paging.Pager[Snapshot] {
	return ontapapi.List(s.api, listAllSnapshots(rest.Params(params)), "*", (*Snapshot).decode)
}

// Count is short for List(volumeUUID, params).Count(ctx).
func (s *SnapshotService) Count(ctx context.Context, volumeUUID string, params *ListSnapshotsParams) (int, error) {
	return s.List(volumeUUID, params).Count(ctx)
}

// Get reads a snapshot.
func (s *SnapshotService) Get(ctx context.Context, volumeUUID, uuid string, fields ...string) (Snapshot, error) {
	return rest.Get[Snapshot](ctx, s.api, getSnapshot(volumeUUID, uuid, getSnapshotParams{Fields: fields}))
}

// Find returns the snapshot of that name.
func (s *SnapshotService) Find(ctx context.Context, volumeUUID, name string) (Snapshot, error) {
	return find(ctx, "FindSnapshot", wanted{noun: "snapshot", name: name},
		s.List(volumeUUID, &ListSnapshotsParams{Name: lookup(name)}),
		func(snap Snapshot) bool { return snap.Name == name })
}

// Create takes a snapshot and returns it. A name that is taken gives ErrExists.
func (s *SnapshotService) Create(ctx context.Context, volumeUUID string, in SnapshotCreate) (Snapshot, error) {
	r, err := s.apply(ctx, held(ctx, in.call(volumeUUID), maxHold))
	if err != nil {
		return Snapshot{}, err
	}
	return readBack(ctx, r, "", func() (Snapshot, error) { return s.Find(ctx, volumeUUID, in.Name) })
}

// BeginCreate starts [SnapshotService.Create]. Once the job has ended, Find returns the snapshot.
func (s *SnapshotService) BeginCreate(ctx context.Context, volumeUUID string, in SnapshotCreate) (jobs.Job, error) {
	return s.begin(ctx, in.call(volumeUUID))
}

func (in SnapshotCreate) call(volumeUUID string) rest.Call {
	call := createSnapshot(volumeUUID, in)
	call.Refuse(checkName(in.Name))
	return call
}

// Ensure returns the snapshot named in.Name, whether it was there, is made now,
// was made by a rival, or was made by a request whose reply was lost. It is safe
// to repeat after any error. An existing snapshot is neither compared nor changed.
func (s *SnapshotService) Ensure(ctx context.Context, volumeUUID string, in SnapshotCreate) (Snapshot, error) {
	if err := s.api.Check(in.call(volumeUUID)); err != nil {
		return Snapshot{}, err
	}
	return ensure(ctx,
		func() (Snapshot, error) { return s.Find(ctx, volumeUUID, in.Name) },
		func() (Snapshot, error) { return s.Create(ctx, volumeUUID, in) })
}

// SnapshotResult is how [SnapshotService.CreateMany] ended for one volume.
type SnapshotResult struct {
	// VolumeUUID is the volume.
	VolumeUUID string
	// Snapshot is its new snapshot, if Err is nil.
	Snapshot Snapshot
	// Err is what Create would have returned.
	Err error
}

// CreateMany takes a snapshot of each volume, Options.MaxConcurrent at a time.
// It returns one result for each, in order; a failure neither hides nor stops
// the others. The error is nil only if all succeeded, and matches
// ErrOutcomeUnknown if any result does. The snapshots do not show one moment;
// for that, use a consistency group.
func (s *SnapshotService) CreateMany(ctx context.Context, volumeUUIDs []string, in SnapshotCreate) ([]SnapshotResult, error) {
	results, errs := make([]SnapshotResult, len(volumeUUIDs)), make([]error, len(volumeUUIDs))
	var workers errgroup.Group
	workers.SetLimit(s.api.MaxConcurrent())
	for i, volume := range volumeUUIDs {
		workers.Go(func() error {
			snap, err := s.Create(ctx, volume, in)
			results[i], errs[i] = SnapshotResult{volume, snap, err}, err
			return nil
		})
	}
	_ = workers.Wait() // the workers report through results
	return results, rest.Summary("CreateSnapshots", "volumes", errs)
}

// Update renames a snapshot, or changes its comment, label or locks.
func (s *SnapshotService) Update(ctx context.Context, volumeUUID, uuid string, in SnapshotUpdate) error {
	return s.finish(ctx, rest.Changing(updateSnapshot(volumeUUID, uuid, in)))
}

// BeginUpdate starts [SnapshotService.Update].
func (s *SnapshotService) BeginUpdate(ctx context.Context, volumeUUID, uuid string, in SnapshotUpdate) (jobs.Job, error) {
	return s.begin(ctx, rest.Changing(updateSnapshot(volumeUUID, uuid, in)))
}

// Delete deletes a snapshot. An owner or a lock gives ErrInUse; REST cannot force it.
func (s *SnapshotService) Delete(ctx context.Context, volumeUUID, uuid string) error {
	return s.finish(ctx, deleteSnapshot(volumeUUID, uuid))
}

// BeginDelete starts [SnapshotService.Delete].
func (s *SnapshotService) BeginDelete(ctx context.Context, volumeUUID, uuid string) (jobs.Job, error) {
	return s.begin(ctx, deleteSnapshot(volumeUUID, uuid))
}

// Owned reports whether a feature such as SnapMirror or a clone holds the
// snapshot. Like the methods below, it needs a record with the standard fields.
func (s Snapshot) Owned() bool { return len(s.Owners) > 0 }

// LockedUntil returns the latest of the snapshot's expiry times, or zero if it has none.
func (s Snapshot) LockedUntil() time.Time {
	return slices.MaxFunc([]time.Time{s.ExpiryTime, s.SnaplockExpiryTime, s.Snaplock.ExpiryTime}, time.Time.Compare)
}

// Locked reports whether an expiry time or SnapLock blocks deletion at now. For
// SnapLock the cluster's word wins, since its compliance clock can run behind.
func (s Snapshot) Locked(now time.Time) bool {
	if s.Snaplock.Expired {
		return s.ExpiryTime.After(now)
	}
	return s.LockedUntil().After(now) || s.Snaplock.TimeUntilExpiry > 0
}

// Deletable reports whether neither an owner nor a lock blocks deletion at now.
func (s Snapshot) Deletable(now time.Time) bool { return !s.Owned() && !s.Locked(now) }
