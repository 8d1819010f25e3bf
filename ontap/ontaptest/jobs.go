package ontaptest

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/snaptest"
)

// jobRetention is how long a finished job can be read.
const jobRetention = 300 * time.Second

type job struct {
	named // the name is the description

	svm        *svm
	start, end time.Time
	failure    *refusal
	forbidden  bool
}

// task is the work of an asynchronous write.
type task struct {
	svm *svm
	// location and echo go into the reply to a POST.
	location string
	echo     doc
	// work runs when the job ends, so it must check the state afresh.
	work func() error
	// finally, if set, runs after that, even if a fault replaced the work.
	finally func()
}

// async starts a job, and holds the reply back for as long as return_timeout allows.
func (s *Server) async(r *request, t task) (fake.Reply, error) {
	j := &job{named: s.newNamed(r.Method + " " + cmp.Or(t.location, r.URL.Path)), svm: t.svm, start: s.core.Now()}
	fault := r.Fault
	j.forbidden = fault.Kind == snaptest.ForbidJob
	if fault.Kind != snaptest.VanishJob {
		s.jobs = append(s.jobs, j)
	}
	if fault.Kind == snaptest.FailLater {
		t.work = func() error { return failed(cmp.Or(fault.Code, "460770"), "A scripted failure.") }
	}
	s.core.After(s.options.JobDuration, func() {
		j.failure, _ = errors.AsType[*refusal](t.work())
		j.end = s.core.Now()
		if t.finally != nil {
			t.finally()
		}
		s.core.After(jobRetention, func() { s.jobs = without(s.jobs, j) })
	})

	reply := fake.Reply{Status: http.StatusAccepted, Body: r.jobReply(j, t.echo)}
	if t.location != "" {
		reply = reply.With("Location", t.location)
	}
	seconds, _ := r.number("return_timeout", 0, 0, 120) // checked by guard
	if seconds == 0 || j.forbidden || fault.Kind == snaptest.VanishJob || fault.Kind == snaptest.FailLater {
		return reply, nil
	}
	s.core.HoldUntil(r.Context(), s.core.Now().Add(min(time.Duration(seconds)*time.Second, s.options.JobDuration)))
	switch {
	case j.end.IsZero():
	case j.failure != nil:
		return fake.Reply{}, j.failure
	case r.Method == http.MethodPost:
		reply.Status = http.StatusCreated
	default:
		reply.Status = http.StatusOK
	}
	return reply, nil
}

func (r *request) jobReply(j *job, echo doc) doc {
	// NetApp's guide excepts only the next page's link from plain JSON, but its
	// Cinder and Manila drivers ask for plain JSON and then follow this one.
	link := doc{"uuid": j.uuid, "_links": selfLink("/api/cluster/jobs/" + j.uuid)}
	if echo != nil && r.Query.Get("return_records") == "true" {
		return doc{"job": link, "num_records": 1, "records": []doc{echo}}
	}
	return doc{"job": link}
}

// shownAt returns when reads begin to see what the request makes now.
func (s *Server) shownAt(r *request) time.Time {
	if r.Fault.Kind == snaptest.LagRead {
		return s.core.Now().Add(r.Fault.Delay)
	}
	return time.Time{}
}

var jobFields = parseFields(`uuid! description state message code start_time end_time svm.name@8 svm.uuid@8
	error.code@9 error.message@9 node.name@11`)

func (j *job) record() record {
	d := doc{
		"uuid": j.uuid, "description": j.name, "start_time": j.start, "end_time": j.end, "svm": j.svm.orNone(),
		"node": doc{"name": "node1"}, "state": "success", "message": "success", "code": 0,
	}
	switch {
	case j.end.IsZero():
		d["state"], d["message"] = "running", "in progress"
	case j.failure != nil:
		d["state"], d["message"], d["error"] = "failure", j.failure.message, doc{"code": j.failure.code, "message": j.failure.message}
		d["code"], _ = strconv.Atoi(j.failure.code) // zero for a scripted code that is no number
	}
	return record{"/cluster/jobs/" + j.uuid, d}
}

func (s *Server) listJobs(r *request) (fake.Reply, error) {
	return s.list(r, jobFields, render(s.jobs, func(j *job) bool { return !j.forbidden && r.sees(j.svm) }, (*job).record))
}

func (s *Server) jobOf(r *request) (*job, error) {
	j, ok := pick(s.jobs, "", r.IDs[0])
	switch {
	case !ok || !r.sees(j.svm):
		return nil, missing("4", "job", r.IDs[0])
	case j.forbidden:
		return nil, &refusal{http.StatusForbidden, "6", "", "The role may not read jobs."}
	}
	return j, nil
}

func (s *Server) getJob(r *request) (fake.Reply, error) {
	j, err := s.jobOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, jobFields, j.record())
}

// updateJob takes a cancellation and lets the job end as it would have, which ONTAP's manual allows.
func (s *Server) updateJob(r *request) (fake.Reply, error) {
	j, err := s.jobOf(r)
	switch action := r.Query.Get("action"); {
	case err != nil:
		return fake.Reply{}, err
	case action != "cancel" && action != "pause" && action != "resume":
		return fake.Reply{}, invalid("262185", "action", "The action %q is not known.", action)
	case !j.end.IsZero():
		return fake.Reply{}, failed("458762", "The job has ended.")
	case action == "pause":
		return fake.Reply{}, failed("458783", "The job cannot be paused.")
	case action == "resume":
		return fake.Reply{}, failed("458771", "The job is running.")
	}
	return done()
}
