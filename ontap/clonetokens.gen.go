// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// CloneToken is a reservation of some of a node's capacity for splitting file clones (see [SplitLoad]).
// Pass its UUID in [FileCloneCreate] so that a busy node does not reject the clone.
type CloneToken struct {
	// Links holds its URL path, if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// ExpiryTime says how long the token lasts.
	ExpiryTime CloneTokenExpiry `json:"expiry_time,omitzero"`
	// Node is the node whose capacity is reserved.
	Node Ref `json:"node,omitzero"`
	// ReserveSize is how many bytes of capacity are reserved.
	ReserveSize int64 `json:"reserve_size,omitzero"`
	// UUID is the token's id.
	UUID string `json:"uuid,omitzero"`
}

// CloneTokenExpiry says how long a token lasts.
type CloneTokenExpiry struct {
	// Left is how much time remained when the record was read.
	Left time.Duration `json:"left,omitzero"`
	// Limit is the token's full lifetime.
	Limit time.Duration `json:"limit,omitzero"`
}

// cloneTokenLifetime is a lifetime to set.
type cloneTokenLifetime struct {
	// Limit is a count of seconds, as a string.
	Limit time.Duration `json:"limit,omitzero"`
}

// cloneTokenRequest is a token to create.
type cloneTokenRequest struct {
	// ExpiryTime says how long it lasts. The default is 60 s.
	ExpiryTime cloneTokenLifetime `json:"expiry_time,omitzero"`
	// Node is the node, by UUID.
	Node Ref `json:"node"`
	// ReserveSize is how many bytes to reserve. ONTAP reserves at least 4 KiB.
	ReserveSize int64 `json:"reserve_size"`
}

// cloneTokenUpdate is a change to a token.
type cloneTokenUpdate struct {
	// ExpiryTime is a lifetime to set.
	ExpiryTime cloneTokenLifetime `json:"expiry_time"`
}

// ListCloneTokensParams narrows and orders a list. Zero fields are not sent.
type ListCloneTokensParams struct {
	// UUID filters on the id.
	UUID Match
	// NodeName filters on the node's name.
	NodeName Match
	// NodeUUID filters on the node's id.
	NodeUUID Match
	// ReserveSize filters on the reserved bytes.
	ReserveSize Match
	// ExpiryTimeLimit filters on the lifetime.
	ExpiryTimeLimit Match
	// ExpiryTimeLeft filters on the time left.
	ExpiryTimeLeft Match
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

type getCloneTokenParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// Request bodies are the models above.

// listCloneTokens describes GET /storage/file/clone/tokens.
func listCloneTokens(p ListCloneTokensParams) rest.Call {
	c := rest.Call{Op: "ListCloneTokens", Method: "GET", Path: "/storage/file/clone/tokens"}
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "node.name", p.NodeName)
	rest.Param(&c, "node.uuid", p.NodeUUID)
	rest.Param(&c, "reserve_size", p.ReserveSize)
	rest.Param(&c, "expiry_time.limit", p.ExpiryTimeLimit)
	rest.Param(&c, "expiry_time.left", p.ExpiryTimeLeft)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// createCloneToken describes POST /storage/file/clone/tokens.
func createCloneToken(body cloneTokenRequest) rest.Call {
	c := rest.Call{Op: "CreateCloneToken", Method: "POST", Path: "/storage/file/clone/tokens"}
	c.Body = body
	return c
}

// deleteCloneToken describes DELETE /storage/file/clone/tokens/{node.uuid}/{uuid}.
func deleteCloneToken(nodeUUID string, uuid string) rest.Call {
	c := rest.Call{Op: "DeleteCloneToken", Method: "DELETE", Path: "/storage/file/clone/tokens/{node.uuid}/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "node.uuid", Value: nodeUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	return c
}

// getCloneToken describes GET /storage/file/clone/tokens/{node.uuid}/{uuid}.
func getCloneToken(nodeUUID string, uuid string, p getCloneTokenParams) rest.Call {
	c := rest.Call{Op: "GetCloneToken", Method: "GET", Path: "/storage/file/clone/tokens/{node.uuid}/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "node.uuid", Value: nodeUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateCloneToken describes PATCH /storage/file/clone/tokens/{node.uuid}/{uuid}.
func updateCloneToken(nodeUUID string, uuid string, body cloneTokenUpdate) rest.Call {
	c := rest.Call{Op: "UpdateCloneToken", Method: "PATCH", Path: "/storage/file/clone/tokens/{node.uuid}/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "node.uuid", Value: nodeUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
