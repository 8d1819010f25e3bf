package evs

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Do sends a request to any path below /v3/{project_id}, with the sign-in,
// retries and verdicts of every other call, and decodes the reply into out unless that is nil.
//
// The service answers most writes with 202, which does not say that the work will
// succeed, and names no job to follow. Do then fills out, and returns
// ErrOutcomeUnknown with the StatusCode 202: read the resource to see the end.
func (c *Client) Do(ctx context.Context, request snapsdk.Request, out any) error {
	call := rest.RawCall("Do", request, out)
	if strings.HasPrefix(call.Path, "/v3/") {
		call.Refuse(errors.New("the path is taken below /v3/{project_id}; leave that out"))
	}
	call.Path = "/v3/{project_id}" + call.Path
	reply, body, err := c.api.DoRaw(ctx, call)
	if err != nil {
		return err
	}
	unknown := func(why string) error {
		return &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrOutcomeUnknown, StatusCode: reply.Status, Message: why}
	}
	write := call.Method != http.MethodGet
	if fault, name := unwrap(body); write && slices.Contains(faultNames, strings.ToLower(name)) {
		return unknown("the reply has a success status but holds an error: " + c.api.Scrub(fault.Message))
	}
	if err = c.api.Fill(call, body, out); err == nil && write && reply.Status == http.StatusAccepted {
		return unknown("the service accepted the request; read the resource to see it end")
	}
	return err
}
