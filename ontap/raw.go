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
	"github.com/snapsdk/snapsdk/paging"
)

// Do sends a request to any path below /api, with the sign-in, retries and
// verdicts of every other call, and decodes the reply into out unless that is nil.
//
// A write waits for its job, and out gets the write's own reply. A 202 that
// names no job gives ErrOutcomeUnknown. A PATCH or DELETE with a query must end
// in an id, since ONTAP would apply it to every record that matches. Only
// /private/cli, which has no ids, may be addressed by a query of plain values.
func (c *Client) Do(ctx context.Context, request snapsdk.Request, out any) error {
	call := rawCall("Do", request, out)
	if call.Method == http.MethodGet {
		_, body, err := c.api.DoRaw(ctx, call)
		return cmp.Or(err, c.api.Fill(call, body, out))
	}

	// On a collection, even return_timeout may count as the filter that matches everything.
	if call.Method != http.MethodPost && !endsInID.MatchString(path.Base(call.Path)) {
		call.Refuse(checkNoFilter(call))
	} else if !call.Query.Has("return_timeout") {
		call = held(ctx, call, maxHold)
	}
	reply, body, err := c.api.DoRaw(ctx, call)
	if err != nil {
		return err
	}
	var envelope struct {
		Job   *Ref      `json:"job"`
		Jobs  []Ref     `json:"jobs"`
		Links nextLinks `json:"_links"`
	}
	if err := c.api.Fill(call, body, &envelope); err != nil {
		return err
	}
	unfit, s := c.api.Fill(call, body, out), service{c.api}
	r, err := s.receive(ctx, call.Op, reply, writeReply{Job: envelope.Job, Jobs: envelope.Jobs})
	if err != nil {
		return err
	}
	if r.unproven {
		return r.doubt(nil)
	}
	if _, err := s.await(ctx, call.Op, r.job); err != nil {
		return err
	}
	if envelope.Links.Next != nil {
		return rest.Unknown(call.Op, "ONTAP ran out of time with records left to change", nil)
	}
	return unfit
}

// List lists any collection below /api, with the paging of every other list. T is
// a struct with encoding/json's tags, or json.RawMessage. Without "fields" in
// query, records come with their standard fields. Build filters with [Is] and its
// neighbours, and escape an id in the path with [url.PathEscape].
func List[T any](c *Client, path string, query url.Values) *paging.Pager[T] {
	call, fields := rawCall("List", snapsdk.Request{Path: path, Query: query}, nil), "*"
	if isCLI(call) { // it refuses "*"
		fields = ""
	}
	return ontapapi.List[T](c.api, call, fields, nil)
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

var endsInID = regexp.MustCompile(`^(\{.+\}|[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12})$`)

func checkNoFilter(call rest.Call) error {
	for _, name := range slices.Sorted(maps.Keys(call.Query)) {
		if values := call.Query[name]; !isCLI(call) || len(values) != 1 || !filter.Plain(values[0]) {
			return fmt.Errorf("%.40q could act as a filter, and change many records; end the path in a placeholder, and give the id in IDs", name)
		}
	}
	return nil
}
