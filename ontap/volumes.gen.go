// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// CloneInfo describes the parent of a FlexClone volume. It is zero for other volumes, and once a split has finished.
type CloneInfo struct {
	// IsFlexclone says whether the volume shares its blocks with a parent.
	IsFlexclone bool `json:"is_flexclone,omitzero"`
	// ParentSnapshot is the snapshot that the clone was made from, and keeps from being deleted.
	ParentSnapshot Ref `json:"parent_snapshot,omitzero"`
	// ParentVolume is the volume that the clone was made from.
	ParentVolume Ref `json:"parent_volume,omitzero"`
	// SplitCompletePercent says how far the split has come.
	SplitCompletePercent int `json:"split_complete_percent,omitzero"`
	// SplitInitiated says whether a split has begun.
	SplitInitiated bool `json:"split_initiated,omitzero"`
}

// cloneNAS is a new clone's junction path and owner.
type cloneNAS struct {
	GID  *int   `json:"gid,omitzero"`
	Path string `json:"path,omitzero"`
	UID  *int   `json:"uid,omitzero"`
}

// cloneRequest is a clone to make.
type cloneRequest struct {
	// Clone is the snapshot that a new clone is made from.
	Clone   cloneSource `json:"clone"`
	Comment string      `json:"comment,omitzero"`
	Name    string      `json:"name"`
	// NAS is a new clone's junction path and owner.
	NAS cloneNAS `json:"nas,omitzero"`
	// SVM is a reference to another resource. In a request, either the name or the UUID is enough.
	SVM Ref `json:"svm,omitzero"`
}

// cloneSource is the snapshot that a new clone is made from.
type cloneSource struct {
	IsFlexclone bool `json:"is_flexclone,omitzero"`
	// ParentSnapshot is a reference to another resource. In a request, either the name or the UUID is enough.
	ParentSnapshot Ref `json:"parent_snapshot,omitzero"`
	// ParentSVM is a reference to another resource. In a request, either the name or the UUID is enough.
	ParentSVM Ref `json:"parent_svm,omitzero"`
	// ParentVolume is a reference to another resource. In a request, either the name or the UUID is enough.
	ParentVolume Ref `json:"parent_volume,omitzero"`
}

// mountChange is a change to a volume's junction path. An empty one unmounts it.
type mountChange struct {
	Path *string `json:"path,omitzero"`
}

// reserveChange is a change to a volume's snapshot reserve.
type reserveChange struct {
	ReservePercent *int `json:"reserve_percent,omitzero"`
}

// SnapshotSpace is the space of a volume's snapshots. By default only ReservePercent
// is read; [VolumeService.SnapshotSpace] reads the rest.
type SnapshotSpace struct {
	// ReserveAvailable is how many bytes of the reserve are free. Since ONTAP 9.10.
	ReserveAvailable int64 `json:"reserve_available,omitzero"`
	// ReservePercent is the share of the volume that is set aside for snapshots.
	ReservePercent int `json:"reserve_percent,omitzero"`
	// ReserveSize is the reserve in bytes. Since ONTAP 9.9.
	ReserveSize int64 `json:"reserve_size,omitzero"`
	// SpaceUsedPercent says how full the reserve is. Since ONTAP 9.9.
	SpaceUsedPercent int `json:"space_used_percent,omitzero"`
	// Used is how many bytes the snapshots take up, which can exceed the reserve.
	Used int64 `json:"used,omitzero"`
}

// spaceChange is a change to a volume's space.
type spaceChange struct {
	// Snapshot is a change to a volume's snapshot reserve.
	Snapshot reserveChange `json:"snapshot,omitzero"`
}

// splitReading is a volume as a split's wait reads it, for which a missing field is not a false one.
type splitReading struct {
	// Clone is the part of CloneInfo that a split changes.
	Clone splitState `json:"clone,omitzero"`
}

// splitState is the part of CloneInfo that a split changes.
type splitState struct {
	IsFlexclone          *bool `json:"is_flexclone,omitzero"`
	SplitCompletePercent int   `json:"split_complete_percent,omitzero"`
	SplitInitiated       *bool `json:"split_initiated,omitzero"`
}

