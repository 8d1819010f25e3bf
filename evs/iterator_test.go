package evs_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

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

// mySQL ignores case, and puts _ after the letters.
func mySQL(a, b string) int { return strings.Compare(strings.ToUpper(a), strings.ToUpper(b)) }

func TestDeletingUnderAnotherCollation(t *testing.T) {
	want := strings.Fields("dba dbz db_1 db_2 db_3 web")
	for name, iterate := range iterations {
		c := newCatalog(0)
		c.collate = mySQL
		for _, name := range want {
			c.add(evs.Snapshot{ID: name, Name: name, CreatedAt: newYear})
		}
		got, err := listedIDs(t, iterate, c, evs.ListSnapshotsParams{Limit: 2, SortKey: "name", SortDir: "asc"}, func(s evs.Snapshot) { c.remove(s.ID) })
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
			got, err := listedIDs(t, byPage, c, evs.ListSnapshotsParams{Limit: 5, SortKey: "name", SortDir: "asc"}, func(s evs.Snapshot) {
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
		before := Must(listedIDs(t, byAll, c, params, nil))
		params.Limit, params.Offset = 1+random.IntN(6), min(n, max(0, random.IntN(12)-7))
		if params.Offset > 0 && seed%4 == 0 {
			params.Marker = before[0]
		}
		owed := Must(listedIDs(t, byAll, c, params, nil))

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
		got, err := listedIDs(t, []iteration{byAll, byPage}[seed%2], c, params, func(s evs.Snapshot) {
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
			// Only a skipped record that ties with the yielded ones, or has no time, can be ambiguous.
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
		t.Errorf("%d iterations failed", failed)
	}
}

func TestDeletingDuringAllAtAnyLength(t *testing.T) {
	Long(t)
	for _, key := range []string{"", "name", "status", "id"} {
		c, params := newCatalog(6000), evs.ListSnapshotsParams{SortKey: key, Offset: 3, Limit: 500}
		want := Must(listedIDs(t, byAll, c, params, nil))
		Equal(t, len(want), 5997)
		c.between = runtime.Gosched // so that deletions overtake the read-ahead
		Equal(t, Must(listedIDs(t, byAll, c, params, func(s evs.Snapshot) { c.remove(s.ID) })), want)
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

// row is a snapshot in a database, where a name can be NULL.
type row struct {
	ID      string    `json:"id"`
	Name    *string   `json:"name"`
	Status  string    `json:"status"`
	Created time.Time `json:"created_at"`
}

// table pages as Cinder's paginate_query does: a marker is a filter on its row's present
// values. That filter reads NULL as "", while ORDER BY puts it wherever the database likes.
type table struct {
	collate   func(a, b string) int
	nullsLast bool

	mu       sync.Mutex
	rows     []*row
	requests int
}

func (db *table) compare(key string, a, b *row, ordering bool) (byKey int) {
	text := func(r *row) string { return *cmp.Or(r.Name, new(string)) }
	switch {
	case key == "id":
		byKey = db.collate(a.ID, b.ID)
	case key == "status":
		byKey = db.collate(a.Status, b.Status)
	case key != "name":
	case !ordering || (a.Name == nil) == (b.Name == nil):
		byKey = db.collate(text(a), text(b))
	case (a.Name == nil) == db.nullsLast:
		byKey = 1
	default:
		byKey = -1
	}
	if c := cmp.Or(byKey, a.Created.Compare(b.Created)); c != 0 {
		return c
	}
	return db.collate(a.ID, b.ID)
}

func (db *table) RoundTrip(r *http.Request) (*http.Response, error) {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.requests++
	query, reply, found := r.URL.Query(), httptest.NewRecorder(), append([]*row{}, db.rows...)
	key, sign := query.Get("sort_key"), map[bool]int{true: 1, false: -1}[query.Get("sort_dir") == "asc"]
	if query.Has("marker") {
		i := slices.IndexFunc(db.rows, func(r *row) bool { return r.ID == query.Get("marker") })
		if i < 0 {
			reply.WriteHeader(http.StatusNotFound)
			_, err := reply.WriteString(`{"itemNotFound":{"code":404,"message":"Snapshot could not be found."}}`)
			return reply.Result(), err
		}
		found = slices.DeleteFunc(found, func(r *row) bool { return sign*db.compare(key, r, db.rows[i], false) <= 0 })
	}
	slices.SortFunc(found, func(a, b *row) int { return sign * db.compare(key, a, b, true) })
	offset, _ := strconv.Atoi(query.Get("offset"))
	limit, _ := strconv.Atoi(query.Get("limit"))
	err := json.NewEncoder(reply).Encode(map[string]any{"snapshots": found[min(offset, len(found)):min(offset+limit, len(found))]})
	return reply.Result(), err
}

func (db *table) change(edit func()) {
	db.mu.Lock()
	defer db.mu.Unlock()
	edit()
}

func (db *table) remove(id string) {
	db.change(func() { db.rows = slices.DeleteFunc(db.rows, func(r *row) bool { return r.ID == id }) })
}

func (db *table) add(name string, second int) *row {
	r := &row{strconv.FormatUint(uint64(len(db.rows)+1)*2654435761%(1<<32), 36), &name, "available", time.Unix(1.7e9+int64(second), 0).UTC()}
	db.rows = append(db.rows, r)
	return r
}

// iterate returns the ids that a list gave, by pages or by All, and calls visit after each.
func (db *table) iterate(t *testing.T, params evs.ListSnapshotsParams, byPages bool, visit func(id string)) (ids []string, err error) {
	c, err := evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: "P", Token: "secret-token", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: db}}})
	if err != nil {
		t.Fatal(err)
	}
	list := c.Snapshots.List(&params)
	for cursor := ""; byPages; {
		p, err := list.Page(t.Context(), cursor)
		for _, s := range p.Items {
			ids = append(ids, s.ID)
			visit(s.ID)
		}
		if cursor = p.Next; cursor == "" {
			return ids, err
		}
	}
	for s, err := range list.All(t.Context()) {
		if err != nil {
			return ids, err
		}
		ids = append(ids, s.ID)
		visit(s.ID)
	}
	return ids, nil
}

// collations stand for SQLite's, MySQL's, and one that skips punctuation as glibc's do.
var collations = []func(a, b string) int{
	strings.Compare,
	func(a, b string) int { return strings.Compare(strings.ToUpper(a), strings.ToUpper(b)) },
	func(a, b string) int {
		letters := func(s string) string { return strings.ToLower(strings.ReplaceAll(s, "_", "")) }
		return cmp.Or(strings.Compare(letters(a), letters(b)), strings.Compare(b, a))
	},
}

// Times are whole seconds, as in MySQL, so many tie. New snapshots arrive meanwhile.
func TestDeletingKeepsTheOrderAndNeverFails(t *testing.T) {
	Long(t)
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 1)) //nolint:gosec // It must repeat.
		pick := func(from ...string) string { return from[random.IntN(len(from))] }
		db, seconds := &table{collate: collations[seed%3]}, 1+random.IntN(12)
		for range random.IntN(25) {
			db.add(pick("db", "DB", "d_b", "web")+pick("", "_1", "a"), random.IntN(seconds))
		}
		params := evs.ListSnapshotsParams{SortKey: pick("", "", "name", "status", "id"), SortDir: evs.SortDir(pick("", "asc")), Offset: max(0, random.IntN(8)-4)}
		want, _ := db.iterate(t, params, false, func(string) {})
		params.Limit = 1 + random.IntN(5)
		spared, born := random.IntN(3), 0
		got, err := db.iterate(t, params, seed%2 == 0, func(id string) {
			if random.IntN(3) >= spared {
				db.remove(id)
			}
			if born++; born < 4 && params.SortKey == "" && params.SortDir == "" {
				db.change(func() { db.add("new", seconds+born).ID = fmt.Sprint("new", born) })
			}
		})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: %v, %v; want %v", seed, params, got, err, want)
		}
	}
}

