package evs_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

// page answers the given query with snapshots whose ids are also their names.
func page(query string, linked bool, ids ...string) Step {
	body := `{"snapshots":[` + strings.Join(Each(ids, func(id string) string { return fmt.Sprintf(`{"id":%q,"name":%q}`, id, id) }), ",") + `]`
	if linked {
		body += `,"snapshots_links":[{"rel":"next","href":"https://elsewhere.invalid/v2?offset=9"}]`
	}
	return Step{Want: "GET /v3/P/snapshots?" + query, Body: body + "}"}
}

func TestOutcomesOfAList(t *testing.T) {
	const first, second = "limit=2&offset=1", "limit=2&marker=b"
	for name, tc := range map[string]struct {
		steps  []Step
		want   string
		phrase string // of the error
	}{
		"a full page without a link":  {steps: []Step{page(first, false, "a", "b"), page(second, false, "c")}, want: "a b c"},
		"a short page with a link":    {steps: []Step{page(first, true, "b"), page(second, false, "c")}, want: "b c"},
		"an empty last page":          {steps: []Step{page(first, true, "a", "b"), page(second, false)}, want: "a b"},
		"an empty page with a link":   {steps: slices.Repeat([]Step{page(first, true)}, 4), phrase: "does not advance"},
		"a marker that is ignored":    {steps: []Step{page(first, true, "a", "b"), page(second, true, "a", "b")}, phrase: "does not advance"},
		"not a list":                  {steps: []Step{{Body: `{"snapshots":null}`}}, phrase: "not a list"},
		"a record without an id":      {steps: []Step{page(first, false, "")}, phrase: "no id"},
		"a lost marker without times": {steps: []Step{page(first, true, "a", "b"), gone, page("limit=4", false, "z", "c")}, phrase: "list again"},
		"a marker that is always lost": {steps: []Step{
			page(first, true, "a", "b"), gone, page("limit=4", true, "a", "b"), gone, page("limit=16", true, "a", "b"),
		}, phrase: "does not advance"},
	} {
		Bubble(t, name, func(t *testing.T) {
			got, err := scripted(t, tc.steps...).Snapshots.List(&evs.ListSnapshotsParams{Limit: 2, Offset: 1}).Collect(t.Context())
			if tc.phrase != "" {
				Ends(t, err, "none", tc.phrase)
				return
			}
			OK(t, err)
			Equal(t, strings.Join(names(got), " "), tc.want)
		})
	}
}

func TestFuzzyFilterIsNeverDroppedSilently(t *testing.T) {
	for _, tc := range []struct{ version, name, kinds string }{
		{"volume 3.34", "prod-keep", "Unsupported"}, {"volume 3.34", "Ďxb", "nil"}, {"volume 3.0", "my-db", "Unsupported"}, {"", "my-DxB", "nil"}, {"", "web", "Unsupported"},
	} {
		step := page("limit=1000&name~=d_b", false, tc.name)
		step.Header = http.Header{"OpenStack-API-Version": {tc.version}}
		Ends(t, Err(scripted(t, step).Snapshots.List(&evs.ListSnapshotsParams{NameLike: "d_b"}).Collect(t.Context())), tc.kinds)
	}
}

func TestCountReadsTheListWhereItMust(t *testing.T) {
	const counting = "limit=1&with_count=true"
	all := page("limit=1000", false, "a", "b", "c")
	for name, steps := range map[string][]Step{
		"a total":             {{Body: `{"snapshots":[{"id":"a"}],"count":3}`}},
		"a count of the page": {{Body: `{"snapshots":[{"id":"a"}],"count":1}`}, all},
		"no count":            {page(counting, false, "a"), all},
		"an old service":      {{Status: 406}, all},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, Must(scripted(t, steps...).Snapshots.Count(t.Context(), nil)), 3) })
	}
	Equal(t, Must(scripted(t, page("limit=1000&name=a", false, "a")).Snapshots.Count(t.Context(), &evs.ListSnapshotsParams{Name: "a"})), 1)
}

