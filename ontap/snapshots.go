package ontap

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// SnapshotService manages the snapshots of volumes. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/storage_volumes_volume.uuid_snapshots_endpoint_overview.html
type SnapshotService struct{ service }

const opFindSnapshot = "FindSnapshot"

// List lists one volume's snapshots. They are not in time order unless OrderBy says so.
func (s *SnapshotService) List(volumeUUID string, params *ListSnapshotsParams) *paging.Pager[Snapshot] {
	return s.list(listSnapshots(volumeUUID, rest.Params(params)))
}

// ListAll lists the snapshots of every volume.
func (s *SnapshotService) ListAll(params *ListSnapshotsParams) *paging.Pager[Snapshot] {
	return s.list(listAllSnapshots(rest.Params(params)))
}

func (s *SnapshotService) list(call rest.Call) *paging.Pager[Snapshot] {
	return ontapapi.List(s.api, call, (*Snapshot).decode, "*")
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
	return find(ctx, opFindSnapshot, wanted{noun: "snapshot", name: name},
		s.List(volumeUUID, &ListSnapshotsParams{Name: lookup(name)}),
		func(snap Snapshot) bool { return snap.Name == name })
}

// Create takes a snapshot and returns it. A name that is taken gives ErrExists.
func (s *SnapshotService) Create(ctx context.Context, volumeUUID string, in SnapshotCreate) (Snapshot, error) {
	return requireUsable(in.create(ctx, s, volumeUUID))
}

// snapshotTaker is what a create needs: the service itself, or a batch of it.
type snapshotTaker interface {
	applier
	Find(ctx context.Context, volumeUUID, name string) (Snapshot, error)
}

func (in SnapshotCreate) create(ctx context.Context, s snapshotTaker, volumeUUID string) (Snapshot, error) {
	r, err := s.apply(ctx, withReturnTimeout(ctx, in.call(volumeUUID), maxReturnTimeout))
	if err != nil {
		return Snapshot{}, err
	}
	snap, err := readBack(ctx, r, "", func() (Snapshot, error) { return s.Find(ctx, volumeUUID, in.Name) })
	if err = cmp.Or(err, r.checkIsNew(snap.CreateTime, in.shownBy(snap))); err != nil {
		return Snapshot{}, err
	}
	return snap, nil
}

func (in SnapshotCreate) shownBy(snap Snapshot) bool {
	return snap.Comment == in.Comment && snap.SnapmirrorLabel == in.SnapmirrorLabel &&
		showsTime(in.ExpiryTime, snap.ExpiryTime) && showsTime(in.SnaplockExpiryTime, snap.SnaplockExpiryTime)
}

