package evs_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

// fakeDisks starts a fake for a synctest bubble, with n disks that have no snapshots.
func fakeDisks(t *testing.T, work time.Duration, n int) (*evstest.Server, []evs.SnapshotCreate) {
	t.Helper()
	srv := evstest.Start(t, evstest.Options{WorkDuration: work, InMemory: true})
	in := make([]evs.SnapshotCreate, n)
	for i := range in {
		in[i].VolumeID = srv.AddVolume(fmt.Sprint("disk", i), 10).ID
	}
	return srv, in
}

func snapshotsOf(results []evs.SnapshotResult) []evs.Snapshot {
	return Each(results, func(r evs.SnapshotResult) evs.Snapshot { return r.Snapshot })
}

// distant returns a new client, which has yet to sign in, and whose requests take 20 ms.
func distant(srv *evstest.Server) *evs.SnapshotService {
	return through(srv, func(*http.Request) int { time.Sleep(20 * time.Millisecond); return 0 }).Snapshots
}

func TestABatchTakesFewRequests(t *testing.T) {
	Long(t)
	for name, failingList := range map[string]snaptest.Fault{
		"a healthy service":            {},
		"one 500 on the prefetch":      {Op: "ListSnapshotDetails"},
		"one 500 on a poll":            {Op: "ListSnapshotDetails", Skip: 5},
		"one 500 on a deletion's poll": {Op: "ListSnapshots", Skip: 5},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, in := fakeDisks(t, 20*time.Second, 200)
			for _, item := range in {
				for range 6 {
					srv.AddSnapshot(item.VolumeID, evs.Snapshot{})
				}
			}
			if failingList.Op != "" {
				failingList.Kind, failingList.Status = snaptest.Refuse, http.StatusInternalServerError
				srv.Inject(failingList)
			}
			costs := func(most int, call func(*evs.SnapshotService) ([]evs.SnapshotResult, error)) []evs.SnapshotResult {
				t.Helper()
				before, start := len(srv.Requests()), time.Now()
				results := Must(call(distant(srv)))
				sent := len(srv.Requests()) - before
				t.Logf("%d requests in %v", sent, time.Since(start))
				if sent > most || time.Since(start) > 24*time.Second {
					t.Errorf("want at most %d requests and 24 s", most)
				}
				return results
			}
			ensure := func(s *evs.SnapshotService) ([]evs.SnapshotResult, error) {
				return s.EnsureMany(t.Context(), "key", in)
			}
			made := costs(260, ensure)
			for i, r := range made {
				Equal(t, r, evs.SnapshotResult{VolumeID: in[i].VolumeID, Snapshot: Must(srv.Client().Snapshots.Get(t.Context(), srv.Snapshots(in[i].VolumeID)[6].ID))})
				Equal(t, r.Snapshot.Status, evs.SnapshotStatusAvailable)
			}
			Equal(t, costs(5, ensure), made)
			Equal(t, costs(460, func(s *evs.SnapshotService) ([]evs.SnapshotResult, error) {
				return s.DeleteMany(t.Context(), snapshotsOf(made))
			}), made)
			Equal(t, Must(srv.Client().Snapshots.Count(t.Context(), nil)), 6*200)
		})
	}
}

func listsTheProject(method, path string, query map[string][]string) bool {
	return method == http.MethodGet && strings.TrimSuffix(path, "/detail") == "/v3/"+evstest.ProjectID+"/snapshots" && query["volume_id"] == nil
}

func resultKinds(results []evs.SnapshotResult) []string {
	return Each(results, func(r evs.SnapshotResult) string { return Kinds(r.Err) })
}

