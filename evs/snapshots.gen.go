// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package evs

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Snapshot is a copy of a disk's data at one moment.
type Snapshot struct {
	// CreatedAt is when it was taken. Some services keep only whole seconds.
	CreatedAt time.Time `json:"created_at,omitzero"`
	// Description is a free-form note.
	Description string `json:"description,omitzero"`
	// ID identifies the snapshot.
	ID string `json:"id"`
	// Metadata holds the keys and values attached to it.
	Metadata Metadata `json:"metadata,omitzero"`
	// Name labels the snapshot, and need not be unique.
	Name string `json:"name,omitzero"`
	// Progress is how much of it has been made, such as "100%". List leaves it empty; ListDetails does not.
	Progress string `json:"os-extended-snapshot-attributes:progress,omitzero"`
	// ProjectID identifies the project that owns it. List leaves it empty; ListDetails does not.
	ProjectID string `json:"os-extended-snapshot-attributes:project_id,omitzero"`
	// Size is the disk's size in GiB.
	Size int64 `json:"size,omitzero"`
	// Status is its state, such as creating or available.
	Status SnapshotStatus `json:"status,omitzero"`
	// UpdatedAt is when it last changed, if ever.
	UpdatedAt time.Time `json:"updated_at,omitzero"`
	// UserID identifies the user who took it, if the service reports that.
	UserID string `json:"user_id,omitzero"`
	// VolumeID identifies the disk that it was taken of.
	VolumeID string `json:"volume_id,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *Snapshot) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "created_at":
			v.CreatedAt = r.Time()
		case "description":
			v.Description = r.Text()
		case "id":
			v.ID = r.Text()
		case "metadata":
			v.Metadata = r.StringMap()
		case "name":
			v.Name = r.Text()
		case "os-extended-snapshot-attributes:progress":
			v.Progress = r.Text()
		case "os-extended-snapshot-attributes:project_id":
			v.ProjectID = r.Text()
		case "size":
			v.Size = r.Int64()
		case "status":
			v.Status = SnapshotStatus(r.Text())
		case "updated_at":
			v.UpdatedAt = r.Time()
		case "user_id":
			v.UserID = r.Text()
		case "volume_id":
			v.VolumeID = r.Text()
		default:
			r.Skip()
		}
	}
}

// SnapshotCreate describes a snapshot to take.
type SnapshotCreate struct {
	// Description is a free-form note, of at most 255 bytes.
	Description string `json:"description,omitzero"`
	// Force allows a snapshot of a disk that is attached to a server.
	Force bool `json:"force,omitzero"`
	// Metadata holds the keys and values to attach.
	Metadata Metadata `json:"metadata,omitzero"`
	// Name labels the snapshot, in at most 255 bytes.
	Name string `json:"name,omitzero"`
	// VolumeID identifies the disk to snapshot.
	VolumeID string `json:"volume_id"`
}

// snapshotCreateRequest is the envelope of a create.
type snapshotCreateRequest struct {
	// Snapshot describes a snapshot to take.
	Snapshot SnapshotCreate `json:"snapshot"`
}

// snapshotPage is a page of snapshots.
type snapshotPage struct {
	// Count is the total of all pages.
	Count          *int                `json:"count,omitzero"`
	Snapshots      wire.List[Snapshot] `json:"snapshots"`
	SnapshotsLinks []pageLink          `json:"snapshots_links,omitzero"`
}

// snapshotReply is the envelope of one snapshot.
type snapshotReply struct {
	// Snapshot is a copy of a disk's data at one moment.
	Snapshot Snapshot `json:"snapshot"`
}

// SnapshotStatus is the state of a snapshot.
type SnapshotStatus string

// The known values of [SnapshotStatus]. A service may send others.
const (
	SnapshotStatusCreating      SnapshotStatus = "creating"       // being taken
	SnapshotStatusAvailable     SnapshotStatus = "available"      // ready for use
	SnapshotStatusError         SnapshotStatus = "error"          // its creation failed; it can be deleted
	SnapshotStatusDeleting      SnapshotStatus = "deleting"       // being deleted
	SnapshotStatusErrorDeleting SnapshotStatus = "error_deleting" // its deletion failed
	SnapshotStatusRollbacking   SnapshotStatus = "rollbacking"    // EVS is rolling its disk back
	SnapshotStatusRestoring     SnapshotStatus = "restoring"      // Cinder is reverting its disk
	SnapshotStatusBackingUp     SnapshotStatus = "backing-up"     // a backup is reading it
)

// SnapshotUpdate is a change to a snapshot. Unset fields stay as they are.
type SnapshotUpdate struct {
	// Description replaces the description. An empty one clears it.
	Description *string `json:"description,omitzero"`
	// Name replaces the name. An empty one clears it.
	Name *string `json:"name,omitzero"`
}

// snapshotUpdateRequest is the envelope of an update.
type snapshotUpdateRequest struct {
	// Snapshot is a change to a snapshot. Unset fields stay as they are.
	Snapshot SnapshotUpdate `json:"snapshot"`
}

// ListSnapshotsParams narrows and orders a list. Zero fields are not sent.
type ListSnapshotsParams struct {
	// Name selects the snapshots of exactly this name.
	Name string
	// Status selects the snapshots in this status.
	Status SnapshotStatus
	// VolumeID selects the snapshots of this disk.
	VolumeID string
	// NameLike selects the snapshots whose name contains this text. Cinder reads % and _ as wildcards.
	NameLike string
	// StatusLike selects the snapshots whose status contains this text.
	StatusLike string
	// VolumeIDLike selects the snapshots whose disk's id contains this text.
	VolumeIDLike string
	// SortKey is the field to order by. The default is the time of creation. EVS documents only "name".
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

// Request bodies are the models above.

// listSnapshots describes GET /v3/{project_id}/snapshots.
func listSnapshots(p ListSnapshotsParams) rest.Call {
	c := rest.Call{Op: "ListSnapshots", Method: "GET", Path: "/v3/{project_id}/snapshots"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "status", p.Status)
	rest.Param(&c, "volume_id", p.VolumeID)
	if rest.Param(&c, "name~", p.NameLike) {
		c.Microversion = max(c.Microversion, 34)
	}
	if rest.Param(&c, "status~", p.StatusLike) {
		c.Microversion = max(c.Microversion, 34)
	}
	if rest.Param(&c, "volume_id~", p.VolumeIDLike) {
		c.Microversion = max(c.Microversion, 34)
	}
	if rest.Param(&c, "sort_key", p.SortKey) {
		c.Microversion = max(c.Microversion, 30)
	}
	rest.Param(&c, "sort_dir", p.SortDir)
	rest.RangeParam(&c, "limit", p.Limit, 1, 1000)
	rest.RangeParam(&c, "offset", p.Offset, 0, math.MaxInt64)
	rest.Param(&c, "marker", p.Marker)
	return c
}

// createSnapshot describes POST /v3/{project_id}/snapshots.
func createSnapshot(body snapshotCreateRequest) rest.Call {
	c := rest.Call{Op: "CreateSnapshot", Method: "POST", Path: "/v3/{project_id}/snapshots"}
	c.Body = body
	return c
}

// listSnapshotDetails describes GET /v3/{project_id}/snapshots/detail.
func listSnapshotDetails(p ListSnapshotsParams) rest.Call {
	c := rest.Call{Op: "ListSnapshotDetails", Method: "GET", Path: "/v3/{project_id}/snapshots/detail"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "status", p.Status)
	rest.Param(&c, "volume_id", p.VolumeID)
	if rest.Param(&c, "name~", p.NameLike) {
		c.Microversion = max(c.Microversion, 34)
	}
	if rest.Param(&c, "status~", p.StatusLike) {
		c.Microversion = max(c.Microversion, 34)
	}
	if rest.Param(&c, "volume_id~", p.VolumeIDLike) {
		c.Microversion = max(c.Microversion, 34)
	}
	if rest.Param(&c, "sort_key", p.SortKey) {
		c.Microversion = max(c.Microversion, 30)
	}
	rest.Param(&c, "sort_dir", p.SortDir)
	rest.RangeParam(&c, "limit", p.Limit, 1, 1000)
	rest.RangeParam(&c, "offset", p.Offset, 0, math.MaxInt64)
	rest.Param(&c, "marker", p.Marker)
	return c
}

// deleteSnapshot describes DELETE /v3/{project_id}/snapshots/{snapshot_id}.
func deleteSnapshot(snapshotID string) rest.Call {
	c := rest.Call{Op: "DeleteSnapshot", Method: "DELETE", Path: "/v3/{project_id}/snapshots/{snapshot_id}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	return c
}

// getSnapshot describes GET /v3/{project_id}/snapshots/{snapshot_id}.
func getSnapshot(snapshotID string) rest.Call {
	c := rest.Call{Op: "GetSnapshot", Method: "GET", Path: "/v3/{project_id}/snapshots/{snapshot_id}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	return c
}

// updateSnapshot describes PUT /v3/{project_id}/snapshots/{snapshot_id}.
func updateSnapshot(snapshotID string, body snapshotUpdateRequest) rest.Call {
	c := rest.Call{Op: "UpdateSnapshot", Method: "PUT", Path: "/v3/{project_id}/snapshots/{snapshot_id}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