// Cinder's own pages skip and repeat snapshots without a name.
func TestUnnamedSnapshotsInAListByName(t *testing.T) {
	failed := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 2)) //nolint:gosec // It must repeat.
		db := &table{collate: collations[seed%3], nullsLast: seed%2 == 0}
		var want []string
		for i := range 12 {
			r := db.add([]string{"", "a", "b", "c"}[random.IntN(4)], i)
			if want = append(want, r.ID); random.IntN(3) == 0 {
				r.Name = nil
			}
		}
		params := evs.ListSnapshotsParams{SortKey: "name", SortDir: []evs.SortDir{"asc", "desc"}[random.IntN(2)], Limit: 1 + random.IntN(5)}
		got, err := db.iterate(t, params, random.IntN(2) == 0, func(string) {})
		if err != nil {
			failed++
		} else if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Fatalf("seed %d, %+v: %v; want %v", seed, params, got, want)
		}
	}
	if failed > 0 {
		t.Errorf("%d iterations failed", failed)
	}
}

func TestRequestsOfAChangingSortedListAreLinear(t *testing.T) {
	Long(t)
	const n, limit = 3000, 100
	for name, tc := range map[string]struct {
		key    string
		change func(db *table, r *row)
	}{
		"each is being deleted": {"status", func(_ *table, r *row) { r.Status = "deleting" }},
		"each moves ahead":      {"name", func(_ *table, r *row) { *r.Name = "z" + *r.Name }},
		"each moves behind":     {"name", func(_ *table, r *row) { *r.Name = "a" + *r.Name }},
		"the rest slip behind": {"status", func(db *table, r *row) {
			for i := 0; r == db.rows[0] && i < n; i++ {
				if i >= limit {
					db.rows[i].Status = "attaching"
				}
			}
		}},
	} {
		db, byID := &table{collate: strings.Compare}, map[string]*row{}
		for i := range n {
			r := db.add(fmt.Sprintf("m%04d", i), i)
			byID[r.ID] = r
		}
		got, err := db.iterate(t, evs.ListSnapshotsParams{SortKey: tc.key, SortDir: "asc", Limit: limit}, true, func(id string) { tc.change(db, byID[id]) })
		if slices.Sort(got); err != nil || len(got) != n || len(slices.Compact(got)) != n || db.requests > 4*n/limit {
			t.Errorf("%s: %d records in %d requests: %v", name, len(got), db.requests, err)
		}
	}
}
