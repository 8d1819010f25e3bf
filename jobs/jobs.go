// Package jobs reads, awaits and cancels ONTAP's background jobs. Reach it
// through the Jobs field of an ontap.Client.
//
// The blocking methods of that client wait for their own jobs. Use this package
// with their Begin forms, to wait later, elsewhere, or for many jobs at once.
package jobs

import (
	"context"

	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
)

// Match is a filter expression, the same type as ontap.Match. Build one with
// ontap.Is and its neighbours.
type Match = filter.Match

// Service is /api/cluster/jobs. It is safe for concurrent use. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/cluster_jobs_endpoint_overview.html
type Service struct{ connection } //nolint:unused // ontapapi reaches it through a promoted method.

type connection = ontapapi.Connection //nolint:unused // It keeps the embedded field unexported.

func (s *Service) api() *rest.Client { return ontapapi.ClientOf(s) }

// Get reads a job. A job that failed is no error here; see [Service.Wait].
// ONTAP forgets a job 300 s after its end, by default.
func (s *Service) Get(ctx context.Context, uuid string, fields ...string) (Job, error) {
	return rest.Get[Job](ctx, s.api(), getJob(uuid, getJobParams{Fields: fields}))
}

// List lists jobs. Nil params lists all.
func (s *Service) List(params *ListJobsParams) *paging.Pager[Job] {
	return ontapapi.List[Job](s.api(), listJobs(rest.Params(params)), "*", nil)
}

// Cancel asks a job to stop, which few jobs can do. Nil means only that ONTAP
// took the request: the job may still succeed, so Wait for it.
func (s *Service) Cancel(ctx context.Context, uuid string) error {
	_, err := s.api().Do(ctx, updateJob(uuid, updateJobParams{Action: "cancel"}), nil)
	return err
}
