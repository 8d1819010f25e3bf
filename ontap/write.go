package ontap

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/jobs"
)

const (
	// maxReturnTimeout is how long ONTAP may hold a write's reply back for its job. Longer
	// would save few polls, and a reply lost meanwhile takes the job's UUID with it.
	maxReturnTimeout = 5 * time.Second
	// watchedReturnTimeout applies when the caller wants progress, which only polls can give.
	watchedReturnTimeout = time.Second
)

// writeReply is the WriteReply schema, with the records left for whoever knows their type.
type writeReply struct {
	Job     *Ref       `json:"job"`
	Jobs    []Ref      `json:"jobs"`
	Records []wire.Raw `json:"records"`
	// These only show that the reply is ONTAP's.
	NumRecords wire.Raw `json:"num_records"`
	Links      wire.Raw `json:"_links"`
}

// receipt is what ONTAP said of a write that it accepted.
type receipt struct {
	op      string
	job     jobs.Job // Done if nothing is left to wait for
	records []wire.Raw
	reply   rest.Reply
	// unproven marks a 202 without a job. Only a read can then show the result.
	unproven bool
}

// begin sends a write and returns its job.
func (s service) begin(ctx context.Context, call rest.Call) (jobs.Job, error) {
	r, err := s.submit(ctx, call)
	if err == nil && r.unproven {
		return jobs.Job{}, r.unknownOutcome(nil)
	}
	return r.job, err
}

// finish sends an asynchronous write whose result no read can show, and waits until its work is done.
func (s service) finish(ctx context.Context, call rest.Call) error { return s.finishOr(ctx, call, nil) }

// finishOr is finish with a read that shows the result, should ONTAP name no job.
func (s service) finishOr(ctx context.Context, call rest.Call, shows func() (bool, error)) error {
	return s.changeOr(ctx, withReturnTimeout(ctx, call, maxReturnTimeout), shows)
}

// changeOr is finishOr for a synchronous write. Should ONTAP start a job after all, it waits for that.
func (s service) changeOr(ctx context.Context, call rest.Call, shows func() (bool, error)) error {
	r, err := s.apply(ctx, call)
	if err != nil {
		return err
	}
	return r.confirm(ctx, shows)
}

// confirm reads until the result of an unproven write shows. Any other needs no read.
func (r receipt) confirm(ctx context.Context, shows func() (bool, error)) (err error) {
	if !r.unproven {
		return nil
	}
	shown := false
	if shows != nil {
		giveUp := time.Now().Add(wait.Lag)
		err = wait.Until(ctx, func() (done bool, err error) {
			shown, err = shows()
			return shown || time.Now().After(giveUp), err
		})
	}
	if err != nil || !shown {
		return r.unknownOutcome(err)
	}
	return nil
}

// gone turns the error of a read into the evidence for a deletion.
func gone(err error) (bool, error) {
	if errors.Is(err, snapsdk.ErrNotFound) {
		return true, nil
	}
	return false, err
}

// unknownOutcome is the error of an unproven write. The cause, if any, is why no read could tell.
func (r receipt) unknownOutcome(cause error) *snapsdk.Error {
	e := rest.Unknown(r.op, "ONTAP accepted the request without naming a job, and nothing shows its result; it may await an approval", cause)
	if cause == nil {
		e.StatusCode = http.StatusAccepted
	}
	return e
}

// withReturnTimeout asks ONTAP to wait for the job before it replies, leaving half of each attempt for the reply itself.
func withReturnTimeout(ctx context.Context, call rest.Call, hold time.Duration) rest.Call {
	if wait.Watched(ctx) {
		hold = min(hold, watchedReturnTimeout)
	}
	call.BeforeAttempt = func(query url.Values, budget time.Duration) {
		query.Set("return_timeout", strconv.Itoa(int(max(min(hold, budget/2), 0)/time.Second)))
	}
	return call
}

// withRecords asks for the new record, which is where some creates put its UUID.
func withRecords(call rest.Call) rest.Call {
	call.Set("return_records", "true")
	return call
}

// applier sends a write and waits for its job: a service does, and so does a batch.
type applier interface {
	apply(ctx context.Context, call rest.Call) (receipt, error)
}