func TestListSurvivesDeletions(t *testing.T) {
	for name, params := range map[string]evs.ListSnapshotsParams{
		"newest first": {Limit: 3}, "oldest first": {Limit: 1, SortDir: evs.SortDirAsc}, "by name": {Limit: 4, SortKey: "name"},
		"in an unknown order": {Limit: 3, SortKey: "status"}, "one by one in it": {Limit: 1, SortKey: "status"},
		"by id": {Limit: 2, SortKey: "id"}, "from an offset": {Limit: 3, Offset: 5},
	} {
		for _, every := range []int{1, 2} {
			Bubble(t, fmt.Sprint(name, every), func(t *testing.T) {
				srv, c, disk := fakeDisk(t, evstest.Options{}, 12)
				for _, name := range []string{"Tie", "tie", "TIE", "tie"} {
					srv.AddSnapshot(disk, evs.Snapshot{Name: name, CreatedAt: time.Now().Add(-time.Hour)})
				}
				want := Must(c.Snapshots.List(&params).Collect(t.Context()))

				// By pages, so that no read-ahead wins the race with the deletion.
				var got []evs.Snapshot
				for cursor := ""; len(got) == 0 || cursor != ""; {
					p := Must(srv.Client().Snapshots.List(&params).Page(t.Context(), cursor))
					for i, s := range slices.Backward(p.Items) {
						if (len(p.Items)-1-i)%every == 0 {
							srv.RemoveSnapshot(s.ID)
						}
					}
					got, cursor = append(got, p.Items...), p.Next
				}
				Equal(t, got, want)
			})
		}
	}
	Bubble(t, "a rescan of several pages", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 2100)
		list := c.Snapshots.List(&evs.ListSnapshotsParams{Offset: 1050})
		first := Must(list.Page(t.Context(), ""))
		srv.RemoveSnapshot(first.Items[999].ID)
		last := Must(list.Page(t.Context(), first.Next))
		Equal(t, fmt.Sprint(len(last.Items), last.Items[0].Name, last.Next), "50s50")
	})
}

func TestListThatJumpsBackFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 5)
		srv.Inject(snaptest.Fault{Kind: snaptest.LoopLink, Skip: 3})
		Ends(t, Err(c.Snapshots.List(&evs.ListSnapshotsParams{Limit: 1}).Collect(t.Context())), "none", "does not advance")
	})
}

func TestDeletingUnderAnotherCollation(t *testing.T) {
	want := strings.Fields("dba dbz db_1 db_2 db_3 web")
	for name, walk := range walkers {
		c := newCatalog(0)
		c.collate = mySQL
		for _, name := range want {
			c.add(evs.Snapshot{ID: name, Name: name, CreatedAt: newYear})
		}
		got, err := walked(t, walk, c, evs.ListSnapshotsParams{Limit: 2, SortKey: "name", SortDir: "asc"}, func(s evs.Snapshot) { c.remove(s.ID) })
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestRenamesDuringAListByName(t *testing.T) {
	for name, tc := range map[string]struct{ renamed, want string }{
		"the page's last moves ahead":    {"4=z", "0 1 2 3 4 5 6 7 8 9 10 11"},
		"the page's last moves back":     {"4=a", "0 1 2 3 4 5 6 7 8 9 10 11"},
		"the one before it moves ahead":  {"3=daily.08x", "0 1 2 3 4 5 6 7 8 9 10 11"},
		"both move ahead, side by side":  {"3=daily.08x 4=daily.08y", "0 1 2 3 4 5 6 7 8 9 10 11"},
		"one to come slips behind":       {"7=a", "0 1 2 3 4 5 6 8 9 10 11 7"},
		"the newest of all slips behind": {"11=a", "0 1 2 3 4 5 6 7 8 9 10 11"},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCatalog(0)
			for i := range 12 {
				c.add(evs.Snapshot{ID: fmt.Sprint(i), Name: fmt.Sprintf("daily.%02d", i), CreatedAt: newYear.AddDate(0, 0, i)})
			}
			got, err := walked(t, byPage, c, evs.ListSnapshotsParams{Limit: 5, SortKey: "name", SortDir: "asc"}, func(s evs.Snapshot) {
				if s.ID != "4" {
					return
				}
				for pair := range strings.FieldsSeq(tc.renamed) {
					id, name, _ := strings.Cut(pair, "=")
					c.change(id, func(s *evs.Snapshot) { s.Name = name })
				}
				c.add(evs.Snapshot{ID: "new", Name: "b", CreatedAt: newYear.AddDate(1, 0, 0)}) // it must not come last, out of order
			})
			OK(t, err)
			Equal(t, strings.Join(slices.DeleteFunc(got, func(id string) bool { return id == "new" && got[len(got)-1] != id }), " "), tc.want)
		})
	}
}

