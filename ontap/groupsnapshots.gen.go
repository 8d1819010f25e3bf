// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// ConsistencyType is a label for how a group snapshot was prepared. ONTAP treats both alike.
type ConsistencyType string

// The known values of [ConsistencyType]. A service may send others.
const (
	ConsistencyTypeCrash       ConsistencyType = "crash"       // as after a power cut; the default
	ConsistencyTypeApplication ConsistencyType = "application" // the application was quiesced
)

// GroupSnapshot is a snapshot of all the volumes of a consistency group at one moment.
type GroupSnapshot struct {
	// Links holds its address.
	Links Links `json:"_links,omitzero"`
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// ConsistencyGroup is the group that it was taken of.
	ConsistencyGroup Ref `json:"consistency_group,omitzero"`
	// ConsistencyType is what its maker claimed about it.
	ConsistencyType ConsistencyType `json:"consistency_type,omitzero"`
	// CreateTime is the moment that the snapshot shows.
	CreateTime time.Time `json:"create_time,omitzero"`
	// IsPartial says whether it lacks some volumes. Expensive: ask for it by name.
	IsPartial bool `json:"is_partial,omitzero"`
	// LUNs lists the LUNs that it holds. Since ONTAP 9.16.
	LUNs []Ref `json:"luns,omitzero"`
	// MissingLUNs lists the LUNs that it lacks. Since ONTAP 9.16.
	MissingLUNs []Ref `json:"missing_luns,omitzero"`
	// MissingNamespaces lists the NVMe namespaces that it lacks. Since ONTAP 9.16.
	MissingNamespaces []Ref `json:"missing_namespaces,omitzero"`
	// MissingVolumes lists the volumes that it lacks. Expensive: ask for it by name.
	MissingVolumes []Ref `json:"missing_volumes,omitzero"`
	// Name is unique within the group.
	Name string `json:"name,omitzero"`
	// Namespaces lists the NVMe namespaces that it holds. Since ONTAP 9.16.
	Namespaces []Ref `json:"namespaces,omitzero"`
	// ReclaimableSpace is how many bytes deleting it would free. Since ONTAP 9.16.
	ReclaimableSpace int64 `json:"reclaimable_space,omitzero"`
	// RestoreSize is how many bytes the group would have after a restore. Since ONTAP 9.16.
	RestoreSize int64 `json:"restore_size,omitzero"`
	// Snaplock is its SnapLock retention, on ASA r2. Since ONTAP 9.16.
	Snaplock Snaplock `json:"snaplock,omitzero"`
	// SnapmirrorLabel is the label by which SnapMirror rules select it.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
	// SnapshotVolumes lists the volume snapshots that make it up. Since ONTAP 9.12.
	SnapshotVolumes []GroupSnapshotMember `json:"snapshot_volumes,omitzero"`
	// SVM serves the group.
	SVM Ref `json:"svm,omitzero"`
	// UUID is the id by which calls address it.
	UUID string `json:"uuid,omitzero"`
	// WriteFence says whether writes were held while it was taken. Since ONTAP 9.14.
	WriteFence bool `json:"write_fence,omitzero"`
}

// GroupSnapshotCreate is a group snapshot to take.
type GroupSnapshotCreate struct {
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// ConsistencyType says how it was prepared.
	ConsistencyType ConsistencyType `json:"consistency_type,omitzero"`
	// Name must be new to the group.
	Name string `json:"name"`
	// SnapmirrorLabel is the label by which SnapMirror rules select it.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
	// WriteFence says whether to hold writes. If unset, ONTAP does so for two or more volumes. Since ONTAP 9.14.
	WriteFence *bool `json:"write_fence,omitzero"`
}

// GroupSnapshotMember is one volume's part of a group snapshot. Deleting it spoils the whole.
type GroupSnapshotMember struct {
	// Links holds its address.
	Links Links `json:"_links,omitzero"`
	// Snapshot is the volume's snapshot.
	Snapshot Ref `json:"snapshot,omitzero"`
	// Volume is the member of the group.
	Volume Ref `json:"volume,omitzero"`
}

