package ontap_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestBatchesTakeFewRequests(t *testing.T) {
	Long(t)
	Bubble(t, "", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 1000, 20*time.Millisecond)
		c, before := srv.Client(), 0
		atMost := func(limit int, results []ontap.SnapshotResult) []ontap.SnapshotResult {
			t.Helper()
			sent := len(srv.Requests()) - before
			t.Log(sent)
			if before += sent; sent > limit {
				t.Errorf("%d requests, over %d", sent, limit)
			}
			return results
		}
		made := atMost(1050, Must(c.Snapshots.EnsureMany(t.Context(), volumes, nightly)))
		Equal(t, atMost(20, Must(c.Snapshots.EnsureMany(t.Context(), volumes, nightly))), made)
		for i, r := range made {
			Equal(t, []string{r.VolumeUUID, r.Snapshot.UUID}, []string{volumes[i], srv.Snapshots(volumes[i])[0].UUID})
		}
		atMost(1050, Must(c.Snapshots.DeleteMany(t.Context(), Each(made, func(r ontap.SnapshotResult) ontap.Snapshot { return r.Snapshot }))))
		Equal(t, Must(c.Snapshots.ListAll(nil).Count(t.Context())), 0)
		before++
		atMost(1050, Must(c.Snapshots.CreateMany(t.Context(), volumes, nightly)))
	})
}

func TestBatchesFallBackToSingleReads(t *testing.T) {
	for _, op := range []string{"ListVolumes", "ListAllSnapshots"} {
		for _, status := range []int{400, 403, 404, 414, 500, 504} {
			Bubble(t, fmt.Sprint(op, " ", status), func(t *testing.T) {
				srv, volumes := fakeVolumes(t, 30, 0)
				srv.Inject(snaptest.Fault{Op: op, Kind: snaptest.Refuse, Status: status, Times: -1})
				Must(srv.Client().Snapshots.EnsureMany(t.Context(), volumes, nightly))
				Equal(t, Sent(srv.Requests(), "CreateSnapshot"), 30)
				if sent := Sent(srv.Requests(), op); sent > 8 { // the attempts of the prefetch and of one list
					t.Errorf("the failing list was sent %d times", sent)
				}
			})
		}
	}
}

func TestBatchesListOnlyTheirOwnVolumes(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 5, 0)
		srv.AddSnapshot(srv.AddVolume("svm2", "v0").UUID, ontap.Snapshot{Name: nightly.Name})
		for i, r := range Must(srv.Client().Snapshots.EnsureMany(t.Context(), volumes[:3], nightly)) {
			Equal(t, r.Snapshot.UUID, srv.Snapshots(volumes[i])[0].UUID)
		}
		var filters []string
		for _, r := range srv.Requests() {
			if r.Op == "ListAllSnapshots" {
				Equal(t, r.Query.Has("volume.uuid"), false)
				filters = append(filters, strings.Join(slices.Sorted(strings.SplitSeq(r.Query.Get("volume.name"), "|")), " "))
			}
		}
		Equal(t, filters, []string{"v0 v1 v2", "v0 v1 v2"})
	})
}

// filteringBy replaces the name filter of the lists across volumes.
func filteringBy(srv *ontaptest.Server, name string) *ontap.SnapshotService {
	return rewriting(srv, func(req *http.Request) {
		if query := req.URL.Query(); query.Has("volume.name") {
			query.Set("name", name)
			req.URL.RawQuery = query.Encode()
		}
	})
}

func TestEnsureManyChecksWhatAListShows(t *testing.T) {
	Bubble(t, "snapshots of other names", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 3, 0)
		srv.AddSnapshot(volumes[1], ontap.Snapshot{Name: "weekly"})
		results := Must(filteringBy(srv, "*").EnsureMany(t.Context(), volumes, nightly))
		Equal(t, results[1].Snapshot.Name, nightly.Name)
		Equal(t, Sent(srv.Requests(), "CreateSnapshot"), 3)
	})
	Bubble(t, "a hidden snapshot, whose create fails for another reason first", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 3, 0)
		for _, volume := range volumes {
			srv.AddSnapshot(volume, ontap.Snapshot{Name: nightly.Name})
		}
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Code: "525062", Times: -1})
		results := Must(filteringBy(srv, "nothing").EnsureMany(t.Context(), volumes, nightly))
		Equal(t, results[0].Snapshot.UUID, srv.Snapshots(volumes[0])[0].UUID)
	})
}