// TestEachLastingRecordComesOnce changes lists at random, between any two requests.
func TestEachLastingRecordComesOnce(t *testing.T) {
	Long(t)
	const rounds = 1500
	failed := 0
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // It must repeat.
		pick := func(from ...string) string { return from[random.IntN(len(from))] }
		name := func() string { return pick("a", "A", "_", "z") + pick("", "b", "B", "_1") }
		c, n, instants, timeless := newCatalog(0), random.IntN(30), 1+random.IntN(40), random.IntN(3) == 0
		c.collate = []func(a, b string) int{strings.Compare, mySQL, func(a, b string) int { return mySQL(b, a) }}[seed%3]
		for i := range n {
			s := evs.Snapshot{ID: fmt.Sprint(i), Name: name(), Status: "available", CreatedAt: newYear.AddDate(0, 0, random.IntN(instants))}
			if timeless && random.IntN(3) == 0 {
				s.CreatedAt = time.Time{}
			}
			c.add(s)
		}
		params := evs.ListSnapshotsParams{SortKey: pick("", "", "name", "status", "id"), SortDir: evs.SortDir(pick("", "asc"))}
		before := Must(walked(t, byAll, c, params, nil))
		params.Limit, params.Offset = 1+random.IntN(6), min(n, max(0, random.IntN(12)-7))
		if params.Offset > 0 && seed%4 == 0 {
			params.Marker = before[0]
		}
		owed := Must(walked(t, byAll, c, params, nil))

		// The start of a list that skips is fixed only once the first page has been yielded.
		var begun atomic.Bool
		c.between = func() {
			for range random.IntN(4) {
				id, status, name := fmt.Sprint(random.IntN(n+1)), evs.SnapshotStatus(pick("error", "available", "")), name()
				switch {
				case !begun.Load():
				case status == "":
					c.remove(id)
				default:
					c.change(id, func(s *evs.Snapshot) { s.Name, s.Status = name, status })
				}
			}
		}
		got, err := walked(t, []walker{byAll, byPage}[seed%2], c, params, func(s evs.Snapshot) {
			if begun.Store(true); seed%5 < 2 {
				c.remove(s.ID)
			}
		})
		for i, id := range got {
			if !slices.Contains(owed, id) || slices.Contains(got[:i], id) {
				t.Fatalf("seed %d, %+v: %s is surplus in %v", seed, params, id, got)
			}
		}
		if err != nil {
			// Only a skipped record that ties with the yielded ones, or has no time, can be in doubt.
			if failed++; params.Offset == 0 || params.SortKey != "" {
				t.Fatalf("seed %d, %+v: %v", seed, params, err)
			}
			continue
		}
		for _, id := range owed {
			if c.byID[id] != nil && !slices.Contains(got, id) {
				t.Fatalf("seed %d, %+v: %v lacks %s", seed, params, got, id)
			}
		}
	}
	if failed > rounds/20 {
		t.Errorf("%d walks failed", failed)
	}
}

