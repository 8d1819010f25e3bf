package jobs

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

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
	all := make([]*polledJob, len(jobs))
	for i, job := range jobs {
		all[i] = &polledJob{waiter: s.newWaiter(ctx, job), tolerance: wait.NewTolerance()}
	}
	s.newPoller(all).run(ctx)

	results, errs := make([]Result, len(all)), make([]error, len(all))
	for i, j := range all {
		results[i], errs[i] = j.Result, j.Err
	}
	return results, batch.Summary("WaitJobs", "jobs", errs)
}

// polledJob is one job of a WaitAll.
type polledJob struct {
	waiter

	tolerance wait.Tolerance
	// reading is set while a single read runs, which then has the other fields to itself.
	reading atomic.Bool
}

// poller polls every pending job in each round, since ONTAP forgets a job 300 s after its end.
type poller struct {
	reader  *batch.Reader[Job]
	pending []*polledJob
	// singles reads the jobs that a list leaves out. A round does not wait for
	// them, so one that hangs holds up no other job.
	singles errgroup.Group
	// left counts the jobs that have not ended. The last one calls stop.
	left atomic.Int64
	stop context.CancelFunc
}

func (s *Service) newPoller(all []*polledJob) *poller {
	limit := s.api().MaxConcurrent()
	p := &poller{
		reader:  s.newReader(batch.NewGate(limit)),
		pending: slices.DeleteFunc(slices.Clone(all), func(j *polledJob) bool { return j.ended }),
	}
	p.singles.SetLimit(limit)
	p.left.Store(int64(len(p.pending)))
	return p
}

func (p *poller) run(ctx context.Context) {
	ctx, p.stop = context.WithCancel(ctx)
	defer p.stop()
	err := wait.Until(ctx, func() (bool, error) { return p.round(ctx) })
	p.stop()
	_ = p.singles.Wait() // they report through their jobs
	for _, j := range p.pending {
		if !j.ended {
			j.giveUp(err)
		}
	}
}

// round polls each job once. Its error concerns them all.
func (p *poller) round(ctx context.Context) (done bool, _ error) {
	p.pending = slices.DeleteFunc(p.pending, func(j *polledJob) bool { return !j.reading.Load() && j.ended })
	due := slices.DeleteFunc(slices.Clone(p.pending), func(j *polledJob) bool {
		return j.reading.Load() || j.ended || j.tolerance.RetryAfter() > 0
	})
	err := batch.Chunks(ctx, p.reader.Gate, due, func(chunk []*polledJob) error {
		uuids := make([]string, len(chunk))
		for i, j := range chunk {
			uuids[i] = j.Job.UUID
		}
		listed, err := p.reader.Many(ctx, uuids)
		if err != nil {
			return err
		}
		for i, j := range chunk {
			if latest, ok := listed[uuids[i]]; ok {
				p.update(ctx, j, latest, nil)
				continue
			}
			j.reading.Store(true)
			p.singles.Go(func() error {
				defer j.reading.Store(false)
				latest, err := p.reader.One(ctx, uuids[i])
				p.update(ctx, j, latest, err)
				return nil
			})
		}
		return nil
	})
	return p.left.Load() == 0, err
}

// update applies a poll's answer as [Service.Wait] does.
func (p *poller) update(ctx context.Context, j *polledJob, latest Job, err error) {
	switch {
	case err != nil && ctx.Err() != nil: // run says why the wait has ended
	case !j.tolerance.Allows(err):
		j.giveUp(err)
	case err == nil:
		j.saw(latest)
	}
	if j.ended && p.left.Add(-1) == 0 {
		p.stop()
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
