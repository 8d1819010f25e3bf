package ontap_test

import (
	"fmt"
	"io"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestOutcomesOfAList(t *testing.T) {
	const link = snapshots + "?start.uuid="
	for name, tc := range map[string]struct {
		steps  []Step
		want   []string
		phrase string // of the error
	}{
		"empty pages do not end it": {steps: []Step{page(link + "1"), page(link+"2", "a"), page(link + "3"), page("", "b")}, want: []string{"a", "b"}},
		"a count alone":             {steps: []Step{{Body: `{"num_records":0}`}}, want: []string{}},
		"a retry starts afresh":     {steps: []Step{{Body: `{"records":[{"name":"x"},{"na`}, {Err: io.EOF}, {Status: 504}, page("", "a")}, want: []string{"a"}},
		"a loop":                    {steps: []Step{page(link+"1", "a"), page(link+"1", "a")}, phrase: "does not advance"},
		"a link back to the start":  {steps: []Step{page(snapshots+"?max_records=1000&fields=*", "a")}, phrase: "does not advance"},
		"an empty object":           {steps: []Step{{Body: `{}`}}, phrase: "not a list"},
		"null":                      {steps: []Step{{Body: `null`}}, phrase: "not a list"},
		"HTML":                      {steps: []Step{{Body: `<html>`}}, phrase: "not what this operation returns"},
		"records as an object":      {steps: []Step{{Body: `{"records":{}}`}}, phrase: "in place of ["},
		"a null record":             {steps: []Step{{Body: `{"records":[null]}`}}, phrase: "record is null"},
		"a bad time":                {steps: []Step{{Body: `{"records":[{"create_time":"soon"}]}`}}, phrase: "not a time"},
		"records withheld":          {steps: []Step{{Body: `{"num_records":3}`}}, phrase: "holds none"},
		"a link without an address": {steps: []Step{{Body: `{"records":[],"_links":{"next":{}}}`}}, phrase: "outside the API"},
		"a link to a parent path":   {steps: []Step{page("/api/%2E%2E/x")}, phrase: "outside the API"},
		"a link to another volume":  {steps: []Step{page("/api/storage/volumes/W/snapshots?a=b", "a")}, phrase: "outside this list"},
		"absurd nesting":            {steps: []Step{{Body: `{"records":[{"x":` + strings.Repeat("[", 1<<20)}}, phrase: "max depth"},
		"a 500 is not retried":      {steps: []Step{{Status: 500}}, phrase: "HTTP 500"},
		"no body at all":            {steps: slices.Repeat([]Step{{}}, 4), phrase: "4 attempts"},
	} {
		Bubble(t, name, func(t *testing.T) {
			got, err := scripted(t, tc.steps...).Snapshots.List("V", nil).Collect(t.Context())
			if tc.phrase != "" {
				Ends(t, err, "none", tc.phrase)
				return
			}
			OK(t, err)
			Equal(t, append([]string{}, names(got)...), tc.want)
		})
	}
}

func TestLinksKeepTheirQueryAndLoseTheirHost(t *testing.T) {
	const query = "start.time=06%3A37&name=*a*|b"
	last := page("", "b")
	last.Check = func(r *http.Request) { Equal(t, r.URL.String(), "https://proxy.invalid/one"+snapshots+"?"+query) }
	cfg := scriptedConfig(t, page("https://elsewhere.invalid"+snapshots+"?"+query, "a"), last)
	cfg.Endpoint = "proxy.invalid/one"
	Equal(t, names(Must(Must(ontap.New(cfg)).Snapshots.List("V", nil).Collect(t.Context()))), []string{"a", "b"})
}

func TestCursor(t *testing.T) {
	// Users store cursors. This one must open in every release.
	const stored = "v1._sDZEtijHQkvc3RvcmFnZS92b2x1bWVzL1Yvc25hcHNob3RzP3N0YXJ0LnV1aWQ9Mg"
	params := &ontap.ListSnapshotsParams{Name: "a*", MaxRecords: 1}
	Equal(t, Must(scripted(t, page(snapshots+"?start.uuid=2", "a")).Snapshots.List("V", params).Page(t.Context(), "")).Next, stored)
	resumed := Step{Want: "GET " + snapshots + "?start.uuid=2&max_records=1", Body: page("", "b").Body}
	Equal(t, names(Must(scripted(t, resumed).Snapshots.List("V", params).Page(t.Context(), stored)).Items), []string{"b"})

	Ends(t, Err(scripted(t).Snapshots.List("W", params).Page(t.Context(), stored)), "Invalid", "another list")
	Ends(t, Err(scripted(t).Snapshots.List("V", nil).Page(t.Context(), stored)), "Invalid", "another list")
	const astray = "v1.eAiBU8JdFaQvc2VjdXJpdHkvYWNjb3VudHM_eD0x" // it holds /security/accounts?x=1
	Ends(t, Err(scripted(t).Snapshots.List("V", nil).Page(t.Context(), astray)), "Invalid", "outside this list")
}

func TestCursorTakesTheNewPageSize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		for i := range 10 {
			srv.AddSnapshot(vol, ontap.Snapshot{Name: fmt.Sprint("s", i)})
		}
		var sizes []int
		var cursor string
		for _, size := range []int{4, 1, 3} {
			p := Must(c.Snapshots.List(vol, &ontap.ListSnapshotsParams{MaxRecords: size}).Page(t.Context(), cursor))
			sizes, cursor = append(sizes, len(p.Items)), p.Next
		}
		Equal(t, sizes, []int{4, 1, 3})
	})
}

