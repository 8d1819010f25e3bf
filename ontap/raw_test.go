package ontap_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

type lun struct {
	Name  string
	Space struct {
		Size int64 `json:"size"`
	} `json:"space"`
}

func TestDo(t *testing.T) {
	type body struct {
		Comment string `json:"comment,omitempty"`
		Size    int    `json:"size,omitempty"`
	}
	patch := snapsdk.Request{Method: "PATCH", Path: "/storage/luns/{uuid}", IDs: []string{"a b"}, Query: url.Values{"x": {"1&2"}}, Body: body{Comment: "c"}}
	const patched = `PATCH /api/storage/luns/a%20b?return_timeout=5&x=1&2 {"comment":"c"}`
	get, one := snapsdk.Request{Path: "/storage/luns/L"}, Step{Want: "GET /api/storage/luns/L", Body: `{"name":"n"}`}
	for name, tc := range map[string]struct {
		request snapsdk.Request
		steps   []Step
		kinds   string
		name    string
	}{
		"a read":                   {get, []Step{one}, "nil", "n"},
		"a read is retried":        {get, []Step{{Status: 503}, {Body: `{"name":"x`}, one}, "nil", "n"},
		"a read that does not fit": {get, []Step{{Body: `[]`}}, "none", ""},
		"a missing record":         {get, []Step{errorReply(404, "4")}, "NotFound", ""},
		"a write":                  {patch, []Step{{Want: patched, Body: `{"name":"n","message":"done"}`}}, "nil", "n"},
		"an empty reply":           {patch, []Step{{}}, "nil", ""},
		"a job":                    {patch, []Step{accepted, jobEnds("J", `"running"`), jobEnds("J", `"failure"`)}, "Failed", ""},
		"jobs beside a 200":        {patch, []Step{{Body: `{"jobs":[{"uuid":"J"}]}`}, jobEnds("J", `"failure"`)}, "Failed", ""},
		"an empty read":            {get, []Step{{}, {}, {}, {}}, "none", ""},
		"no job":                   {patch, []Step{{Status: 202}}, "Unknown", ""},
		"a gateway":                {patch, []Step{{Status: 503}}, "Unknown", ""},
		"done, but no fit":         {patch, []Step{{Body: `{"name":{}}`}}, "Unknown", ""},
		"a part done":              {patch, []Step{{Body: `{"_links":{"next":{"href":"/api/x"}}}`}}, "Unknown", ""},
		"a singleton":              {snapsdk.Request{Method: "patch", Path: "/cluster", Body: json.RawMessage(`{"a": 1}`)}, []Step{{Want: `PATCH /api/cluster {"a":1}`}}, "nil", ""},
		"a nil body":               {snapsdk.Request{Method: "POST", Path: "/x", Body: (*body)(nil)}, []Step{{Want: `POST /api/x?return_timeout=5`}}, "nil", ""},
		"an escaped slash":         {snapsdk.Request{Path: "/files/a%2Fb"}, []Step{{Want: `GET /api/files/a%2Fb`, Body: `{}`}}, "nil", ""},
		"the command line":         {snapsdk.Request{Method: "PATCH", Path: "/private/cli/volume", Query: url.Values{"volume": {"db"}}}, []Step{{}}, "nil", ""},
	} {
		Bubble(t, name, func(t *testing.T) {
			var out lun
			Ends(t, scripted(t, tc.steps...).Do(t.Context(), tc.request, &out), tc.kinds)
			Equal(t, out.Name, tc.name)
		})
	}
}

func TestBeginDo(t *testing.T) {
	patch := snapsdk.Request{Method: "PATCH", Path: "/storage/luns/{uuid}", IDs: []string{"L"}}
	queued, done := jobs.Job{UUID: "J", State: jobs.StateQueued}, jobs.Job{State: jobs.StateSuccess}
	for name, tc := range map[string]struct {
		request snapsdk.Request
		steps   []Step
		kinds   string
		job     jobs.Job
		name    string
	}{
		"a job":             {patch, []Step{{Want: "PATCH /api/storage/luns/L", Status: 202, Body: `{"name":"n","job":{"uuid":"J"}}`}}, "nil", queued, "n"},
		"finished at once":  {patch, []Step{{Body: `{}`}}, "nil", done, ""},
		"a read":            {snapsdk.Request{Path: "/storage/luns/L"}, []Step{{Body: `{"name":"n"}`}}, "nil", done, "n"},
		"a failed read":     {snapsdk.Request{Path: "/storage/luns/L"}, []Step{errorReply(404, "4")}, "NotFound", jobs.Job{}, ""},
		"an error reply":    {patch, []Step{errorReply(403, "6")}, "Forbidden", jobs.Job{}, ""},
		"no job":            {patch, []Step{{Status: 202}}, "Unknown", jobs.Job{}, ""},
		"a job, but no fit": {patch, []Step{{Status: 202, Body: `{"name":{},"job":{"uuid":"J"}}`}}, "Unknown", queued, ""},
		"a filter":          {snapsdk.Request{Method: "DELETE", Path: "/storage/luns", Query: url.Values{"name": {"a"}}}, nil, "Invalid", jobs.Job{}, ""},
	} {
		Bubble(t, name, func(t *testing.T) {
			var out lun
			job, err := scripted(t, tc.steps...).BeginDo(t.Context(), tc.request, &out)
			Ends(t, err, tc.kinds)
			Equal(t, []any{job, out.Name}, []any{tc.job, tc.name})
		})
	}
}

