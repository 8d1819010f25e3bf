package ontap_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/paging"
)

// collection lists snapshots whose names are their UUIDs. Its links resume by key, or by offset if the list is sorted and it says so.
type collection struct {
	byOffset bool
	most     int // in a page

	mu       sync.Mutex
	names    []string
	requests int
	fetched  int // records
}

func (s *collection) RoundTrip(r *http.Request) (*http.Response, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.requests++
	query, reply := r.URL.Query(), httptest.NewRecorder()
	start, _ := slices.BinarySearch(s.names, query.Get("start.uuid"))
	offset, _ := strconv.Atoi(query.Get("offset"))
	start = min(start+offset, len(s.names))
	end := min(start+min(Must(strconv.Atoi(query.Get("max_records"))), s.most), len(s.names))
	s.fetched += end - start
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

func (s *collection) list(size int) *paging.Pager[ontap.Snapshot] {
	c := Must(ontap.New(ontap.Config{Endpoint: "ontap.invalid", Username: "u", Password: "p", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: s}}}))
	return c.Snapshots.List("V", &ontap.ListSnapshotsParams{OrderBy: []string{"name"}, MaxRecords: size})
}

func TestSortedListByOffsetEnds(t *testing.T) {
	s := &collection{byOffset: true, most: 1, names: []string{"a", "b", "c"}}
	Equal(t, names(Must(s.list(2).Collect(t.Context()))), s.names)

	ids := func(offset string, uuids ...string) Step {
		return Step{Body: `{"records":[{"uuid":"` + strings.Join(uuids, `"},{"uuid":"`) + `"}],"_links":{"next":{"href":"` + snapshots + `?offset=` + offset + `"}}}`}
	}
	on, back := ids("4", "b", "c", "d"), ids("2", "d")
	c := scripted(t, ids("2", "a", "b"), on, back, back, on, back, back, on)
	Ends(t, Err(c.Snapshots.List("V", &ontap.ListSnapshotsParams{OrderBy: []string{"name"}}).Collect(t.Context())), "none", "does not advance")
}

func TestDeletingDuringASortedList(t *testing.T) {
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
				s := &collection{byOffset: tc.byOffset, most: tc.most}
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

func TestChangesDuringASortedList(t *testing.T) {
	type change func(srv *ontaptest.Server, vol string, uuids []string) error
	rename := func(i int, name string) change {
		return func(srv *ontaptest.Server, vol string, uuids []string) error {
			return srv.Client().Snapshots.Update(context.Background(), vol, uuids[i], ontap.SnapshotUpdate{Name: name})
		}
	}
	remove := func(i int) change {
		return func(srv *ontaptest.Server, vol string, uuids []string) error {
			return srv.Client().Snapshots.Delete(context.Background(), vol, uuids[i])
		}
	}
	add := func(srv *ontaptest.Server, vol string, _ []string) error {
		srv.AddSnapshot(vol, ontap.Snapshot{Name: "a"})
		return nil
	}
	const complete, lacksLast, lacksNext = "s0 s1 s2 s3 s4 s5 s6 s7", "s0 s1 s2 s3 s4 s5 s6", "s0 s1 s2 s3 s5 s6 s7"
	for name, tc := range map[string]struct {
		change        change
		byAll, byPage string
	}{
		"a new one comes first":    {add, complete, complete},
		"one to come is deleted":   {remove(7), lacksLast, lacksLast},
		"one to come slips behind": {rename(7, "a"), lacksLast, lacksLast},
		"a yielded one is deleted": {remove(0), complete, lacksNext},
		"a yielded one moves on":   {rename(0, "z"), complete, lacksNext},
	} {
		for _, byPage := range []bool{false, true} {
			Bubble(t, fmt.Sprint(name, byPage), func(t *testing.T) {
				srv, c, vol := fakeVolume(t, ontaptest.Options{})
				uuids := Each(strings.Fields(complete), func(name string) string { return srv.AddSnapshot(vol, ontap.Snapshot{Name: name}).UUID })
				list, want := c.Snapshots.List(vol, &ontap.ListSnapshotsParams{OrderBy: []string{"name"}, MaxRecords: 2}), tc.byAll
				if byPage {
					want, list = tc.byPage, paging.From(list.Page)
				}
				var got []string
				for s, err := range list.All(t.Context()) {
					OK(t, err)
					if got = append(got, s.Name); len(got) == 1 {
						synctest.Wait() // for the read-ahead
						OK(t, tc.change(srv, vol, uuids))
					}
				}
				Equal(t, strings.Join(got, " "), want)
			})
		}
	}
}

func TestNewestFirstWhileAPolicyTakesSnapshots(t *testing.T) {
	Long(t)
	for _, tc := range []struct {
		byPage bool
		taken  int
	}{{false, 1}, {true, 1}, {true, 300}} {
		Bubble(t, fmt.Sprint(tc), func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
			var volumes, want []string
			for i := range 5 {
				volumes = append(volumes, srv.AddVolume("svm1", fmt.Sprint("v", i)).UUID)
			}
			take := func(i int) string {
				return srv.AddSnapshot(volumes[i%5], ontap.Snapshot{Name: fmt.Sprint("s", i), CreateTime: time.Now().Add(time.Duration(i-5000) * time.Minute)}).Name
			}
			for i := range 2500 {
				want = append(want, take(2499-i))
			}
			var policy sync.Once
			srv.Wrap("GET /storage/volumes/*/snapshots", func(next http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					next.ServeHTTP(w, r)
					policy.Do(func() {
						for i := range tc.taken {
							take(2500 + i)
						}
					})
				})
			})
			list := srv.Client().Snapshots.ListAll(&ontap.ListSnapshotsParams{OrderBy: []string{"create_time desc"}})
			if tc.byPage {
				list = paging.From(list.Page)
			}
			Equal(t, names(Must(list.Collect(t.Context()))), want)
			Equal(t, len(srv.Requests()), 3)
		})
	}
}