// GroupSnapshotUpdate is a change to a group snapshot. Only ASA r2 systems take one.
type GroupSnapshotUpdate struct {
	// Snaplock is a longer SnapLock retention. Since ONTAP 9.16.
	Snaplock SnaplockExpiry `json:"snaplock,omitzero"`
}

// ListGroupSnapshotsParams narrows and orders a list. Zero fields are not sent.
type ListGroupSnapshotsParams struct {
	// Name filters on the name.
	Name Match
	// UUID filters on the id.
	UUID Match
	// Comment filters on the comment.
	Comment Match
	// CreateTime filters on the time of creation.
	CreateTime Match
	// ConsistencyType filters on the consistency type.
	ConsistencyType Match
	// SnapmirrorLabel filters on the SnapMirror label.
	SnapmirrorLabel Match
	// ConsistencyGroupName filters on the group's name.
	ConsistencyGroupName Match
	// SVMName filters on the SVM's name.
	SVMName Match
	// SVMUUID filters on the SVM's id.
	SVMUUID Match
	// WriteFence filters on whether writes were fenced. Since ONTAP 9.14.
	WriteFence Match
	// IsPartial filters on whether volumes are missing.
	IsPartial Match
	// MissingVolumesName filters on the missing volumes' names.
	MissingVolumesName Match
	// MissingVolumesUUID filters on the missing volumes' ids.
	MissingVolumesUUID Match
	// SnapshotVolumesVolumeName filters on the volumes' names. Since ONTAP 9.12.
	SnapshotVolumesVolumeName Match
	// SnapshotVolumesVolumeUUID filters on the volumes' ids. Since ONTAP 9.12.
	SnapshotVolumesVolumeUUID Match
	// SnapshotVolumesSnapshotName filters on the member snapshots' names. Since ONTAP 9.12.
	SnapshotVolumesSnapshotName Match
	// SnapshotVolumesSnapshotUUID filters on the member snapshots' ids. Since ONTAP 9.12.
	SnapshotVolumesSnapshotUUID Match
	// ReclaimableSpace filters on the space that deleting would free. Since ONTAP 9.16.
	ReclaimableSpace Match
	// RestoreSize filters on the size after a restore. Since ONTAP 9.16.
	RestoreSize Match
	// LUNsName filters on the LUNs' paths. Since ONTAP 9.16.
	LUNsName Match
	// LUNsUUID filters on the LUNs' ids. Since ONTAP 9.16.
	LUNsUUID Match
	// MissingLUNsName filters on the missing LUNs' paths. Since ONTAP 9.16.
	MissingLUNsName Match
	// MissingLUNsUUID filters on the missing LUNs' ids. Since ONTAP 9.16.
	MissingLUNsUUID Match
	// NamespacesName filters on the namespaces' paths. Since ONTAP 9.16.
	NamespacesName Match
	// NamespacesUUID filters on the namespaces' ids. Since ONTAP 9.16.
	NamespacesUUID Match
	// MissingNamespacesName filters on the missing namespaces' paths. Since ONTAP 9.16.
	MissingNamespacesName Match
	// MissingNamespacesUUID filters on the missing namespaces' ids. Since ONTAP 9.16.
	MissingNamespacesUUID Match
	// SnaplockExpiry filters on the end of the SnapLock retention, on ASA r2. Since ONTAP 9.16.
	SnaplockExpiry Match
	// SnaplockExpired filters on whether the retention is over, on ASA r2. Since ONTAP 9.16.
	SnaplockExpired Match
	// SnaplockTimeUntilExpiry filters on the retention left, on ASA r2. Since ONTAP 9.16.
	SnaplockTimeUntilExpiry Match
	// Fields names the fields to return, such as "name" or "svm.name". Others stay unset.
	// "*" is the standard set, and "**" adds the expensive ones.
	Fields []string
	// OrderBy gives the sort order, in entries such as "create_time desc". ONTAP reads the whole collection to sort it.
	OrderBy []string
	// MaxRecords is the size of a page, not a limit on the list.
	MaxRecords int
	// ReturnTimeout is how long ONTAP may gather one page before it sends a short one. At most 120 s; the default is 15 s.
	ReturnTimeout time.Duration
}

