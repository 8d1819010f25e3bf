// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package evs

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Attachment is the use of a disk by one server.
type Attachment struct {
	// AttachedAt is when it began.
	AttachedAt time.Time `json:"attached_at,omitzero"`
	// AttachmentID is the id of this use.
	AttachmentID string `json:"attachment_id,omitzero"`
	// Device is the device path in the server.
	Device string `json:"device,omitzero"`
	// HostName is the host that runs the server.
	HostName string `json:"host_name,omitzero"`
	// ServerID is the server's id.
	ServerID string `json:"server_id,omitzero"`
}

// revertRequest is the envelope of a revert.
type revertRequest struct {
	// Revert is the snapshot to go back to.
	Revert revertSource `json:"revert"`
}

// revertSource is the snapshot to go back to.
type revertSource struct {
	SnapshotID string `json:"snapshot_id"`
}

// rollbackEnvelope is the envelope of a rollback and of its reply.
type rollbackEnvelope struct {
	// Rollback is the disk to roll back, which must be the snapshot's own.
	Rollback rollbackTarget `json:"rollback"`
}

// rollbackTarget is the disk to roll back, which must be the snapshot's own.
type rollbackTarget struct {
	VolumeID string `json:"volume_id"`
}

// Volume is a disk, with the fields that matter to snapshots.
type Volume struct {
	// Attachments is the servers that use it.
	Attachments []Attachment `json:"attachments,omitzero"`
	// AvailabilityZone is the zone that holds it.
	AvailabilityZone string `json:"availability_zone,omitzero"`
	// Bootable is whether a server can start from it.
	Bootable bool `json:"bootable,omitzero"`
	// CreatedAt is when it was made.
	CreatedAt time.Time `json:"created_at,omitzero"`
	// Description is a free-form note.
	Description string `json:"description,omitzero"`
	// Encrypted is whether it is encrypted.
	Encrypted bool `json:"encrypted,omitzero"`
	// ID is the id.
	ID string `json:"id"`
	// Metadata is the keys and values attached to it.
	Metadata Metadata `json:"metadata,omitzero"`
	// Multiattach is whether several servers can attach it.
	Multiattach bool `json:"multiattach,omitzero"`
	// Name is the name, which other disks may share.
	Name string `json:"name,omitzero"`
	// Size is its capacity in GiB.
	Size int64 `json:"size,omitzero"`
	// SnapshotID is the snapshot that it was made from, if any.
	SnapshotID string `json:"snapshot_id,omitzero"`
	// Status is its condition.
	Status VolumeStatus `json:"status,omitzero"`
	// UpdatedAt is when it last changed, if ever.
	UpdatedAt time.Time `json:"updated_at,omitzero"`
	// VolumeType is its class of storage, such as "SSD".
	VolumeType string `json:"volume_type,omitzero"`
}

// volumePage is a page of disks.
type volumePage struct {
	// Count is the total of all pages.
	Count        *int              `json:"count,omitzero"`
	Volumes      wire.List[Volume] `json:"volumes"`
	VolumesLinks []pageLink        `json:"volumes_links,omitzero"`
}

// volumeReply is the envelope of one disk.
type volumeReply struct {
	// Volume is a disk, with the fields that matter to snapshots.
	Volume Volume `json:"volume"`
}

// VolumeStatus is the condition of a disk.
type VolumeStatus string

// The known values of [VolumeStatus]. A service may send others.
const (
	VolumeStatusAvailable        VolumeStatus = "available"         // ready and detached
	VolumeStatusInUse            VolumeStatus = "in-use"            // attached to a server
	VolumeStatusError            VolumeStatus = "error"             // broken; on Cinder also a failed revert
	VolumeStatusRollbacking      VolumeStatus = "rollbacking"       // EVS is rolling it back
	VolumeStatusErrorRollbacking VolumeStatus = "error_rollbacking" // a rollback failed and may be repeated
	VolumeStatusReverting        VolumeStatus = "reverting"         // Cinder is reverting it
)

// ListVolumesParams narrows and orders a list. Zero fields are not sent.
type ListVolumesParams struct {
	// Name is the exact name.
	Name string
	// Status is the exact status.
	Status VolumeStatus
	// AvailabilityZone is the exact zone.
	AvailabilityZone string
	// SortKey is one of "created_at" (the default), "id", "size" and "status".
	SortKey string
	// SortDir is the direction of the order. The default is descending.
	SortDir SortDir
	// Limit is the size of a page, not a limit on the list. The most, and the default, is 1000.
	Limit int
	// Offset is how many records to skip at the start.
	Offset int
	// Marker is the id of the record after which to start.
	Marker string
}

// Request bodies are the models above.

// rollbackVolume describes POST /v2/{project_id}/cloudsnapshots/{snapshot_id}/rollback.
func rollbackVolume(snapshotID string, body rollbackEnvelope) rest.Call {
	c := rest.Call{Op: "RollbackVolume", Method: "POST", Path: "/v2/{project_id}/cloudsnapshots/{snapshot_id}/rollback"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.Body = body
	return c
}

// listVolumes describes GET /v3/{project_id}/volumes/detail.
func listVolumes(p ListVolumesParams) rest.Call {
	c := rest.Call{Op: "ListVolumes", Method: "GET", Path: "/v3/{project_id}/volumes/detail"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "status", p.Status)
	rest.Param(&c, "availability_zone", p.AvailabilityZone)
	rest.Param(&c, "sort_key", p.SortKey)
	rest.Param(&c, "sort_dir", p.SortDir)
	rest.RangeParam(&c, "limit", p.Limit, 1, 1000)
	rest.RangeParam(&c, "offset", p.Offset, 0, math.MaxInt64)
	rest.Param(&c, "marker", p.Marker)
	return c
}

// getVolume describes GET /v3/{project_id}/volumes/{volume_id}.
func getVolume(volumeID string) rest.Call {
	c := rest.Call{Op: "GetVolume", Method: "GET", Path: "/v3/{project_id}/volumes/{volume_id}"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume_id", Value: volumeID})
	return c
}

// revertVolume describes POST /v3/{project_id}/volumes/{volume_id}/action.
func revertVolume(volumeID string, body revertRequest) rest.Call {
	c := rest.Call{Op: "RevertVolume", Method: "POST", Path: "/v3/{project_id}/volumes/{volume_id}/action", Microversion: 40}
	c.IDs = append(c.IDs, rest.ID{Name: "volume_id", Value: volumeID})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
