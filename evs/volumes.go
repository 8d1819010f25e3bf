package evs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// VolumeService creates, reads and deletes disks, and restores them to their snapshots.
//
// The vendors' references are https://docs.otc.t-systems.com/elastic-volume-service/api-ref/
// and https://docs.openstack.org/api-ref/block-storage/v3/#volumes-volumes.
type VolumeService struct{ service }

// List lists disks, newest first.
func (s *VolumeService) List(params *ListVolumesParams) *paging.Pager[Volume] {
	return list[Volume]{
		api: s.api, call: listVolumes(rest.Params(params)),
		sortKey: (*Volume).sortKey,
		decode: func(body io.Reader, buffer []Volume) (page[Volume], error) {
			p := volumePage{Volumes: wire.List[Volume]{Items: buffer}}
			err := wire.Decode(body, &p)
			return page[Volume]{records: p.Volumes, links: p.VolumesLinks, count: p.Count}, err
		},
	}.pager()
}

// Get reads a disk.
func (s *VolumeService) Get(ctx context.Context, id string) (Volume, error) {
	return s.one(ctx, getVolume(id))
}

// one sends a call whose reply is a disk.
func (s *VolumeService) one(ctx context.Context, call rest.Call) (Volume, error) {
	var reply volumeReply
	_, err := s.api.Do(ctx, call, func(body io.Reader) error {
		if err := rest.Into(&reply)(body); err != nil {
			return err
		}
		return rest.CheckID("the disk's id", reply.Volume.ID)
	})
	if err != nil {
		return Volume{}, err
	}
	return reply.Volume, nil
}

const opFindVolume = "FindVolume"

// Find returns the disk of exactly that name. Names can repeat, which gives ErrAmbiguous.
func (s *VolumeService) Find(ctx context.Context, name string) (Volume, error) {
	if name == "" {
		return Volume{}, rest.Invalid(opFindVolume, errors.New("the disk's name is empty; use List to get all"))
	}
	return listing.One(opFindVolume, fmt.Sprintf("disk %q", name), s.List(&ListVolumesParams{Name: name}).All(ctx),
		func(disk Volume) bool { return disk.Name == name })
}

// FindByMetadata returns the disk whose metadata has that key and value. Several
// give ErrAmbiguous. It reads the whole list, since EVS does not say how to filter by metadata.
func (s *VolumeService) FindByMetadata(ctx context.Context, key, value string) (Volume, error) {
	if key == "" {
		return Volume{}, rest.Invalid(opFindVolume, errors.New("the metadata key is empty; use List to get all"))
	}
	want := Metadata{key: value}
	return listing.One(opFindVolume, fmt.Sprintf("disk with the metadata %q=%q", key, value), s.List(nil).All(ctx),
		func(disk Volume) bool { return disk.Metadata.includes(want) })
}

// Create makes a disk, from a snapshot or blank, and waits until it is available.
// If the wait fails, the last state seen is returned beside the error.
// Repeating a Create makes a second disk; see [VolumeService.Ensure].
func (s *VolumeService) Create(ctx context.Context, in VolumeCreate) (Volume, error) {
	disk, err := s.BeginCreate(ctx, in)
	if err != nil {
		return Volume{}, err
	}
	return awaitMade(ctx, newWatch(ctx, "CreateVolume", disk.ID), disk, s.Get)
}

// BeginCreate starts [VolumeService.Create], and returns the disk while it is
// being made. Pass its ID to [VolumeService.WaitAvailable].
func (s *VolumeService) BeginCreate(ctx context.Context, in VolumeCreate) (Volume, error) {
	if err := s.api.Check(in.call()); err != nil {
		return Volume{}, err
	}
	in.Metadata = dropCopiedKey(ctx, in.Metadata, s.diskOf, in.SnapshotID)
	return s.beginCreate(ctx, in)
}

// minDataDisk is the size of EVS's smallest data disk, in GiB.
const minDataDisk = 10

func (s *VolumeService) beginCreate(ctx context.Context, in VolumeCreate) (Volume, error) {
	full, err := s.withDefaults(ctx, in)
	if err != nil {
		return Volume{}, notSent(in.call().Op, "the snapshot or its disk could not be read", err)
	}
	disk, err := s.one(ctx, full.call())
	// Cinder takes any size, and only the error reply tells which cloud this is.
	if in.Size == 0 && full.Size < minDataDisk && evsRejectedSize(err) {
		full.Size = minDataDisk
		return s.one(ctx, full.call())
	}
	return disk, err
}

func evsRejectedSize(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && e.Is(snapsdk.ErrInvalid) &&
		(e.Code == "EVS.1010" || e.Code == "EVS.5400" && strings.Contains(strings.ToLower(e.Message), "size"))
}

func (in VolumeCreate) call() rest.Call {
	call := createVolume(volumeCreateRequest{Volume: in})
	switch {
	case in.Size < 0:
		call.Refuse(fmt.Errorf("the Size is %d; it must be at least 1 GiB", in.Size))
	case in.SnapshotID != "":
		call.Refuse(rest.CheckID("SnapshotID", in.SnapshotID))
	case in.Size == 0:
		call.Refuse(errors.New("there is neither a SnapshotID nor a Size; set the one for a copy, or the other for a blank disk"))
	}
	return call
}