func TestDeletingDuringAllAtAnyLength(t *testing.T) {
	Long(t)
	for _, key := range []string{"", "name", "status", "id"} {
		c, params := newCatalog(6000), evs.ListSnapshotsParams{SortKey: key, Offset: 3, Limit: 500}
		want := Must(walked(t, byAll, c, params, nil))
		Equal(t, len(want), 5997)
		c.between = runtime.Gosched // so that deletions overtake the read-ahead
		Equal(t, Must(walked(t, byAll, c, params, func(s evs.Snapshot) { c.remove(s.ID) })), want)
	}
}

func TestPagingWithDeletionsIsLinear(t *testing.T) {
	Long(t)
	const pages = 200
	for name, doomed := range map[string]func(i int) bool{
		"every other":      func(i int) bool { return i%2 == 1 },
		"every other page": func(i int) bool { return i/50%2 == 1 },
		"the second half":  func(i int) bool { return i >= 50*pages/2 },
		"all":              func(int) bool { return true },
		"each page's last": func(i int) bool { return i%50 == 49 },
	} {
		c, i := newCatalog(50*pages), 0
		err := byPage(t, c, evs.ListSnapshotsParams{Limit: 50}, func(s evs.Snapshot) {
			if Equal(t, s.ID, fmt.Sprint(i)); doomed(i) {
				c.remove(s.ID)
			}
			i++
		})
		if err != nil || i != 50*pages || c.requests > 2*pages+2 {
			t.Errorf("%s: %d records in %d requests: %v", name, i, c.requests, err)
		}
	}
}

func TestDefaultOrderKeepsLittle(t *testing.T) {
	list := newCatalog(5000).client("P").Snapshots.List(&evs.ListSnapshotsParams{Limit: 10})
	for p := Must(list.Page(t.Context(), "")); p.Next != ""; p = Must(list.Page(t.Context(), p.Next)) {
		if len(p.Next) > 600 {
			t.Fatalf("a cursor has %d bytes", len(p.Next))
		}
	}
}

func TestCursorOfALongSortedList(t *testing.T) {
	Long(t)
	const n = 7000
	for name, tc := range map[string]struct {
		key   string
		visit func(c *catalog, s evs.Snapshot)
	}{
		"unchanged": {key: "name", visit: func(*catalog, evs.Snapshot) {}},
		"a record slips behind": {key: "name", visit: func(c *catalog, s evs.Snapshot) {
			if s.ID == "2" {
				c.change("0", func(s *evs.Snapshot) { s.Name = "z" })
			}
		}},
		"each deleted": {key: "name", visit: func(c *catalog, s evs.Snapshot) { c.remove(s.ID) }},
		"half deleted": {key: "id", visit: func(c *catalog, s evs.Snapshot) {
			if s.CreatedAt.Minute()%2 == 0 {
				c.remove(s.ID)
			}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCatalog(n)
			got, err := walked(t, byPage, c, evs.ListSnapshotsParams{SortKey: tc.key, Limit: 500}, func(s evs.Snapshot) { tc.visit(c, s) })
			OK(t, err)
			Equal(t, []int{len(got), len(slices.Compact(slices.Sorted(slices.Values(got))))}, []int{n, n})
		})
	}
}

func TestListThatIsNotInOrderOfCreation(t *testing.T) {
	dated := func(ids string) Step { // the later the letter, the older
		return Step{Body: `{"snapshots":[` + strings.Join(Each(strings.Fields(ids), func(id string) string {
			return fmt.Sprintf(`{"id":%q,"name":%q,"created_at":%q}`, id, id, newYear.AddDate(0, 0, -int(id[0])).Format(time.RFC3339))
		}), ",") + `]}`}
	}
	for want, steps := range map[string][]Step{
		"y x a":     {dated("y x"), gone, dated("y a")},
		"c d f e a": {dated("c d"), dated("f e"), dated("a")},
		"":          {dated("c d"), gone, dated("c a e")},
	} {
		got, err := scripted(t, steps...).Snapshots.List(&evs.ListSnapshotsParams{Limit: 2}).Collect(t.Context())
		if strings.Join(names(got), " ") != want || (err != nil) != (want == "") {
			t.Errorf("%v, %v; want %s", names(got), err, want)
		}
	}
}

