// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// Volume is a volume, with the fields that matter to snapshots.
type Volume struct {
	// Links is its address.
	Links Links `json:"_links,omitzero"`
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// ConsistencyGroup is the group that it belongs to. Since ONTAP 9.10.
	ConsistencyGroup Ref `json:"consistency_group,omitzero"`
	// CreateTime is when it was made.
	CreateTime time.Time `json:"create_time,omitzero"`
	// Name is the name, unique within the SVM.
	Name string `json:"name,omitzero"`
	// Size is its capacity in bytes.
	Size int64 `json:"size,omitzero"`
	// SnapshotCount is how many snapshots it has. Since ONTAP 9.10.
	SnapshotCount int `json:"snapshot_count,omitzero"`
	// SnapshotLockingEnabled is whether its snapshots can have a SnapLock retention. Since ONTAP 9.12.
	SnapshotLockingEnabled bool `json:"snapshot_locking_enabled,omitzero"`
	// SnapshotPolicy is the policy that schedules its snapshots.
	SnapshotPolicy Ref `json:"snapshot_policy,omitzero"`
	// State is one of "online", "offline", "restricted", "mixed" and "error".
	State string `json:"state,omitzero"`
	// Style is one of "flexvol", "flexgroup" and "flexgroup_constituent".
	Style string `json:"style,omitzero"`
	// SVM is the SVM that serves it.
	SVM Ref `json:"svm,omitzero"`
	// Type is one of "rw" (writable), "dp" (a mirror) and "ls" (load sharing).
	Type string `json:"type,omitzero"`
	// UUID is the id, which survives a move.
	UUID string `json:"uuid,omitzero"`
}

// volumeUpdate is a change to a volume.
type volumeUpdate struct {
	// SnapshotPolicy is the policy to assign.
	SnapshotPolicy Ref `json:"snapshot_policy,omitzero"`
}

// ListVolumesParams narrows and orders a list. Zero fields are not sent.
type ListVolumesParams struct {
	// Name is a filter on the name.
	Name Match
	// UUID is a filter on the id.
	UUID Match
	// SVMName is a filter on the SVM's name.
	SVMName Match
	// SVMUUID is a filter on the SVM's id.
	SVMUUID Match
	// State is a filter on the state.
	State Match
	// Type is a filter on the type.
	Type Match
	// Style is a filter on the style.
	Style Match
	// Size is a filter on the size.
	Size Match
	// Comment is a filter on the comment.
	Comment Match
	// CreateTime is a filter on the time of creation.
	CreateTime Match
	// SnapshotPolicyName is a filter on the policy's name.
	SnapshotPolicyName Match
	// SnapshotPolicyUUID is a filter on the policy's id.
	SnapshotPolicyUUID Match
	// SnapshotCount is a filter on the number of snapshots. Since ONTAP 9.10.
	SnapshotCount Match
	// SnapshotLockingEnabled is a filter on whether snapshots can be locked. Since ONTAP 9.12.
	SnapshotLockingEnabled Match
	// ConsistencyGroupName is a filter on the group's name. Since ONTAP 9.10.
	ConsistencyGroupName Match
	// ConsistencyGroupUUID is a filter on the group's id. Since ONTAP 9.10.
	ConsistencyGroupUUID Match
	// Fields is the fields to return, such as "name" or "svm.name". Others stay unset.
	// "*" is the standard set, and "**" adds the expensive ones.
	Fields []string
	// OrderBy is the sort order, as entries such as "create_time desc". ONTAP reads the whole collection to sort it.
	OrderBy []string
	// MaxRecords is the size of a page, not a limit on the list.
	MaxRecords int
	// ReturnTimeout is how long ONTAP may gather one page before it sends a short one. At most 120 s; the default is 15 s.
	ReturnTimeout time.Duration
}

type getVolumeParams struct {
	// Fields is the fields to return, such as "name" or "svm.name". Others stay unset.
	// "*" is the standard set, and "**" adds the expensive ones.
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
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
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
func updateVolume(uuid string, p updateVolumeParams, body *volumeUpdate) rest.Call {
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
