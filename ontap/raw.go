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
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// Do sends a request to any path below /api, with the sign-in, retries and
// verdicts of every other call, and decodes the reply into out unless that is nil.
//
// A write waits for its jobs, and out gets the write's own reply. A 202 that
// names no job gives ErrOutcomeUnknown.
//
// A PATCH or DELETE with a query must end in an id, since ONTAP would apply it to
// every record that matches. For a singleton such as /cluster/software, give its
// last segment as the id. Only /private/cli, which has no ids, may be addressed
// by a query of plain values. There, name every key: ONTAP acts on all that
// match, and succeeds with a num_records of 0 if none does.
func (c *Client) Do(ctx context.Context, request snapsdk.Request, out any) error {
	call := rawCall("Do", request, out)
	switch {
	case call.Method == http.MethodGet:
		_, body, err := c.api.DoRaw(ctx, call)
		return cmp.Or(err, c.api.Fill(call, body, out))
	case call.Method != http.MethodPost && !isID(path.Base(call.Path)):
		call.Refuse(checkNoFilter(call)) // on a collection, even return_timeout may count as one
	case !call.Query.Has("return_timeout"):
		call = held(ctx, call, maxHold)
	}
	reply, body, err := c.api.DoRaw(ctx, call)
	if err != nil {
		return err
	}
	unfit := c.api.Fill(call, body, out) // out is of use even if the job fails
	return cmp.Or(service{c.api}.awaitRaw(ctx, call, reply, body), unfit)
}

// awaitRaw waits for the work of a user's own write, which ONTAP has not refused.
func (s service) awaitRaw(ctx context.Context, call rest.Call, reply rest.Reply, body wire.Raw) error {
	var envelope struct {
		Job   *Ref      `json:"job"`
		Jobs  []Ref     `json:"jobs"`
		Links nextLinks `json:"_links"`
	}
	if err := s.api.Fill(call, body, &envelope); err != nil {
		return err
	}
	if len(envelope.Jobs) > 0 { // NetApp does not say that a collection's 200 means that these have ended
		reply.Status = http.StatusAccepted
	}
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
	return nil
}

// List lists any collection below /api, with the paging of every other list. T is
// a struct with encoding/json's tags, or json.RawMessage. Without "fields" in
// query, records come with their standard fields. Build filters with [Is] and its
// neighbours, and escape an id in the path with [url.PathEscape].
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

func checkNoFilter(call rest.Call) error {
	for _, name := range slices.Sorted(maps.Keys(call.Query)) {
		if values := call.Query[name]; !isCLI(call) || len(values) != 1 || !filter.Plain(values[0]) {
			return fmt.Errorf("%.40q could act as a filter, and change many records; end the path in a placeholder, and give the id in IDs", name)
		}
	}
	return nil
}