func TestCursorOfAnotherProject(t *testing.T) {
	c, params := newCatalog(3), &evs.ListSnapshotsParams{Limit: 2}
	cursor := Must(c.client("P").Snapshots.List(params).Page(t.Context(), "")).Next
	Ends(t, Err(c.client("Q").Snapshots.List(params).Page(t.Context(), cursor)), "Invalid", "same project")
	Equal(t, c.requests, 1)

	// A client that signs in learns its project only then.
	synctest.Test(t, func(t *testing.T) {
		srv, first, _ := fakeDisk(t, evstest.Options{}, 3)
		Ends(t, Err(srv.Client().Snapshots.List(params).Page(t.Context(), cursor)), "Invalid", "same project")
		own := Must(first.Snapshots.List(params).Page(t.Context(), "")).Next
		Equal(t, names(Must(srv.Client().Snapshots.List(params).Page(t.Context(), own)).Items), []string{"s1"})
	})
}

// Users store cursors. These must open in every release.
func TestStoredCursors(t *testing.T) {
	const stored = "v1.MkA8wdGYw_57Imxhc3QiOnsiaWQiOiJhIiwiY3JlYXRlZF9hdCI6IjIwMjYtMDEtMDJUMDM6MDQ6MDUuMDAwMDA2WiIsIm5hbWUiOiJuIn19"
	resumed := Must(scripted(t, page("limit=5&marker=a", false, "b")).Snapshots.List(&evs.ListSnapshotsParams{Limit: 5, Offset: 2}).Page(t.Context(), stored))
	Equal(t, names(resumed.Items), []string{"b"})
	Ends(t, Err(scripted(t).Volumes.List(&evs.ListVolumesParams{Offset: 2}).Page(t.Context(), stored)), "Invalid", "another list")

	// This one remembers "a" and "b" of a list in an unknown order.
	const remembering = "v1.zIuQRuCKOxd7Imxhc3QiOnsiaWQiOiJiIiwibmFtZSI6ImIifSwicmVmdXRlZCI6MTUsInRlc3RlZCI6dHJ1ZSwic2VlbiI6InlwZUJFc29idmNvK0krZ1dBRGxaU2c9PSJ9"
	resumed = Must(scripted(t, gone, page("limit=1000", false, "a", "c")).Snapshots.List(nil).Page(t.Context(), remembering))
	Equal(t, names(resumed.Items), []string{"c"})

	// Each of these follows the first two records of a catalog.
	for _, tc := range []struct {
		key, dir, cursor string
		outlivesMarker   bool
	}{
		{"", "", "v1.SpDNAdtgasB7Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInRlc3RlZCI6dHJ1ZX0", true},
		{"name", "asc", "v1.loLet9lZWSd7Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInRlc3RlZCI6dHJ1ZX0", false},
		{"status", "", "v1.c-s0PCAfG-97Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInJlZnV0ZWQiOjE1LCJ0ZXN0ZWQiOnRydWUsInNlZW4iOiJYK3pyWnYvSWJ6aHJockp6L3pUODRRPT0ifQ", true},
		{"id", "asc", "v1.db_P4B-owjt7Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInRlc3RlZCI6dHJ1ZX0", false},
		{"", "", "v2.xYJ_-usvIoF7InRyYWlsIjpbeyJpZCI6IjEiLCJkZXB0aCI6MX1dLCJhdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwiZm9yZ290Ijp0cnVlfQprhrJz_zT84Q", true},
		{"name", "asc", "v2.Z5DHru1LWs97InRyYWlsIjpbeyJpZCI6IjAiLCJzdGF0ZSI6Mzk1ODAyOTczODA5NjIxODI1LCJkZXB0aCI6MX1dLCJrZWVwcyI6dHJ1ZSwibmV3ZXN0IjoiMjAyNi0wMS0wMVQwMDowMDowMFoifQpf7Otm_8hvOGuGsnP_NPzh", true},
	} {
		c := newCatalog(4)
		list := c.client("P").Snapshots.List(&evs.ListSnapshotsParams{SortKey: tc.key, SortDir: evs.SortDir(tc.dir)})
		Equal(t, names(Must(list.Page(t.Context(), tc.cursor)).Items), []string{"n2", "n3"})
		if c.remove("1"); tc.outlivesMarker {
			Equal(t, names(Must(list.Page(t.Context(), tc.cursor)).Items), []string{"n2", "n3"})
		} else {
			Ends(t, Err(list.Page(t.Context(), tc.cursor)), "none", "list again")
		}
	}
}

