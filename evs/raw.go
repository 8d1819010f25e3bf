package evs

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Do sends a request to any path below /v3/{project_id}, with the sign-in,
// retries and verdicts of every other call, and decodes the reply into out unless that is nil.
//
// The service answers most writes with 202, and EVS's own API with a job_id.
// Neither says that the work will succeed. Do then fills out, and returns
// ErrOutcomeUnknown with the reply's StatusCode: read the resource to see the end.
func (c *Client) Do(ctx context.Context, request snapsdk.Request, out any) error {
	call := rest.RawCall("Do", request, out)
	if strings.HasPrefix(call.Path, "/v3/") {
		call.Refuse(errors.New("the path is taken below /v3/{project_id}; leave that out"))
	}
	call.Path = "/v3/{project_id}" + call.Path
	reply, body, err := c.api.DoRaw(ctx, call)
	if err != nil || call.Method == http.MethodGet {
		return cmp.Or(err, c.api.Fill(call, body, out))
	}

	unknown := func(why string) error {
		return &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrOutcomeUnknown, StatusCode: reply.Status, Message: why}
	}
	if fault, name := unwrap(body); slices.Contains(faultNames, strings.ToLower(name)) {
		return unknown("the reply has a success status but holds an error: " + c.api.Scrub(fault.Message))
	}
	var queued struct {
		JobID string `json:"job_id"`
	}
	switch err := c.api.Fill(call, body, out); {
	case err != nil:
		return err
	case reply.Status == http.StatusAccepted:
		return unknown("the service accepted the request; read the resource to see it end")
	case wire.Unmarshal(body, &queued) == nil && queued.JobID != "":
		return unknown("the service queued a job; read the resource to see it end")
	}
	return nil
}
