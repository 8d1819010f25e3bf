package evs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// SnapshotService manages the snapshots of disks.
//
// The vendors' references are https://docs.otc.t-systems.com/elastic-volume-service/api-ref/
// and https://docs.openstack.org/api-ref/block-storage/v3/#volume-snapshots-snapshots.
type SnapshotService struct{ service }

// List lists snapshots, newest first. Snapshots may be deleted while you iterate,
// by your loop or by anyone else. If the service ignores a filter such as NameLike,
// the list fails with ErrUnsupported.
func (s *SnapshotService) List(params *ListSnapshotsParams) *paging.Pager[Snapshot] {
	return s.list(listSnapshots, rest.Params(params))
}

// ListDetails is [SnapshotService.List] with each snapshot's Progress, ProjectID and UserID.
func (s *SnapshotService) ListDetails(params *ListSnapshotsParams) *paging.Pager[Snapshot] {
	return s.list(listSnapshotDetails, rest.Params(params))
}

func (s *SnapshotService) list(describe func(ListSnapshotsParams) rest.Call, params ListSnapshotsParams) *paging.Pager[Snapshot] {
	call := describe(params)
	return list[Snapshot]{
		api: s.api, call: call, check: params.fuzzyCheck(call.Op),
		sortKey: (*Snapshot).sortKey,
		decode: func(body io.Reader, buffer []Snapshot) (page[Snapshot], error) {
			p := snapshotPage{Snapshots: wire.List[Snapshot]{Items: buffer, Decode: (*Snapshot).decode}}
			err := wire.Decode(body, &p)
			return page[Snapshot]{records: p.Snapshots, links: p.SnapshotsLinks, count: p.Count}, err
		},
	}.pager()
}

// Count is short for List(params).Count(ctx). With filters it reads the whole
// list, since EVS counts only without them.
func (s *SnapshotService) Count(ctx context.Context, params *ListSnapshotsParams) (int, error) {
	return s.List(params).Count(ctx)
}

// Get reads a snapshot.
func (s *SnapshotService) Get(ctx context.Context, id string) (Snapshot, error) {
	return s.one(ctx, getSnapshot(id))
}

// one sends a call whose reply is a snapshot.
func (s *SnapshotService) one(ctx context.Context, call rest.Call) (Snapshot, error) {
	var reply snapshotReply
	_, err := s.api.Do(ctx, call, func(body io.Reader) error {
		if err := rest.Into(&reply)(body); err != nil {
			return err
		}
		return rest.CheckID("the snapshot's id", reply.Snapshot.ID)
	})
	if err != nil {
		return Snapshot{}, err
	}
	return reply.Snapshot, nil
}

// Find returns the snapshot of exactly that name. Names can repeat, which gives ErrAmbiguous.
func (s *SnapshotService) Find(ctx context.Context, name string) (Snapshot, error) {
	const op = "FindSnapshot"
	if name == "" {
		return Snapshot{}, rest.Invalid(op, errors.New("the snapshot's name is empty; use List to get all"))
	}
	return listing.One(op, fmt.Sprintf("snapshot %q", name), s.List(&ListSnapshotsParams{Name: name}).All(ctx),
		func(snap Snapshot) bool { return snap.Name == name })
}

// Create takes a snapshot and waits until it is available. If the wait fails,
// the last state seen is returned beside the error. Repeating a Create makes a
// second snapshot; see [SnapshotService.Ensure].
//
// An EVS disk holds at most seven snapshots, while Cinder has no such limit. An eighth
// snapshot and a used-up quota both give ErrLimit; [QuotaService.Get] tells which it is.
func (s *SnapshotService) Create(ctx context.Context, in SnapshotCreate) (Snapshot, error) {
	snap, err := s.BeginCreate(ctx, in)
	if err != nil {
		return Snapshot{}, err
	}
	return awaitMade(ctx, newWatch(ctx, "CreateSnapshot", snap.ID), snap, s.Get)
}

// BeginCreate starts [SnapshotService.Create], and returns the snapshot while it
// is being made. Pass its ID to [SnapshotService.WaitAvailable].
func (s *SnapshotService) BeginCreate(ctx context.Context, in SnapshotCreate) (Snapshot, error) {
	if err := s.api.Check(in.call()); err != nil {
		return Snapshot{}, err
	}
	in.Metadata = dropCopiedKey(ctx, in.Metadata, s.volumes().Get, in.VolumeID)
	return s.one(ctx, in.call())
}

