// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package evs

import (
	"github.com/snapsdk/snapsdk/internal/rest"
)

// allMetadata is the envelope of several keys.
type allMetadata struct {
	// Metadata holds the keys and values that users attach to a snapshot or disk, of at most 255 characters each.
	Metadata Metadata `json:"metadata"`
}

// oneMetadata is the envelope of one key.
type oneMetadata struct {
	// Meta holds the keys and values that users attach to a snapshot or disk, of at most 255 characters each.
	Meta Metadata `json:"meta"`
}

// Request bodies are the models above.

// getMetadata describes GET /v3/{project_id}/snapshots/{snapshot_id}/metadata.
func getMetadata(snapshotID string) rest.Call {
	c := rest.Call{Op: "GetMetadata", Method: "GET", Path: "/v3/{project_id}/snapshots/{snapshot_id}/metadata"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	return c
}

// mergeMetadata describes POST /v3/{project_id}/snapshots/{snapshot_id}/metadata.
func mergeMetadata(snapshotID string, body allMetadata) rest.Call {
	c := rest.Call{Op: "MergeMetadata", Method: "POST", Path: "/v3/{project_id}/snapshots/{snapshot_id}/metadata"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.Body = body
	return c
}

// replaceMetadata describes PUT /v3/{project_id}/snapshots/{snapshot_id}/metadata.
func replaceMetadata(snapshotID string, body allMetadata) rest.Call {
	c := rest.Call{Op: "ReplaceMetadata", Method: "PUT", Path: "/v3/{project_id}/snapshots/{snapshot_id}/metadata"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.Body = body
	return c
}

// deleteMetadataKey describes DELETE /v3/{project_id}/snapshots/{snapshot_id}/metadata/{key}.
func deleteMetadataKey(snapshotID string, key string) rest.Call {
	c := rest.Call{Op: "DeleteMetadataKey", Method: "DELETE", Path: "/v3/{project_id}/snapshots/{snapshot_id}/metadata/{key}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.IDs = append(c.IDs, rest.ID{Name: "key", Value: key})
	return c
}

// getMetadataKey describes GET /v3/{project_id}/snapshots/{snapshot_id}/metadata/{key}.
func getMetadataKey(snapshotID string, key string) rest.Call {
	c := rest.Call{Op: "GetMetadataKey", Method: "GET", Path: "/v3/{project_id}/snapshots/{snapshot_id}/metadata/{key}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.IDs = append(c.IDs, rest.ID{Name: "key", Value: key})
	return c
}

// setMetadataKey describes PUT /v3/{project_id}/snapshots/{snapshot_id}/metadata/{key}.
func setMetadataKey(snapshotID string, key string, body oneMetadata) rest.Call {
	c := rest.Call{Op: "SetMetadataKey", Method: "PUT", Path: "/v3/{project_id}/snapshots/{snapshot_id}/metadata/{key}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_id", Value: snapshotID})
	c.IDs = append(c.IDs, rest.ID{Name: "key", Value: key})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
