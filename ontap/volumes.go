package ontap

import (
	"context"
	"fmt"
	"strings"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// VolumeService finds volumes, restores them, clones them from snapshots, and
// changes the settings that snapshots depend on. On ASA r2 systems its writes
// return ErrUnsupported. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-storage-volumes.html
type VolumeService struct{ service }

// Each of these is asked for in turn, until the release takes one. "*" alone lacks
// a clone's parent, the junction path, the reserve and the policy's UUID.
var (
	// portableFieldSets name nothing that an older release lacks.
	portableFieldSets = []string{"*," + strings.Join(volumeBaseFields, ","), "*"}
	// compactFieldSets start with just the fields of Volume, which keeps a long list's pages small.
	compactFieldSets = append([]string{strings.Join(volumeFields, ",")}, portableFieldSets...)
)

// List lists volumes. By default it asks for just the fields of [Volume]. Releases
// before 9.13 lack one of them, so there the first request is repeated without it.
//
// NetApp documents some of those fields as expensive to read: all of Clone but
// IsFlexclone, NAS.Path, the policy's UUID and the snapshot reserve. On a large
// cluster, set Fields to the ones that you need.
func (s *VolumeService) List(params *ListVolumesParams) *paging.Pager[Volume] {
	return s.list(listVolumes(rest.Params(params)), compactFieldSets)
}

func (s *VolumeService) list(call rest.Call, fieldSets []string) *paging.Pager[Volume] {
	return ontapapi.List[Volume](s.api, call, nil, fieldSets...)
}

// Get reads a volume. Unless fields are named, it has all those of [Volume] that the release knows.
func (s *VolumeService) Get(ctx context.Context, uuid string, fields ...string) (volume Volume, err error) {
	for _, defaults := range portableFieldSets {
		call := getVolume(uuid, getVolumeParams{Fields: fields})
		call.SetDefault("fields", defaults)
		if volume, err = rest.Get[Volume](ctx, s.api, call); len(fields) > 0 || !ontapapi.RefusesField(err) {
			break
		}
	}
	return volume, err
}

// Find returns the volume with that name in the named SVM. An empty svm searches
// all SVMs, and gives ErrAmbiguous if several have such a volume.
func (s *VolumeService) Find(ctx context.Context, svm, name string) (Volume, error) {
	return s.findIn(ctx, Ref{Name: svm}, name)
}

func (s *VolumeService) findIn(ctx context.Context, svm Ref, name string, fields ...string) (Volume, error) {
	w := wanted{"volume", svm.Name, name}
	call := listVolumes(ListVolumesParams{Name: lookup(name), SVMName: w.svmFilter(), Fields: fields})
	return find(ctx, "FindVolume", w, s.list(call, portableFieldSets),
		func(v Volume) bool { return v.Name == name && !v.SVM.contradicts(svm) })
}

// SnapshotSpace reads how much space a volume's snapshots take, which ONTAP
// works out only on request. For many volumes, give List the field "space.snapshot".
func (s *VolumeService) SnapshotSpace(ctx context.Context, uuid string) (SnapshotSpace, error) {
	volume, err := s.Get(ctx, uuid, "space.snapshot")
	return volume.Space.Snapshot, err
}

// Delete deletes a volume, whether or not it is a clone, with its data and its
// snapshots. It returns ErrInUse if the volume has clones. Multi-admin
// verification, where it is on, can hold the deletion back.
//
// Delete never forces, so ONTAP keeps the volume in its recovery queue, by default
// for 12 hours. A deleted clone may hold its parent's snapshot for that long; to
// release the snapshot sooner, split the clone first.
//
// Delete does not unmount the volume, since that would cut clients off even if
// the deletion then failed. NetApp advises unmounting first, although its Trident
// does so only for FlexGroups. To unmount, give [VolumeService.Update] an empty JunctionPath.
func (s *VolumeService) Delete(ctx context.Context, uuid string) error {
	return s.finishOr(ctx, deleteVolume(uuid), func() (bool, error) {
		_, err := s.Get(ctx, uuid, "uuid")
		return gone(err)
	})
}

// BeginDelete starts [VolumeService.Delete].
func (s *VolumeService) BeginDelete(ctx context.Context, uuid string) (jobs.Job, error) {
	return s.begin(ctx, deleteVolume(uuid))
}

// SetPolicy assigns a snapshot policy. The built-in policy "none" stops scheduled
// snapshots. On ASA r2 use [GroupService.SetPolicy].
func (s *VolumeService) SetPolicy(ctx context.Context, uuid, policyUUID string) error {
	return s.finishOr(ctx, volumePolicyCall(uuid, policyUUID), func() (bool, error) {
		volume, err := s.Get(ctx, uuid, "snapshot_policy.uuid")
		return volume.SnapshotPolicy.UUID == policyUUID, err
	})
}

// BeginSetPolicy starts [VolumeService.SetPolicy].
func (s *VolumeService) BeginSetPolicy(ctx context.Context, uuid, policyUUID string) (jobs.Job, error) {
	return s.begin(ctx, volumePolicyCall(uuid, policyUUID))
}

func volumePolicyCall(uuid, policyUUID string) rest.Call {
	call := updateVolume(uuid, updateVolumeParams{}, &volumeChange{SnapshotPolicy: Ref{UUID: policyUUID}})
	call.Refuse(ontapapi.CheckID("the policy's UUID", policyUUID))
	return call
}

// VolumeUpdate is a change to a volume. Nil fields stay as they are.
type VolumeUpdate struct {
	// SnapshotLockingEnabled allows SnapLock retentions on snapshots (ONTAP 9.12).
	// ONTAP may refuse it for a volume in a consistency group.
	SnapshotLockingEnabled *bool
	// SnapshotDirectoryAccessEnabled shows clients the .snapshot directory (ONTAP 9.13).
	SnapshotDirectoryAccessEnabled *bool
	// SnapshotReservePercent is the share of the volume to set aside for snapshots.
	SnapshotReservePercent *int
	// JunctionPath mounts the volume there. An empty one unmounts it.
	JunctionPath *string
}

// Update changes a volume's settings.
func (s *VolumeService) Update(ctx context.Context, uuid string, in VolumeUpdate) error {
	return s.finishOr(ctx, in.call(uuid), func() (bool, error) {
		// Read into pointers, a field that the reply lacks is not taken for false.
		now, err := rest.Get[volumeChange](ctx, s.api, getVolume(uuid, getVolumeParams{Fields: in.fields()}))
		return err == nil && holds(now.SnapshotLockingEnabled, in.SnapshotLockingEnabled) &&
			holds(now.SnapshotDirectoryAccessEnabled, in.SnapshotDirectoryAccessEnabled) &&
			holds(now.Space.Snapshot.ReservePercent, in.SnapshotReservePercent) &&
			holds(new(rest.Params(now.NAS.Path)), in.JunctionPath), err
	})
}

// BeginUpdate starts [VolumeService.Update].
func (s *VolumeService) BeginUpdate(ctx context.Context, uuid string, in VolumeUpdate) (jobs.Job, error) {
	return s.begin(ctx, in.call(uuid))
}

func (in VolumeUpdate) call(uuid string) rest.Call {
	call := rest.RequireChange(updateVolume(uuid, updateVolumeParams{}, &volumeChange{
		SnapshotLockingEnabled:         in.SnapshotLockingEnabled,
		SnapshotDirectoryAccessEnabled: in.SnapshotDirectoryAccessEnabled,
		Space:                          spaceChange{Snapshot: reserveChange{ReservePercent: in.SnapshotReservePercent}},
		NAS:                            mountChange{Path: in.JunctionPath},
	}))
	if percent := rest.Params(in.SnapshotReservePercent); percent < 0 || percent > 100 {
		call.Refuse(fmt.Errorf("SnapshotReservePercent is %d; it must be from 0 to 100", percent))
	}
	call.Refuse(checkJunctionPath(rest.Params(in.JunctionPath)))
	return call
}

// fields names what the update sets, leaving out what an older release would refuse.
func (in VolumeUpdate) fields() []string {
	fields := []string{"nas.path", "space.snapshot.reserve_percent"}
	if in.SnapshotLockingEnabled != nil {
		fields = append(fields, "snapshot_locking_enabled")
	}
	if in.SnapshotDirectoryAccessEnabled != nil {
		fields = append(fields, "snapshot_directory_access_enabled")
	}
	return fields
}
