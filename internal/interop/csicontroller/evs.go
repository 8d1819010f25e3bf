package csicontroller

import (
	"context"
	"errors"

	"github.com/container-storage-interface/spec/lib/go/csi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/paging"
)

// EVS keeps volumes as the disks of an EVS or Cinder project. A CSI name is both the
// resource's name and its Ensure key. CSI's ids are the service's ids.
type EVS struct {
	Client *evs.Client
	// AvailabilityZone and VolumeType place blank disks. EVS needs both, and Cinder neither.
	AvailabilityZone, VolumeType string
	// MinGiB is the size of the smallest disk, which on EVS is 10.
	MinGiB int64
}

func (b EVS) ensureVolume(ctx context.Context, name, snapshotID string, capacity *csi.CapacityRange) (*csi.Volume, error) {
	in := evs.VolumeCreate{Name: name, Size: max(wholeGiB(capacity), b.MinGiB), SnapshotID: snapshotID}
	if snapshotID == "" {
		in.AvailabilityZone, in.VolumeType = b.AvailabilityZone, b.VolumeType
	} else {
		snap, err := b.Client.Snapshots.Get(ctx, snapshotID)
		if ignoreNotFound(err) != nil { // Ensure needs the snapshot only if the disk is not there yet
			return nil, err
		}
		in.Size = max(in.Size, snap.Size)
	}
	if err := checkCapacity(in.Size*gib, capacity); err != nil {
		return nil, err
	}
	disk, err := b.Client.Volumes.Ensure(ctx, name, in)
	if errors.Is(err, snapsdk.ErrFailed) {
		return nil, discard(err, b.Client.Volumes.Delete(ctx, disk.ID))
	}
	return evsVolume(disk), err
}

func (b EVS) getVolume(ctx context.Context, id string) (*csi.Volume, error) {
	disk, err := b.Client.Volumes.Get(ctx, id)
	return evsVolume(disk), err
}

func (b EVS) deleteVolume(ctx context.Context, id string) error {
	return b.Client.Volumes.Delete(ctx, id)
}

// ensureSnapshot looks across the project first, since Ensure's keys are unique only within a disk.
func (b EVS) ensureSnapshot(ctx context.Context, name, volumeID string) (*csi.Snapshot, error) {
	switch snap, err := b.Client.Snapshots.Find(ctx, name); {
	case err == nil && snap.VolumeID != volumeID:
		return evsSnapshot(snap), nil
	case ignoreNotFound(err) != nil:
		return nil, err
	}
	snap, err := b.Client.Snapshots.Ensure(ctx, name, evs.SnapshotCreate{Name: name, VolumeID: volumeID, Force: true})
	if errors.Is(err, snapsdk.ErrFailed) {
		return nil, discard(err, b.Client.Snapshots.Delete(ctx, snap.ID))
	}
	return evsSnapshot(snap), err
}

// discard returns the error of a failed create, given the result of deleting what it left behind.
// Kubernetes never learns that id, so if the deletion failed, UNAVAILABLE makes it call again.
func discard(failure, deletion error) error {
	if ignoreNotFound(deletion) != nil {
		return status.Errorf(codes.Unavailable, "%v; %v", failure, deletion)
	}
	return failure
}

func (b EVS) getSnapshot(ctx context.Context, id string) (*csi.Snapshot, error) {
	snap, err := b.Client.Snapshots.Get(ctx, id)
	return evsSnapshot(snap), err
}

func (b EVS) deleteSnapshot(ctx context.Context, id string) error {
	return b.Client.Snapshots.Delete(ctx, id)
}

func (b EVS) snapshotPage(ctx context.Context, volumeID, cursor string, limit int) (paging.Page[*csi.Snapshot], error) {
	page, err := b.Client.Snapshots.List(&evs.ListSnapshotsParams{VolumeID: volumeID, Limit: limit}).Page(ctx, cursor)
	return convertPage(page, evsSnapshot), err
}

func evsVolume(disk evs.Volume) *csi.Volume {
	return newVolume(disk.ID, disk.Size*gib, disk.SnapshotID)
}

func evsSnapshot(snap evs.Snapshot) *csi.Snapshot {
	return &csi.Snapshot{
		SnapshotId: snap.ID, SourceVolumeId: snap.VolumeID, SizeBytes: snap.Size * gib,
		CreationTime: timestamppb.New(snap.CreatedAt), ReadyToUse: snap.Status == evs.SnapshotStatusAvailable,
	}
}
