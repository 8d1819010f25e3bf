// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// ConsistencyType records how a group snapshot was prepared. It is only a label, and does not change what ONTAP does.
type ConsistencyType string

// The known values of [ConsistencyType]. A service may send others.
const (
	ConsistencyTypeCrash       ConsistencyType = "crash"       // as after a power cut; the default
	ConsistencyTypeApplication ConsistencyType = "application" // the application was quiesced
)

// GroupSnapshot is a snapshot of all the volumes of a consistency group at one moment.
type GroupSnapshot struct {
	// Links holds its URL path, if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// ConsistencyGroup is the group that has the snapshot.
	ConsistencyGroup Ref `json:"consistency_group,omitzero"`
	// ConsistencyType says whether its creator marked it as crash-consistent or application-consistent.
	ConsistencyType ConsistencyType `json:"consistency_type,omitzero"`
	// CreateTime is when the snapshot was taken.
	CreateTime time.Time `json:"create_time,omitzero"`
	// IsPartial says whether some of the group's volumes are missing from the snapshot. It is set only if you name it in the fields.
	IsPartial bool `json:"is_partial,omitzero"`
	// LUNs lists the LUNs in the snapshot. Since ONTAP 9.16.
	LUNs []Ref `json:"luns,omitzero"`
	// MissingLUNs lists the LUNs that are missing from the snapshot. Since ONTAP 9.16.
	MissingLUNs []Ref `json:"missing_luns,omitzero"`
	// MissingNamespaces lists the NVMe namespaces that are missing from the snapshot. Since ONTAP 9.16.
	MissingNamespaces []Ref `json:"missing_namespaces,omitzero"`
	// MissingVolumes lists the volumes that are missing from the snapshot. It is set only if you name it in the fields.
	MissingVolumes []Ref `json:"missing_volumes,omitzero"`
	// Name is the snapshot's name, unique within the group.
	Name string `json:"name,omitzero"`
	// Namespaces lists the NVMe namespaces in the snapshot. Since ONTAP 9.16.
	Namespaces []Ref `json:"namespaces,omitzero"`
	// ReclaimableSpace is how many bytes deleting the snapshot would free. Since ONTAP 9.16.
	ReclaimableSpace int64 `json:"reclaimable_space,omitzero"`
	// RestoreSize is the group's size in bytes after a restore to this snapshot. Since ONTAP 9.16.
	RestoreSize int64 `json:"restore_size,omitzero"`
	// Snaplock is the snapshot's SnapLock retention. Only ASA r2 systems have one. Since ONTAP 9.16.
	Snaplock Snaplock `json:"snaplock,omitzero"`
	// SnapmirrorLabel is the label by which SnapMirror rules select snapshots to replicate.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
	// SnapshotVolumes lists the snapshot of each of the group's volumes. Since ONTAP 9.12.
	SnapshotVolumes []GroupSnapshotMember `json:"snapshot_volumes,omitzero"`
	// SVM is the group's SVM.
	SVM Ref `json:"svm,omitzero"`
	// UUID is the group snapshot's id.
	UUID string `json:"uuid,omitzero"`
	// WriteFence says whether ONTAP blocked writes while it took the snapshot. Since ONTAP 9.14.
	WriteFence bool `json:"write_fence,omitzero"`
}

// GroupSnapshotCreate is a group snapshot to take.
type GroupSnapshotCreate struct {
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// ConsistencyType records whether you quiesced the application. The default is crash.
	ConsistencyType ConsistencyType `json:"consistency_type,omitzero"`
	// Name is required, and must not be that of another snapshot of the group.
	Name string `json:"name"`
	// SnapmirrorLabel is the label by which SnapMirror rules select snapshots to replicate.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
	// WriteFence says whether ONTAP blocks writes while it takes the snapshot. If nil, it does so for a group of two or more volumes. Since ONTAP 9.14.
	WriteFence *bool `json:"write_fence,omitzero"`
}

// GroupSnapshotMember is one volume's part of a group snapshot. Deleting it leaves the group snapshot partial.
type GroupSnapshotMember struct {
	// Links holds its URL path, if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Snapshot is the volume's snapshot.
	Snapshot Ref `json:"snapshot,omitzero"`
	// Volume is the group member that the snapshot belongs to.
	Volume Ref `json:"volume,omitzero"`
}

// GroupSnapshotUpdate is a change to a group snapshot. Only ASA r2 systems accept one.
type GroupSnapshotUpdate struct {
	// Snaplock extends the SnapLock retention. Since ONTAP 9.16.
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
	// WriteFence filters on whether writes were blocked. Since ONTAP 9.14.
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
	// SnaplockExpired filters on whether the SnapLock retention is over, on ASA r2. Since ONTAP 9.16.
	SnaplockExpired Match
	// SnaplockTimeUntilExpiry filters on how much SnapLock retention is left, on ASA r2. Since ONTAP 9.16.
	SnaplockTimeUntilExpiry Match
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

type createGroupSnapshotParams struct {
	// Action is the word "start", to fence writes and await a commit. Since ONTAP 9.11.
	Action string
	// ActionTimeout is how long the fence holds before the snapshot is dropped. The default is 7 s. Since ONTAP 9.11.
	ActionTimeout time.Duration
}

type getGroupSnapshotParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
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
