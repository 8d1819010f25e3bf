package jobs

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// batchSize keeps a poll's URL near 4 KB, half of what servers and proxies commonly allow.
const batchSize = 100

// Result is how one job ended.
type Result struct {
	// Job is the last state seen.
	Job Job
	// Err is what [Service.Wait] would have returned.
	Err error
}

// WaitAll waits for many jobs, polling up to 100 with each request. It returns
// one result for each, in order; a failure neither hides nor stops the others.
// The error is nil only if all succeeded, and matches [snapsdk.ErrOutcomeUnknown]
// if any result does.
func (s *Service) WaitAll(ctx context.Context, jobs []Job) ([]Result, error) {
	w := batchWait{service: s, progress: wait.NewReporter(ctx), results: make([]Result, len(jobs))}
	for i, job := range jobs {
		if !job.Done() {
			if err := ontapapi.CheckID("the job's UUID", job.UUID); err != nil {
				w.results[i] = Result{job, rest.Invalid(opWait, err)}
				continue
			}
		}
		w.record(i, job)
	}

	gaveUp := wait.Until(ctx, func() (bool, error) {
		for batch := range slices.Chunk(w.pending(), batchSize) {
			if err := w.poll(ctx, batch); err != nil {
				return false, err
			}
		}
		return len(w.pending()) == 0, nil
	})
	for _, i := range w.pending() {
		w.results[i].Err = w.results[i].Job.lost(gaveUp)
	}

	errs := make([]error, len(jobs))
	for i, r := range w.results {
		errs[i] = r.Err
	}
	return w.results, rest.Summary("WaitJobs", "jobs", errs)
}

type batchWait struct {
	service  *Service
	progress *wait.Reporter
	results  []Result
}

func (w *batchWait) pending() (indexes []int) {
	for i, r := range w.results {
		if r.Err == nil && !r.Job.Done() {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (w *batchWait) record(i int, job Job) {
	w.results[i].Job = job
	if job.Done() {
		w.results[i].Err = job.ending()
	}
	if job.State != "" {
		w.progress.Report(job.UUID, string(job.State), job.Message)
	}
}

// poll updates one batch. An error concerns all jobs, not one.
func (w *batchWait) poll(ctx context.Context, batch []int) error {
	uuids := make([]string, len(batch))
	for n, i := range batch {
		uuids[n] = ontapapi.Literal(w.results[i].Job.UUID)
	}
	listed, err := w.service.List(&ListJobsParams{UUID: Match(strings.Join(uuids, "|"))}).Collect(ctx)
	if concernsAll(ctx, err) {
		return err
	}
	for _, i := range batch {
		uuid := w.results[i].Job.UUID
		if n := slices.IndexFunc(listed, func(j Job) bool { return j.UUID == uuid && j.State != "" }); n >= 0 {
			w.record(i, listed[n])
			continue
		}
		// The job may have expired, or the role may allow only single reads.
		switch job, err := w.service.poll(ctx, uuid); {
		case err == nil:
			w.record(i, job)
		case concernsAll(ctx, err):
			return err
		default:
			w.results[i].Err = w.results[i].Job.lost(err)
		}
	}
	return nil
}

// concernsAll tells the errors that asking for each job alone would only
// multiply; with a wrong password, that would lock the account.
func concernsAll(ctx context.Context, err error) bool {
	return err != nil && (ctx.Err() != nil || rest.Transient(err) || errors.Is(err, snapsdk.ErrUnauthorized))
}