// Volume is a volume, with the fields that matter to snapshots.
type Volume struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Clone says what the volume is a clone of, if anything.
	Clone CloneInfo `json:"clone,omitzero"`
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// ConsistencyGroup is the volume's consistency group or, if that has a parent group, the parent. Since ONTAP 9.10.
	ConsistencyGroup Ref `json:"consistency_group,omitzero"`
	// CreateTime is when the volume was created.
	CreateTime time.Time `json:"create_time,omitzero"`
	// Name is the volume's name, unique within its SVM.
	Name string `json:"name,omitzero"`
	// NAS says where the volume is mounted.
	NAS VolumeNAS `json:"nas,omitzero"`
	// Size is the volume's capacity in bytes.
	Size int64 `json:"size,omitzero"`
	// SnapshotCount is how many snapshots it has. Since ONTAP 9.10.
	SnapshotCount int `json:"snapshot_count,omitzero"`
	// SnapshotDirectoryAccessEnabled says whether clients see the .snapshot directory. Since ONTAP 9.13.
	SnapshotDirectoryAccessEnabled bool `json:"snapshot_directory_access_enabled,omitzero"`
	// SnapshotLockingEnabled says whether its snapshots can have a SnapLock retention. Since ONTAP 9.12.
	SnapshotLockingEnabled bool `json:"snapshot_locking_enabled,omitzero"`
	// SnapshotPolicy is the policy that takes its scheduled snapshots. The fields "*" give only its name.
	SnapshotPolicy Ref `json:"snapshot_policy,omitzero"`
	// Space holds its snapshot reserve.
	Space VolumeSpace `json:"space,omitzero"`
	// State is one of "online", "offline", "restricted", "mixed" and "error".
	State string `json:"state,omitzero"`
	// Style is one of "flexvol", "flexgroup" and "flexgroup_constituent".
	Style string `json:"style,omitzero"`
	// SVM is the SVM that owns the volume.
	SVM Ref `json:"svm,omitzero"`
	// Type is one of "rw" (writable), "dp" (a mirror) and "ls" (load sharing).
	Type string `json:"type,omitzero"`
	// UUID identifies the volume, and survives a move.
	UUID string `json:"uuid,omitzero"`
}

// volumeFields are the fields to ask for, so as to fill a Volume.
var volumeFields = []string{
	"clone.is_flexclone",
	"clone.parent_snapshot.name",
	"clone.parent_snapshot.uuid",
	"clone.parent_volume.name",
	"clone.parent_volume.uuid",
	"clone.split_complete_percent",
	"clone.split_initiated",
	"comment",
	"consistency_group.name",
	"consistency_group.uuid",
	"create_time",
	"name",
	"nas.path",
	"size",
	"snapshot_count",
	"snapshot_directory_access_enabled",
	"snapshot_locking_enabled",
	"snapshot_policy.name",
	"snapshot_policy.uuid",
	"space.snapshot.reserve_percent",
	"state",
	"style",
	"svm.name",
	"svm.uuid",
	"type",
	"uuid",
}

// volumeBaseFields are those of volumeFields that every release has.
var volumeBaseFields = []string{
	"clone.is_flexclone",
	"clone.parent_snapshot.name",
	"clone.parent_snapshot.uuid",
	"clone.parent_volume.name",
	"clone.parent_volume.uuid",
	"clone.split_complete_percent",
	"clone.split_initiated",
	"comment",
	"create_time",
	"name",
	"nas.path",
	"size",
	"snapshot_policy.name",
	"snapshot_policy.uuid",
	"space.snapshot.reserve_percent",
	"state",
	"style",
	"svm.name",
	"svm.uuid",
	"type",
	"uuid",
}

// volumeChange is a change to a volume.
type volumeChange struct {
	// Clone describes the parent of a FlexClone volume. It is zero for other volumes, and once a split has finished.
	Clone CloneInfo `json:"clone,omitzero"`
	// NAS is a change to a volume's junction path. An empty one unmounts it.
	NAS                            mountChange `json:"nas,omitzero"`
	SnapshotDirectoryAccessEnabled *bool       `json:"snapshot_directory_access_enabled,omitzero"`
	SnapshotLockingEnabled         *bool       `json:"snapshot_locking_enabled,omitzero"`
	// SnapshotPolicy is a reference to another resource. In a request, either the name or the UUID is enough.
	SnapshotPolicy Ref `json:"snapshot_policy,omitzero"`
	// Space is a change to a volume's space.
	Space spaceChange `json:"space,omitzero"`
}

// VolumeNAS is a volume's place in its SVM's namespace.
type VolumeNAS struct {
	// Path is the junction path, or empty if the volume is not mounted.
	Path string `json:"path,omitzero"`
}

// VolumeSpace says how a volume's space is used.
type VolumeSpace struct {
	// Snapshot is the snapshots' share.
	Snapshot SnapshotSpace `json:"snapshot,omitzero"`
}