func TestEachItemOfABatchHasItsOwnOutcome(t *testing.T) {
	for name, gate := range map[string]func(*http.Request) int{
		"in batches": func(*http.Request) int { return 0 },
		"one at a time": func(r *http.Request) int {
			return map[bool]int{true: http.StatusForbidden}[listsTheProject(r.Method, r.URL.Path, r.URL.Query())]
		},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, in := fakeDisks(t, 5*time.Second, 8)
			seed := func(i int, status evs.SnapshotStatus) string {
				return srv.AddSnapshot(in[i].VolumeID, evs.Snapshot{Status: status, Metadata: evs.Metadata{evs.EnsureKey: "key"}}).ID
			}
			oldest, _, _, _ := seed(0, ""), seed(0, ""), seed(1, evs.SnapshotStatusError), seed(2, evs.SnapshotStatusCreating)
			srv.SetVolumeStatus(in[3].VolumeID, evs.VolumeStatusInUse)
			time.AfterFunc(3*time.Second, func() { srv.RemoveVolume(in[4].VolumeID) })
			in = append(in, in[5], evs.SnapshotCreate{VolumeID: "missing"}, evs.SnapshotCreate{})

			var ended []int
			ctx := snapsdk.WithProgress(within(t, time.Minute), func(p snapsdk.Progress) {
				if p.Total == len(in) {
					ended = append(ended, p.Done)
				}
			})
			c := through(srv, gate)
			made, err := c.Snapshots.EnsureMany(ctx, "key", in)
			Equal(t, resultKinds(made), []string{"nil", "Failed", "Unknown", "WrongState", "Failed", "nil", "nil", "nil", "nil", "NotFound", "Invalid"})
			Ends(t, err, "Unknown", "6 of 11 disks", "wrong state")
			Equal(t, ended, []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
			Equal(t, made[0].Snapshot.ID == oldest && made[1].Snapshot.Status == evs.SnapshotStatusError && len(srv.Snapshots(in[5].VolumeID)) == 1, true)
			Equal(t, made[8], made[5])

			deleted, _ := c.Snapshots.DeleteMany(t.Context(), snapshotsOf(made))
			Equal(t, resultKinds(deleted), []string{"nil", "nil", "WrongState", "Invalid", "NotFound", "nil", "nil", "nil", "nil", "Invalid", "Invalid"})
			Equal(t, Must(srv.Client().Snapshots.Count(t.Context(), nil)), 2)
		})
	}
}

func TestAbsenceFromAListIsNoDeletion(t *testing.T) {
	for name, tc := range map[string]struct {
		fault snaptest.Fault
		kinds string
	}{
		"it fails":         {snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater}, "Failed"},
		"it is given up":   {snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater, Code: "available"}, "Failed"},
		"it never begins":  {snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.AcceptedNotDone}, "Unknown"},
		"a proxy says 404": {snaptest.Fault{Op: "GetSnapshot", Kind: snaptest.EmptyNotFound}, "Unknown"},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: 5 * time.Second}, 5)
			tc.fault.Times = -1
			srv.Inject(tc.fault)
			results, _ := c.Snapshots.DeleteMany(t.Context(), srv.Snapshots(disk))
			Equal(t, resultKinds(results), slices.Repeat([]string{tc.kinds}, 5))
		})
	}
}

// The old snapshot is beyond the one page that is read, so trusting that page would make a second.
func TestAFewDisksDoNotListALargeProject(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, in := fakeDisks(t, 20*time.Second, 5)
		old := srv.AddSnapshot(in[1].VolumeID, evs.Snapshot{Metadata: evs.Metadata{evs.EnsureKey: "key"}})
		for range 3000 {
			srv.AddSnapshot(in[0].VolumeID, evs.Snapshot{})
		}
		Equal(t, Must(srv.Client().Snapshots.EnsureMany(t.Context(), "key", in[1:]))[0].Snapshot.ID, old.ID)
		before := len(srv.Requests())
		Must(srv.Client().Snapshots.EnsureMany(t.Context(), "key", in[1:]))
		var limits []string
		for _, r := range srv.Requests()[before:] {
			if listsTheProject(r.Method, r.Path, r.Query) {
				limits = append(limits, r.Query.Get("limit"))
			}
		}
		Equal(t, limits, []string{"160"})
	})
}

func TestBatchesAndEnsureShareTheirKeys(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, in := fakeDisks(t, time.Second, 20)
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.ResetAfter, Times: 3},
			snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.LagRead, Delay: 3 * time.Second, Times: -1})
		c := srv.Client()
		var callers sync.WaitGroup
		for i := range 3 {
			callers.Go(func() { Must(c.Snapshots.EnsureMany(t.Context(), "key", in)) })
			callers.Go(func() { Must(c.Snapshots.Ensure(t.Context(), "key", in[i])) })
		}
		callers.Wait()
		Equal(t, Sent(srv.Requests(), "CreateSnapshot"), len(in))
	})
}

