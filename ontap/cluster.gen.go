// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// Cluster is the identity and release of a cluster.
type Cluster struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Name is the cluster's name.
	Name string `json:"name,omitzero"`
	// UUID identifies the cluster.
	UUID string `json:"uuid,omitzero"`
	// Version is the release of its oldest node.
	Version Version `json:"version,omitzero"`
}

// Cron is a set of calendar times. An empty list allows every value.
type Cron struct {
	// Days lists days of the month, from 1 to 31.
	Days []int `json:"days,omitzero"`
	// Hours lists hours of the day, from 0 to 23.
	Hours []int `json:"hours,omitzero"`
	// Minutes lists minutes of the hour, from 0 to 59.
	Minutes []int `json:"minutes,omitzero"`
	// Months lists months of the year, from 1 to 12.
	Months []int `json:"months,omitzero"`
	// Weekdays lists days of the week, from 0 (Sunday) to 6.
	Weekdays []int `json:"weekdays,omitzero"`
}

// Node is a controller of the cluster.
type Node struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Name is the node's name.
	Name string `json:"name,omitzero"`
	// State is the node's condition, such as "up". Since ONTAP 9.7.
	State string `json:"state,omitzero"`
	// UUID identifies the node.
	UUID string `json:"uuid,omitzero"`
}

// Schedule is a named series of times.
type Schedule struct {
	// Links holds the record's URL if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Cluster is the cluster that has the schedule. A MetroCluster lists the schedules of both sites.
	Cluster Ref `json:"cluster,omitzero"`
	// Cron gives the times of the runs.
	Cron Cron `json:"cron,omitzero"`
	// Interval is the time between runs.
	Interval time.Duration `json:"interval,omitzero"`
	// Name is the schedule's name. The cluster and an SVM can each have a schedule with the same one.
	Name string `json:"name,omitzero"`
	// Scope says whether the cluster or an SVM owns the schedule. Since ONTAP 9.10.
	Scope Scope `json:"scope,omitzero"`
	// SVM is the schedule's owner, unless the cluster owns it. Since ONTAP 9.10.
	SVM Ref `json:"svm,omitzero"`
	// Type is either "cron" or "interval", which says which of those fields is set.
	Type string `json:"type,omitzero"`
	// UUID identifies the schedule.
	UUID string `json:"uuid,omitzero"`
}

// scheduleChange is a schedule's new cron or interval.
type scheduleChange struct {
	// Cron is a set of calendar times. An empty list allows every value.
	Cron Cron `json:"cron,omitzero"`
	// Interval is an ISO 8601 duration.
	Interval string `json:"interval,omitzero"`
}

// scheduleRequest is a schedule to create, with either a cron or an interval.
type scheduleRequest struct {
	// Cron is a set of calendar times. An empty list allows every value.
	Cron Cron `json:"cron,omitzero"`
	// Interval is an ISO 8601 duration.
	Interval string `json:"interval,omitzero"`
	Name     string `json:"name"`
	// SVM is a reference to another resource. In a request, either the name or the UUID is enough.
	SVM Ref `json:"svm,omitzero"`
}

// Version is an ONTAP release.
type Version struct {
	// Full is the long form, with the patch level and build date.
	Full string `json:"full,omitzero"`
	// Generation is the 9 of 9.13.1.
	Generation int `json:"generation,omitzero"`
	// Major is the 13 of 9.13.1.
	Major int `json:"major,omitzero"`
	// Minor is the 1 of 9.13.1.
	Minor int `json:"minor,omitzero"`
}

type getClusterParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// ListNodesParams narrows and orders a list. Zero fields are not sent.
type ListNodesParams struct {
	// Name filters on the name.
	Name Match
	// UUID filters on the UUID.
	UUID Match
	// State filters on the state. Since ONTAP 9.7.
	State Match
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

// ListSchedulesParams narrows and orders a list. Zero fields are not sent.
type ListSchedulesParams struct {
	// Name filters on the name.
	Name Match
	// UUID filters on the UUID.
	UUID Match
	// Type filters on the type.
	Type Match
	// Interval filters on the interval.
	Interval Match
	// Scope filters on the scope. Since ONTAP 9.10.
	Scope Match
	// SVMName filters on the SVM's name. Since ONTAP 9.10.
	SVMName Match
	// SVMUUID filters on the SVM's UUID. Since ONTAP 9.10.
	SVMUUID Match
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

type getScheduleParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

// Request bodies are the models above.

// getCluster describes GET /cluster.
func getCluster(p getClusterParams) rest.Call {
	c := rest.Call{Op: "GetCluster", Method: "GET", Path: "/cluster"}
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// listNodes describes GET /cluster/nodes.
func listNodes(p ListNodesParams) rest.Call {
	c := rest.Call{Op: "ListNodes", Method: "GET", Path: "/cluster/nodes"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "state", p.State)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// listSchedules describes GET /cluster/schedules.
func listSchedules(p ListSchedulesParams) rest.Call {
	c := rest.Call{Op: "ListSchedules", Method: "GET", Path: "/cluster/schedules"}
	rest.Param(&c, "name", p.Name)
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "type", p.Type)
	rest.Param(&c, "interval", p.Interval)
	rest.Param(&c, "scope", p.Scope)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// createSchedule describes POST /cluster/schedules.
func createSchedule(body scheduleRequest) rest.Call {
	c := rest.Call{Op: "CreateSchedule", Method: "POST", Path: "/cluster/schedules"}
	c.Body = body
	return c
}

// deleteSchedule describes DELETE /cluster/schedules/{uuid}.
func deleteSchedule(uuid string) rest.Call {
	c := rest.Call{Op: "DeleteSchedule", Method: "DELETE", Path: "/cluster/schedules/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	return c
}

// getSchedule describes GET /cluster/schedules/{uuid}.
func getSchedule(uuid string, p getScheduleParams) rest.Call {
	c := rest.Call{Op: "GetSchedule", Method: "GET", Path: "/cluster/schedules/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateSchedule describes PATCH /cluster/schedules/{uuid}.
func updateSchedule(uuid string, body scheduleChange) rest.Call {
	c := rest.Call{Op: "UpdateSchedule", Method: "PATCH", Path: "/cluster/schedules/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	c.Body = body
	return c
}

// Replies are decoded by internal/rest.
