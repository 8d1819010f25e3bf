// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Provenance is the volume on which a snapshot was first taken, which may be on another cluster.
type Provenance struct {
	// UUID is the volume's id.
	UUID string `json:"uuid,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *Provenance) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "uuid":
			v.UUID = r.Text()
		default:
			r.Skip()
		}
	}
}

// Snapshot is a read-only image of a volume at one moment.
type Snapshot struct {
	// Links holds its URL path, if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// CompressSavings counts the bytes saved by compression. Since ONTAP 9.17.
	CompressSavings int64 `json:"compress_savings,omitzero"`
	// CreateTime is when the snapshot was taken.
	CreateTime time.Time `json:"create_time,omitzero"`
	// DedupSavings counts the bytes saved by deduplication. Since ONTAP 9.17.
	DedupSavings int64 `json:"dedup_savings,omitzero"`
	// Delta says how much the volume has changed since the snapshot. It is set only if you name it in the fields. Since ONTAP 9.12.
	Delta SnapshotDelta `json:"delta,omitzero"`
	// ExpiryTime is the time until which the snapshot cannot be deleted. ONTAP does not delete it at that time.
	ExpiryTime time.Time `json:"expiry_time,omitzero"`
	// LogicalSize is the size in bytes before storage savings. Since ONTAP 9.12.
	LogicalSize int64 `json:"logical_size,omitzero"`
	// Name is the snapshot's name, unique within the volume.
	Name string `json:"name,omitzero"`
	// Owners lists the features that use the snapshot and so prevent its deletion, such as "snapmirror" or "volume_clone". Since ONTAP 9.7.
	Owners []string `json:"owners,omitzero"`
	// ProvenanceVolume is the volume on which it was first taken. Since ONTAP 9.11.
	ProvenanceVolume Provenance `json:"provenance_volume,omitzero"`
	// ReclaimableSpace is how many bytes deleting the snapshot would free. It is set only if you name it in the fields. Since ONTAP 9.10.
	ReclaimableSpace int64 `json:"reclaimable_space,omitzero"`
	// Size is how many bytes the volume used when the snapshot was taken. Since ONTAP 9.9.
	Size int64 `json:"size,omitzero"`
	// Snaplock is the snapshot's SnapLock retention. Since ONTAP 9.15.
	Snaplock Snaplock `json:"snaplock,omitzero"`
	// SnaplockExpiryTime is the end of the SnapLock retention. From 9.15, Snaplock has it too.
	SnaplockExpiryTime time.Time `json:"snaplock_expiry_time,omitzero"`
	// SnapmirrorLabel is the label by which SnapMirror rules select snapshots to replicate. Since ONTAP 9.8.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
	// State says how complete a FlexGroup snapshot is. A FlexVol snapshot may have none.
	State SnapshotState `json:"state,omitzero"`
	// SVM is the volume's SVM.
	SVM Ref `json:"svm,omitzero"`
	// UUID is the snapshot's id. It is unique only within the volume.
	UUID string `json:"uuid,omitzero"`
	// Vbn0Savings counts the bytes saved on zeroed blocks. Since ONTAP 9.17.
	Vbn0Savings int64 `json:"vbn0_savings,omitzero"`
	// VersionUUID identifies the snapshot's contents, and is the same in its replicas. Since ONTAP 9.11.
	VersionUUID string `json:"version_uuid,omitzero"`
	// Volume is the volume that has the snapshot.
	Volume Ref `json:"volume,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *Snapshot) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "_links":
			v.Links.decode(r)
		case "comment":
			v.Comment = r.Text()
		case "compress_savings":
			v.CompressSavings = r.Int64()
		case "create_time":
			v.CreateTime = r.Time()
		case "dedup_savings":
			v.DedupSavings = r.Int64()
		case "delta":
			v.Delta.decode(r)
		case "expiry_time":
			v.ExpiryTime = r.Time()
		case "logical_size":
			v.LogicalSize = r.Int64()
		case "name":
			v.Name = r.Text()
		case "owners":
			v.Owners = r.Strings()
		case "provenance_volume":
			v.ProvenanceVolume.decode(r)
		case "reclaimable_space":
			v.ReclaimableSpace = r.Int64()
		case "size":
			v.Size = r.Int64()
		case "snaplock":
			v.Snaplock.decode(r)
		case "snaplock_expiry_time":
			v.SnaplockExpiryTime = r.Time()
		case "snapmirror_label":
			v.SnapmirrorLabel = r.Text()
		case "state":
			v.State = SnapshotState(r.Text())
		case "svm":
			v.SVM = wire.Repeated(r, (*Ref).decode)
		case "uuid":
			v.UUID = r.Text()
		case "vbn0_savings":
			v.Vbn0Savings = r.Int64()
		case "version_uuid":
			v.VersionUUID = r.Text()
		case "volume":
			v.Volume = wire.Repeated(r, (*Ref).decode)
		default:
			r.Skip()
		}
	}
}

