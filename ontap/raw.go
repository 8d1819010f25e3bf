package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// Do sends a request to any path below /api, for what has no method of its own. It
// authenticates, retries and reports errors as every other call does, and decodes
// the reply into out unless that is nil.
//
// A write returns when its jobs have ended, and out gets the write's own reply. If
// ONTAP answers 202 and names no job, the error matches ErrOutcomeUnknown.
//
// ONTAP reads the query of a PATCH or DELETE as a filter, and changes every record
// that matches. So if such a request has a query, its path must end in a placeholder
// or UUID. There are two special cases:
//
//   - For a resource that has no id, such as /cluster/software, write the path as
//     "/cluster/{id}" and pass "software" in IDs.
//   - Paths below /private/cli have no ids, so they may have a query of plain values.
//     Give enough values to select one record: ONTAP acts on all that match, and
//     succeeds with a num_records of 0 if none does.
func (c *Client) Do(ctx context.Context, request snapsdk.Request, out any) error {
	s, call := service{c.api}, rawCall("Do", request, out)
	if call.Method == http.MethodGet {
		return s.readRaw(ctx, call, out)
	}
	if !actsByFilter(call) && !call.Query.Has("return_timeout") { // on a collection, even that may count as a filter
		call = withReturnTimeout(ctx, call, maxReturnTimeout)
	}
	job, err := s.beginRaw(ctx, call, out)
	if job.State == "" {
		return err
	}
	_, jobErr := s.await(ctx, call.Op, job)
	return cmp.Or(jobErr, err)
}

// BeginDo is [Client.Do] without the wait. A nil error means that ONTAP accepted
// the request; pass the job to [jobs.Service.Wait] to learn how it ends. If the
// request was a read, or its work is finished, the job is already done.
//
// If ONTAP starts several jobs, BeginDo waits for all but the last. If it answers
// 202 and names none, the error matches ErrOutcomeUnknown, as with every Begin form.
func (c *Client) BeginDo(ctx context.Context, request snapsdk.Request, out any) (jobs.Job, error) {
	s, call := service{c.api}, rawCall("BeginDo", request, out)
	if call.Method != http.MethodGet {
		return s.beginRaw(ctx, call, out)
	}
	if err := s.readRaw(ctx, call, out); err != nil {
		return jobs.Job{}, err
	}
	return jobs.Job{State: jobs.StateSuccess}, nil
}

func (s service) readRaw(ctx context.Context, call rest.Call, out any) error {
	_, body, err := s.api.DoRaw(ctx, call)
	return cmp.Or(err, s.api.Fill(call, body, out))
}

// beginRaw sends a user's own write. If there is a job, it is returned even beside an error.
func (s service) beginRaw(ctx context.Context, call rest.Call, out any) (jobs.Job, error) {
	if actsByFilter(call) {
		call.Refuse(checkNoFilter(call))
	}
	reply, body, err := s.api.DoRaw(ctx, call)
	if err != nil {
		return jobs.Job{}, err
	}
	outErr := s.api.Fill(call, body, out) // out is of use even if the job fails
	var envelope struct {
		Job   *Ref      `json:"job"`
		Jobs  []Ref     `json:"jobs"`
		Links nextLinks `json:"_links"`
	}
	if err := s.api.Fill(call, body, &envelope); err != nil {
		return jobs.Job{}, err
	}
	if len(envelope.Jobs) > 0 { // NetApp does not say that a collection's 200 means that these have ended
		reply.Status = http.StatusAccepted
	}
	switch r, err := s.receive(ctx, call.Op, reply, writeReply{Job: envelope.Job, Jobs: envelope.Jobs}); {
	case err != nil:
		return jobs.Job{}, err
	case r.unproven:
		return jobs.Job{}, r.unknownOutcome(nil)
	case envelope.Links.Next != nil:
		return r.job, rest.Unknown(call.Op, "ONTAP ran out of time with records left to change", nil)
	default:
		return r.job, outErr
	}
}

// List lists any collection below /api, with the paging of every other list. T is
// a struct with encoding/json's tags, or json.RawMessage. Without "fields" in
// query, records come with their standard fields. Build filters as [Match]
// describes, and escape an id in the path with [url.PathEscape].
func List[T any](c *Client, path string, query url.Values) *paging.Pager[T] {
	call := rawCall("List", snapsdk.Request{Path: path, Query: query}, nil)
	if isCLI(call) { // it refuses "*"
		return ontapapi.List[T](c.api, call, nil)
	}
	return list[T](service{c.api}, call)
}

func rawCall(op string, request snapsdk.Request, out any) rest.Call {
	call := rest.RawCall(op, request, out)
	if request.Microversion != 0 {
		call.Refuse(errors.New("ONTAP has no microversions; leave Microversion zero"))
	}
	if strings.HasPrefix(call.Path, "/api/") {
		call.Refuse(errors.New("the path is taken below /api; leave that out"))
	}
	if patience, err := time.ParseDuration(call.Query.Get("return_timeout") + "s"); err == nil {
		call.ExtraTime = min(max(patience, 0), 2*time.Minute)
	}
	return call
}

func isCLI(call rest.Call) bool { return strings.HasPrefix(call.Path, "/private/cli/") }

var placeholderOrUUID = regexp.MustCompile(`^(\{.+\}|[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12})$`)

// isID reports whether a segment cannot name a collection: it is a placeholder, a UUID or an escaped path.
func isID(segment string) bool {
	plain, _ := url.PathUnescape(segment)
	return placeholderOrUUID.MatchString(segment) || strings.Contains(strings.TrimRight(plain, "/. "), "/")
}

// actsByFilter reports whether ONTAP could read a write's query as a filter on a collection.
func actsByFilter(call rest.Call) bool {
	return call.Method != http.MethodPost && !isID(path.Base(call.Path))
}

func checkNoFilter(call rest.Call) error {
	for _, name := range slices.Sorted(maps.Keys(call.Query)) {
		if values := call.Query[name]; !isCLI(call) || len(values) != 1 || !filter.Plain(values[0]) {
			return fmt.Errorf("%.40q could act as a filter, and change many records; end the path in a placeholder, and give the id in IDs", name)
		}
	}
	return nil
}
