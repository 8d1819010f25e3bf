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

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/jobs"
)

const (
	// maxHold is how long ONTAP may hold a write's reply back for its job. Longer
	// would save few polls, and a reply lost meanwhile takes the job's UUID with it.
	maxHold = 5 * time.Second
	// watchedHold applies when the caller wants progress, which only polls can give.
	watchedHold = time.Second
)

// writeReply is the WriteReply schema, with the records left for whoever knows their type.
type writeReply struct {
	Job     *Ref       `json:"job"`
	Jobs    []Ref      `json:"jobs"`
	Records []wire.Raw `json:"records"`
	Error   wire.Raw   `json:"error"`
}

// receipt is what ONTAP said of a write that it accepted.
type receipt struct {
	op       string
	job      jobs.Job // Done if nothing is left to wait for
	location string
	records  []wire.Raw
	sentAt   time.Time
}

// begin sends a write and returns its job.
func (s service) begin(ctx context.Context, call rest.Call) (jobs.Job, error) {
	r, err := s.submit(ctx, call)
	return r.job, err
}

// finish sends an asynchronous write and waits until its work is done.
func (s service) finish(ctx context.Context, call rest.Call) error {
	_, err := s.apply(ctx, held(ctx, call, maxHold))
	return err
}

// change sends a synchronous write. Should ONTAP start a job after all, it waits for that.
func (s service) change(ctx context.Context, call rest.Call) error {
	_, err := s.apply(ctx, call)
	return err
}

// held asks ONTAP to wait for the job before it replies, leaving half of each try for the reply itself.
func held(ctx context.Context, call rest.Call, hold time.Duration) rest.Call {
	if wait.Watched(ctx) {
		hold = min(hold, watchedHold)
	}
	call.BeforeTry = func(query url.Values, budget time.Duration) {
		query.Set("return_timeout", strconv.Itoa(int(max(min(hold, budget/2), 0)/time.Second)))
	}
	return call
}

// withRecords asks for the new record, which is where some creates put its UUID.
func withRecords(call rest.Call) rest.Call {
	call.Set("return_records", "true")
	return call
}

func (s service) apply(ctx context.Context, call rest.Call) (receipt, error) {
	r, err := s.submit(ctx, call)
	if err == nil {
		r.job, err = s.await(ctx, r.op, r.job)
	}
	return r, err
}

func (s service) await(ctx context.Context, op string, job jobs.Job) (jobs.Job, error) {
	job, err := s.jobs().Wait(ctx, job)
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
	if body.Error.Kind() == '{' {
		return receipt{}, rest.Unknown(call.Op, "the reply has a success status but holds an error", errors.New(report.Clip(string(body.Error))))
	}
	r := receipt{
		op: call.Op, job: jobs.Job{State: jobs.StateSuccess},
		location: reply.Header.Get("Location"), records: body.Records, sentAt: reply.SentAt,
	}
	if body.Job != nil {
		body.Jobs = append(body.Jobs, *body.Job)
	}
	for i, link := range body.Jobs {
		r.job.UUID = cmp.Or(link.UUID, idAfter("jobs", link.Links.Self.Href))
		// After 200 or 201 the job has ended well, and the role may not allow reading it.
		if reply.Status != http.StatusAccepted {
			continue
		}
		if err := ontapapi.CheckID("the job's UUID", r.job.UUID); err != nil {
			return receipt{}, rest.Unknown(call.Op, "the reply names no job that can be followed", err)
		}
		r.job.State = jobs.StateQueued
		if i < len(body.Jobs)-1 { // only one job can be handed on
			if _, err := s.await(ctx, call.Op, r.job); err != nil {
				return receipt{}, err
			}
		}
	}
	return r, nil
}

// echoed returns the record in a create's reply, if there is one.
func echoed[T any](r receipt) (record T, ok bool) {
	ok = len(r.records) == 1 && wire.Unmarshal(r.records[0], &record) == nil
	return record, ok
}

// newID returns the UUID of what a create made in the named collection, or "".
func (r receipt) newID(collection string) string {
	record, ok := echoed[Ref](r)
	if !ok || ontapapi.CheckID("uuid", record.UUID) != nil {
		record.UUID = ""
	}
	_, jobPath, _ := strings.Cut(r.job.Description, " ") // "POST /api/..."
	return cmp.Or(idAfter(collection, r.location), record.UUID, idAfter(collection, jobPath))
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
		e.JobUUID, e.ResourceID = r.job.UUID, uuid
		return record, e
	}
	return record, nil
}
