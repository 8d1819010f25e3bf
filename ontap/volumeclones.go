package ontap

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// VolumeClone is a volume to make from a snapshot.
type VolumeClone struct {
	// Name is required, and must be free in the parent's SVM.
	Name string
	// JunctionPath is where to mount the clone, such as "/verify". If empty, it is not mounted.
	JunctionPath string
}

// Clone makes a writable FlexClone volume from a snapshot, in the same SVM, and
// returns it. It needs the FlexClone licence. The clone shares the snapshot's
// blocks, and keeps it from being deleted until the clone is split or deleted.
//
// A name that is taken gives ErrExists. After that, or after ErrOutcomeUnknown,
// [VolumeService.Find] and [Volume.IsCloneOf] tell whether an earlier try made the clone.
func (s *VolumeService) Clone(ctx context.Context, volumeUUID, snapshotUUID string, in VolumeClone) (Volume, error) {
	request, err := s.cloneRequest(ctx, volumeUUID, snapshotUUID, in)
	if err != nil {
		return Volume{}, err
	}
	r, err := s.apply(ctx, held(ctx, cloneVolume(request), maxHold))
	if err != nil {
		return Volume{}, err
	}
	return readMade(ctx, r, "", func() (Volume, error) {
		v, err := s.findIn(ctx, request.SVM, in.Name)
		if parent := v.Clone.ParentSnapshot; !parent.isZero() && !parent.is(request.Clone.ParentSnapshot) {
			return Volume{}, errors.New("the volume of that name was made from another snapshot")
		}
		return v, err
	}, func(v Volume) bool { return v.IsCloneOf(volumeUUID, snapshotUUID) })
}

// BeginClone starts [VolumeService.Clone]. Once the job has ended, Find returns the clone.
func (s *VolumeService) BeginClone(ctx context.Context, volumeUUID, snapshotUUID string, in VolumeClone) (jobs.Job, error) {
	request, err := s.cloneRequest(ctx, volumeUUID, snapshotUUID, in)
	if err != nil {
		return jobs.Job{}, err
	}
	return s.begin(ctx, cloneVolume(request))
}

// cloneRequest reads the snapshot for the SVM, which ONTAP requires, and for
// the names, which NetApp's own clients all send.
func (s *VolumeService) cloneRequest(ctx context.Context, volumeUUID, snapshotUUID string, in VolumeClone) (cloneRequest, error) {
	request := cloneRequest{Name: in.Name, NAS: VolumeNAS{Path: in.JunctionPath}}
	draft := cloneVolume(request)
	draft.Refuse(cmp.Or(checkParent(volumeUUID, snapshotUUID), checkName(in.Name), checkJunctionPath(in.JunctionPath)))
	if err := s.api.Check(draft); err != nil {
		return request, err
	}
	snap, err := (&SnapshotService{s.service}).Get(ctx, volumeUUID, snapshotUUID)
	request.SVM = snap.SVM.key()
	request.Clone = CloneInfo{
		IsFlexclone:    true,
		ParentVolume:   Ref{UUID: volumeUUID, Name: snap.Volume.Name},
		ParentSnapshot: Ref{UUID: snapshotUUID, Name: snap.Name},
	}
	return request, err
}

// checkParent insists on the snapshot: without one, ONTAP would clone the live volume.
func checkParent(volumeUUID, snapshotUUID string) error {
	return cmp.Or(ontapapi.CheckID("the volume's UUID", volumeUUID), ontapapi.CheckID("the snapshot's UUID", snapshotUUID))
}

func checkJunctionPath(path string) error {
	if path != "" && (!strings.HasPrefix(path, "/") || strings.HasSuffix(path, "/")) {
		return errors.New("JunctionPath must start with a slash, and not end with one")
	}
	return nil
}

// ListClones lists the volumes that were made from a snapshot and still hold it.
// For the clones of all a volume's snapshots, give List a CloneParentVolumeUUID.
func (s *VolumeService) ListClones(volumeUUID, snapshotUUID string) *paging.Pager[Volume] {
	call := listVolumes(ListVolumesParams{CloneParentVolumeUUID: Is(volumeUUID), CloneParentSnapshotUUID: Is(snapshotUUID)})
	call.Refuse(checkParent(volumeUUID, snapshotUUID))
	return s.list(call)
}

// IsCloneOf reports whether v was made from that snapshot, and has not been
// split from it. It needs a record with the default fields.
func (v Volume) IsCloneOf(volumeUUID, snapshotUUID string) bool {
	return volumeUUID != "" && v.Clone.ParentVolume.UUID == volumeUUID && snapshotUUID != "" && v.Clone.ParentSnapshot.UUID == snapshotUUID
}
