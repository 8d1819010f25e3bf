package jobs

import (
	"context"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// Result is how one job ended.
type Result struct {
	// Job is the last state seen.
	Job Job
	// Err is what [Service.Wait] would have returned.
	Err error
}

// WaitAll waits for many jobs, polling up to 100 with each request. It returns
// one result for each, in order; a failure neither hides nor stops the others.
// The error is nil only if all succeeded. It shows each kind that occurred, and
// matches them all, or [snapsdk.ErrOutcomeUnknown] alone if any result has that.
func (s *Service) WaitAll(ctx context.Context, jobs []Job) ([]Result, error) {
	results := make([]Result, len(jobs))
	errs := wait.Fleet(ctx, s.api(), len(jobs), func(ctx context.Context, i int) error {
		results[i].Job, results[i].Err = s.Wait(ctx, jobs[i])
		return results[i].Err
	})
	return results, rest.Summary("WaitJobs", "jobs", errs)
}
