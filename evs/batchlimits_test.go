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

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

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
