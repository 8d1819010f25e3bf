// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package evs

import (
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Quota holds a project's limits on snapshots, disks and capacity.
type Quota struct {
	// Gigabytes counts the GiB of disks and snapshots together.
	Gigabytes Usage `json:"gigabytes,omitzero"`
	// Snapshots counts the snapshots.
	Snapshots Usage `json:"snapshots,omitzero"`
	// Volumes counts the disks.
	Volumes Usage `json:"volumes,omitzero"`
}

// quotaReply is the envelope of a quota.
type quotaReply struct {
	// QuotaSet holds a project's limits on snapshots, disks and capacity.
	QuotaSet Quota `json:"quota_set"`
}

// Usage is a limit and how much of it is taken.
type Usage struct {
	// InUse counts what exists.
	InUse int64 `json:"in_use,omitzero"`
	// Limit is the most allowed, or -1 for no limit.
	Limit int64 `json:"limit,omitzero"`
	// Reserved counts what is being made.
	Reserved int64 `json:"reserved,omitzero"`
}

type getQuotaParams struct {
	// Usage is always true.
	Usage bool
}

// Request bodies are the models above.

// getQuota describes GET /v3/{project_id}/os-quota-sets/{target_project_id}.
func getQuota(p getQuotaParams) rest.Call {
	c := rest.Call{Op: "GetQuota", Method: "GET", Path: "/v3/{project_id}/os-quota-sets/{target_project_id}"}
	rest.Param(&c, "usage", p.Usage)
	return c
}

// Replies are decoded by internal/rest.