// Files, privileges and symbolic links have a path for an id, in one escaped segment.
func TestDoTakesAPathAsAnID(t *testing.T) {
	for _, target := range []string{
		"GET /storage/volumes/{uuid}/files/%2E",
		"GET /storage/volumes/{uuid}/files/%2F",
		"GET /storage/snaplock/file/{uuid}/%2Ff.txt",
		"DELETE /security/roles/{uuid}/backup/privileges/%2Fapi%2Fcluster?return_timeout=5",
		"PATCH /protocols/cifs/unix-symlink-mapping/{uuid}/%2Fmnt%2F?return_timeout=5",
		"DELETE /storage/volumes/{uuid}/files/dir%2Fsub?recurse=true&return_timeout=5",
	} {
		method, address, _ := strings.Cut(target, " ")
		path, query, _ := strings.Cut(address, "?")
		c := scripted(t, Step{Want: method + " /api" + strings.Replace(address, "{uuid}", "V", 1), Body: `{}`})
		if err := c.Do(t.Context(), snapsdk.Request{Method: method, Path: path, IDs: []string{"V"}, Query: Must(url.ParseQuery(query))}, nil); err != nil {
			t.Errorf("%s: %v", target, err)
		}
	}
	for _, id := range []string{"%2E", "%2F", "%2F%2E%2F", "%20", "%252F", "%2F..", "a%2F..%2F"} {
		Ends(t, scripted(t).Do(t.Context(), snapsdk.Request{Method: "DELETE", Path: "/storage/volumes/V/snapshots/" + id}, nil), "Invalid", "path")
	}

	const root = "/storage/volumes/V/files/%2Fdir"
	c := scripted(t, Step{Body: `{"records":[{"name":"a"}],"_links":{"next":{"href":"/api` + root + `?start=b"}}}`}, Step{Want: "GET /api" + root + "?start=b", Body: `{"records":[{"name":"b"}]}`})
	Equal(t, len(Must(ontap.List[lun](c, root, nil).Collect(t.Context()))), 2)
}

func TestDoKeepsTheNamesOfParametersText(t *testing.T) {
	query := url.Values{"a&force=true&b": {"1"}, "c d#": {"2"}}
	c := scripted(t, Step{Body: `{}`, Check: func(r *http.Request) { Equal(t, r.URL.Query(), query) }})
	OK(t, c.Do(t.Context(), snapsdk.Request{Path: "/x", Query: query}, nil))
}

func TestDoFillsAnyType(t *testing.T) {
	const body = `{"name":"n","size":"4KB","snaplock":{"time_until_expiry":"PT1H"}}`
	var model ontap.Snapshot
	var raw json.RawMessage
	var loose map[string]any
	for _, out := range []any{&model, &raw, &loose} {
		OK(t, scripted(t, Step{Body: body}).Do(t.Context(), snapsdk.Request{Path: "/x"}, out))
	}
	Equal(t, fmt.Sprint(model.Size, " ", model.Snaplock.TimeUntilExpiry, " ", string(raw), " ", loose["size"]), "4096 1h0m0s "+body+" 4KB")
}

