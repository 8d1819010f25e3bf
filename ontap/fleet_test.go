package ontap_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

var nightly = ontap.SnapshotCreate{Name: "nightly"}

func fakeFleet(t *testing.T, n int, jobDuration time.Duration) (srv *ontaptest.Server, volumeUUIDs []string) {
	t.Helper()
	srv = ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: jobDuration})
	for i := range n {
		volumeUUIDs = append(volumeUUIDs, srv.AddVolume("svm1", fmt.Sprint("v", i)).UUID)
	}
	return srv, volumeUUIDs
}

func endings(results []ontap.SnapshotResult) []string {
	return Each(results, func(r ontap.SnapshotResult) string { return Kinds(r.Err) })
}

func TestFleetsTakeFewRequests(t *testing.T) {
	Long(t)
	Bubble(t, "with jobs that outlast the held reply", func(t *testing.T) {
		srv, volumes := fakeFleet(t, 1000, 8*time.Second)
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
		Equal(t, atMost(10, Must(c.Snapshots.EnsureMany(t.Context(), volumes, nightly))), made)
		for i, r := range made {
			Equal(t, []string{r.VolumeUUID, r.Snapshot.UUID}, []string{volumes[i], srv.Snapshots(volumes[i])[0].UUID})
		}
		atMost(1050, Must(c.Snapshots.DeleteMany(t.Context(), Each(made, func(r ontap.SnapshotResult) ontap.Snapshot { return r.Snapshot }))))
		Equal(t, Must(c.Snapshots.ListAll(nil).Count(t.Context())), 0)
	})
}

func TestFleetsFallBackToSingleReads(t *testing.T) {
	Long(t)
	for _, status := range []int{400, 403, 404, 414, 500, 504} {
		Bubble(t, fmt.Sprint(status), func(t *testing.T) {
			srv, volumes := fakeFleet(t, 120, 8*time.Second)
			for _, op := range []string{"ListAllSnapshots", "ListJobs"} {
				srv.Inject(snaptest.Fault{Op: op, Kind: snaptest.Refuse, Status: status, Times: -1})
			}
			Must(srv.Client().Snapshots.EnsureMany(t.Context(), volumes, nightly))
			Equal(t, Sent(srv.Requests(), "CreateSnapshot"), 120)
			if status != 500 && Sent(srv.Requests(), "ListJobs") > 4 { // the tries of one request
				t.Error("the refusal is not remembered")
			}
		})
	}
	for status, sent := range map[int]int{502: 8, 503: 4} {
		Bubble(t, fmt.Sprint("but not in an outage with ", status), func(t *testing.T) {
			srv, volumes := fakeFleet(t, 50, 0)
			srv.Inject(snaptest.Fault{Kind: snaptest.Refuse, Status: status, Times: -1})
			cfg := srv.Config()
			cfg.Options.Retry.MaxAttempts = 4
			results, _ := Must(ontap.New(cfg)).Snapshots.EnsureMany(t.Context(), volumes, nightly)
			Equal(t, []any{len(srv.Requests()), slices.Contains(endings(results), "nil")}, []any{sent, false})
		})
	}
	Bubble(t, "a release that refuses only the filter", func(t *testing.T) {
		srv, volumes := fakeFleet(t, 20, 0)
		srv.Inject(snaptest.Fault{Op: "ListAllSnapshots", Kind: snaptest.Refuse, Code: "262179"})
		Must(srv.Client().Snapshots.CreateMany(t.Context(), volumes, nightly))
		Equal(t, len(srv.Requests()), 22)
	})
}

func TestEnsureManyFindsWhatABatchLeavesOut(t *testing.T) {
	Bubble(t, "the create is refused for another reason first", func(t *testing.T) {
		none, there := Step{Body: `{"records":[]}`}, Step{Body: `{"records":[{"uuid":"S","name":"nightly"}]}`}
		results, err := scripted(t, none, refusal(400, "525062"), none, there).Snapshots.EnsureMany(t.Context(), []string{"V"}, nightly)
		OK(t, err)
		Equal(t, results[0].Snapshot.UUID, "S")
	})
}

func TestFleetsTryAWrongPasswordOnce(t *testing.T) {
	for _, name := range []string{"CreateMany", "EnsureMany", "DeleteMany"} {
		Bubble(t, name, func(t *testing.T) {
			srv, volumes := fakeFleet(t, 1000, 0)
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
			Equal(t, slices.Compact(endings(results)), []string{"Unauthorized"})
		})
	}
}

func TestEachItemOfAFleetHasItsOwnEnding(t *testing.T) {
	Bubble(t, "EnsureMany", func(t *testing.T) {
		srv, volumes := fakeFleet(t, 3, time.Second)
		srv.AddSnapshot(volumes[1], ontap.Snapshot{Name: nightly.Name, State: ontap.SnapshotStateInvalid})
		var ended []string
		ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) {
			if p.Total > 0 {
				ended = append(ended, p.State)
				Equal(t, []int{p.Done, p.Total}, []int{len(ended), 6})
			}
		})
		results, err := srv.Client().Snapshots.EnsureMany(ctx, append(volumes, volumes[0], "*", "missing"), nightly)
		Equal(t, endings(results), []string{"nil", "Failed", "nil", "nil", "Invalid", "NotFound"})
		Ends(t, err, "Invalid NotFound Failed", "3 of 6 volumes")
		Equal(t, slices.Sorted(slices.Values(ended)), []string{"done", "done", "done", "failed", "failed", "failed"})
	})
	Bubble(t, "DeleteMany", func(t *testing.T) {
		srv, volumes := fakeFleet(t, 1, 0)
		free := srv.AddSnapshot(volumes[0], ontap.Snapshot{Name: "free"})
		owned := srv.AddSnapshot(volumes[0], ontap.Snapshot{Name: "owned", Owners: []string{"snapmirror"}})
		results, _ := srv.Client().Snapshots.DeleteMany(t.Context(), []ontap.Snapshot{free, owned, free, {UUID: owned.UUID}})
		Equal(t, endings(results), []string{"nil", "InUse", "nil", "Invalid"})
		Equal(t, Sent(srv.Requests(), "DeleteSnapshot"), 2)
	})
	Bubble(t, "a stalled volume does not cost the others their deadline", func(t *testing.T) {
		srv, volumes := fakeFleet(t, 5, 0)
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.StallBody, Skip: 2})
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		results, _ := srv.Client().Snapshots.CreateMany(ctx, volumes, nightly)
		Equal(t, slices.Sorted(slices.Values(endings(results))), []string{"Unknown", "nil", "nil", "nil", "nil"})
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