// withDefaults adds what EVS demands of a disk from a snapshot: a size, and the
// zone and type of the snapshot's disk.
func (s *VolumeService) withDefaults(ctx context.Context, in VolumeCreate) (VolumeCreate, error) {
	placed := in.AvailabilityZone != "" && in.VolumeType != ""
	if in.SnapshotID == "" || placed && in.Size != 0 {
		return in, nil
	}
	snap, err := s.snapshots().Get(ctx, in.SnapshotID)
	if in.Size = cmp.Or(in.Size, snap.Size); err != nil || placed {
		return in, err
	}
	origin, err := s.Get(ctx, snap.VolumeID)
	if errors.Is(err, snapsdk.ErrNotFound) || errors.Is(err, snapsdk.ErrForbidden) {
		return in, nil // Cinder lets a snapshot's disk pass to another project, and needs neither value
	}
	in.AvailabilityZone, in.VolumeType = cmp.Or(in.AvailabilityZone, origin.AvailabilityZone), cmp.Or(in.VolumeType, origin.VolumeType)
	return in, err
}

// WaitAvailable polls until a disk is available or in use, and returns the last
// state seen. Its errors are those of [SnapshotService.WaitAvailable], and
// ErrWrongState for a disk that failed at later work, as in error_extending.
func (s *VolumeService) WaitAvailable(ctx context.Context, id string) (Volume, error) {
	return awaitMade(ctx, newWatch(ctx, "WaitVolumeAvailable", id), Volume{ID: id}, s.Get)
}

// Delete deletes a detached disk and waits until it is gone. An attached or busy
// disk gives ErrWrongState.
//
// A disk that has snapshots gives ErrInUse; see [VolumeService.DeleteWithSnapshots].
// Delete lists them first, since EVS may delete them with their disk. It cannot
// protect a snapshot that is too new for the list to show.
func (s *VolumeService) Delete(ctx context.Context, id string) error {
	return s.finishDelete(ctx, id, s.BeginDelete(ctx, id))
}

// BeginDelete starts [VolumeService.Delete]. Follow it with [VolumeService.WaitDeleted].
func (s *VolumeService) BeginDelete(ctx context.Context, id string) error {
	return s.beginDelete(ctx, id, deleteVolumeParams{})
}

// DeleteWithSnapshots deletes a detached disk together with its snapshots, and
// waits until the disk is gone. It is one request, so a disk that is attached or
// busy gives ErrWrongState and keeps its snapshots. After ErrFailed the disk
// remains, but its snapshots may be gone.
//
// If a backup owns one of the snapshots (see [Snapshot.OwnedByBackup]), it deletes
// nothing and gives ErrInUse. It cannot protect a snapshot that is too new for the list to show.
func (s *VolumeService) DeleteWithSnapshots(ctx context.Context, id string) error {
	return s.finishDelete(ctx, id, s.BeginDeleteWithSnapshots(ctx, id))
}

// BeginDeleteWithSnapshots starts [VolumeService.DeleteWithSnapshots]. Follow it with [VolumeService.WaitDeleted].
func (s *VolumeService) BeginDeleteWithSnapshots(ctx context.Context, id string) error {
	return s.beginDelete(ctx, id, deleteVolumeParams{Cascade: true})
}

func (s *VolumeService) beginDelete(ctx context.Context, id string, params deleteVolumeParams) error {
	call := deleteVolume(id, params)
	if err := s.api.Check(call); err != nil {
		return err
	}
	snapshots, err := s.snapshots().List(&ListSnapshotsParams{VolumeID: id}).Collect(ctx)
	if err != nil {
		e := notSent(call.Op, "the disk's snapshots could not be listed", err)
		if e.Is(snapsdk.ErrNotFound) {
			e.Kind = nil // it would read as "the disk is gone"
		}
		return e
	}
	snapshots = slices.DeleteFunc(snapshots, func(snap Snapshot) bool { return !snap.isOf(id) })
	inUse := func(format string, snap Snapshot) error {
		return &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrInUse, ResourceID: id, Message: fmt.Sprintf(format, snap.ID)}
	}
	if i := slices.IndexFunc(snapshots, Snapshot.OwnedByBackup); i >= 0 {
		return inUse("a backup owns the disk's snapshot %.80q, which only the backup service should remove", snapshots[i])
	}
	if len(snapshots) > 0 && !params.Cascade {
		return inUse("the disk has snapshots, such as %.80q, which cannot outlive it", snapshots[0])
	}
	return s.startDelete(ctx, call, id)
}

// finishDelete waits for a deletion, unless its request failed.
func (s *VolumeService) finishDelete(ctx context.Context, id string, requestErr error) error {
	if requestErr != nil && !isMalformed202(requestErr) {
		return requestErr
	}
	return awaitGone(ctx, newWatch(ctx, "DeleteVolume", id), s.Get)
}

// WaitDeleted polls until the service says that a disk does not exist. Its errors
// are those of [SnapshotService.WaitDeleted].
func (s *VolumeService) WaitDeleted(ctx context.Context, id string) error {
	return awaitGone(ctx, newWatch(ctx, "WaitVolumeDeleted", id), s.Get)
}

func (s *VolumeService) snapshots() *SnapshotService { return &SnapshotService{s.service} }

// IsEncrypted reports whether the disk is encrypted. Cinder says so in Encrypted, and EVS in the metadata.
func (v Volume) IsEncrypted() bool { return v.Encrypted || v.Metadata["__system__encrypted"] == "1" }