func TestBatchesTryAWrongPasswordOnce(t *testing.T) {
	for _, name := range []string{"CreateMany", "EnsureMany", "DeleteMany"} {
		Bubble(t, name, func(t *testing.T) {
			srv, volumes := fakeVolumes(t, 1000, 0)
			cfg := srv.Config()
			cfg.Password = "wrong"
			s := Must(ontap.New(cfg)).Snapshots
			results, err := map[string]func(context.Context, []string, ontap.SnapshotCreate) ([]ontap.SnapshotResult, error){
				"CreateMany": s.CreateMany, "EnsureMany": s.EnsureMany,
				"DeleteMany": func(ctx context.Context, ids []string, _ ontap.SnapshotCreate) ([]ontap.SnapshotResult, error) {
					return s.DeleteMany(ctx, Each(ids, func(id string) ontap.Snapshot { return ontap.Snapshot{UUID: id, Volume: ontap.Ref{UUID: id}} }))
				},
			}[name](t.Context(), volumes, nightly)
			Ends(t, err, "Unauthorized", "1000 of 1000", cfg.Username, "fake.invalid")
			Equal(t, len(srv.Requests()), 1)
			Equal(t, slices.Compact(resultKinds(results)), []string{"Unauthorized"})
		})
	}
}

func TestEachItemOfABatchHasItsOwnOutcome(t *testing.T) {
	Bubble(t, "EnsureMany", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 3, time.Second)
		srv.AddSnapshot(volumes[1], ontap.Snapshot{Name: nightly.Name, State: ontap.SnapshotStateInvalid})
		var ended []string
		ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) {
			if p.Total > 0 {
				ended = append(ended, p.State)
				Equal(t, []int{p.Done, p.Total}, []int{len(ended), 6})
			}
		})
		results, err := srv.Client().Snapshots.EnsureMany(ctx, append(volumes, volumes[0], "*", "missing"), nightly)
		Equal(t, resultKinds(results), []string{"nil", "Failed", "nil", "nil", "Invalid", "NotFound"})
		Ends(t, err, "Invalid NotFound Failed", "3 of 6 volumes")
		Equal(t, strings.Contains(results[1].Err.Error(), "delete"), false) // it may be the only copy of the other parts
		Equal(t, slices.Sorted(slices.Values(ended)), []string{"done", "done", "done", "failed", "failed", "failed"})
	})
	Bubble(t, "DeleteMany", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 1, 0)
		free := srv.AddSnapshot(volumes[0], ontap.Snapshot{Name: "free"})
		owned := srv.AddSnapshot(volumes[0], ontap.Snapshot{Name: "owned", Owners: []string{"snapmirror"}})
		results, _ := srv.Client().Snapshots.DeleteMany(t.Context(), []ontap.Snapshot{free, owned, free, {UUID: owned.UUID}})
		Equal(t, resultKinds(results), []string{"nil", "InUse", "nil", "Invalid"})
		Equal(t, Sent(srv.Requests(), "DeleteSnapshot"), 2)
	})
	Bubble(t, "a stalled volume does not cost the others their deadline", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 5, 0)
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.StallBody, Skip: 2})
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		results, _ := srv.Client().Snapshots.CreateMany(ctx, volumes, nightly)
		Equal(t, slices.Sorted(slices.Values(resultKinds(results))), []string{"Unknown", "nil", "nil", "nil", "nil"})
	})
	Bubble(t, "none", func(t *testing.T) {
		Equal(t, len(Must(scripted(t).Snapshots.EnsureMany(t.Context(), nil, nightly))), 0)
	})
}