type createGroupSnapshotParams struct {
	// Action is the word "start", to fence writes and await a commit. Since ONTAP 9.11.
	Action string
	// ActionTimeout is how long the fence holds before the snapshot is dropped. The default is 7 s. Since ONTAP 9.11.
	ActionTimeout time.Duration
}

type getGroupSnapshotParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". Others stay unset.
	// "*" is the standard set, and "**" adds the expensive ones.
	Fields []string
}

type updateGroupSnapshotParams struct {
	// Action is the word "commit", sent without a body.
	Action string
}

// Request bodies are the models above.

// listAllGroupSnapshots describes GET /application/consistency-groups/*/snapshots.
func listAllGroupSnapshots(p ListGroupSnapshotsParams) rest.Call {
	c := rest.Call{Op: "ListAllGroupSnapshots", Method: "GET", Path: "/application/consistency-groups/*/snapshots"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "comment", p.Comment)
	rest.Param(&c, "create_time", p.CreateTime)
	rest.Param(&c, "consistency_type", p.ConsistencyType)
	rest.Param(&c, "snapmirror_label", p.SnapmirrorLabel)
	rest.Param(&c, "consistency_group.name", p.ConsistencyGroupName)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "write_fence", p.WriteFence)
	rest.Param(&c, "is_partial", p.IsPartial)
	rest.Param(&c, "missing_volumes.name", p.MissingVolumesName)
	rest.Param(&c, "missing_volumes.uuid", p.MissingVolumesUUID)
	rest.Param(&c, "snapshot_volumes.volume.name", p.SnapshotVolumesVolumeName)
	rest.Param(&c, "snapshot_volumes.volume.uuid", p.SnapshotVolumesVolumeUUID)
	rest.Param(&c, "snapshot_volumes.snapshot.name", p.SnapshotVolumesSnapshotName)
	rest.Param(&c, "snapshot_volumes.snapshot.uuid", p.SnapshotVolumesSnapshotUUID)
	rest.Param(&c, "reclaimable_space", p.ReclaimableSpace)
	rest.Param(&c, "restore_size", p.RestoreSize)
	rest.Param(&c, "luns.name", p.LUNsName)
	rest.Param(&c, "luns.uuid", p.LUNsUUID)
	rest.Param(&c, "missing_luns.name", p.MissingLUNsName)
	rest.Param(&c, "missing_luns.uuid", p.MissingLUNsUUID)
	rest.Param(&c, "namespaces.name", p.NamespacesName)
	rest.Param(&c, "namespaces.uuid", p.NamespacesUUID)
	rest.Param(&c, "missing_namespaces.name", p.MissingNamespacesName)
	rest.Param(&c, "missing_namespaces.uuid", p.MissingNamespacesUUID)
	rest.Param(&c, "snaplock.expiry_time", p.SnaplockExpiry)
	rest.Param(&c, "snaplock.expired", p.SnaplockExpired)
	rest.Param(&c, "snaplock.time_until_expiry", p.SnaplockTimeUntilExpiry)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// listGroupSnapshots describes GET /application/consistency-groups/{consistency_group.uuid}/snapshots.
