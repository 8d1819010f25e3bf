// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package jobs

import (
	"math"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// Failure says why a job failed.
type Failure struct {
	// Code is ONTAP's error code. A request that fails without a job gives the same one.
	Code string `json:"code,omitzero"`
	// Message is the reason in words.
	Message string `json:"message,omitzero"`
}

// Job is work that ONTAP does in the background. To resume a wait in another
// process, store the whole value as JSON, or its UUID.
type Job struct {
	// Code is the error code of a failed job. A running job may have a code too.
	Code int64 `json:"code,omitzero"`
	// Description says what the job does: for a REST call, its method and path.
	Description string `json:"description,omitzero"`
	// EndTime is when it ended.
	EndTime time.Time `json:"end_time,omitzero"`
	// Error says why it failed. Since ONTAP 9.9.
	Error Failure `json:"error,omitzero"`
	// Message is its progress or result in words.
	Message string `json:"message,omitzero"`
	// Node is the node that runs the job. Since ONTAP 9.11.
	Node Ref `json:"node,omitzero"`
	// StartTime is when it began.
	StartTime time.Time `json:"start_time,omitzero"`
	// State is the only field that says whether and how the job has ended.
	State State `json:"state,omitzero"`
	// SVM is the SVM that the job belongs to. Since ONTAP 9.8.
	SVM Ref `json:"svm,omitzero"`
	// UUID identifies the job. It is empty if ONTAP did the work without a job.
	UUID string `json:"uuid,omitzero"`
}

// Ref is a reference to the SVM or node of a job.
type Ref struct {
	// Name is the name of the SVM or node.
	Name string `json:"name,omitzero"`
	// UUID is set only for an SVM.
	UUID string `json:"uuid,omitzero"`
}

// State is the stage that a job has reached.
type State string

// The known values of [State]. A service may send others.
const (
	StateQueued  State = "queued"  // not started
	StateRunning State = "running" // under way
	StatePaused  State = "paused"  // halted, but not ended
	StateSuccess State = "success" // ended successfully
	StateFailure State = "failure" // ended with an error
)

// ListJobsParams narrows and orders a list. Zero fields are not sent.
type ListJobsParams struct {
	// UUID filters on the job's UUID.
	UUID Match
	// Description filters on the description.
	Description Match
	// State filters on the state.
	State Match
	// Message filters on the message.
	Message Match
	// Code filters on the code.
	Code Match
	// StartTime filters on the time when the job began.
	StartTime Match
	// EndTime filters on the time when the job ended.
	EndTime Match
	// SVMName filters on the SVM's name. Since ONTAP 9.8.
	SVMName Match
	// SVMUUID filters on the SVM's UUID. Since ONTAP 9.8.
	SVMUUID Match
	// NodeName filters on the node's name. Since ONTAP 9.11.
	NodeName Match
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

type getJobParams struct {
	// Fields names the fields to return, such as "name" or "svm.name". The others stay unset.
	// "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
	Fields []string
}

type updateJobParams struct {
	// Action is what to do.
	Action string
}

// Request bodies are the models above.

// listJobs describes GET /cluster/jobs.
func listJobs(p ListJobsParams) rest.Call {
	c := rest.Call{Op: "ListJobs", Method: "GET", Path: "/cluster/jobs"}
	rest.Param(&c, "uuid", p.UUID)
	rest.Param(&c, "description", p.Description)
	rest.Param(&c, "state", p.State)
	rest.Param(&c, "message", p.Message)
	rest.Param(&c, "code", p.Code)
	rest.Param(&c, "start_time", p.StartTime)
	rest.Param(&c, "end_time", p.EndTime)
	rest.Param(&c, "svm.name", p.SVMName)
	rest.Param(&c, "svm.uuid", p.SVMUUID)
	rest.Param(&c, "node.name", p.NodeName)
	rest.ListParam(&c, "fields", p.Fields)
	rest.ListParam(&c, "order_by", p.OrderBy)
	rest.RangeParam(&c, "max_records", p.MaxRecords, 1, math.MaxInt64)
	rest.SecondsParam(&c, "return_timeout", p.ReturnTimeout, 0, 120)
	return c
}

// getJob describes GET /cluster/jobs/{uuid}.
func getJob(uuid string, p getJobParams) rest.Call {
	c := rest.Call{Op: "GetJob", Method: "GET", Path: "/cluster/jobs/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.ListParam(&c, "fields", p.Fields)
	return c
}

// updateJob describes PATCH /cluster/jobs/{uuid}.
func updateJob(uuid string, p updateJobParams) rest.Call {
	c := rest.Call{Op: "UpdateJob", Method: "PATCH", Path: "/cluster/jobs/{uuid}"}
	c.IDs = append(c.IDs, rest.ID{Name: "uuid", Value: uuid})
	rest.Param(&c, "action", p.Action)
	return c
}

// Replies are decoded by internal/rest.
