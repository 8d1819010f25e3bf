package main

import (
	"context"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// record is a snapshot of the volume "v" in the SVM "svm", taken on that day of January 1999.
func record(name string, day int, volumeName, more string) string {
	return fmt.Sprintf(`{"uuid":"id-%s","name":%q,"create_time":"1999-01-%02dT00:00:00Z","volume":{"uuid":"v","name":%q},"svm":{"uuid":"svm"}%s}`,
		name, name, day, volumeName, more)
}

// pages serves each list of records as a page. An empty string stands for a 405.
func pages(lists ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		page := len(r.URL.Query().Get("after"))
		switch {
		case lists[page] == "":
			w.WriteHeader(http.StatusMethodNotAllowed)
			fmt.Fprint(w, `{"error":{"code":"3","message":"Not supported."}}`)
		case page == len(lists)-1:
			fmt.Fprintf(w, `{"records":[%s]}`, lists[page])
		default:
			fmt.Fprintf(w, `{"records":[%s],"_links":{"next":{"href":"%s?after=%s"}}}`, lists[page], r.URL.Path, strings.Repeat("x", page+1))
		}
	}
}

// later serves nothing at first, and then the records.
func later(records string) http.HandlerFunc {
	var asked atomic.Bool
	return func(w http.ResponseWriter, r *http.Request) {
		if asked.Swap(true) {
			pages(records)(w, r)
		} else {
			pages(" ")(w, r)
		}
	}
}

func TestWhatTheClusterLists(t *testing.T) {
	s1, s2, s3 := record("s1", 1, "db", ""), record("s2", 2, "db", ""), record("s3", 3, "db", "")
	three := pages(s1 + "," + s2 + "," + s3)
	inState := func(state string) http.Handler { return pages(s1, record("s2", 2, "db", `,"state":"`+state+`"`)) }
	for name, tc := range map[string]struct {
		snapshots, groups http.Handler
		version           string
		fault             snaptest.Fault
		fails             bool
		deleted           string
	}{
		"valid":              {snapshots: inState("valid"), deleted: "s1"},
		"invalid":            {snapshots: inState("invalid"), deleted: "s2"},
		"unknown":            {snapshots: inState("unknown")},
		"partial":            {snapshots: inState("partial")},
		"pre_conversion":     {snapshots: inState("pre_conversion")},
		"a state yet unseen": {snapshots: inState("archived")},

		"owned":       {snapshots: pages(record("s1", 1, "db", `,"owners":["dump"]`), s2)},
		"locked":      {snapshots: pages(record("s1", 1, "db", `,"snaplock":{"expiry_time":"2099-01-01T00:00:00Z"}`), s2)},
		"once locked": {snapshots: pages(record("s1", 1, "db", `,"expiry_time":"1999-06-01T00:00:00Z"`), s2), deleted: "s1"},

		"a volume is renamed":             {snapshots: pages(s1, record("s2", 2, "zz", "")), deleted: "s1"},
		"a renamed volume comes again":    {snapshots: pages(s1+","+s2, record("s1", 1, "zz", "")+","+record("s2", 2, "zz", "")), deleted: "s1"},
		"a snapshot is renamed to remain": {snapshots: pages(s1+","+s2, strings.Replace(s1, `"s1"`, `"keep"`, 1))},

		"a member":                     {snapshots: three, groups: pages(`{"name":"s1","svm":{"uuid":"svm"}}`), deleted: "s2"},
		"a namesake in another SVM":    {snapshots: three, groups: pages(`{"name":"s1","svm":{"uuid":"other"}}`), deleted: "s1 s2"},
		"a group that names no SVM":    {snapshots: three, groups: pages(`{"name":"s1"}`), deleted: "s2"},
		"a renamed member":             {snapshots: three, groups: pages(`{"name":"g","snapshot_volumes":[{"snapshot":{"uuid":"id-s1"}}]}`), deleted: "s2"},
		"a group snapshot made midway": {snapshots: three, groups: later(`{"name":"s1","svm":{"uuid":"svm"}}`), deleted: "s2"},

		"a release without groups":          {snapshots: three, version: "9.9.1", deleted: "s1 s2"},
		"groups fail on the first page":     {snapshots: three, groups: pages(""), fails: true},
		"groups fail on the second page":    {snapshots: three, groups: pages(`{"name":"g"}`, ""), fails: true},
		"groups fail after an empty page":   {snapshots: three, groups: pages(" ", ""), fails: true},
		"groups fail at the second reading": {snapshots: three, groups: later(""), fails: true},
		"groups are forbidden":              {snapshots: three, fault: snaptest.Fault{Op: "ListAllGroupSnapshots", Kind: snaptest.Refuse, Status: 403}, fails: true},
		"a proxy refuses all about groups": {
			snapshots: three, groups: pages(""), fault: snaptest.Fault{Op: "ListGroups", Kind: snaptest.GatewayErrorBefore, Status: 405, Times: -1}, fails: true,
		},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, Version: tc.version})
			srv.Handle("GET /storage/volumes/*/snapshots", tc.snapshots)
			if tc.groups != nil {
				srv.Handle("GET /application/consistency-groups/*/snapshots", tc.groups)
			}
			if tc.fault.Kind != "" {
				srv.Inject(tc.fault)
			}
			// Unlike the fake's own, this route refuses nothing, so only prune's guards protect a snapshot.
			var mu sync.Mutex
			var deleted []string
			srv.Handle("DELETE /storage/volumes/v/snapshots/{id}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				mu.Lock()
				defer mu.Unlock()
				deleted = append(deleted, strings.TrimPrefix(path.Base(r.URL.Path), "id-"))
				fmt.Fprint(w, "{}")
			}))

			var out strings.Builder
			code := (&cli.Console{Out: &out, Err: &out}).Run(t.Context(), func(ctx context.Context, c *cli.Console) error {
				return prune(ctx, c, fleet.Fleet{ONTAP: srv.Client()}, rule{prefix: "s", keep: 1}, true)
			})
			if slices.Sort(deleted); strings.Join(deleted, " ") != tc.deleted || (code == cli.ExitFailed) != tc.fails {
				t.Errorf("code %d, deleted %v, output:\n%s", code, deleted, out.String())
			}
		})
	}
}