func (in SnapshotCreate) call() rest.Call {
	call := createSnapshot(snapshotCreateRequest{Snapshot: in})
	call.Refuse(rest.CheckID("VolumeID", in.VolumeID))
	return call
}

// WaitAvailable polls until a snapshot is available, and returns the last state
// seen, even with an error.
//
// It gives ErrFailed if the status becomes error, or someone deletes the snapshot.
// The error matches ErrOutcomeUnknown if the context ends first, the snapshot cannot
// be read, or no read finds it within 10 s.
func (s *SnapshotService) WaitAvailable(ctx context.Context, id string) (Snapshot, error) {
	return awaitMade(ctx, newWatch(ctx, "WaitSnapshotAvailable", id), Snapshot{ID: id}, s.Get)
}

// Update changes a snapshot's name or description, and returns the snapshot as
// the reply shows it. Cinder's reply still has the previous UpdatedAt. If neither
// the reply nor a read within 10 s shows the change, the error matches ErrOutcomeUnknown.
func (s *SnapshotService) Update(ctx context.Context, id string, in SnapshotUpdate) (Snapshot, error) {
	call := rest.RequireChange(updateSnapshot(id, snapshotUpdateRequest{Snapshot: in}))
	shows := func(snap Snapshot) bool {
		return snap.ID != "" && isSet(snap.Name, in.Name) && isSet(snap.Description, in.Description)
	}
	switch reply, err := send[snapshotReply](ctx, s.api, call); {
	case err != nil:
		return Snapshot{}, err
	case reply != nil && shows(reply.Snapshot):
		return reply.Snapshot, nil
	}
	return confirm(ctx, call.Op, id, s.Get, shows)
}

// isSet reports whether a text is what an update asked for, if anything. Cinder trims it.
func isSet(text string, want *string) bool {
	return want == nil || strings.TrimSpace(text) == strings.TrimSpace(*want)
}

// Delete deletes a snapshot and waits until it is gone. A status other than
// available or error gives ErrWrongState, and a snapshot that does not exist gives
// ErrNotFound. It does not check [Snapshot.OwnedByBackup].
func (s *SnapshotService) Delete(ctx context.Context, id string) error {
	if err := s.BeginDelete(ctx, id); err != nil && !isMalformed202(err) {
		return err
	}
	return awaitGone(ctx, newWatch(ctx, "DeleteSnapshot", id), s.Get)
}

// BeginDelete starts [SnapshotService.Delete]. Follow it with [SnapshotService.WaitDeleted].
func (s *SnapshotService) BeginDelete(ctx context.Context, id string) error {
	return s.startDelete(ctx, deleteSnapshot(id), id)
}

// WaitDeleted polls until the service says that a snapshot does not exist.
//
// It gives ErrFailed if the status becomes error_deleting, or goes from deleting to
// error or available. The error matches ErrOutcomeUnknown if the context ends first,
// the snapshot cannot be read, or the deletion does not start within 30 s (2 s for
// a snapshot in the status error).
func (s *SnapshotService) WaitDeleted(ctx context.Context, id string) error {
	return awaitGone(ctx, newWatch(ctx, "WaitSnapshotDeleted", id), s.Get)
}

func (s *SnapshotService) volumes() *VolumeService { return &VolumeService{s.service} }

// isOf ignores case, as a service that keeps its ids in MySQL does.
func (s Snapshot) isOf(volumeID string) bool { return strings.EqualFold(s.VolumeID, volumeID) }

// OwnedByBackup reports whether the cloud's backup service made the snapshot.
// Clean-up scripts should leave such snapshots alone. It looks for the metadata key
// "__system__enableActive", a name that starts with "autobk_snapshot_" or
// "manualbk_snapshot_", or Cinder's name of "backup-snap-" and the disk's id.
func (s Snapshot) OwnedByBackup() bool {
	_, marked := s.Metadata["__system__enableActive"]
	return marked || strings.HasPrefix(s.Name, "autobk_snapshot_") || strings.HasPrefix(s.Name, "manualbk_snapshot_") ||
		s.Name == "backup-snap-"+s.VolumeID // Cinder's, while it backs up an attached disk
}
