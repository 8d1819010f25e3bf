// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package evs

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Attachment is the connection of a disk to one server.
type Attachment struct {
	// AttachedAt is when the disk was attached.
	AttachedAt time.Time `json:"attached_at,omitzero"`
	// AttachmentID identifies the attachment.
	AttachmentID string `json:"attachment_id,omitzero"`
	// Device is the device path in the server.
	Device string `json:"device,omitzero"`
	// HostName is the host that runs the server.
	HostName string `json:"host_name,omitzero"`
	// ServerID identifies the server.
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
	// Attachments lists the servers that use it.
	Attachments []Attachment `json:"attachments,omitzero"`
	// AvailabilityZone is the zone that holds it.
	AvailabilityZone string `json:"availability_zone,omitzero"`
	// Bootable says whether a server can start from it.
	Bootable bool `json:"bootable,omitzero"`
	// CreatedAt is when it was made. Some services keep only whole seconds.
	CreatedAt time.Time `json:"created_at,omitzero"`
	// Description is a free-form note.
	Description string `json:"description,omitzero"`
	// Encrypted says whether it is encrypted, but only on Cinder. [Volume.IsEncrypted] works on EVS too.
	Encrypted bool `json:"encrypted,omitzero"`
	// ID identifies the disk.
	ID string `json:"id"`
	// Metadata holds the keys and values attached to it.
	Metadata Metadata `json:"metadata,omitzero"`
	// Multiattach says whether several servers can attach it.
	Multiattach bool `json:"multiattach,omitzero"`
	// Name labels the disk, and need not be unique.
	Name string `json:"name,omitzero"`
	// Size is its capacity in GiB.
	Size int64 `json:"size,omitzero"`
	// SnapshotID identifies the snapshot that it was made from, if any.
	SnapshotID string `json:"snapshot_id,omitzero"`
	// SourceVolumeID identifies the disk that it was cloned from, if any.
	SourceVolumeID string `json:"source_volid,omitzero"`
	// Status is its state, such as available or in-use.
	Status VolumeStatus `json:"status,omitzero"`
	// UpdatedAt is when it last changed, if ever.
	UpdatedAt time.Time `json:"updated_at,omitzero"`
	// VolumeType is its class of storage, such as "SSD".
	VolumeType string `json:"volume_type,omitzero"`
}

// VolumeCreate describes a disk to make. It needs a SnapshotID, a Size, or both.
type VolumeCreate struct {
	// AvailabilityZone is the zone to create it in. The default is the zone of the snapshot's
	// disk, and EVS accepts no other. For a blank disk, EVS requires a zone.
	AvailabilityZone string `json:"availability_zone,omitzero"`
	// Description is a free-form note, of at most 255 bytes.
	Description string `json:"description,omitzero"`
	// Metadata holds the keys and values to attach.
	Metadata Metadata `json:"metadata,omitzero"`
	// Name labels the disk, in at most 255 bytes.
	Name string `json:"name,omitzero"`
	// Size is the capacity in GiB. It defaults to the snapshot's, and cannot be less.
	// EVS makes no data disk under 10 GiB, so if it rejects a smaller default,
	// the disk is made with 10 GiB.
	Size int64 `json:"size,omitzero"`
	// SnapshotID identifies the snapshot whose data the disk starts with. Without one the disk is blank.
	SnapshotID string `json:"snapshot_id,omitzero"`
	// VolumeType is its class of storage, such as "SSD". The default is the type of the
	// snapshot's disk, and EVS accepts no other.
	VolumeType string `json:"volume_type,omitzero"`
}

// volumeCreateRequest is the envelope of a create.
type volumeCreateRequest struct {
	// Volume describes a disk to make. It needs a SnapshotID, a Size, or both.
	Volume VolumeCreate `json:"volume"`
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

// VolumeStatus is the state of a disk.
type VolumeStatus string

// The known values of [VolumeStatus]. A service may send others.
const (
	VolumeStatusCreating         VolumeStatus = "creating"          // being made
	VolumeStatusAvailable        VolumeStatus = "available"         // ready and detached
	VolumeStatusInUse            VolumeStatus = "in-use"            // attached to a server
	VolumeStatusError            VolumeStatus = "error"             // its creation failed, or on Cinder a revert
	VolumeStatusDeleting         VolumeStatus = "deleting"          // being deleted
	VolumeStatusErrorDeleting    VolumeStatus = "error_deleting"    // its deletion failed
	VolumeStatusRollbacking      VolumeStatus = "rollbacking"       // EVS is rolling it back
	VolumeStatusErrorRollbacking VolumeStatus = "error_rollbacking" // a rollback failed and may be repeated
	VolumeStatusReverting        VolumeStatus = "reverting"         // Cinder is reverting it
)

// ListVolumesParams narrows and orders a list. Zero fields are not sent.
type ListVolumesParams struct {
	// Name selects the disks of exactly this name.
	Name string
	// Status selects the disks in this status.
	Status VolumeStatus
	// AvailabilityZone selects the disks in this zone.
	AvailabilityZone string
	// SortKey is the field to order by: "created_at" (the default), "id", "size" or "status".
	SortKey string
	// SortDir is the direction of the order. The default is descending.
	SortDir SortDir
	// Limit is the number of records per request, not in all. The default and the maximum are 1000.
	Limit int
	// Offset is how many records to skip at the start.
	Offset int
	// Marker is the id of the record after which to start.
	Marker string
}

type deleteVolumeParams struct {
	// Cascade deletes the disk's snapshots with it.
	Cascade bool
}

// Request bodies are the models above.

// rollbackVolume describes POST /v2/{project_id}/cloudsnapshots/{snapshot_id}/rollback.
func rollbackVolume(snapshotID string, body rollbackEnvelope) rest.Call {
	c := rest.Call{Op: "RollbackVolume", Method: "POST", Path: "/v2/{project_id}/cloudsnapshots/{snapshot_id}/rollback"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.Body = body
	return c
}

// createVolume describes POST /v3/{project_id}/volumes.
func createVolume(body volumeCreateRequest) rest.Call {
	c := rest.Call{Op: "CreateVolume", Method: "POST", Path: "/v3/{project_id}/volumes"}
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

// deleteVolume describes DELETE /v3/{project_id}/volumes/{volume_id}.
func deleteVolume(volumeID string, p deleteVolumeParams) rest.Call {
	c := rest.Call{Op: "DeleteVolume", Method: "DELETE", Path: "/v3/{project_id}/volumes/{volume_id}"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume_id", Value: volumeID})
	rest.Param(&c, "cascade", p.Cascade)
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