func TestRejectedDefaultFieldsGiveWayToTheStandardOnes(t *testing.T) {
	const groups = "/api/application/consistency-groups"
	standard := Step{Want: "GET " + groups + "?fields=*&max_records=1000", Body: page("", "a").Body}
	for _, code := range []string{"262197", "262249"} {
		Equal(t, len(Must(scripted(t, errorReply(400, code), standard).Groups.List(nil).Collect(t.Context()))), 1)
	}

	cursor := Must(scripted(t, page(groups+"?fields=new&start.uuid=a%3Ab")).Groups.List(nil).Page(t.Context(), "")).Next
	standard.Want = "GET " + groups + "?fields=*&start.uuid=a:b"
	Equal(t, len(Must(scripted(t, errorReply(400, "262197"), standard).Groups.List(nil).Page(t.Context(), cursor)).Items), 1)

	rejected := errorReply(400, "262197")
	Ends(t, Err(scripted(t, rejected, rejected).Groups.List(nil).Collect(t.Context())), "Invalid")
	Ends(t, Err(scripted(t, rejected).Groups.List(&ontap.ListGroupsParams{Fields: []string{"typo"}}).Collect(t.Context())), "Invalid")
	Ends(t, Err(scripted(t, errorReply(400, "262185")).Groups.List(nil).Collect(t.Context())), "Invalid")
}

func TestListOnTheFake(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, _, vol := fakeVolume(t, ontaptest.Options{MaxPageSize: 3})
		for i := range 10 {
			srv.AddSnapshot(vol, ontap.Snapshot{Name: fmt.Sprint("s", i)})
		}
		cfg := srv.Config()
		cfg.Options.MaxConcurrent = 1 // a loop body that calls the client must not deadlock
		c := Must(ontap.New(cfg))
		Equal(t, Must(c.Snapshots.Count(t.Context(), vol, nil)), 10)

		srv.Inject(snaptest.Fault{Kind: snaptest.EmptyPage, Skip: 1, Times: 2}, snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.StallBody})
		for s, err := range c.Snapshots.List(vol, nil).All(t.Context()) {
			OK(t, err)
			time.Sleep(time.Hour)
			OK(t, c.Snapshots.Delete(t.Context(), vol, s.UUID))
		}
		Equal(t, len(srv.Snapshots(vol)), 0)
	})
}

// allocated returns the bytes that f allocates, garbage included.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestASmallReplyCannotSwell(t *testing.T) {
	Long(t)
	c := scripted(t, Step{Body: `{"records":[` + strings.Repeat("{},", 2_000_000) + `{}]}`})
	if took := allocated(func() { Ends(t, Err(c.Snapshots.List("V", nil).Collect(t.Context())), "Limit") }); took > 256<<20 {
		t.Errorf("6 MB took %d MiB", took>>20)
	}
}

