package csicontroller

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/container-storage-interface/spec/lib/go/csi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/paging"
)

// ONTAP keeps volumes as the FlexVols and FlexClones of one SVM. A volume's id is
// its UUID, and a snapshot's is "volume UUID:snapshot UUID".
type ONTAP struct {
	Client *ontap.Client
	// SVM and Aggregate place blank volumes.
	SVM, Aggregate string
}

// ontapName derives a name from a CSI name, which may hold characters that ONTAP does not allow.
func ontapName(name string) string { return fmt.Sprintf("csi_%.16x", sha256.Sum256([]byte(name))) }

// takenOf is the comment on the snapshots that the controller takes of a volume. It sets them
// apart from scheduled snapshots, and from those that a clone has inherited.
func takenOf(volumeUUID string) string { return "CSI snapshot of " + volumeUUID }

func joinID(volumeUUID, uuid string) string { return volumeUUID + ":" + uuid }

func splitID(id string) (volumeUUID, uuid string, _ error) {
	volumeUUID, uuid, ok := strings.Cut(id, ":")
	if !ok {
		return "", "", fmt.Errorf("the snapshot %q: %w", id, snapsdk.ErrNotFound)
	}
	return volumeUUID, uuid, nil
}

// ensureVolume may create again after an unknown outcome, since ONTAP rejects a duplicate volume name.
func (b ONTAP) ensureVolume(ctx context.Context, name, snapshotID string, capacity *csi.CapacityRange) (*csi.Volume, error) {
	name = ontapName(name)
	volume, err := b.Client.Volumes.Find(ctx, b.SVM, name)
	switch {
	case !errors.Is(err, snapsdk.ErrNotFound):
	case snapshotID == "":
		volume, err = b.createBlank(ctx, name, capacity)
	default:
		volume, err = b.clone(ctx, name, snapshotID, capacity)
	}
	return ontapVolume(volume), err
}

// createBlank uses Do, because the only volumes that the SDK creates are clones.
func (b ONTAP) createBlank(ctx context.Context, name string, capacity *csi.CapacityRange) (ontap.Volume, error) {
	size := wholeGiB(capacity) * gib
	if err := checkCapacity(size, capacity); err != nil {
		return ontap.Volume{}, err
	}
	body := struct {
		Name       string      `json:"name"`
		Size       int64       `json:"size"`
		SVM        ontap.Ref   `json:"svm"`
		Aggregates []ontap.Ref `json:"aggregates"`
	}{name, size, ontap.Ref{Name: b.SVM}, []ontap.Ref{{Name: b.Aggregate}}}
	if err := b.Client.Do(ctx, snapsdk.Request{Method: http.MethodPost, Path: "/storage/volumes", Body: body}, nil); err != nil {
		return ontap.Volume{}, err
	}
	volume, err := b.Client.Volumes.Find(ctx, b.SVM, name)
	if err != nil {
		return volume, status.Errorf(codes.Unavailable, "the volume was made, but cannot be read yet: %v", err)
	}
	return volume, nil
}

func (b ONTAP) clone(ctx context.Context, name, snapshotID string, capacity *csi.CapacityRange) (ontap.Volume, error) {
	parentUUID, uuid, err := splitID(snapshotID)
	if err != nil {
		return ontap.Volume{}, err
	}
	parent, err := b.Client.Volumes.Get(ctx, parentUUID)
	if err != nil {
		return ontap.Volume{}, err
	}
	if err := checkCapacity(parent.Size, capacity); err != nil {
		return ontap.Volume{}, err
	}
	return b.Client.Volumes.Clone(ctx, parentUUID, uuid, ontap.VolumeClone{Name: name})
}

func (b ONTAP) getVolume(ctx context.Context, id string) (*csi.Volume, error) {
	volume, err := b.Client.Volumes.Get(ctx, id)
	return ontapVolume(volume), err
}

func (b ONTAP) deleteVolume(ctx context.Context, id string) error {
	volume, err := b.Client.Volumes.Get(ctx, id)
	if err != nil {
		return err
	}
	// ONTAP would delete the snapshots too, which CSI forbids.
	switch n, err := b.Client.Snapshots.Count(ctx, id, &ontap.ListSnapshotsParams{Comment: ontap.Is(takenOf(id))}); {
	case err != nil:
		return err
	case n > 0:
		return fmt.Errorf("the volume has %d snapshots: %w", n, snapsdk.ErrInUse)
	}
	// A deleted clone stays in the recovery queue for hours, and locks its parent snapshot unless it was split.
	switch {
	case volume.Clone.SplitInitiated:
		err = b.Client.Volumes.WaitSplit(ctx, id)
	case volume.Clone.IsFlexclone:
		err = b.Client.Volumes.Split(ctx, id)
	}
	if err != nil {
		return err
	}
	return b.Client.Volumes.Delete(ctx, id)
}

// ensureSnapshot looks across the SVM first, since ONTAP's names are unique only within a volume.
func (b ONTAP) ensureSnapshot(ctx context.Context, name, volumeID string) (*csi.Snapshot, error) {
	name = ontapName(name)
	namesakes, err := b.Client.Snapshots.ListAll(&ontap.ListSnapshotsParams{SVMName: ontap.Is(b.SVM), Name: ontap.Is(name)}).Collect(ctx)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(namesakes, func(s ontap.Snapshot) bool { return s.Comment != takenOf(volumeID) }); i >= 0 {
		return ontapSnapshot(namesakes[i]), nil
	}
	snap, err := b.Client.Snapshots.Ensure(ctx, volumeID, ontap.SnapshotCreate{Name: name, Comment: takenOf(volumeID)})
	return ontapSnapshot(snap), err
}

func (b ONTAP) getSnapshot(ctx context.Context, id string) (*csi.Snapshot, error) {
	volumeUUID, uuid, err := splitID(id)
	if err != nil {
		return nil, err
	}
	snap, err := b.Client.Snapshots.Get(ctx, volumeUUID, uuid)
	return ontapSnapshot(snap), err
}

func (b ONTAP) deleteSnapshot(ctx context.Context, id string) error {
	volumeUUID, uuid, err := splitID(id)
	if err != nil {
		return err
	}
	return b.Client.Snapshots.Delete(ctx, volumeUUID, uuid)
}

func (b ONTAP) snapshotPage(ctx context.Context, volumeID, cursor string, limit int) (paging.Page[*csi.Snapshot], error) {
	params := &ontap.ListSnapshotsParams{SVMName: ontap.Is(b.SVM), MaxRecords: limit}
	list := b.Client.Snapshots.ListAll(params)
	if volumeID != "" {
		list = b.Client.Snapshots.List(volumeID, params)
	}
	page, err := list.Page(ctx, cursor)
	return convertPage(page, ontapSnapshot), err
}

func ontapVolume(v ontap.Volume) *csi.Volume {
	source := ""
	if v.Clone.IsFlexclone {
		source = joinID(v.Clone.ParentVolume.UUID, v.Clone.ParentSnapshot.UUID)
	}
	return newVolume(v.UUID, v.Size, source)
}

// ontapSnapshot leaves out the size. CSI means the size of a volume to restore to, which ONTAP's size is not.
func ontapSnapshot(snap ontap.Snapshot) *csi.Snapshot {
	return &csi.Snapshot{
		SnapshotId: joinID(snap.Volume.UUID, snap.UUID), SourceVolumeId: snap.Volume.UUID, CreationTime: timestamppb.New(snap.CreateTime),
		ReadyToUse: snap.State != ontap.SnapshotStateInvalid && snap.State != ontap.SnapshotStatePartial,
	}
}