func (s service) apply(ctx context.Context, call rest.Call) (receipt, error) {
	return s.applyWith(ctx, s.jobs(), call)
}

func (s service) applyWith(ctx context.Context, waiter *jobs.Service, call rest.Call) (receipt, error) {
	r, err := s.submit(ctx, call)
	if err == nil && !r.unproven {
		r.job, err = awaitWith(ctx, waiter, r.op, r.job)
	}
	return r, err
}

func (s service) await(ctx context.Context, op string, job jobs.Job) (jobs.Job, error) {
	return awaitWith(ctx, s.jobs(), op, job)
}

func awaitWith(ctx context.Context, waiter *jobs.Service, op string, job jobs.Job) (jobs.Job, error) {
	job, err := waiter.Wait(ctx, job)
	if err != nil {
		return job, rest.Restate(op, err)
	}
	return job, nil
}

func (s service) submit(ctx context.Context, call rest.Call) (receipt, error) {
	var body writeReply
	reply, err := s.api.Do(ctx, call, rest.IntoOptional(&body))
	if err != nil {
		return receipt{}, err
	}
	return s.receive(ctx, call.Op, reply, body)
}

// receive reads the reply to a write that ONTAP accepted.
func (s service) receive(ctx context.Context, op string, reply rest.Reply, body writeReply) (receipt, error) {
	if body.Job != nil {
		body.Jobs = append(body.Jobs, *body.Job)
	}
	r := receipt{
		op: op, job: jobs.Job{State: jobs.StateSuccess}, records: body.Records, reply: reply,
		unproven: reply.Status == http.StatusAccepted && len(body.Jobs) == 0,
	}
	for i, link := range body.Jobs {
		r.job.UUID = cmp.Or(link.UUID, idAfter("jobs", link.Links.Self.Href))
		// After 200 or 201 the job has ended well, and the role may not allow reading it.
		if reply.Status != http.StatusAccepted {
			continue
		}
		if err := ontapapi.CheckID("the job's UUID", r.job.UUID); err != nil {
			return receipt{}, rest.Unknown(op, "the reply names no job that can be followed", err)
		}
		r.job.State = jobs.StateQueued
		if i < len(body.Jobs)-1 { // only one job can be handed on
			if _, err := s.await(ctx, op, r.job); err != nil {
				return receipt{}, rest.Unknown(op, "one of several jobs did not succeed, and the others may", err)
			}
		}
	}
	return r, nil
}

// echoed returns the record in a create's reply, if there is one and it has been made.
func echoed[T any](r receipt) (record T, ok bool) {
	ok = !r.unproven && len(r.records) == 1 && wire.Unmarshal(r.records[0], &record) == nil
	return record, ok
}

// newID returns the UUID of what a create made in the named collection, or "".
func (r receipt) newID(collection string) string {
	record, ok := echoed[Ref](r)
	if !ok || ontapapi.CheckID("uuid", record.UUID) != nil {
		record.UUID = ""
	}
	_, jobPath, _ := strings.Cut(r.job.Description, " ") // "POST /api/..."
	return cmp.Or(idAfter(collection, r.reply.Header.Get("Location")), record.UUID, idAfter(collection, jobPath))
}

// idAfter returns the last segment of a path or URL if it follows the named collection, or "".
func idAfter(collection, location string) string {
	u, err := url.Parse(strings.TrimSpace(location))
	if err != nil {
		return ""
	}
	parent, id := path.Split(strings.TrimSuffix(u.Path, "/"))
	if !strings.HasSuffix(parent, "/"+collection+"/") || ontapapi.CheckID("uuid", id) != nil {
		return ""
	}
	return id
}

// readBack reads the record that a finished create made, which may show only after a while.
func readBack[T any](ctx context.Context, r receipt, uuid string, read func() (T, error)) (T, error) {
	record, err := wait.Visible(ctx, wait.Lag, read)
	if err != nil {
		e := rest.Unknown(r.op, "ONTAP reported success, but the new record cannot be read", err)
		if r.unproven {
			e = r.unknownOutcome(err)
		}
		e.JobUUID, e.ResourceID = r.job.UUID, uuid
		return record, e
	}
	return record, nil
}