func TestDoRefusesBeforeSending(t *testing.T) {
	c := scripted(t)
	for _, path := range []string{
		"", "/", "storage/luns", "https://u:secret@elsewhere.invalid/api", "//elsewhere.invalid/x", "/api/storage/luns", "/../x", "/a/%2e%2E/x", "/a/%252e%252e/x",
		"/a/..%2Fx", `/a\..\x`, "/a/..%5Cx", "/a/..;/x", "/a//b", "/a/", "/a?b=c", "/a#b", "/a b", "/a%0Ab", "/a%", "/a/{uuid}", "/a/x{uuid}",
	} {
		Ends(t, c.Do(t.Context(), snapsdk.Request{Path: path}, nil), "Invalid", "path")
		Ends(t, Err(ontap.List[lun](c, path, nil).Collect(t.Context())), "Invalid", "path")
	}
	for _, id := range []string{"", ".", "..", "*", "a/b", "a|b", "!a"} {
		Ends(t, c.Do(t.Context(), snapsdk.Request{Method: "DELETE", Path: "/luns/{uuid}", IDs: []string{id}}, nil), "Invalid", "uuid")
	}
	for phrase, request := range map[string]snapsdk.Request{
		"many resources": {Method: "DELETE", Path: "/volumes/*/snapshots/S"},
		`"name" could`:   {Method: "DELETE", Path: "/volumes/{uuid}/snapshots", IDs: []string{"V"}, Query: url.Values{"name": {"a"}}},
		`"uuid" could`:   {Method: "DELETE", Path: "/volumes%2F", Query: url.Values{"uuid": {"a"}}},
		`"volume" could`: {Method: "PATCH", Path: "/private/cli/volume", Query: url.Values{"volume": {"db*"}}},
		"2 IDs":          {Path: "/luns/{uuid}", IDs: []string{"a", "b"}},
		"method":         {Method: "TRACE", Path: "/luns"},
		"no body":        {Path: "/luns", Body: lun{}},
		"Base64":         {Method: "POST", Path: "/luns", Body: []byte("{}")},
		"unsupported":    {Method: "POST", Path: "/luns", Body: func() {}},
		"microversions":  {Path: "/luns", Microversion: 45},
		"cannot be sent": {Path: "/luns", Query: url.Values{"name": {"a", string(ontap.AnyOf[string]())}}},
	} {
		Ends(t, c.Do(t.Context(), request, nil), "Invalid", phrase)
	}
	Ends(t, c.Do(t.Context(), snapsdk.Request{Method: "POST", Path: "/luns"}, lun{}), "Invalid", "pointer")
}

func TestListOfAnyType(t *testing.T) {
	pages := []Step{
		{Want: "GET /api/storage/luns?fields=*&max_records=1000&name=a*", Body: `{"records":[{"name":"a1","space":{"size":1}}],"_links":{"next":{"href":"/api/storage/luns?start=2"}}}`},
		{Want: "GET /api/storage/luns?start=2", Body: `{"records":[{"name":"a2"}],"_links":{"next":{"href":"/api/storage/luns?start=3"}}}`},
		{Body: `{"records":[{"name":"a3"}]}`},
	}
	query := url.Values{"name": {"a*"}}
	luns := Must(ontap.List[lun](scripted(t, pages...), "/storage/luns", query).Collect(t.Context()))
	Equal(t, fmt.Sprint(luns), "[{a1 {1}} {a2 {0}} {a3 {0}}]")
	var kept []json.RawMessage
	for record, err := range ontap.List[json.RawMessage](scripted(t, pages...), "/storage/luns", query).All(t.Context()) {
		OK(t, err)
		kept = append(kept, record)
	}
	Equal(t, fmt.Sprintf("%s", kept), `[{"name":"a1","space":{"size":1}} {"name":"a2"} {"name":"a3"}]`)
	Equal(t, query, url.Values{"name": {"a*"}})
	Must(ontap.List[lun](scripted(t, Step{Want: "GET /api/private/cli/lun?max_records=1000", Body: `{"records":[]}`}), "/private/cli/lun", nil).Collect(t.Context()))
}

func ExampleClient_Do() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	srv.Handle("PATCH /storage/luns/{uuid}", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		fmt.Println("changing", r.PathValue("uuid"))
	}))

	type lunUpdate struct {
		Comment string `json:"comment"`
	}
	fmt.Println(srv.Client().Do(context.Background(), snapsdk.Request{
		Method: "PATCH", Path: "/storage/luns/{uuid}", IDs: []string{"lun1"}, Body: lunUpdate{Comment: "backed up"},
	}, nil))
	// Output:
	// changing lun1
	// <nil>
}

func ExampleList() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	srv.Handle("GET /storage/luns", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"records": [{"name": "/vol/db/lun1", "os_type": "linux"}]}`)
	}))

	type LUN struct {
		Name   string `json:"name"`
		OSType string `json:"os_type"`
	}
	for lun, err := range ontap.List[LUN](srv.Client(), "/storage/luns", url.Values{"fields": {"name,os_type"}}).All(context.Background()) {
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(lun.Name, lun.OSType)
	}
	// Output: /vol/db/lun1 linux
}

func TestListOfACallersTypeFollowsEncodingJSON(t *testing.T) {
	type lun struct {
		Name  string
		Space struct{ Size int64 }
	}
	for _, query := range []url.Values{nil, {"order_by": {"name"}}} {
		c := scripted(t, Step{Body: `{"records":[{"name":"a","uuid":"u","volume":"v","space":{"size":"4KB"}}]}`})
		Equal(t, fmt.Sprint(Must(ontap.List[lun](c, "/storage/luns", query).Collect(t.Context()))), "[{a {4096}}]")
	}
}
