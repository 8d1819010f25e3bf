// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package evs

// Metadata holds the keys and values that users attach to a snapshot or disk, of at most 255 characters each.
type Metadata map[string]string

// pageLink is a hint that more records may follow. Its address can name an internal host, so it is never requested.
type pageLink struct {
	Rel string `json:"rel,omitzero"`
}

// SortDir is the direction of a list's order.
type SortDir string

// The known values of [SortDir]. A service may send others.
const (
	SortDirAsc  SortDir = "asc"  // smallest or oldest first
	SortDirDesc SortDir = "desc" // largest or newest first
)

// Request bodies are the models above.

// Replies are decoded by internal/rest.