func TestLargePagesPassAtTheDefaultLimit(t *testing.T) {
	Long(t)
	const link = `"_links":{"self":{"href":"/api/storage/volumes/0353dc05-405f-11e9-acb6-005056bbc848/snapshots/402b6c73-73a0-4e89-a58a-75ee0ab3e8c0"}}`
	const full = `{"uuid":"402b6c73-73a0-4e89-a58a-75ee0ab3e8c0","name":"hourly.2026-01-02_0305","create_time":"2026-01-02T03:05:00-04:00",` +
		`"owners":["snapmirror"],"state":"valid","volume":{"name":"db",` + link + `},"svm":{"name":"svm1",` + link + `},` + link + `}`
	for pair, records := range map[string]int{full + "," + full: 10_000, `{"volume":{"name":"a"}},{"volume":{"name":"b"}}`: 248_000} {
		c := scripted(t, Step{Body: `{"records":[` + strings.Repeat(pair+",", records/2-1) + pair + `]}`})
		var all []ontap.Snapshot
		took := allocated(func() { all = Must(c.Snapshots.List("V", nil).Collect(t.Context())) })
		if len(all) != records || records > 10_000 && (took/248_000 >= 1024 && !Race || all[1000].Volume.Name+all[1001].Volume.Name != "ab") {
			t.Errorf("%d of %d records took %d bytes", len(all), records, took)
		}
	}

	cfg := scriptedConfig(t, page("", "a", "b", "c"))
	cfg.Options.MaxReplyBytes = 100
	Equal(t, len(Must(Must(ontap.New(cfg)).Snapshots.List("V", nil).Collect(t.Context()))), 3)
}

// The pages' buffers take turns, so the fourth page is read over the second.
func TestRecordsShareNothing(t *testing.T) {
	steps := []Step{page(snapshots+"?start=1", "a"), {Body: `{"records":[{"comment":"c","owners":["x"]},{"owners":["y"]}],"_links":{"next":{"href":"` + snapshots + `?start=2"}}}`}}
	var got []ontap.Snapshot
	for s, err := range scripted(t, append(steps, page(snapshots+"?start=3", "d"), page("", "e"))...).Snapshots.List("V", nil).All(t.Context()) {
		OK(t, err)
		got = append(got, s)
	}
	got[1].Owners = append(got[1].Owners, "added")
	Equal(t, got, []ontap.Snapshot{{Name: "a"}, {Comment: "c", Owners: []string{"x", "added"}}, {Owners: []string{"y"}}, {Name: "d"}, {Name: "e"}})
}

// fixedReply is a transport that answers every request with one body.
type fixedReply string

func (body fixedReply) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(string(body)))}, nil
}

func BenchmarkListPage(b *testing.B) {
	records := make([]string, 1000)
	for i := range records {
		records[i] = fmt.Sprintf(`{"uuid":"402b6c73-73a0-4e89-a58a-%012d","name":"hourly.%d","create_time":"2026-01-02T03:05:00Z","state":"valid",`+
			`"volume":{"uuid":"0353dc05-405f-11e9-acb6-005056bbc848","name":"db"},"svm":{"name":"svm1"}}`, i, i)
	}
	transport := fixedReply(`{"records":[` + strings.Join(records, ",") + `]}`)
	c := Must(ontap.New(ontap.Config{Endpoint: "ontap.invalid", Username: "u", Password: "p", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: transport}}}))
	for name, list := range map[string]func() error{
		"snapshots": func() error { return Err(c.Snapshots.List("V", nil).Collect(b.Context())) },
		"sorted": func() error {
			return Err(c.Snapshots.List("V", &ontap.ListSnapshotsParams{OrderBy: []string{"name"}}).Collect(b.Context()))
		},
		"volumes": func() error { return Err(c.Volumes.List(nil).Collect(b.Context())) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := list(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
