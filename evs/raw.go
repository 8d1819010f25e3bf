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

// Do calls an endpoint that this package does not cover, at any path below
// /v3/{project_id}. It signs in, retries and reports errors like every other
// call, and decodes the reply into out unless that is nil.
//
// Use it for reads, and for writes that are finished when the service replies.
// Most writes are not: the reply is a 202, or has a job_id. Do then fills out and
// returns ErrOutcomeUnknown with the reply's StatusCode. Use [Client.BeginDo] for those.
func (c *Client) Do(ctx context.Context, request snapsdk.Request, out any) error {
	call := rawCall("Do", request, out)
	status, body, err := c.sendRaw(ctx, call, out)
	if err != nil || call.Method == http.MethodGet {
		return err
	}
	var queued struct {
		JobID string `json:"job_id"`
	}
	switch {
	case status == http.StatusAccepted:
		return unknownReply(call, status, "the service accepted the request, and the work may not be finished; use BeginDo for this write")
	case wire.Unmarshal(body, &queued) == nil && queued.JobID != "":
		return unknownReply(call, status, "the service queued a job, which may not be finished; use BeginDo for this write")
	}
	return nil
}

// BeginDo is [Client.Do] for a write that goes on in the background, such as the
// creation of a backup. Nil means that the service accepted the request. The work
// can still fail, so read the resource with Do until its status shows the outcome.
func (c *Client) BeginDo(ctx context.Context, request snapsdk.Request, out any) error {
	_, _, err := c.sendRaw(ctx, rawCall("BeginDo", request, out), out)
	return err
}

func rawCall(op string, request snapsdk.Request, out any) rest.Call {
	call := rest.RawCall(op, request, out)
	if strings.HasPrefix(call.Path, "/v3/") {
		call.Refuse(errors.New("the path is taken below /v3/{project_id}; leave that out"))
	}
	call.Path = "/v3/{project_id}" + call.Path
	return call
}

// sendRaw sends a caller's own request, and fills out from the reply.
func (c *Client) sendRaw(ctx context.Context, call rest.Call, out any) (status int, _ wire.Raw, _ error) {
	reply, body, err := c.api.DoRaw(ctx, call)
	if err == nil && call.Method != http.MethodGet {
		if fault, name := unwrap(body); isEVSCode(fault.Code) || slices.Contains(faultNames, strings.ToLower(name)) {
			return 0, nil, unknownReply(call, reply.Status, "the reply has a success status but holds an error: "+c.api.Scrub(fault.Message))
		}
	}
	return reply.Status, body, cmp.Or(err, c.api.Fill(call, body, out))
}

func unknownReply(call rest.Call, status int, why string) error {
	return &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrOutcomeUnknown, StatusCode: status, Message: why}
}
