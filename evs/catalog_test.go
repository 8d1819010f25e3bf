package evs_test

import (
	"cmp"
	"encoding/json"
	"fmt"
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

// catalog serves a list of snapshots by Cinder's rules of paging, from a database
// whose collation and tie-break the test chooses. Unlike evstest it is quick when large.
type catalog struct {
	collate func(a, b string) int
	// between, if set, runs before each request.
	between func()

	mu       sync.Mutex
	records  []*evs.Snapshot
	byID     map[string]*evs.Snapshot
	sortedBy string
	requests int
}

// newCatalog has the snapshots 0 to n-1, named n0 and so on, each a minute older than the last.
func newCatalog(n int) *catalog {
	c := &catalog{collate: strings.Compare, byID: map[string]*evs.Snapshot{}}
	for i := range n {
		c.add(evs.Snapshot{ID: strconv.Itoa(i), Name: fmt.Sprint("n", i), Status: "available", CreatedAt: newYear.Add(-time.Duration(i) * time.Minute)})
	}
	return c
}

var newYear = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// mySQL ignores case, and puts _ after the letters.
func mySQL(a, b string) int { return strings.Compare(strings.ToUpper(a), strings.ToUpper(b)) }

func (c *catalog) add(s evs.Snapshot) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.records, c.byID[s.ID], c.sortedBy = append(c.records, &s), &s, ""
}

func (c *catalog) remove(id string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.byID, id)
}

func (c *catalog) change(id string, edit func(*evs.Snapshot)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s := c.byID[id]; s != nil {
		edit(s)
		c.sortedBy = ""
	}
}

func (c *catalog) client(project string) *evs.Client {
	return Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: project, Token: "secret-token", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: c}}}))
}

func (c *catalog) order(key, dir string) func(a, b *evs.Snapshot) int {
	field := func(s *evs.Snapshot) string {
		return map[string]string{"name": s.Name, "status": string(s.Status), "id": s.ID}[key]
	}
	return func(a, b *evs.Snapshot) int {
		byKey := cmp.Or(c.collate(field(a), field(b)), a.CreatedAt.Compare(b.CreatedAt))
		if dir != "asc" {
			byKey = -byKey
		}
		return cmp.Or(byKey, c.collate(a.ID, b.ID)) // whatever the direction
	}
}

func (c *catalog) RoundTrip(r *http.Request) (*http.Response, error) {
	if c.between != nil {
		c.between()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.requests++
	query, reply := r.URL.Query(), httptest.NewRecorder()
	order := c.order(query.Get("sort_key"), query.Get("sort_dir"))
	if by := query.Get("sort_key") + " " + query.Get("sort_dir"); by != c.sortedBy {
		slices.SortFunc(c.records, order)
		c.sortedBy = by
	}
	rest := c.records
	if query.Has("marker") {
		marker := c.byID[query.Get("marker")]
		if marker == nil {
			reply.WriteHeader(gone.Status)
			Must(reply.WriteString(gone.Body))
			return reply.Result(), nil
		}
		i, _ := slices.BinarySearchFunc(rest, marker, order)
		rest = rest[i+1:]
	}
	offset, _ := strconv.Atoi(query.Get("offset"))
	found, limit := []*evs.Snapshot{}, Must(strconv.Atoi(query.Get("limit")))
	for i := 0; i < len(rest) && len(found) < offset+limit; i++ {
		if c.byID[rest[i].ID] != nil {
			found = append(found, rest[i])
		}
	}
	err := json.NewEncoder(reply).Encode(map[string]any{"snapshots": found[min(offset, len(found)):]})
	return reply.Result(), err
}

// walker gives each record of a list to visit, and returns the walk's error.
type walker func(t *testing.T, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) error

func byAll(t *testing.T, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) error {
	for s, err := range c.client("P").Snapshots.List(&params).All(t.Context()) {
		if err != nil {
			return err
		}
		visit(s)
	}
	return nil
}

// byPage has no read-ahead to win the race with a change. It also holds pages and cursors to their sizes.
func byPage(t *testing.T, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) error {
	for cursor, yielded := "", 0; ; {
		p, err := c.client("P").Snapshots.List(&params).Page(t.Context(), cursor)
		if yielded += len(p.Items); len(p.Items) > cmp.Or(params.Limit, 1000) || len(p.Next) > 1000+11*yielded {
			t.Fatalf("a page of %d has a cursor of %d bytes", len(p.Items), len(p.Next))
		}
		for _, s := range p.Items {
			visit(s)
		}
		if cursor = p.Next; cursor == "" {
			return err
		}
	}
}

var walkers = map[string]walker{"All": byAll, "Page": byPage}

// walked returns the ids in the order of the walk. Visit may be nil.
func walked(t *testing.T, walk walker, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) (ids []string, err error) {
	err = walk(t, c, params, func(s evs.Snapshot) {
		if ids = append(ids, s.ID); visit != nil {
			visit(s)
		}
	})
	return ids, err
}
