package evs_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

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

// walk returns the ids that a list gave, by pages or by All, and calls visit after each.
func (db *table) walk(t *testing.T, params evs.ListSnapshotsParams, byPages bool, visit func(id string)) (ids []string, err error) {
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
		want, _ := db.walk(t, params, false, func(string) {})
		params.Limit = 1 + random.IntN(5)
		spared, born := random.IntN(3), 0
		got, err := db.walk(t, params, seed%2 == 0, func(id string) {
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
		got, err := db.walk(t, params, random.IntN(2) == 0, func(string) {})
		if err != nil {
			failed++
		} else if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Fatalf("seed %d, %+v: %v; want %v", seed, params, got, want)
		}
	}
	if failed > 0 {
		t.Errorf("%d walks failed", failed)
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
		got, err := db.walk(t, evs.ListSnapshotsParams{SortKey: tc.key, SortDir: "asc", Limit: limit}, true, func(id string) { tc.change(db, byID[id]) })
		if slices.Sort(got); err != nil || len(got) != n || len(slices.Compact(got)) != n || db.requests > 4*n/limit {
			t.Errorf("%s: %d records in %d requests: %v", name, len(got), db.requests, err)
		}
	}
}
