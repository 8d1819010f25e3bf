// Package jobs reads, awaits and cancels ONTAP's background jobs. Reach it
// through the Jobs field of an ontap.Client.
//
// The blocking methods of that client wait for their own jobs. Use this package
// with their Begin forms, to wait later, elsewhere, or for many jobs at once.
package jobs

import (
	"context"
	"sync/atomic"

	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// Match is a filter expression, the same type as ontap.Match. Build one with
// ontap.Is and its neighbours.
type Match = filter.Match

// Service is /api/cluster/jobs. It is safe for concurrent use. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/cluster_jobs_endpoint_overview.html
//
//nolint:unused // ontapapi reaches the field through a promoted method.
type Service struct {
	connection

	// shared is the *batch.Reader[Job] of a batch's service. The first Wait makes it.
	shared atomic.Value
}

type connection = ontapapi.Connection //nolint:unused // It keeps the embedded field unexported.

func (s *Service) api() *rest.Client { return ontapapi.ClientOf(s) }

// Get reads a job. A job that failed is no error here; see [Service.Wait].
// ONTAP forgets a job 300 s after its end, by default.
func (s *Service) Get(ctx context.Context, uuid string, fields ...string) (Job, error) {
	job, err := rest.Get[Job](ctx, s.api(), getJob(uuid, getJobParams{Fields: fields}))
	return s.redacted(job), err
}

// redacted removes the client's secrets from a job's words, which may echo its request.
func (s *Service) redacted(job Job) Job {
	redact := s.api().Redact
	job.Description, job.Message, job.Error.Message = redact(job.Description), redact(job.Message), redact(job.Error.Message)
	if ontapapi.Kind(job.Error.Code) == nil { // a password of digits must not change an outcome
		job.Error.Code = redact(job.Error.Code)
	}
	return job
}

// List lists jobs. Nil params lists all.
func (s *Service) List(params *ListJobsParams) *paging.Pager[Job] {
	return ontapapi.List(s.api(), listJobs(rest.Params(params)), func(job *Job, r *wire.Reader) {
		wire.Standard(job, r)
		*job = s.redacted(*job)
	}, "*")
}

// Cancel asks a job to stop, which few jobs can do. Nil means only that ONTAP
// took the request: the job may still succeed, so Wait for it.
func (s *Service) Cancel(ctx context.Context, uuid string) error {
	var reply struct { // any of these shows that it is ONTAP's
		Job        wire.Raw `json:"job"`
		Records    wire.Raw `json:"records"`
		NumRecords wire.Raw `json:"num_records"`
		Links      wire.Raw `json:"_links"`
	}
	_, err := s.api().Do(ctx, updateJob(uuid, updateJobParams{Action: "cancel"}), rest.IntoOptional(&reply))
	return err
}
