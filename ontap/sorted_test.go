package ontap_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/paging"
)

// shelf lists snapshots whose names are their UUIDs. Its links resume by key, or by offset if the list is sorted and it says so.
type shelf struct {
	byOffset bool
	most     int // in a page

	mu       sync.Mutex
	names    []string
	requests int
}

func (s *shelf) RoundTrip(r *http.Request) (*http.Response, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.requests++
	query, reply := r.URL.Query(), httptest.NewRecorder()
	start, _ := slices.BinarySearch(s.names, query.Get("start.uuid"))
	offset, _ := strconv.Atoi(query.Get("offset"))
	start = min(start+offset, len(s.names))
	end := min(start+min(Must(strconv.Atoi(query.Get("max_records"))), s.most), len(s.names))
	body := map[string]any{"num_records": end - start, "records": Each(s.names[start:end], func(name string) ontap.Ref { return ontap.Ref{UUID: name, Name: name} })}
	if end < len(s.names) {
		if s.byOffset && query.Has("order_by") {
			query.Set("offset", strconv.Itoa(end))
		} else {
			query.Set("start.uuid", s.names[end])
		}
		body["_links"] = map[string]any{"next": map[string]string{"href": r.URL.Path + "?" + query.Encode()}}
	}
	err := json.NewEncoder(reply).Encode(body)
	return reply.Result(), err
}

func (s *shelf) list(size int) *paging.Pager[ontap.Snapshot] {
	c := Must(ontap.New(ontap.Config{Endpoint: "ontap.invalid", Username: "u", Password: "p", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: s}}}))
	return c.Snapshots.List("V", &ontap.ListSnapshotsParams{OrderBy: []string{"name"}, MaxRecords: size})
}

func TestSortedWalkByOffsetEnds(t *testing.T) {
	s := &shelf{byOffset: true, most: 1, names: []string{"a", "b", "c"}}
	Equal(t, names(Must(s.list(2).Collect(t.Context()))), s.names)

	ids := func(offset string, uuids ...string) Step {
		return Step{Body: `{"records":[{"uuid":"` + strings.Join(uuids, `"},{"uuid":"`) + `"}],"_links":{"next":{"href":"` + snapshots + `?offset=` + offset + `"}}}`}
	}
	census, on, back := Step{Body: `{"records":[]}`}, ids("4", "b", "c", "d"), ids("2", "d")
	c := scripted(t, ids("2", "a", "b"), census, on, back, back, on, back, back, on)
	Ends(t, Err(c.Snapshots.List("V", &ontap.ListSnapshotsParams{OrderBy: []string{"name"}}).Collect(t.Context())), "none", "does not advance")
}

func TestDeletingDuringASortedWalk(t *testing.T) {
	Long(t)
	const n = 200
	for name, doomed := range map[string]func(i int) bool{
		"none":         func(int) bool { return false },
		"each":         func(int) bool { return true },
		"every other":  func(i int) bool { return i%2 == 0 },
		"all but ten":  func(i int) bool { return i >= 10 },
		"the 2nd half": func(i int) bool { return i >= n/2 },
	} {
		for _, tc := range []struct {
			byOffset   bool
			size, most int
		}{{false, 20, n}, {true, 20, n}, {true, 1, n}, {true, 50, 20}} {
			Bubble(t, fmt.Sprint(name, tc), func(t *testing.T) {
				s := &shelf{byOffset: tc.byOffset, most: tc.most}
				for i := range n {
					s.names = append(s.names, fmt.Sprintf("s%03d", i))
				}
				want := slices.Clone(s.names)
				var got []string
				for snap, err := range s.list(tc.size).All(t.Context()) {
					OK(t, err)
					if synctest.Wait(); doomed(len(got)) {
						s.mu.Lock()
						s.names = slices.DeleteFunc(s.names, func(name string) bool { return name == snap.Name })
						s.mu.Unlock()
					}
					got = append(got, snap.Name)
				}
				Equal(t, got, want)
				if pages := n / min(tc.size, tc.most); s.requests > 5*pages {
					t.Errorf("%d pages took %d requests", pages, s.requests)
				}
			})
		}
	}
}
