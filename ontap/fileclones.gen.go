// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"github.com/snapsdk/snapsdk/internal/rest"
)

// FileCloneCreate is a file clone to make. Paths are relative to the volume's root, without a leading slash.
type FileCloneCreate struct {
	// Autodelete says whether ONTAP may delete the clone when the volume fills up.
	Autodelete bool `json:"autodelete,omitzero"`
	// DestinationPath is the file to write.
	DestinationPath string `json:"destination_path"`
	// IsBackup marks the clone as a backup. It cannot be combined with Ranges.
	IsBackup bool `json:"is_backup,omitzero"`
	// OverwriteDestination says whether an existing file may be replaced.
	OverwriteDestination bool `json:"overwrite_destination,omitzero"`
	// Ranges lists the blocks to clone. If unset, the whole file is cloned.
	Ranges []BlockRange `json:"range,omitzero"`
	// SourcePath is the file to clone. For a file in a snapshot, use [SnapshotPath].
	SourcePath string `json:"source_path"`
	// TokenUUID is the UUID of a [CloneToken] whose reserved capacity the clone may use. It is optional.
	TokenUUID string `json:"token_uuid,omitzero"`
	// Volume is the volume of both files. Give its name, its UUID or both. A name alone must be unique across SVMs.
	Volume Ref `json:"volume"`
}

// Request bodies are the models above.

// createFileClone describes POST /storage/file/clone.
func createFileClone(body FileCloneCreate) rest.Call {
	c := rest.Call{Op: "CreateFileClone", Method: "POST", Path: "/storage/file/clone"}
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
