// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// Load is a node's capacity for splitting file clones, and its use, in bytes. A node at its maximum rejects new file clones.
type Load struct {
	// Allowable is how much more the node accepts.
	Allowable int64 `json:"allowable,omitzero"`
	// Current is how much is being split now.
	Current int64 `json:"current,omitzero"`
	// Maximum is the capacity.
	Maximum int64 `json:"maximum,omitzero"`
	// TokenReserved is how much tokens have reserved.
	TokenReserved int64 `json:"token_reserved,omitzero"`
}

// loadUpdate is a new capacity.
type loadUpdate struct {
	// Maximum is the capacity in bytes, from 4 KiB to 675 TiB.
	Maximum int64 `json:"maximum"`
}

// SplitLoad is a node's capacity for splitting file clones.
type SplitLoad struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Load is the capacity and its use.
	Load Load `json:"load,omitzero"`
	// Node is the node that has this capacity.
	Node Ref `json:"node,omitzero"`
}

// splitLoadUpdate is a change to a node's split load.
type splitLoadUpdate struct {
	// Load is a new capacity.
	Load loadUpdate `json:"load"`
}

// SplitStatus says how far a volume's file clones are from being split from their sources.
type SplitStatus struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// PendingSplits is how many files are still being split.
	PendingSplits int `json:"pending_splits,omitzero"`
	// SVM is the SVM that owns the volume.
	SVM Ref `json:"svm,omitzero"`
	// UnsplitSize is how many bytes are not yet split.
	UnsplitSize int64 `json:"unsplit_size,omitzero"`
	// Volume is the volume that has the file clones.
	Volume Ref `json:"volume,omitzero"`
}

// ListSplitLoadsParams narrows and orders a list. Zero fields are not sent.
type ListSplitLoadsParams struct {
	// NodeName filters on the node's name.
	NodeName Match
	// NodeUUID filters on the node's UUID.
	NodeUUID Match
	// LoadMaximum filters on the maximum.
	LoadMaximum Match
	// LoadCurrent filters on the running load.
	LoadCurrent Match
	// LoadTokenReserved filters on the reserved load.
	LoadTokenReserved Match
	// LoadAllowable filters on the free load.
	LoadAllowable Match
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

type getSplitLoadParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// ListSplitStatusParams narrows and orders a list. Zero fields are not sent.
type ListSplitStatusParams struct {
	// VolumeName filters on the volume's name.
	VolumeName Match
	// VolumeUUID filters on the volume's UUID.
	VolumeUUID Match
	// SVMName filters on the SVM's name.
	SVMName Match
	// SVMUUID filters on the SVM's UUID.
	SVMUUID Match
	// PendingSplits filters on the number of pending splits.
	PendingSplits Match
	// UnsplitSize filters on the unsplit bytes. Since ONTAP 9.15.
	UnsplitSize Match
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

type getSplitStatusParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// Request bodies are the models above.

// listSplitLoads describes GET /storage/file/clone/split-loads.
func listSplitLoads(p ListSplitLoadsParams) rest.Call {
	c := rest.Call{Op: "ListSplitLoads", Method: "GET", Path: "/storage/file/clone/split-loads"}
	rest.Param(&c, "node.name", p.NodeName)
	rest.Param(&c, "node.uuid", p.NodeUUID)
	rest.Param(&c, "load.maximum", p.LoadMaximum)
	rest.Param(&c, "load.current", p.LoadCurrent)
	rest.Param(&c, "load.token_reserved", p.LoadTokenReserved)
	rest.Param(&c, "load.allowable", p.LoadAllowable)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// getSplitLoad describes GET /storage/file/clone/split-loads/{node.uuid}.
func getSplitLoad(nodeUUID string, p getSplitLoadParams) rest.Call {
	c := rest.Call{Op: "GetSplitLoad", Method: "GET", Path: "/storage/file/clone/split-loads/{node.uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "node.uuid", Value: nodeUUID})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateSplitLoad describes PATCH /storage/file/clone/split-loads/{node.uuid}.
func updateSplitLoad(nodeUUID string, body splitLoadUpdate) rest.Call {
	c := rest.Call{Op: "UpdateSplitLoad", Method: "PATCH", Path: "/storage/file/clone/split-loads/{node.uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "node.uuid", Value: nodeUUID})
	c.Body = body
	return c
}

// listSplitStatus describes GET /storage/file/clone/split-status.
func listSplitStatus(p ListSplitStatusParams) rest.Call {
	c := rest.Call{Op: "ListSplitStatus", Method: "GET", Path: "/storage/file/clone/split-status"}
	rest.Param(&c, "volume.name", p.VolumeName)
	rest.Param(&c, "volume.uuid", p.VolumeUUID)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "pending_splits", p.PendingSplits)
	rest.Param(&c, "unsplit_size", p.UnsplitSize)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// getSplitStatus describes GET /storage/file/clone/split-status/{volume.uuid}.
func getSplitStatus(volumeUUID string, p getSplitStatusParams) rest.Call {
	c := rest.Call{Op: "GetSplitStatus", Method: "GET", Path: "/storage/file/clone/split-status/{volume.uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "volume.uuid", Value: volumeUUID})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// Replies are decoded by internal/rest.