func ExampleSnapshotService_EnsureMany() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	volumes := []string{srv.AddVolume("svm1", "db").UUID, srv.AddVolume("svm1", "logs").UUID}

	results, err := srv.Client().Snapshots.EnsureMany(context.Background(), volumes, ontap.SnapshotCreate{Name: "nightly"})
	for _, r := range results {
		fmt.Println(r.Snapshot.Volume.Name, r.Snapshot.Name, r.Err)
	}
	fmt.Println(err)
	// Output:
	// db nightly <nil>
	// logs nightly <nil>
	// <nil>
}

func ExampleSnapshotService_DeleteMany() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	c, ctx, vol := srv.Client(), context.Background(), srv.AddVolume("svm1", "db").UUID
	srv.AddSnapshot(vol, ontap.Snapshot{Name: "tmp.1"})
	srv.AddSnapshot(vol, ontap.Snapshot{Name: "tmp.2", Owners: []string{"snapmirror"}})

	old, err := c.Snapshots.ListAll(&ontap.ListSnapshotsParams{Name: "tmp.*", OrderBy: []string{"name"}}).Collect(ctx)
	if err != nil {
		log.Panic(err)
	}
	results, _ := c.Snapshots.DeleteMany(ctx, old)
	for _, r := range results {
		fmt.Println(r.Snapshot.Name, "deleted:", r.Err == nil, "in use:", errors.Is(r.Err, snapsdk.ErrInUse))
	}
	// Output:
	// tmp.1 deleted: true in use: false
	// tmp.2 deleted: false in use: true
}

// A clone's snapshots have the UUIDs of its parent's.
func TestDeleteManyTellsAClonesSnapshotFromItsParents(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 2, 0)
		parents := srv.AddSnapshot(volumes[0], ontap.Snapshot{Name: "old"})
		clones := srv.AddSnapshot(volumes[1], ontap.Snapshot{Name: "old", UUID: parents.UUID})
		Must(srv.Client().Snapshots.DeleteMany(t.Context(), []ontap.Snapshot{parents, clones}))
		Equal(t, len(srv.Snapshots(volumes[0]))+len(srv.Snapshots(volumes[1])), 0)
	})
}

func TestLongVolumeNamesFitInABatchsURLs(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 0, 0)
		for i := range 100 {
			volumes = append(volumes, srv.AddVolume("svm1", fmt.Sprintf("v%0202d", i)).UUID)
			srv.AddSnapshot(volumes[i], ontap.Snapshot{Name: nightly.Name})
		}
		srv.Wrap("GET /storage/volumes/*/snapshots", func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				time.Sleep(4 * time.Second) // one after another, the lists would time out
				next.ServeHTTP(w, r)
			})
		})
		Must(srv.Client().Snapshots.EnsureMany(t.Context(), volumes, nightly))
		for _, r := range srv.Requests() {
			if size := len(r.Path + r.Query.Encode()); size > 8<<10 {
				t.Errorf("%s has a URL of %d bytes", r.Op, size)
			}
		}
		Equal(t, len(srv.Requests()), 5)
	})
}

func TestCreateManyReadsBackThroughThrottling(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 5, time.Second)
		srv.Inject(snaptest.Fault{Op: "ListVolumes", Kind: snaptest.Throttle, Delay: 5 * time.Second, Times: -1})
		time.AfterFunc(time.Minute, srv.ClearFaults)
		OK(t, Err(srv.Client().Snapshots.CreateMany(t.Context(), volumes, nightly)))
	})
	Bubble(t, "ONTAP's own 503", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 5, time.Second)
		for _, op := range []string{"ListVolumes", "ListSnapshots"} {
			srv.Inject(snaptest.Fault{Op: op, Kind: snaptest.Refuse, Status: 503, Code: "7", Times: -1})
		}
		time.AfterFunc(time.Minute, srv.ClearFaults)
		OK(t, Err(srv.Client().Snapshots.CreateMany(t.Context(), volumes, nightly)))
	})
}

// The reports take longer than ONTAP remembers a job.
func TestASlowCallbackHoldsUpNoItemsPolls(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 3, 5*time.Second)
		ctx := snapsdk.WithProgress(t.Context(), func(snapsdk.Progress) { time.Sleep(2 * time.Minute) })
		OK(t, Err(srv.Client().Snapshots.CreateMany(ctx, volumes, nightly)))
	})
}
