package jobs

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// Result is the outcome of one job.
type Result struct {
	// Job is the last state seen.
	Job Job
	// Err is what [Service.Wait] would have returned.
	Err error
}

// WaitAll waits for many jobs, polling up to 100 with each request. It returns
// one result for each job, in order, and one job's failure does not affect the others.
//
// The error is nil only if all succeeded. If any result matches
// [snapsdk.ErrOutcomeUnknown], the error matches only that. Otherwise it matches
// every kind of error that occurred.
func (s *Service) WaitAll(ctx context.Context, jobs []Job) ([]Result, error) {
	all := make([]*waiter, len(jobs))
	wait.Relay(ctx, func(ctx context.Context) {
		for i, job := range jobs {
			all[i] = s.newWaiter(ctx, job)
		}
		awaitAll(ctx, s.newReader(batch.NewGate(s.api().MaxConcurrent())), all)
	})

	results, errs := make([]Result, len(all)), make([]error, len(all))
	for i, w := range all {
		results[i], errs[i] = w.Result, w.Err
	}
	return results, batch.Summary("WaitJobs", "jobs", errs)
}

// awaitAll lists every pending job in each round, since ONTAP forgets a job 300 s
// after its end. A job that a list leaves out goes on as a wait of its own, so that
// its trouble holds up no other job.
func awaitAll(ctx context.Context, reader *batch.Reader[Job], all []*waiter) {
	var singles sync.WaitGroup
	defer singles.Wait()
	pending := slices.DeleteFunc(slices.Clone(all), func(w *waiter) bool { return w.ended })
	err := wait.Until(ctx, func() (bool, error) {
		uuids := make([]string, len(pending))
		for i, w := range pending {
			uuids[i] = w.Job.UUID
		}
		listed, _, err := reader.Many(ctx, uuids)
		var left []*waiter
		for _, w := range pending {
			if latest, ok := listed[w.Job.UUID]; ok {
				w.saw(latest)
			} else if err == nil {
				singles.Go(func() { w.await(ctx, reader.Poll) })
				continue
			}
			if !w.ended {
				left = append(left, w)
			}
		}
		pending = left
		return len(pending) == 0, err
	})
	for _, w := range pending {
		w.giveUp(err)
	}
}

func (s *Service) newReader(gate *batch.Gate) *batch.Reader[Job] {
	return &batch.Reader[Job]{Gate: gate, List: s.states, Get: s.poll, MaxKeys: batch.MaxKeysInURL}
}

// states lists jobs by their UUIDs.
func (s *Service) states(ctx context.Context, uuids []string) (map[string]Job, error) {
	literals := make([]string, len(uuids))
	for i, uuid := range uuids {
		literals[i] = string(filter.Literal(uuid))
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
