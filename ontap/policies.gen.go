// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// Policy is a set of rules for taking and rotating snapshots.
type Policy struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// Copies lists the policy's schedules and how many snapshots each keeps.
	Copies []PolicySchedule `json:"copies,omitzero"`
	// Enabled says whether the policy takes snapshots.
	Enabled bool `json:"enabled,omitzero"`
	// Name is the policy's name. The cluster and each SVM can have a policy with the same one.
	Name string `json:"name,omitzero"`
	// Scope says whether the cluster or an SVM owns the policy.
	Scope Scope `json:"scope,omitzero"`
	// SVM is the policy's owner, unless the cluster owns it.
	SVM Ref `json:"svm,omitzero"`
	// UUID identifies the policy.
	UUID string `json:"uuid,omitzero"`
}

// PolicyCreate is a policy to create.
type PolicyCreate struct {
	// Comment is a free-form note.
	Comment string `json:"comment,omitzero"`
	// Copies lists the policy's schedules: at least one, and at most five.
	Copies []PolicyScheduleCreate `json:"copies"`
	// Enabled says whether the policy takes snapshots. Nil means true.
	Enabled *bool `json:"enabled,omitzero"`
	// Name is required. It must be unique among its owner's policies.
	Name string `json:"name"`
	// SVM is the policy's owner. The default is the cluster or, for an SVM's account, that SVM.
	SVM Ref `json:"svm,omitzero"`
}

// PolicySchedule says when a policy takes snapshots, and how many of them it keeps.
type PolicySchedule struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Count is how many snapshots are kept before the oldest is deleted.
	Count int `json:"count,omitzero"`
	// Prefix is how the snapshots' names begin.
	Prefix string `json:"prefix,omitzero"`
	// RetentionPeriod is how long SnapLock holds each snapshot. Since ONTAP 9.12.
	RetentionPeriod Retention `json:"retention_period,omitzero"`
	// Schedule says when snapshots are taken. In Policy.Copies it has a UUID only from ONTAP 9.14.
	Schedule Ref `json:"schedule,omitzero"`
	// SnapmirrorLabel is the label that the snapshots get, if any.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
	// SnapshotPolicy is the policy that has the schedule. It is unset in Policy.Copies.
	SnapshotPolicy Ref `json:"snapshot_policy,omitzero"`
}

// PolicyScheduleCreate is a schedule to give a policy.
type PolicyScheduleCreate struct {
	// Count is how many snapshots to keep, at least one. ONTAP deletes older ones.
	Count int `json:"count"`
	// Prefix is how the snapshots' names begin. The default is the schedule's name.
	Prefix string `json:"prefix,omitzero"`
	// RetentionPeriod is how long SnapLock holds each snapshot. Since ONTAP 9.12.
	RetentionPeriod Retention `json:"retention_period,omitzero"`
	// Schedule says when to take snapshots: a schedule of the cluster, such as
	// "hourly", or of the policy's SVM. Give its name, its UUID or both. The UUID
	// decides; the name then counts only if no schedule has that UUID, as when a
	// policy is copied from another cluster. If the role may not read schedules, the
	// name is used whenever ONTAP rejects the UUID, and may then select a namesake.
	//
	// Before ONTAP 9.14 a new policy takes schedules only by name. There, create the
	// policy first, and then add a schedule that shares its name with another.
	Schedule Ref `json:"schedule"`
	// SnapmirrorLabel is the label that the snapshots get.
	SnapmirrorLabel string `json:"snapmirror_label,omitzero"`
}

// PolicyScheduleUpdate is a change to a policy's schedule. Unset fields stay as they are.
type PolicyScheduleUpdate struct {
	// Count is how many snapshots to keep. ONTAP deletes older ones.
	Count int `json:"count,omitzero"`
	// RetentionPeriod is how long SnapLock holds each snapshot. [RetainNone] removes it. Since ONTAP 9.12.
	RetentionPeriod Retention `json:"retention_period,omitzero"`
	// SnapmirrorLabel is a new label. An empty one clears it.
	SnapmirrorLabel *string `json:"snapmirror_label,omitzero"`
}

// PolicyUpdate is a change to a policy. Unset fields stay as they are.
type PolicyUpdate struct {
	// Comment is a new note. An empty one clears it.
	Comment *string `json:"comment,omitzero"`
	// Enabled says whether the policy takes snapshots.
	Enabled *bool `json:"enabled,omitzero"`
}

