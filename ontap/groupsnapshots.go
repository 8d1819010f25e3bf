package ontap

import (
	"cmp"
	"context"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// GroupSnapshotService manages the snapshots of consistency groups (ONTAP 9.10).
// A group runs one snapshot operation at a time; a second one fails. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/application_consistency-groups_consistency_group.uuid_snapshots_endpoint_overview.html
type GroupSnapshotService struct {
	service

	fences *fences
}

const (
	codeGroupBusy           = "53411918"
	codeGroupSnapshotFailed = "53411921"
	codeNothingPending      = "53411925"
)

// List lists one group's snapshots.
func (s *GroupSnapshotService) List(groupUUID string, params *ListGroupSnapshotsParams) *paging.Pager[GroupSnapshot] {
	return list[GroupSnapshot](s.service, listGroupSnapshots(groupUUID, rest.Params(params)))
}

// ListAll lists the snapshots of every group.
func (s *GroupSnapshotService) ListAll(params *ListGroupSnapshotsParams) *paging.Pager[GroupSnapshot] {
	return list[GroupSnapshot](s.service, listAllGroupSnapshots(rest.Params(params)))
}

// Count is short for List(groupUUID, params).Count(ctx).
func (s *GroupSnapshotService) Count(ctx context.Context, groupUUID string, params *ListGroupSnapshotsParams) (int, error) {
	return s.List(groupUUID, params).Count(ctx)
}

// Get reads a group snapshot. To learn whether every volume still has its part of
// it, ask for the fields "*", "is_partial" and "missing_volumes".
func (s *GroupSnapshotService) Get(ctx context.Context, groupUUID, uuid string, fields ...string) (GroupSnapshot, error) {
	return rest.Get[GroupSnapshot](ctx, s.api, getGroupSnapshot(groupUUID, uuid, getGroupSnapshotParams{Fields: fields}))
}

// Find returns the group snapshot of that name.
func (s *GroupSnapshotService) Find(ctx context.Context, groupUUID, name string) (GroupSnapshot, error) {
	return s.find(ctx, groupUUID, name, nil)
}

// fieldsWithPartial asks for what the standard fields leave out: whether every volume still has its part.
var fieldsWithPartial = []string{"*", "is_partial"}

func (s *GroupSnapshotService) find(ctx context.Context, groupUUID, name string, fields []string) (GroupSnapshot, error) {
	return find(ctx, "FindGroupSnapshot", wanted{noun: "group snapshot", name: name},
		s.List(groupUUID, &ListGroupSnapshotsParams{Name: lookup(name), Fields: fields}),
		func(snap GroupSnapshot) bool { return snap.Name == name })
}

// Create takes a snapshot of the group and returns it. If the name is taken, ONTAP
// reports a general failure rather than ErrExists, so use
// [GroupSnapshotService.Ensure] where a call may be repeated.
func (s *GroupSnapshotService) Create(ctx context.Context, groupUUID string, in GroupSnapshotCreate) (GroupSnapshot, error) {
	r, err := s.apply(ctx, withReturnTimeout(ctx, in.call(groupUUID, createGroupSnapshotParams{}), maxReturnTimeout))
	if err != nil {
		return GroupSnapshot{}, err
	}
	uuid := r.newID("snapshots")
	snap, err := readBack(ctx, r, uuid, func() (GroupSnapshot, error) {
		if uuid == "" {
			return s.Find(ctx, groupUUID, in.Name)
		}
		return s.Get(ctx, groupUUID, uuid)
	})
	if err = cmp.Or(err, r.checkIsNew(snap.CreateTime, snap.Comment == in.Comment && !s.fences.mayDrop(groupUUID, snap, r.reply.SentAt))); err != nil {
		return GroupSnapshot{}, err
	}
	return snap, nil
}

// BeginCreate starts [GroupSnapshotService.Create]. Once the job has ended, Find returns the snapshot.
func (s *GroupSnapshotService) BeginCreate(ctx context.Context, groupUUID string, in GroupSnapshotCreate) (jobs.Job, error) {
	return s.begin(ctx, in.call(groupUUID, createGroupSnapshotParams{}))
}

func (in GroupSnapshotCreate) call(groupUUID string, params createGroupSnapshotParams) rest.Call {
	call := withRecords(createGroupSnapshot(groupUUID, params, in))
	call.Refuse(checkName(in.Name))
	return call
}

// Ensure returns the group snapshot named in.Name, and takes it first if it does not
// exist. Like [SnapshotService.Ensure], it is safe to repeat after any error. If a
// volume has lost its part of the snapshot, Ensure returns the record with ErrFailed.
//
// Do not use one name for both Ensure and [GroupSnapshotService.Start]. A snapshot
// that awaits its commit reads like a finished one, but may yet be dropped. Ensure
// returns ErrWrongState if this client started it, and cannot tell if another did.
func (s *GroupSnapshotService) Ensure(ctx context.Context, groupUUID string, in GroupSnapshotCreate) (GroupSnapshot, error) {
	if err := s.api.Check(in.call(groupUUID, createGroupSnapshotParams{})); err != nil {
		return GroupSnapshot{}, err
	}
	const op = "CreateGroupSnapshot"
	snap, err := ensure(ctx,
		func(bool) (GroupSnapshot, error) {
			asked := time.Now()
			snap, err := s.find(ctx, groupUUID, in.Name, fieldsWithPartial)
			if err == nil && s.fences.mayDrop(groupUUID, snap, asked) {
				return GroupSnapshot{}, &snapsdk.Error{Op: op, Kind: snapsdk.ErrWrongState, ResourceID: snap.UUID,
					Message: "a snapshot of that name was started and may yet be dropped; use Commit or WaitCommitted"}
			}
			return snap, err
		},
		func() (GroupSnapshot, error) { return s.Create(ctx, groupUUID, in) })
	if err == nil && snap.IsPartial {
		err = unusable(op, snap.UUID, "partial")
	}
	return snap, err
}

// Update lengthens a group snapshot's SnapLock retention. It returns ErrUnsupported
// on systems other than ASA r2.
func (s *GroupSnapshotService) Update(ctx context.Context, groupUUID, uuid string, in GroupSnapshotUpdate) error {
	return s.finishOr(ctx, in.call(groupUUID, uuid), func() (bool, error) {
		snap, err := s.Get(ctx, groupUUID, uuid)
		return err == nil && showsTime(in.Snaplock.ExpiryTime, snap.Snaplock.ExpiryTime), err
	})
}

// BeginUpdate starts [GroupSnapshotService.Update].
func (s *GroupSnapshotService) BeginUpdate(ctx context.Context, groupUUID, uuid string, in GroupSnapshotUpdate) (jobs.Job, error) {
	return s.begin(ctx, in.call(groupUUID, uuid))
}

func (in GroupSnapshotUpdate) call(groupUUID, uuid string) rest.Call {
	return rest.RequireChange(updateGroupSnapshot(groupUUID, uuid, updateGroupSnapshotParams{}, &in))
}

// Delete deletes a group snapshot and its volumes' snapshots. It returns ErrInUse if
// the snapshot is locked, or replication needs it. Multi-admin verification, where
// it is on, can hold the deletion back.
func (s *GroupSnapshotService) Delete(ctx context.Context, groupUUID, uuid string) error {
	return s.finishOr(ctx, deleteGroupSnapshot(groupUUID, uuid), func() (bool, error) {
		_, err := s.Get(ctx, groupUUID, uuid)
		return gone(err)
	})
}

// BeginDelete starts [GroupSnapshotService.Delete].
func (s *GroupSnapshotService) BeginDelete(ctx context.Context, groupUUID, uuid string) (jobs.Job, error) {
	return s.begin(ctx, deleteGroupSnapshot(groupUUID, uuid))
}
