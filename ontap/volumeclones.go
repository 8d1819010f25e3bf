package ontap

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// VolumeClone describes a volume to make from a snapshot.
type VolumeClone struct {
	// Name is required, and must be unique within the clone's SVM.
	Name string
	// JunctionPath is where to mount the clone, such as "/verify". If empty, it is not mounted.
	JunctionPath string
	// Comment is a free-form note, of at most 1,023 characters.
	Comment string
	// UID and GID are the UNIX user and group that own the clone. Nil keeps the parent's.
	// Zero (root) is sent like any other id, but NetApp documents that ONTAP may
	// reject it for a new clone, which gives ErrInvalid.
	UID, GID *int
	// SVM is where to make the clone. The default is the parent's SVM. Another one
	// needs a cluster account, and a client without Config.SVM.
	SVM Ref
}

// Clone makes a writable FlexClone volume from a snapshot, and returns it. It
// needs the FlexClone licence. The clone shares the snapshot's blocks, so the
// snapshot cannot be deleted until the clone is split or deleted.
//
// If the name is taken, the error matches ErrExists. After that, or after
// ErrOutcomeUnknown, [VolumeService.Find] in the clone's SVM and [Volume.IsCloneOf]
// tell whether an earlier attempt made the clone.
func (s *VolumeService) Clone(ctx context.Context, volumeUUID, snapshotUUID string, in VolumeClone) (Volume, error) {
	request, err := s.cloneRequest(ctx, volumeUUID, snapshotUUID, in)
	if err != nil {
		return Volume{}, err
	}
	r, err := s.apply(ctx, withReturnTimeout(ctx, cloneVolume(request), maxReturnTimeout))
	if err != nil {
		return Volume{}, err
	}
	return readMade(ctx, r, "", func() (Volume, error) {
		v, err := s.findIn(ctx, request.SVM, in.Name)
		if parent := v.Clone.ParentSnapshot; !parent.isZero() && !parent.is(request.Clone.ParentSnapshot) {
			return Volume{}, errors.New("the volume of that name was made from another snapshot")
		}
		return v, err
	}, func(v Volume) bool {
		return v.IsCloneOf(volumeUUID, snapshotUUID) && cmp.Or(in.Comment, v.Comment) == v.Comment
	})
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
	request := cloneRequest{Name: in.Name, Comment: in.Comment, SVM: in.SVM.key(), NAS: cloneNAS{Path: in.JunctionPath, UID: in.UID, GID: in.GID}}
	draft := cloneVolume(request)
	draft.Refuse(cmp.Or(checkParent(volumeUUID, snapshotUUID), checkName(in.Name), checkJunctionPath(in.JunctionPath)))
	if rest.Params(in.UID) < 0 || rest.Params(in.GID) < 0 {
		draft.Refuse(errors.New("UID and GID cannot be negative; leave one nil to keep the parent's"))
	}
	if err := s.api.Check(draft); err != nil {
		return request, err
	}
	snap, err := (&SnapshotService{s.service}).Get(ctx, volumeUUID, snapshotUUID)
	request.Clone = cloneSource{
		IsFlexclone:    true,
		ParentVolume:   Ref{UUID: volumeUUID, Name: snap.Volume.Name},
		ParentSnapshot: Ref{UUID: snapshotUUID, Name: snap.Name},
	}
	if request.SVM.isZero() {
		request.SVM = snap.SVM.key()
	} else {
		request.Clone.ParentSVM = snap.SVM.key()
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

// ListClones lists the volumes, in any SVM, that were cloned from a snapshot and
// still hold it. For the clones of all a volume's snapshots, use
// [VolumeService.List] with the filter CloneParentVolumeUUID.
func (s *VolumeService) ListClones(volumeUUID, snapshotUUID string) *paging.Pager[Volume] {
	call := listVolumes(ListVolumesParams{CloneParentVolumeUUID: Is(volumeUUID), CloneParentSnapshotUUID: Is(snapshotUUID)})
	call.Refuse(checkParent(volumeUUID, snapshotUUID))
	return s.list(call, portableFieldSets)
}

// IsCloneOf reports whether v was made from that snapshot, and has not been
// split from it. It needs a record with the default fields.
func (v Volume) IsCloneOf(volumeUUID, snapshotUUID string) bool {
	return volumeUUID != "" && v.Clone.ParentVolume.UUID == volumeUUID && snapshotUUID != "" && v.Clone.ParentSnapshot.UUID == snapshotUUID
}
