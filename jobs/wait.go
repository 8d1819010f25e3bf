package jobs

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

const opWait = "WaitJob"

// stateError is what ONTAP's prose, unlike its schema, calls a failure.
const stateError State = "error"

// Done reports whether the job has ended, well or badly.
func (j Job) Done() bool {
	return j.State == StateSuccess || j.State == StateFailure || j.State == stateError
}

// Wait polls until the job ends, and returns its last state. Only job.UUID is
// needed; a job that is already Done causes no request.
//
// A failed job gives an error that matches [snapsdk.ErrFailed] and the kind that
// a direct refusal would have had. If the context ends first, or the job has
// expired or cannot be read, the error matches [snapsdk.ErrOutcomeUnknown].
// Giving up does not stop the job, and it can be awaited again.
func (s *Service) Wait(ctx context.Context, job Job) (Job, error) {
	progress := wait.NewReporter(ctx)
	saw := func(latest Job) {
		job = s.redacted(latest)
		progress.Report(job.UUID, string(job.State), job.Message)
	}
	if job.Done() {
		saw(job)
		return job, job.ending()
	}
	if err := ontapapi.CheckID("the job's UUID", job.UUID); err != nil {
		return job, rest.Invalid(opWait, err)
	}
	err := wait.Until(ctx, func() (bool, error) {
		latest, err := s.poll(ctx, job.UUID)
		if err != nil {
			return false, err
		}
		saw(latest)
		return job.Done(), nil
	})
	if err != nil {
		return job, job.lost(err)
	}
	return job, job.ending()
}

// poll reads a job, in a fleet together with others. One that their list leaves
// out is read alone: it may have expired, or the role may allow only single reads.
func (s *Service) poll(ctx context.Context, uuid string) (Job, error) {
	job, err := wait.Read(ctx, s.api(), uuid, wait.Lookup[Job]{
		Op:   "ListJobs",
		One:  func() (Job, error) { return s.Get(ctx, uuid) },
		Many: func(uuids []string) (map[string]Job, error) { return s.states(ctx, uuids) },
	})
	if err == nil && job.State == "" {
		err = &snapsdk.Error{StatusCode: http.StatusOK, Message: "the reply holds no state"}
	}
	job.UUID = uuid
	return job, err
}

func (s *Service) states(ctx context.Context, uuids []string) (map[string]Job, error) {
	var literals []string
	for _, uuid := range uuids {
		literals = append(literals, string(filter.Literal(uuid)))
	}
	listed, err := s.List(&ListJobsParams{UUID: Match(strings.Join(literals, "|"))}).Collect(ctx)
	found := map[string]Job{}
	for _, job := range listed {
		if job.State != "" {
			found[job.UUID] = job
		}
	}
	return found, err
}

// ending returns the error of a job that is Done, or nil.
func (j Job) ending() error {
	if j.State == StateSuccess {
		return nil
	}
	code := j.Error.Code
	if code == "" && j.Code != 0 { // releases before 9.9 have no error object
		code = strconv.FormatInt(j.Code, 10)
	}
	e := &snapsdk.Error{
		Op: opWait, Kind: cmp.Or(ontapapi.Kind(code), snapsdk.ErrFailed), Code: report.Clip(code),
		Message: report.Clip(cmp.Or(j.Error.Message, j.Message)), JobUUID: j.UUID,
	}
	if !errors.Is(e, snapsdk.ErrOutcomeUnknown) {
		e.Err = snapsdk.ErrFailed
	}
	return e
}

// lost returns the error of a job whose end was not seen.
func (j Job) lost(cause error) error {
	e := rest.Unknown(opWait, "the job's end was not seen", cause)
	e.JobUUID, e.State = j.UUID, report.Clip(string(j.State))
	return e
}