func TestBreakingOutOfASortedListFetchesLittle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &collection{byOffset: true, most: 10_000}
		for i := range 50_000 {
			s.names = append(s.names, fmt.Sprintf("s%05d", i))
		}
		for snap, err := range s.list(50).All(t.Context()) {
			OK(t, err)
			if synctest.Wait(); snap.Name == s.names[99] {
				break
			}
		}
		Equal(t, s.fetched, 50+51+51) // two pages, and one ahead
	})
}

func TestSortedListKeepsRecordsThatShareAUUID(t *testing.T) {
	for _, parent := range []string{"volume", "consistency_group", "storage_unit"} {
		record := func(id string) string { return fmt.Sprintf(`{"uuid":"u","name":%q,%q:{"uuid":%[1]q}}`, id, parent) }
		c := scripted(t, Step{Body: `{"records":[` + record("a") + `],"_links":{"next":{"href":"/api/things?start=1"}}}`},
			Step{Body: `{"records":[` + record("a") + "," + record("b") + `]}`})
		Equal(t, fmt.Sprint(Must(ontap.List[struct{ Name string }](c, "/things", url.Values{"order_by": {"name"}}).Collect(t.Context()))), "[{a} {b}]")
	}
}

// Users store cursors. These must open in every release.
func TestSortedCursors(t *testing.T) {
	const version3 = "v3.cQUWj3qSgUAvc3RvcmFnZS92b2x1bWVzL1Yvc25hcHNob3RzP29mZnNldD0xCmnHt_LIrasw"
	params := &ontap.ListSnapshotsParams{OrderBy: []string{"name"}}
	const a, b = `{"uuid":"a","name":"a","volume":{"uuid":"V"}}`, `{"uuid":"b","name":"b","volume":{"uuid":"V"}}`
	first := Step{Body: `{"records":[` + a + `],"_links":{"next":{"href":"` + snapshots + `?offset=1"}}}`}
	Equal(t, Must(scripted(t, first).Snapshots.List("V", params).Page(t.Context(), "")).Next, version3)
	for cursor, records := range map[string]string{
		"v1.sctf9IYV7GUvc3RvcmFnZS92b2x1bWVzL1Yvc25hcHNob3RzP29mZnNldD0x":                       b,
		"v2.1KdaGXLbgKFiM2RkYTViNjc0ZjljZTc0L3N0b3JhZ2Uvdm9sdW1lcy9WL3NuYXBzaG90cz9vZmZzZXQ9MQ": b,
		version3: a + "," + b,
	} {
		c := scripted(t, Step{Want: "GET " + snapshots + "?offset=1", Body: `{"records":[` + records + `]}`})
		Equal(t, names(Must(c.Snapshots.List("V", params).Page(t.Context(), cursor)).Items), []string{"b"})
	}
}