// requireUsable fails a FlexGroup's snapshot that some constituents lack. The state
// "unknown" passes, since a new snapshot has it until ONTAP has looked.
func requireUsable(snap Snapshot, err error) (Snapshot, error) {
	if err == nil && (snap.State == SnapshotStateInvalid || snap.State == SnapshotStatePartial) {
		err = unusable("CreateSnapshot", snap.UUID, string(snap.State))
	}
	return snap, err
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

// Ensure returns the volume's snapshot named in.Name, and creates it if there is
// none. It is safe to repeat after any error, and to call from several processes
// at once. An existing snapshot is neither compared with in nor changed. One in
// the state invalid or partial, which cannot be restored, is returned with ErrFailed.
func (s *SnapshotService) Ensure(ctx context.Context, volumeUUID string, in SnapshotCreate) (Snapshot, error) {
	if err := s.api.Check(in.call(volumeUUID)); err != nil {
		return Snapshot{}, err
	}
	return requireUsable(ensure(ctx,
		func(bool) (Snapshot, error) { return s.Find(ctx, volumeUUID, in.Name) },
		func() (Snapshot, error) { return in.create(ctx, s, volumeUUID) }))
}

// Update renames a snapshot, or changes its comment, label or locks.
func (s *SnapshotService) Update(ctx context.Context, volumeUUID, uuid string, in SnapshotUpdate) error {
	return s.finishOr(ctx, rest.RequireChange(updateSnapshot(volumeUUID, uuid, in)), func() (bool, error) {
		snap, err := s.Get(ctx, volumeUUID, uuid)
		return err == nil && in.shownBy(snap), err
	})
}

func (in SnapshotUpdate) shownBy(snap Snapshot) bool {
	text := func(want *string, got string) bool { return want == nil || *want == got }
	return cmp.Or(in.Name, snap.Name) == snap.Name && text(in.Comment, snap.Comment) && text(in.SnapmirrorLabel, snap.SnapmirrorLabel) &&
		showsTime(in.ExpiryTime, snap.ExpiryTime) && showsTime(in.SnaplockExpiryTime, snap.SnaplockExpiryTime) &&
		showsTime(in.Snaplock.ExpiryTime, snap.Snaplock.ExpiryTime)
}

// showsTime reports whether an optional time, which travels in whole seconds, has been stored.
func showsTime(want, got time.Time) bool { return want.IsZero() || want.Unix() == got.Unix() }

// BeginUpdate starts [SnapshotService.Update].
func (s *SnapshotService) BeginUpdate(ctx context.Context, volumeUUID, uuid string, in SnapshotUpdate) (jobs.Job, error) {
	return s.begin(ctx, rest.RequireChange(updateSnapshot(volumeUUID, uuid, in)))
}

// Delete deletes a snapshot. An owner or a lock gives ErrInUse; REST cannot force it.
// Multi-admin verification can hold a deletion back until another administrator approves it.
func (s *SnapshotService) Delete(ctx context.Context, volumeUUID, uuid string) error {
	return s.delete(ctx, s, volumeUUID, uuid)
}

func (s *SnapshotService) delete(ctx context.Context, via applier, volumeUUID, uuid string) error {
	r, err := via.apply(ctx, withReturnTimeout(ctx, deleteSnapshot(volumeUUID, uuid), maxReturnTimeout))
	if err != nil {
		return err
	}
	return r.confirm(ctx, func() (bool, error) {
		_, err := s.Get(ctx, volumeUUID, uuid)
		return gone(err)
	})
}

// BeginDelete starts [SnapshotService.Delete].
func (s *SnapshotService) BeginDelete(ctx context.Context, volumeUUID, uuid string) (jobs.Job, error) {
	return s.begin(ctx, deleteSnapshot(volumeUUID, uuid))
}

// Owned reports whether a feature such as SnapMirror or a clone holds the
// snapshot. It needs a record with the standard fields.
func (s Snapshot) Owned() bool { return len(s.Owners) > 0 }

// LockedUntil returns the latest of the snapshot's expiry times, or zero if it
// has none. It needs a record with the standard fields.
func (s Snapshot) LockedUntil() time.Time {
	return slices.MaxFunc([]time.Time{s.ExpiryTime, s.SnaplockExpiryTime, s.Snaplock.ExpiryTime}, time.Time.Compare)
}

// Locked reports whether an expiry time or SnapLock blocks deletion at now. For
// SnapLock, what the cluster reports takes precedence over now, since its
// compliance clock can run behind.
// It needs a record with the standard fields: one read with narrower Fields looks unlocked.
func (s Snapshot) Locked(now time.Time) bool {
	if s.Snaplock.Expired {
		return s.ExpiryTime.After(now)
	}
	return s.LockedUntil().After(now) || s.Snaplock.TimeUntilExpiry > 0
}

// Deletable reports whether neither an owner nor a lock blocks deletion at now.
// It needs a record with the standard fields: one read with narrower Fields looks deletable.
//
// It does not say that deleting is safe: the snapshot may be part of a group snapshot,
// or a vault's copy. To choose what to delete, use [SnapshotService.PlanPrune].
func (s Snapshot) Deletable(now time.Time) bool { return !s.Owned() && !s.Locked(now) }
