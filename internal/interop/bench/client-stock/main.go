//go:build linux

// Client-stock lists with the ClientWithResponses that oapi-codegen makes by default.
package main

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/snapsdk/snapsdk/internal/interop/bench/client-stock/api"
	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
)

func main() { probe.Main(list) }

func list(t probe.Task, r *probe.Result) error {
	var next string
	c, err := api.NewClientWithResponses(t.URL+"/api", api.WithRequestEditorFn(func(_ context.Context, req *http.Request) error {
		if next != "" {
			_, req.URL.RawQuery, _ = strings.Cut(next, "?")
		}
		if !t.Links {
			req.Header.Set("Accept", "application/json")
		}
		return nil
	}))
	if err != nil {
		return err
	}
	var kept []api.Snapshot
	for more := true; more; {
		reply, err := c.ListSnapshotsWithResponse(context.Background(), probe.Volume, &api.ListSnapshotsParams{MaxRecords: &t.PageSize})
		if err != nil {
			return err
		}
		page := reply.JSON200
		if page == nil {
			return fmt.Errorf("status %s", reply.Status())
		}
		if t.Collect {
			kept = append(kept, *page.Records...)
		} else {
			visit(*page.Records, r)
		}
		if more = page.UnderscoreLinks != nil && page.UnderscoreLinks.Next != nil; more {
			next = *page.UnderscoreLinks.Next.Href
		}
	}
	visit(kept, r)
	return nil
}

func visit(records []api.Snapshot, r *probe.Result) {
	for _, s := range records {
		r.Saw(*s.Uuid, *s.Name)
	}
}