// A batch of snapshots shares a second, and becomes available while it is listed.
func TestOffsetWhileTiedRecordsChangeStatus(t *testing.T) {
	for _, key := range []string{"", "created_at", "id", "name"} {
		Bubble(t, key, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{Flavor: evstest.Cinder, WholeSeconds: true, WorkDuration: time.Minute}, 0)
			for i := range 6 {
				Must(c.Snapshots.BeginCreate(t.Context(), evs.SnapshotCreate{VolumeID: disk, Name: fmt.Sprint("s", i)}))
			}
			want := names(Must(c.Snapshots.List(&evs.ListSnapshotsParams{SortKey: key}).Collect(t.Context())))[1:]
			srv.Wrap("GET /snapshots", func(next http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					next.ServeHTTP(w, r)
					srv.Advance(time.Minute)
				})
			})
			got, err := c.Snapshots.List(&evs.ListSnapshotsParams{SortKey: key, Offset: 1, Limit: 2}).Collect(t.Context())
			OK(t, err)
			Equal(t, names(got), want)
			Equal(t, [2]evs.SnapshotStatus{got[0].Status, got[4].Status}, [2]evs.SnapshotStatus{"creating", "available"})
		})
	}
}

// MariaDB compares names without regard to case, accents or trailing spaces.
func TestNameFilterIsExact(t *testing.T) {
	c := newCatalog(0) // it ignores the filter
	for i, name := range []string{"DB", "dB", "db ", "db", "ďb", "db"} {
		c.add(evs.Snapshot{ID: fmt.Sprint(i), Name: name, CreatedAt: newYear})
	}
	for _, offset := range []int{0, 1} {
		params := evs.ListSnapshotsParams{Name: "db", Limit: 2, Offset: offset}
		for _, walk := range walkers {
			Equal(t, Must(walked(t, walk, c, params, nil)), []string{"3", "5"})
		}
		Equal(t, Must(c.client("P").Snapshots.Count(t.Context(), &params)), 2)
	}
	disks := scripted(t, Step{Body: `{"volumes":[{"id":"1","name":"DB"},{"id":"2","name":"db"}]}`}).Volumes.List(&evs.ListVolumesParams{Name: "db"})
	Equal(t, Must(disks.Collect(t.Context())), []evs.Volume{{ID: "2", Name: "db"}})
}

func TestSmallReplyLimitFitsAPageWithMetadata(t *testing.T) {
	records := make([]string, 1000)
	for i := range records {
		records[i] = fmt.Sprintf(`{"id":"%036d","volume_id":"%036[1]d","name":"s%[1]d","status":"available","created_at":"2026-01-02T03:04:05.000000","metadata":{`, i)
		for key := range 10 {
			records[i] += fmt.Sprintf(`"key%d":"value%[1]d",`, key)
		}
		records[i] = strings.TrimSuffix(records[i], ",") + "}}"
	}
	options := Script(t, Step{Body: `{"snapshots":[` + strings.Join(records, ",") + "]}"}, Step{Body: `{"snapshots":[]}`})
	options.MaxReplyBytes = 1 << 20
	got, err := Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: "P", Token: "secret-token", Options: options})).Snapshots.List(nil).Collect(t.Context())
	OK(t, err)
	Equal(t, [2]int{len(got), len(got[999].Metadata)}, [2]int{1000, 10})
}