// ListPoliciesParams narrows and orders a list. Zero fields are not sent.
type ListPoliciesParams struct {
	// Name filters on the name.
	Name Match
	// UUID filters on the UUID.
	UUID Match
	// Comment filters on the comment.
	Comment Match
	// Enabled filters on whether the policy runs.
	Enabled Match
	// Scope filters on the scope.
	Scope Match
	// SVMName filters on the SVM's name.
	SVMName Match
	// SVMUUID filters on the SVM's UUID.
	SVMUUID Match
	// CopiesCount filters on the schedules' counts.
	CopiesCount Match
	// CopiesPrefix filters on the schedules' prefixes.
	CopiesPrefix Match
	// CopiesSnapmirrorLabel filters on the schedules' labels.
	CopiesSnapmirrorLabel Match
	// CopiesRetentionPeriod filters on the schedules' retention. Since ONTAP 9.12.
	CopiesRetentionPeriod Match
	// CopiesScheduleName filters on the schedules' names.
	CopiesScheduleName Match
	// CopiesScheduleUUID filters on the schedules' UUIDs. Since ONTAP 9.14.
	CopiesScheduleUUID Match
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

// ListPolicySchedulesParams narrows and orders a list. Zero fields are not sent.
type ListPolicySchedulesParams struct {
	// ScheduleName filters on the schedule's name.
	ScheduleName Match
	// ScheduleUUID filters on the schedule's UUID.
	ScheduleUUID Match
	// Count filters on the count.
	Count Match
	// Prefix filters on the prefix.
	Prefix Match
	// SnapmirrorLabel filters on the label.
	SnapmirrorLabel Match
	// RetentionPeriod filters on the retention. Since ONTAP 9.12.
	RetentionPeriod Match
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

type getPolicyScheduleParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

type getPolicyParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// Request bodies are the models above.

// listPolicies describes GET /storage/snapshot-policies.
func listPolicies(p ListPoliciesParams) rest.Call {
	c := rest.Call{Op: "ListPolicies", Method: "GET", Path: "/storage/snapshot-policies"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "comment", p.Comment)
	rest.Param(&c, "enabled", p.Enabled)
	rest.Param(&c, "scope", p.Scope)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "copies.count", p.CopiesCount)
	rest.Param(&c, "copies.prefix", p.CopiesPrefix)
	rest.Param(&c, "copies.snapmirror_label", p.CopiesSnapmirrorLabel)
	rest.Param(&c, "copies.retention_period", p.CopiesRetentionPeriod)
	rest.Param(&c, "copies.schedule.name", p.CopiesScheduleName)
	rest.Param(&c, "copies.schedule.uuid", p.CopiesScheduleUUID)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// createPolicy describes POST /storage/snapshot-policies.
func createPolicy(body PolicyCreate) rest.Call {
	c := rest.Call{Op: "CreatePolicy", Method: "POST", Path: "/storage/snapshot-policies"}
	c.Body = body
	return c
}

// listPolicySchedules describes GET /storage/snapshot-policies/{snapshot_policy.uuid}/schedules.
func listPolicySchedules(snapshotPolicyUUID string, p ListPolicySchedulesParams) rest.Call {
	c := rest.Call{Op: "ListPolicySchedules", Method: "GET", Path: "/storage/snapshot-policies/{snapshot_policy.uuid}/schedules"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_policy.uuid", Value: snapshotPolicyUUID})
	rest.Param(&c, "schedule.name", p.ScheduleName)
	rest.Param(&c, "schedule.uuid", p.ScheduleUUID)
	rest.Param(&c, "count", p.Count)
	rest.Param(&c, "prefix", p.Prefix)
	rest.Param(&c, "snapmirror_label", p.SnapmirrorLabel)
	rest.Param(&c, "retention_period", p.RetentionPeriod)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// addPolicySchedule describes POST /storage/snapshot-policies/{snapshot_policy.uuid}/schedules.
func addPolicySchedule(snapshotPolicyUUID string, body PolicyScheduleCreate) rest.Call {
	c := rest.Call{Op: "AddPolicySchedule", Method: "POST", Path: "/storage/snapshot-policies/{snapshot_policy.uuid}/schedules"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_policy.uuid", Value: snapshotPolicyUUID})
	c.Body = body
	return c
}

// removePolicySchedule describes DELETE /storage/snapshot-policies/{snapshot_policy.uuid}/schedules/{schedule.uuid}.
func removePolicySchedule(snapshotPolicyUUID string, scheduleUUID string) rest.Call {
	c := rest.Call{Op: "RemovePolicySchedule", Method: "DELETE", Path: "/storage/snapshot-policies/{snapshot_policy.uuid}/schedules/{schedule.uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_policy.uuid", Value: snapshotPolicyUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "schedule.uuid", Value: scheduleUUID})
	return c
}

// getPolicySchedule describes GET /storage/snapshot-policies/{snapshot_policy.uuid}/schedules/{schedule.uuid}.
func getPolicySchedule(snapshotPolicyUUID string, scheduleUUID string, p getPolicyScheduleParams) rest.Call {
	c := rest.Call{Op: "GetPolicySchedule", Method: "GET", Path: "/storage/snapshot-policies/{snapshot_policy.uuid}/schedules/{schedule.uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_policy.uuid", Value: snapshotPolicyUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "schedule.uuid", Value: scheduleUUID})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updatePolicySchedule describes PATCH /storage/snapshot-policies/{snapshot_policy.uuid}/schedules/{schedule.uuid}.
func updatePolicySchedule(snapshotPolicyUUID string, scheduleUUID string, body PolicyScheduleUpdate) rest.Call {
	c := rest.Call{Op: "UpdatePolicySchedule", Method: "PATCH", Path: "/storage/snapshot-policies/{snapshot_policy.uuid}/schedules/{schedule.uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "snapshot_policy.uuid", Value: snapshotPolicyUUID})
	c.IDs = append(c.IDs, rest.ID{Name: "schedule.uuid", Value: scheduleUUID})
	c.Body = body
	return c
}

// deletePolicy describes DELETE /storage/snapshot-policies/{uuid}.
func deletePolicy(uuid string) rest.Call {
	c := rest.Call{Op: "DeletePolicy", Method: "DELETE", Path: "/storage/snapshot-policies/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	return c
}

// getPolicy describes GET /storage/snapshot-policies/{uuid}.
func getPolicy(uuid string, p getPolicyParams) rest.Call {
	c := rest.Call{Op: "GetPolicy", Method: "GET", Path: "/storage/snapshot-policies/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updatePolicy describes PATCH /storage/snapshot-policies/{uuid}.
func updatePolicy(uuid string, body PolicyUpdate) rest.Call {
	c := rest.Call{Op: "UpdatePolicy", Method: "PATCH", Path: "/storage/snapshot-policies/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