func TestABatchThatCannotStart(t *testing.T) {
	Bubble(t, "a wrong password", func(t *testing.T) {
		srv, in := fakeDisks(t, 0, 100)
		cfg := srv.Config()
		cfg.Password = "not the password"
		results, _ := Must(evs.New(cfg)).Snapshots.EnsureMany(t.Context(), "key", in)
		Equal(t, resultKinds(results), slices.Repeat([]string{"Unauthorized"}, len(in)))
		Equal(t, len(srv.Requests()), 1)
	})
	c := scripted(t)
	Equal(t, Must(c.Snapshots.EnsureMany(t.Context(), "key", nil)), nil)
	Ends(t, Err(c.Snapshots.EnsureMany(t.Context(), "", []evs.SnapshotCreate{{VolumeID: "V"}})), "Invalid", "1 to 255 bytes")
	results, err := c.Snapshots.DeleteMany(within(t, 0), []evs.Snapshot{{ID: "S"}})
	Ends(t, err, "none", "not sent")
	Equal(t, results[0].Snapshot.ID, "S")
}

func TestEnsureManyWaitsForSnapshotsThatItFindsUnfinished(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, in := fakeDisks(t, time.Minute, 5)
		Ends(t, Err(srv.Client().Snapshots.EnsureMany(within(t, 10*time.Second), "key", in)), "Unknown", "stopped waiting")
		OK(t, Err(srv.Client().Snapshots.EnsureMany(within(t, 10*time.Minute), "key", in)))
		Equal(t, Sent(srv.Requests(), "CreateSnapshot"), len(in))
	})
}

func TestEnsureManySharesItsPollsAmongOthersSnapshots(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, in := fakeDisks(t, 20*time.Second, 21)
		time.AfterFunc(time.Second, func() {
			for range 100 {
				srv.AddSnapshot(in[0].VolumeID, evs.Snapshot{})
			}
		})
		Must(distant(srv).EnsureMany(t.Context(), "key", in[1:]))
		if reads := Sent(srv.Requests(), "GetSnapshot"); reads > 2*len(in) {
			t.Errorf("%d single reads", reads)
		}
	})
}

// An application credential's access rules answer 401 to what they do not allow.
func TestDeleteManyNeedsNoList(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, _, disk := fakeDisk(t, evstest.Options{WorkDuration: 3 * time.Second}, 100)
		c := through(srv, func(r *http.Request) int {
			time.Sleep(200 * time.Millisecond) // so that deletions are still to be sent after the first poll
			return map[bool]int{true: http.StatusUnauthorized}[listsTheProject(r.Method, r.URL.Path, r.URL.Query())]
		})
		OK(t, Err(c.Snapshots.DeleteMany(t.Context(), srv.Snapshots(disk))))
		Equal(t, len(srv.Snapshots(disk)), 0)
	})
}

func TestABatchKeepsUpWithSingleCallsOnWholeSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := evstest.Start(t, evstest.Options{InMemory: true, WorkDuration: 2 * time.Second, WholeSeconds: true})
		in := make([]evs.SnapshotCreate, 8)
		for i := range in {
			in[i].VolumeID = srv.AddVolume(fmt.Sprint("disk", i), 10).ID
		}
		start, s := time.Now(), distant(srv)
		var singles errgroup.Group
		for _, item := range in {
			singles.Go(func() error { return Err(s.Ensure(t.Context(), "singly", item)) })
		}
		OK(t, singles.Wait())
		singly := time.Since(start)

		start = time.Now()
		Must(distant(srv).EnsureMany(t.Context(), "batched", in))
		if batched := time.Since(start); batched > singly*5/4 { // polls fall up to a fifth late, by their jitter
			t.Errorf("the batch took %v, and single calls %v", batched, singly)
		}
	})
}

func TestLostCreatesHoldUpNoOtherDisk(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, in := fakeDisks(t, time.Second, 100)
		s := srv.Client().Snapshots
		Must(s.EnsureMany(t.Context(), "key", in[16:58]))
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.ResetBefore, Times: 16})
		Ends(t, Err(s.EnsureMany(t.Context(), "key", in[:16])), "Unknown", "16 of 16")

		results, _ := s.EnsureMany(within(t, time.Minute), "key", in)
		Equal(t, resultKinds(results), slices.Concat(slices.Repeat([]string{"Unknown"}, 16), slices.Repeat([]string{"nil"}, 84)))
	})
}

