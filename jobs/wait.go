package jobs

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

const opWait = "WaitJob"

// stateError is what ONTAP's prose, unlike its schema, calls a failure.
const stateError State = "error"

// Done reports whether the job has ended, in success or in failure.
func (j Job) Done() bool {
	return j.State == StateSuccess || j.State == StateFailure || j.State == stateError
}

// Wait polls until the job ends, and returns its last state. Only job.UUID is
// needed; a job that is already Done causes no request.
//
// A failed job gives an error that matches [snapsdk.ErrFailed] and the kind that
// a direct error reply would have had. If the context ends first, or the job has
// expired or cannot be read, the error matches [snapsdk.ErrOutcomeUnknown].
// Giving up does not stop the job, and it can be awaited again.
func (s *Service) Wait(ctx context.Context, job Job) (Job, error) {
	w := s.newWaiter(ctx, job)
	if !w.ended {
		w.await(ctx, s.poller())
	}
	return w.Job, w.Err
}

// waiter is the state of the wait for one job.
type waiter struct {
	Result

	start    time.Time
	ended    bool
	progress *wait.Reporter
}

func (s *Service) newWaiter(ctx context.Context, job Job) *waiter {
	w := &waiter{Result: Result{Job: job}, start: time.Now(), progress: wait.NewReporter(ctx)}
	if job.Done() {
		w.saw(s.redacted(job))
	} else if err := ontapapi.CheckID("the job's UUID", job.UUID); err != nil {
		w.Err, w.ended = rest.Invalid(opWait, err), true
	}
	return w
}

func (w *waiter) await(ctx context.Context, poll poller) {
	err := wait.Resume(ctx, w.start, func() (bool, error) {
		latest, err := poll(ctx, w.Job.UUID, w.start)
		if err == nil {
			w.saw(latest)
		}
		return w.ended, err
	})
	if err != nil {
		w.giveUp(err)
	}
}

func (w *waiter) saw(latest Job) {
	w.Job = latest
	w.progress.Report(latest.UUID, string(latest.State), latest.Message)
	if latest.Done() {
		w.Err, w.ended = latest.outcome(), true
	}
}

func (w *waiter) giveUp(cause error) {
	e := rest.Unknown(opWait, "stopped waiting before the job was seen to finish", cause)
	e.JobUUID, e.State = w.Job.UUID, report.Clip(string(w.Job.State))
	w.Err, w.ended = e, true
}

// poller reads a job for a wait that began at start.
type poller func(ctx context.Context, uuid string, start time.Time) (Job, error)

// poller returns how a Wait polls: by itself, or with the other waits of its batch.
func (s *Service) poller() poller {
	gate := ontapapi.GateOf(s)
	if gate == nil {
		return func(ctx context.Context, uuid string, _ time.Time) (Job, error) { return s.poll(ctx, uuid) }
	}
	s.shared.CompareAndSwap(nil, s.newReader(gate))
	reader, _ := s.shared.Load().(*batch.Reader[Job])
	return reader.Poll
}

func (s *Service) poll(ctx context.Context, uuid string) (Job, error) {
	job, err := s.Get(ctx, uuid)
	if err == nil && job.State == "" {
		err = &snapsdk.Error{StatusCode: http.StatusOK, Message: "the reply holds no state"}
	}
	job.UUID = uuid
	return job, err
}

// outcome returns the error of a job that is Done, or nil.
func (j Job) outcome() error {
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