// ListVolumesParams narrows and orders a list. Zero fields are not sent.
type ListVolumesParams struct {
	// Name filters on the name.
	Name Match
	// UUID filters on the UUID.
	UUID Match
	// SVMName filters on the SVM's name.
	SVMName Match
	// SVMUUID filters on the SVM's UUID.
	SVMUUID Match
	// State filters on the state.
	State Match
	// Type filters on the type.
	Type Match
	// Style filters on the style.
	Style Match
	// Size filters on the size.
	Size Match
	// Comment filters on the comment.
	Comment Match
	// CreateTime filters on the time of creation.
	CreateTime Match
	// SnapshotPolicyName filters on the policy's name.
	SnapshotPolicyName Match
	// SnapshotPolicyUUID filters on the policy's UUID.
	SnapshotPolicyUUID Match
	// SnapshotCount filters on the number of snapshots. Since ONTAP 9.10.
	SnapshotCount Match
	// SnapshotLockingEnabled filters on whether snapshots can be locked. Since ONTAP 9.12.
	SnapshotLockingEnabled Match
	// ConsistencyGroupName filters on the group's name. Since ONTAP 9.10.
	ConsistencyGroupName Match
	// ConsistencyGroupUUID filters on the group's UUID. Since ONTAP 9.10.
	ConsistencyGroupUUID Match
	// NASPath filters on the junction path.
	NASPath Match
	// CloneIsFlexclone filters on whether it is a clone.
	CloneIsFlexclone Match
	// CloneParentVolumeName filters on the name of a clone's parent.
	CloneParentVolumeName Match
	// CloneParentVolumeUUID filters on the UUID of a clone's parent.
	CloneParentVolumeUUID Match
	// CloneParentSnapshotName filters on the name of a clone's snapshot.
	CloneParentSnapshotName Match
	// CloneParentSnapshotUUID filters on the UUID of a clone's snapshot.
	CloneParentSnapshotUUID Match
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
	// OrderBy sorts the list by entries such as "create_time desc". This is slow for a large collection, since ONTAP must read all of it.
	OrderBy []string
	// MaxRecords is the number of records in a page. It does not limit the length of the list.
	MaxRecords int
	// ReturnTimeout is how long ONTAP may spend on one page before it sends the records that it has. The default is 15 s, and the maximum 120 s.
	ReturnTimeout time.Duration
}

type getVolumeParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

type updateVolumeParams struct {
	// RestoreToSnapshotUUID is the snapshot to restore from.
	RestoreToSnapshotUUID string
	// RestoreToPath is the file to restore. Without it the whole volume is restored. Since ONTAP 9.10.
	RestoreToPath string
	// RestoreToRestorePath is where to put the file. Since ONTAP 9.10.
	RestoreToRestorePath string
	// RestoreToStartByte is the offset of the part to restore. Since ONTAP 9.10.
	RestoreToStartByte int64
	// RestoreToByteCount is the length of the part to restore. Since ONTAP 9.10.
	RestoreToByteCount int64
}

// Request bodies are the models above.

// listVolumes describes GET /storage/volumes.
func listVolumes(p ListVolumesParams) rest.Call {
	c := rest.Call{Op: "ListVolumes", Method: "GET", Path: "/storage/volumes"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "state", p.State)
	rest.Param(&c, "type", p.Type)
	rest.Param(&c, "style", p.Style)
	rest.Param(&c, "size", p.Size)
	rest.Param(&c, "comment", p.Comment)
	rest.Param(&c, "create_time", p.CreateTime)
	rest.Param(&c, "snapshot_policy.name", p.SnapshotPolicyName)
	rest.Param(&c, "snapshot_policy.uuid", p.SnapshotPolicyUUID)
	rest.Param(&c, "snapshot_count", p.SnapshotCount)
	rest.Param(&c, "snapshot_locking_enabled", p.SnapshotLockingEnabled)
	rest.Param(&c, "consistency_group.name", p.ConsistencyGroupName)
	rest.Param(&c, "consistency_group.uuid", p.ConsistencyGroupUUID)
	rest.Param(&c, "nas.path", p.NASPath)
	rest.Param(&c, "clone.is_flexclone", p.CloneIsFlexclone)
	rest.Param(&c, "clone.parent_volume.name", p.CloneParentVolumeName)
	rest.Param(&c, "clone.parent_volume.uuid", p.CloneParentVolumeUUID)
	rest.Param(&c, "clone.parent_snapshot.name", p.CloneParentSnapshotName)
	rest.Param(&c, "clone.parent_snapshot.uuid", p.CloneParentSnapshotUUID)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// cloneVolume describes POST /storage/volumes.
func cloneVolume(body cloneRequest) rest.Call {
	c := rest.Call{Op: "CloneVolume", Method: "POST", Path: "/storage/volumes"}
	c.Body = body
	return c
}

// deleteVolume describes DELETE /storage/volumes/{uuid}.
func deleteVolume(uuid string) rest.Call {
	c := rest.Call{Op: "DeleteVolume", Method: "DELETE", Path: "/storage/volumes/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	return c
}

// getVolume describes GET /storage/volumes/{uuid}.
func getVolume(uuid string, p getVolumeParams) rest.Call {
	c := rest.Call{Op: "GetVolume", Method: "GET", Path: "/storage/volumes/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateVolume describes PATCH /storage/volumes/{uuid}.
func updateVolume(uuid string, p updateVolumeParams, body *volumeChange) rest.Call {
	c := rest.Call{Op: "UpdateVolume", Method: "PATCH", Path: "/storage/volumes/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.Param(&c, "restore_to.snapshot.uuid", p.RestoreToSnapshotUUID)
	rest.Param(&c, "restore_to.path", p.RestoreToPath)
	rest.Param(&c, "restore_to.restore_path", p.RestoreToRestorePath)
	rest.RangeParam(&c, "restore_to.start_byte", p.RestoreToStartByte, 0, math.MaxInt64)
	rest.RangeParam(&c, "restore_to.byte_count", p.RestoreToByteCount, 0, math.MaxInt64)
	if body != nil {
		c.Body = body
	}
	return c
}

// Replies are decoded by internal/rest.