func TestDeleteManyNeverTakesADeletionThatIsSoonGivenUpForDone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, _, disk := fakeDisk(t, evstest.Options{WorkDuration: 150 * time.Millisecond}, 20)
		srv.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater, Code: "available", Times: -1})
		s := through(srv, func(*http.Request) int { time.Sleep(100 * time.Millisecond); return 0 }).Snapshots
		results, _ := s.DeleteMany(t.Context(), srv.Snapshots(disk))
		for _, kinds := range resultKinds(results) {
			if kinds != "Failed" && kinds != "Unknown" {
				t.Errorf("a deletion ended as %s", kinds)
			}
		}
	})
}

// In 15 s, 16 requests at a time can delete and confirm about 100 snapshots.
func TestDeleteManyConfirmsWhileItSends(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, _, disk := fakeDisk(t, evstest.Options{WorkDuration: 2 * time.Second}, 200)
		s := through(srv, func(*http.Request) int { time.Sleep(time.Second); return 0 }).Snapshots
		results, _ := s.DeleteMany(within(t, 15*time.Second), srv.Snapshots(disk))
		if done := slices.DeleteFunc(results, func(r evs.SnapshotResult) bool { return r.Err != nil }); len(done) < 40 {
			t.Errorf("%d deletions were confirmed", len(done))
		}
	})
}

func TestEnsureManyStartsNoCreateAfterARejection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var creates atomic.Int32
		s := serving(t, map[string]func(*http.Request) Step{
			"GET /snapshots/detail": inTurn(Step{Body: `{"snapshots":[]}`}),
			"POST /snapshots":       func(*http.Request) Step { creates.Add(1); return Step{Status: http.StatusUnauthorized} },
		}).Snapshots
		in := make([]evs.SnapshotCreate, 50)
		for i := range in {
			in[i].VolumeID = fmt.Sprint("disk", i)
		}
		Ends(t, Err(s.EnsureMany(t.Context(), "key", in)), "Unauthorized", "50 of 50")
		if sent := int(creates.Load()); sent > 16 {
			t.Errorf("%d creates, over MaxConcurrent", sent)
		}
	})
}

func TestABatchStopsAtARejectedToken(t *testing.T) {
	for _, name := range []string{"EnsureMany", "DeleteMany"} {
		Bubble(t, name, func(t *testing.T) {
			s := scripted(t, Step{Status: http.StatusUnauthorized}).Snapshots // a second request would fail the test
			var in []evs.SnapshotCreate
			var snapshots []evs.Snapshot
			for i := range 50 {
				in, snapshots = append(in, evs.SnapshotCreate{VolumeID: fmt.Sprint(i)}), append(snapshots, evs.Snapshot{ID: fmt.Sprint(i)})
			}
			if name == "EnsureMany" {
				Ends(t, Err(s.EnsureMany(t.Context(), "key", in)), "Unauthorized", "50 of 50")
			} else {
				Ends(t, Err(s.DeleteMany(t.Context(), snapshots)), "Unauthorized", "50 of 50")
			}
		})
	}
}

// slowBackEnd finishes ten snapshots a second, in the order of their creation. A snapshot has its disk's id.
type slowBackEnd struct {
	mu      sync.Mutex
	ids     []string
	readyAt map[string]time.Time
	last    time.Time
	listed  int
}

func (b *slowBackEnd) view(id string) string {
	status := "available"
	if time.Now().Before(b.readyAt[id]) {
		status = "creating"
	}
	return `{"id":"` + id + `","status":"` + status + `"}`
}

