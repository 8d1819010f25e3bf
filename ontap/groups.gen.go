// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// childGroup is a group within its parent's record.
type childGroup struct {
	Volumes []Ref `json:"volumes,omitzero"`
}

// Group is a consistency group: volumes that are snapshotted as one.
type Group struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// ConsistencyGroups lists the groups that it contains.
	ConsistencyGroups []Ref `json:"consistency_groups,omitzero"`
	// Name is the group's name, unique within its SVM and its parent group.
	Name string `json:"name,omitzero"`
	// ParentConsistencyGroup is the group that contains it, if any.
	ParentConsistencyGroup Ref `json:"parent_consistency_group,omitzero"`
	// ReplicationRelationships lists the group's SnapMirror relationships. A child group has none, as they are its parent's. Since ONTAP 9.13.
	ReplicationRelationships []ReplicationRelationship `json:"replication_relationships,omitzero"`
	// SnapshotPolicy is the policy that takes its scheduled snapshots.
	SnapshotPolicy Ref `json:"snapshot_policy,omitzero"`
	// SVM is the SVM that owns the group.
	SVM Ref `json:"svm,omitzero"`
	// UUID identifies the group.
	UUID string `json:"uuid,omitzero"`
	// Volumes lists the group's volumes or, for a parent group, those of its children. On ASA r2 the members are LUNs or namespaces instead.
	Volumes []Ref `json:"volumes,omitzero"`
}

// groupMember is a volume of a new group. Its UUID cannot be given.
type groupMember struct {
	Name string `json:"name"`
	// ProvisioningOptions says whether a member exists ("add") or is to be made ("create").
	ProvisioningOptions provisioning `json:"provisioning_options"`
}

// groupRequest is a group to make.
type groupRequest struct {
	Name string `json:"name"`
	// SVM is a reference to another resource. In a request, either the name or the UUID is enough.
	SVM     Ref           `json:"svm,omitzero"`
	Volumes []groupMember `json:"volumes"`
}

// groupRestore is the state that a group goes back to.
type groupRestore struct {
	// Snapshot is a snapshot of the group.
	Snapshot Ref `json:"snapshot,omitzero"`
}

// groupUpdate is a change to a group.
type groupUpdate struct {
	// RestoreTo is the state to go back to.
	RestoreTo groupRestore `json:"restore_to,omitzero"`
	// SnapshotPolicy is the policy to assign.
	SnapshotPolicy Ref `json:"snapshot_policy,omitzero"`
}

// provisioning says whether a member exists ("add") or is to be made ("create").
type provisioning struct {
	Action string `json:"action"`
}

// ReplicationRelationship is a SnapMirror relationship that a group takes part in.
type ReplicationRelationship struct {
	// IsSource is true if the group is copied elsewhere, and false if it is the copy.
	IsSource bool `json:"is_source,omitzero"`
	// UUID identifies the relationship.
	UUID string `json:"uuid,omitzero"`
}

// ListGroupsParams narrows and orders a list. Zero fields are not sent.
type ListGroupsParams struct {
	// Name filters on the name.
	Name Match
	// UUID filters on the UUID.
	UUID Match
	// SVMName filters on the SVM's name.
	SVMName Match
	// SVMUUID filters on the SVM's UUID.
	SVMUUID Match
	// VolumesName filters on the member volumes' names.
	VolumesName Match
	// VolumesUUID filters on the member volumes' UUIDs.
	VolumesUUID Match
	// ParentConsistencyGroupName filters on the parent's name.
	ParentConsistencyGroupName Match
	// ParentConsistencyGroupUUID filters on the parent's UUID.
	ParentConsistencyGroupUUID Match
	// SnapshotPolicyName filters on the policy's name.
	SnapshotPolicyName Match
	// SnapshotPolicyUUID filters on the policy's UUID.
	SnapshotPolicyUUID Match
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

type getGroupParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// Request bodies are the models above.

// listGroups describes GET /application/consistency-groups.
func listGroups(p ListGroupsParams) rest.Call {
	c := rest.Call{Op: "ListGroups", Method: "GET", Path: "/application/consistency-groups"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "volumes.name", p.VolumesName)
	rest.Param(&c, "volumes.uuid", p.VolumesUUID)
	rest.Param(&c, "parent_consistency_group.name", p.ParentConsistencyGroupName)
	rest.Param(&c, "parent_consistency_group.uuid", p.ParentConsistencyGroupUUID)
	rest.Param(&c, "snapshot_policy.name", p.SnapshotPolicyName)
	rest.Param(&c, "snapshot_policy.uuid", p.SnapshotPolicyUUID)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// createGroup describes POST /application/consistency-groups.
func createGroup(body groupRequest) rest.Call {
	c := rest.Call{Op: "CreateGroup", Method: "POST", Path: "/application/consistency-groups"}
	c.Body = body
	return c
}

// deleteGroup describes DELETE /application/consistency-groups/{uuid}.
func deleteGroup(uuid string) rest.Call {
	c := rest.Call{Op: "DeleteGroup", Method: "DELETE", Path: "/application/consistency-groups/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	return c
}

// getGroup describes GET /application/consistency-groups/{uuid}.
func getGroup(uuid string, p getGroupParams) rest.Call {
	c := rest.Call{Op: "GetGroup", Method: "GET", Path: "/application/consistency-groups/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateGroup describes PATCH /application/consistency-groups/{uuid}.
func updateGroup(uuid string, body groupUpdate) rest.Call {
	c := rest.Call{Op: "UpdateGroup", Method: "PATCH", Path: "/application/consistency-groups/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