// SnapshotCreate is a snapshot to take.
type SnapshotCreate struct {
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// ExpiryTime is the time until which the snapshot cannot be deleted. ONTAP does not delete it at that time.
	ExpiryTime time.Time `json:"expiry_time,omitzero"`
	// Name is required, and must not be that of another snapshot of the volume.
	Name string `json:"name"`
	// Snaplock sets a SnapLock retention. Since ONTAP 9.15.
	Snaplock SnaplockExpiry `json:"snaplock,omitzero"`
	// SnaplockExpiryTime sets the end of a SnapLock retention. From 9.15, use Snaplock instead. Since ONTAP 9.12.
	SnaplockExpiryTime time.Time `json:"snaplock_expiry_time,omitzero"`
	// SnapmirrorLabel is the label by which SnapMirror rules select snapshots to replicate. Since ONTAP 9.8.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
}

// SnapshotDelta is the difference between two snapshots, or between a snapshot and the live volume.
type SnapshotDelta struct {
	// SizeConsumed is how many bytes changed.
	SizeConsumed int64 `json:"size_consumed,omitzero"`
	// TimeElapsed is the time between the two.
	TimeElapsed time.Duration `json:"time_elapsed,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *SnapshotDelta) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "size_consumed":
			v.SizeConsumed = r.Int64()
		case "time_elapsed":
			v.TimeElapsed = r.Duration()
		default:
			r.Skip()
		}
	}
}

// snapshotTotals is a page of snapshots, with totals if they were asked for.
type snapshotTotals struct {
	// Delta is the difference between the two snapshots of a filter name=a,b. Since ONTAP 9.12.
	Delta *SnapshotDelta `json:"delta,omitzero"`
	// ReclaimableSpace is how many bytes deleting all the listed snapshots would free. Since ONTAP 9.10.
	ReclaimableSpace *int64     `json:"reclaimable_space,omitzero"`
	Records          []Snapshot `json:"records,omitzero"`
}

// SnapshotState says how complete a FlexGroup snapshot is.
type SnapshotState string

// The known values of [SnapshotState]. A service may send others.
const (
	SnapshotStateValid         SnapshotState = "valid"          // usable
	SnapshotStateInvalid       SnapshotState = "invalid"        // missing from some constituents
	SnapshotStatePartial       SnapshotState = "partial"        // taken before the FlexGroup gained constituents, so not restorable
	SnapshotStateUnknown       SnapshotState = "unknown"        // not determined
	SnapshotStatePreConversion SnapshotState = "pre_conversion" // taken while the volume was a FlexVol
)

// SnapshotUpdate is a change to a snapshot. Unset fields stay as they are.
type SnapshotUpdate struct {
	// Comment is a new note. An empty one clears it.
	Comment *string `json:"comment,omitzero"`
	// ExpiryTime is a new time until which the snapshot cannot be deleted.
	ExpiryTime time.Time `json:"expiry_time,omitzero"`
	// Name is a new name.
	Name string `json:"name,omitzero"`
	// Snaplock extends the SnapLock retention. Since ONTAP 9.15.
	Snaplock SnaplockExpiry `json:"snaplock,omitzero"`
	// SnaplockExpiryTime extends the SnapLock retention. From 9.15, use Snaplock instead. Since ONTAP 9.12.
	SnaplockExpiryTime time.Time `json:"snaplock_expiry_time,omitzero"`
	// SnapmirrorLabel is a new SnapMirror label. An empty one clears it, though NetApp's API description of 9.19 allows none. Since ONTAP 9.8.
	SnapmirrorLabel *string `json:"snapmirror_label,omitzero"`
}

// ListSnapshotsParams narrows and orders a list. Zero fields are not sent.
type ListSnapshotsParams struct {
	// Name filters on the name.
	Name Match
	// UUID filters on the id.
	UUID Match
	// Comment filters on the comment.
	Comment Match
	// State filters on the state.
	State Match
	// CreateTime filters on the time of creation.
	CreateTime Match
	// ExpiryTime filters on the time until which it cannot be deleted.
	ExpiryTime Match
	// SnapmirrorLabel filters on the SnapMirror label. Since ONTAP 9.8.
	SnapmirrorLabel Match
	// Owners filters on the owners. Since ONTAP 9.7.
	Owners Match
	// Size filters on the size. Since ONTAP 9.9.
	Size Match
	// LogicalSize filters on the logical size. Since ONTAP 9.12.
	LogicalSize Match
	// VolumeName filters on the volume's name.
	VolumeName Match
	// SVMName filters on the SVM's name.
	SVMName Match
	// SVMUUID filters on the SVM's id.
	SVMUUID Match
	// SnaplockExpiryTime filters on the end of the SnapLock retention, for releases before 9.15.
	// The filter is gone from NetApp's API description of 9.19; from 9.15, use SnaplockExpiry.
	SnaplockExpiryTime Match
	// SnaplockExpired filters on whether the SnapLock retention is over. Since ONTAP 9.15.
	SnaplockExpired Match
	// SnaplockTimeUntilExpiry filters on how much SnapLock retention is left. Since ONTAP 9.15.
	SnaplockTimeUntilExpiry Match
	// SnaplockExpiry filters on the end of the SnapLock retention. Since ONTAP 9.15.
	SnaplockExpiry Match
	// ReclaimableSpace filters on the space that deleting would free. Since ONTAP 9.10.
	ReclaimableSpace Match
	// VersionUUID filters on the version id. Since ONTAP 9.11.
	VersionUUID Match
	// ProvenanceVolumeUUID filters on the volume on which it was first taken. Since ONTAP 9.11.
	ProvenanceVolumeUUID Match
	// DeltaSizeConsumed filters on the bytes changed since it was taken. Since ONTAP 9.12.
	DeltaSizeConsumed Match
	// DeltaTimeElapsed filters on the time passed since it was taken. Since ONTAP 9.12.
	DeltaTimeElapsed Match
	// CompressSavings filters on the bytes saved by compression. Since ONTAP 9.17.
	CompressSavings Match
	// DedupSavings filters on the bytes saved by deduplication. Since ONTAP 9.17.
	DedupSavings Match
	// Vbn0Savings filters on the bytes saved on zeroed blocks. Since ONTAP 9.17.
	Vbn0Savings Match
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

type getSnapshotParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// Request bodies are the models above.

// listAllSnapshots describes GET /storage/volumes/*/snapshots.
func listAllSnapshots(p ListSnapshotsParams) rest.Call {
	c := rest.Call{Op: "ListAllSnapshots", Method: "GET", Path: "/storage/volumes/*/snapshots"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "comment", p.Comment)
	rest.Param(&c, "state", p.State)
	rest.Param(&c, "create_time", p.CreateTime)
	rest.Param(&c, "expiry_time", p.ExpiryTime)
	rest.Param(&c, "snapmirror_label", p.SnapmirrorLabel)
	rest.Param(&c, "owners", p.Owners)
	rest.Param(&c, "size", p.Size)
	rest.Param(&c, "logical_size", p.LogicalSize)
	rest.Param(&c, "volume.name", p.VolumeName)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "snaplock_expiry_time", p.SnaplockExpiryTime)
	rest.Param(&c, "snaplock.expired", p.SnaplockExpired)
	rest.Param(&c, "snaplock.time_until_expiry", p.SnaplockTimeUntilExpiry)
	rest.Param(&c, "snaplock.expiry_time", p.SnaplockExpiry)
	rest.Param(&c, "reclaimable_space", p.ReclaimableSpace)
	rest.Param(&c, "version_uuid", p.VersionUUID)
	rest.Param(&c, "provenance_volume.uuid", p.ProvenanceVolumeUUID)
	rest.Param(&c, "delta.size_consumed", p.DeltaSizeConsumed)
	rest.Param(&c, "delta.time_elapsed", p.DeltaTimeElapsed)
	rest.Param(&c, "compress_savings", p.CompressSavings)
	rest.Param(&c, "dedup_savings", p.DedupSavings)
	rest.Param(&c, "vbn0_savings", p.Vbn0Savings)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// listSnapshots describes GET /storage/volumes/{volume.uuid}/snapshots.
func listSnapshots(volumeUUID string, p ListSnapshotsParams) rest.Call {
	c := rest.Call{Op: "ListSnapshots", Method: "GET", Path: "/storage/volumes/{volume.uuid}/snapshots"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume.uuid", Value: volumeUUID})
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "comment", p.Comment)
	rest.Param(&c, "state", p.State)
	rest.Param(&c, "create_time", p.CreateTime)
	rest.Param(&c, "expiry_time", p.ExpiryTime)
	rest.Param(&c, "snapmirror_label", p.SnapmirrorLabel)
	rest.Param(&c, "owners", p.Owners)
	rest.Param(&c, "size", p.Size)
	rest.Param(&c, "logical_size", p.LogicalSize)
	rest.Param(&c, "volume.name", p.VolumeName)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "snaplock_expiry_time", p.SnaplockExpiryTime)
	rest.Param(&c, "snaplock.expired", p.SnaplockExpired)
	rest.Param(&c, "snaplock.time_until_expiry", p.SnaplockTimeUntilExpiry)
	rest.Param(&c, "snaplock.expiry_time", p.SnaplockExpiry)
	rest.Param(&c, "reclaimable_space", p.ReclaimableSpace)
	rest.Param(&c, "version_uuid", p.VersionUUID)
	rest.Param(&c, "provenance_volume.uuid", p.ProvenanceVolumeUUID)
	rest.Param(&c, "delta.size_consumed", p.DeltaSizeConsumed)
	rest.Param(&c, "delta.time_elapsed", p.DeltaTimeElapsed)
	rest.Param(&c, "compress_savings", p.CompressSavings)
	rest.Param(&c, "dedup_savings", p.DedupSavings)
	rest.Param(&c, "vbn0_savings", p.Vbn0Savings)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// createSnapshot describes POST /storage/volumes/{volume.uuid}/snapshots.
func createSnapshot(volumeUUID string, body SnapshotCreate) rest.Call {
	c := rest.Call{Op: "CreateSnapshot", Method: "POST", Path: "/storage/volumes/{volume.uuid}/snapshots"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume.uuid", Value: volumeUUID})
	c.Body = body
	return c
}

// deleteSnapshot describes DELETE /storage/volumes/{volume.uuid}/snapshots/{uuid}.
func deleteSnapshot(volumeUUID string, uuid string) rest.Call {
	c := rest.Call{Op: "DeleteSnapshot", Method: "DELETE", Path: "/storage/volumes/{volume.uuid}/snapshots/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume.uuid", Value: volumeUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	return c
}

// getSnapshot describes GET /storage/volumes/{volume.uuid}/snapshots/{uuid}.
func getSnapshot(volumeUUID string, uuid string, p getSnapshotParams) rest.Call {
	c := rest.Call{Op: "GetSnapshot", Method: "GET", Path: "/storage/volumes/{volume.uuid}/snapshots/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume.uuid", Value: volumeUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateSnapshot describes PATCH /storage/volumes/{volume.uuid}/snapshots/{uuid}.
func updateSnapshot(volumeUUID string, uuid string, body SnapshotUpdate) rest.Call {
	c := rest.Call{Op: "UpdateSnapshot", Method: "PATCH", Path: "/storage/volumes/{volume.uuid}/snapshots/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume.uuid", Value: volumeUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