func (b *slowBackEnd) routes() map[string]func(*http.Request) Step {
	locked := func(answer func(*http.Request) string) func(*http.Request) Step {
		return func(r *http.Request) Step {
			b.mu.Lock()
			defer b.mu.Unlock()
			return Step{Body: answer(r)}
		}
	}
	list := locked(func(r *http.Request) string {
		var views []string
		for _, id := range slices.Backward(b.ids) {
			if !r.URL.Query().Has("status") || time.Now().Before(b.readyAt[id]) {
				views = append(views, b.view(id))
			}
		}
		views = views[:min(len(views), Must(strconv.Atoi(r.URL.Query().Get("limit"))))]
		b.listed += len(views)
		return `{"snapshots":[` + strings.Join(views, ",") + `]}`
	})
	return map[string]func(*http.Request) Step{
		"GET /snapshots": list, "GET /snapshots/detail": list,
		"GET /snapshots/{id}": locked(func(r *http.Request) string { return `{"snapshot":` + b.view(r.PathValue("id")) + `}` }),
		"POST /snapshots": locked(func(r *http.Request) string {
			var body struct{ Snapshot evs.SnapshotCreate }
			_ = json.Unmarshal(Must(io.ReadAll(r.Body)), &body) // an empty id would fail the create
			id := body.Snapshot.VolumeID
			b.last = b.last.Add(100 * time.Millisecond)
			b.ids, b.readyAt[id] = append(b.ids, id), b.last
			return `{"snapshot":` + b.view(id) + `}`
		}),
	}
}

func TestABatchsListsGrowLinearly(t *testing.T) {
	Long(t)
	synctest.Test(t, func(t *testing.T) {
		listed := func(disks int) int {
			backEnd := slowBackEnd{readyAt: map[string]time.Time{}, last: time.Now()}
			in := make([]evs.SnapshotCreate, disks)
			for i := range in {
				in[i].VolumeID = fmt.Sprint("disk", i)
			}
			start := time.Now()
			Must(serving(t, backEnd.routes()).Snapshots.EnsureMany(t.Context(), "key", in))
			if late := time.Since(start) - time.Duration(disks)*100*time.Millisecond; late > 3*time.Second {
				t.Errorf("%d disks ended %v late", disks, late)
			}
			return backEnd.listed
		}
		few, many := listed(200), listed(2000)
		if t.Logf("%d and %d records", few, many); many > 12*few {
			t.Error("ten times the disks list over twelve times the records")
		}
	})
}

func TestABatchTakesNoLaggingServerForADeletion(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start, empty := time.Now(), Step{Body: `{"snapshots":[]}`}
		routes := (&slowBackEnd{readyAt: map[string]time.Time{}, last: start.Add(8 * time.Second)}).routes()
		for pattern, lagging := range map[string]Step{"GET /snapshots": empty, "GET /snapshots/detail": empty, "GET /snapshots/{id}": gone} {
			current := routes[pattern]
			routes[pattern] = func(r *http.Request) Step {
				if since := time.Since(start); since > 3*time.Second && since < 6*time.Second {
					return lagging
				}
				return current(r)
			}
		}
		OK(t, Err(serving(t, routes).Snapshots.EnsureMany(t.Context(), "key", []evs.SnapshotCreate{{VolumeID: "a"}, {VolumeID: "b"}, {VolumeID: "c"}})))
	})
}

func TestAFewSlowSnapshotsDoNotCostTheWholePage(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, in := fakeDisks(t, time.Second, 150)
		for _, item := range in[:3] {
			srv.AddSnapshot(item.VolumeID, evs.Snapshot{Status: evs.SnapshotStatusCreating, Metadata: evs.Metadata{evs.EnsureKey: "k"}})
		}
		Ends(t, Err(srv.Client().Snapshots.EnsureMany(within(t, 10*time.Minute), "k", in)), "Unknown", "3 of 150")
		pages := slices.DeleteFunc(srv.Requests(), func(r snaptest.Request) bool { return r.Op != "ListSnapshotDetails" })
		Equal(t, pages[len(pages)-1].Query.Get("limit"), "120")
		Equal(t, Sent(srv.Requests(), "GetSnapshot") < 10, true)
	})
}

func TestATrickleOfCreatesCostsOneRequestEach(t *testing.T) {
	Long(t)
	Bubble(t, "", func(t *testing.T) {
		srv, in := fakeDisks(t, 0, 300)
		srv.Wrap("POST /snapshots", func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				time.Sleep(time.Second)
				next.ServeHTTP(w, r)
			})
		})
		cfg := srv.Config()
		cfg.Options.MaxConcurrent = 4
		Must(Must(evs.New(cfg)).Snapshots.EnsureMany(t.Context(), "k", in))
		if single := Sent(srv.Requests(), "GetSnapshot"); single > 30 {
			t.Errorf("%d snapshots were read one by one", single)
		}
	})
}