func listGroupSnapshots(consistencyGroupUUID string, p ListGroupSnapshotsParams) rest.Call {
	c := rest.Call{Op: "ListGroupSnapshots", Method: "GET", Path: "/application/consistency-groups/{consistency_group.uuid}/snapshots"}
	c.IDs = append(c.IDs, rest.ID{Name: "consistency_group.uuid", Value: consistencyGroupUUID})
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "comment", p.Comment)
	rest.Param(&c, "create_time", p.CreateTime)
	rest.Param(&c, "consistency_type", p.ConsistencyType)
	rest.Param(&c, "snapmirror_label", p.SnapmirrorLabel)
	rest.Param(&c, "consistency_group.name", p.ConsistencyGroupName)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "write_fence", p.WriteFence)
	rest.Param(&c, "is_partial", p.IsPartial)
	rest.Param(&c, "missing_volumes.name", p.MissingVolumesName)
	rest.Param(&c, "missing_volumes.uuid", p.MissingVolumesUUID)
	rest.Param(&c, "snapshot_volumes.volume.name", p.SnapshotVolumesVolumeName)
	rest.Param(&c, "snapshot_volumes.volume.uuid", p.SnapshotVolumesVolumeUUID)
	rest.Param(&c, "snapshot_volumes.snapshot.name", p.SnapshotVolumesSnapshotName)
	rest.Param(&c, "snapshot_volumes.snapshot.uuid", p.SnapshotVolumesSnapshotUUID)
	rest.Param(&c, "reclaimable_space", p.ReclaimableSpace)
	rest.Param(&c, "restore_size", p.RestoreSize)
	rest.Param(&c, "luns.name", p.LUNsName)
	rest.Param(&c, "luns.uuid", p.LUNsUUID)
	rest.Param(&c, "missing_luns.name", p.MissingLUNsName)
	rest.Param(&c, "missing_luns.uuid", p.MissingLUNsUUID)
	rest.Param(&c, "namespaces.name", p.NamespacesName)
	rest.Param(&c, "namespaces.uuid", p.NamespacesUUID)
	rest.Param(&c, "missing_namespaces.name", p.MissingNamespacesName)
	rest.Param(&c, "missing_namespaces.uuid", p.MissingNamespacesUUID)
	rest.Param(&c, "snaplock.expiry_time", p.SnaplockExpiry)
	rest.Param(&c, "snaplock.expired", p.SnaplockExpired)
	rest.Param(&c, "snaplock.time_until_expiry", p.SnaplockTimeUntilExpiry)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// createGroupSnapshot describes POST /application/consistency-groups/{consistency_group.uuid}/snapshots.
func createGroupSnapshot(consistencyGroupUUID string, p createGroupSnapshotParams, body GroupSnapshotCreate) rest.Call {
	c := rest.Call{Op: "CreateGroupSnapshot", Method: "POST", Path: "/application/consistency-groups/{consistency_group.uuid}/snapshots"}
	c.IDs = append(c.IDs, rest.ID{Name: "consistency_group.uuid", Value: consistencyGroupUUID})
	rest.Param(&c, "action", p.Action)
	rest.SecondsParam(&c, "action_timeout", p.ActionTimeout, 5, 120)
	c.Body = body
	return c
}

// deleteGroupSnapshot describes DELETE /application/consistency-groups/{consistency_group.uuid}/snapshots/{uuid}.
func deleteGroupSnapshot(consistencyGroupUUID string, uuid string) rest.Call {
	c := rest.Call{Op: "DeleteGroupSnapshot", Method: "DELETE", Path: "/application/consistency-groups/{consistency_group.uuid}/snapshots/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "consistency_group.uuid", Value: consistencyGroupUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	return c
}

// getGroupSnapshot describes GET /application/consistency-groups/{consistency_group.uuid}/snapshots/{uuid}.
func getGroupSnapshot(consistencyGroupUUID string, uuid string, p getGroupSnapshotParams) rest.Call {
	c := rest.Call{Op: "GetGroupSnapshot", Method: "GET", Path: "/application/consistency-groups/{consistency_group.uuid}/snapshots/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "consistency_group.uuid", Value: consistencyGroupUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateGroupSnapshot describes PATCH /application/consistency-groups/{consistency_group.uuid}/snapshots/{uuid}.
func updateGroupSnapshot(consistencyGroupUUID string, uuid string, p updateGroupSnapshotParams, body *GroupSnapshotUpdate) rest.Call {
	c := rest.Call{Op: "UpdateGroupSnapshot", Method: "PATCH", Path: "/application/consistency-groups/{consistency_group.uuid}/snapshots/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "consistency_group.uuid", Value: consistencyGroupUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.Param(&c, "action", p.Action)
	if body != nil {
		c.Body = body
	}
	return c
}

// Replies are decoded by internal/rest.
