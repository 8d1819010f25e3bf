package ontap_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptrace"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestMaxConcurrentBoundsABatchsJobs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 12, 30*time.Second)
		cfg := srv.Config()
		cfg.Options.MaxConcurrent = 4
		s, watcher := Must(ontap.New(cfg)).Snapshots, srv.Client().Jobs
		var most int
		ctx := snapsdk.WithProgress(t.Context(), func(snapsdk.Progress) {
			most = max(most, Must(watcher.List(&jobs.ListJobsParams{State: ontap.Is(jobs.StateRunning)}).Count(t.Context())))
		})
		made := Must(s.CreateMany(ctx, volumes, nightly))
		Must(s.DeleteMany(ctx, Each(made, func(r ontap.SnapshotResult) ontap.Snapshot { return r.Snapshot })))
		Must(s.EnsureMany(ctx, volumes, nightly))
		Equal(t, most, 4)
	})
}

// deleter answers every request with success, and notes the most goroutines that it has seen.
type deleter struct{ most atomic.Int64 }

func (d *deleter) RoundTrip(*http.Request) (*http.Response, error) {
	time.Sleep(time.Millisecond)
	d.most.Store(max(d.most.Load(), int64(runtime.NumGoroutine())))
	return &http.Response{StatusCode: http.StatusOK, Body: http.NoBody}, nil
}

func TestDeleteManyKeepsFewGoroutines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		snapshots := make([]ontap.Snapshot, 2000)
		for i := range snapshots {
			snapshots[i] = ontap.Snapshot{UUID: fmt.Sprint("S", i), Volume: ontap.Ref{UUID: "V"}}
		}
		var d deleter
		cfg := ontap.Config{Endpoint: "cluster.invalid", Username: "u", Password: "p", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: &d}}}
		before := runtime.NumGoroutine()
		Must(Must(ontap.New(cfg)).Snapshots.DeleteMany(t.Context(), snapshots))
		if more := int(d.most.Load()) - before; more > 100 {
			t.Errorf("%d goroutines", more)
		}
	})
}

func TestABatchsFirstRequestHoldsUpLittle(t *testing.T) {
	Bubble(t, "a job for which ONTAP holds the reply", func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 16, 4*time.Second)
		start := time.Now()
		Must(srv.Client().Snapshots.CreateMany(t.Context(), volumes, nightly))
		Equal(t, time.Since(start), 4*time.Second)
	})
	for _, name := range []string{"CreateMany", "EnsureMany"} {
		Bubble(t, "one that hangs in "+name, func(t *testing.T) {
			srv, volumes := fakeVolumes(t, 16, 0)
			srv.Inject(snaptest.Fault{Kind: snaptest.StallBody})
			call, start := srv.Client().Snapshots.CreateMany, time.Now()
			if name == "EnsureMany" {
				call = srv.Client().Snapshots.EnsureMany
			}
			Must(call(t.Context(), volumes, nightly))
			Equal(t, time.Since(start), 10*time.Second)
		})
	}
}

func TestAStalledVolumeDelaysNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 10, 0)
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.StallBody})
		prompt := 0
		ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) {
			if p.State == "done" && p.Elapsed < time.Second {
				prompt++
			}
		})
		Ends(t, Err(srv.Client().Snapshots.CreateMany(ctx, volumes, nightly)), "Unknown", "1 of 10")
		Equal(t, prompt, 9)
	})
}

func countKinds(results []ontap.SnapshotResult) map[string]int {
	counts := map[string]int{}
	for _, kinds := range resultKinds(results) {
		counts[kinds]++
	}
	return counts
}

func TestATokenSourcesErrorFailsOneItem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 500, 0)
		cfg, token := srv.Config(), srv.IssueToken()
		var calls atomic.Int32
		cfg.Username, cfg.Password, cfg.TokenSource = "", "", func(context.Context) (string, error) {
			if calls.Add(1) == 10 {
				return "", errors.New("the vault is restarting")
			}
			return token, nil
		}
		results, _ := Must(ontap.New(cfg)).Snapshots.CreateMany(t.Context(), volumes, nightly)
		Equal(t, countKinds(results), map[string]int{"nil": 499, "Unauthorized": 1})
	})
}

func TestAcceptedWorkOutlivesABatchsStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 40, 30*time.Second)
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: http.StatusUnauthorized, Skip: 15})
		results, _ := srv.Client().Snapshots.EnsureMany(t.Context(), volumes, nightly)
		Equal(t, countKinds(results), map[string]int{"nil": 15, "Unauthorized": 25})
		Equal(t, Sent(srv.Requests(), "CreateSnapshot"), 16)
		for _, r := range results {
			Equal(t, len(srv.Snapshots(r.VolumeUUID)) == 1, r.Err == nil)
		}
	})
}

func TestABatchsJobsShareTheirPolls(t *testing.T) {
	const rounds = 4
	for job, mostPolls := range map[time.Duration]int{2 * time.Second: 7, 8 * time.Second: 20, 30 * time.Second: 35} {
		Bubble(t, job.String(), func(t *testing.T) {
			srv, volumes := fakeVolumes(t, rounds*16, job)
			s, ctx := srv.Client().Snapshots, snapsdk.WithProgress(t.Context(), func(snapsdk.Progress) {})
			start := time.Now()
			made := Must(s.CreateMany(ctx, volumes, nightly))
			Must(s.DeleteMany(ctx, Each(made, func(r ontap.SnapshotResult) ontap.Snapshot { return r.Snapshot })))
			Must(s.EnsureMany(ctx, volumes, nightly))
			polls, took := (Sent(srv.Requests(), "ListJobs")+Sent(srv.Requests(), "GetJob"))/(3*rounds), time.Since(start)/(3*rounds)
			if t.Logf("%d polls and %v for each round of 16 jobs", polls, took); polls > mostPolls || took > job*6/5 {
				t.Errorf("want at most %d polls, and a fifth of the job's time on top", mostPolls)
			}
		})
	}
}

func TestASlowCallbackDelaysNoItemOfABatch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 100, 10*time.Millisecond)
		snapshots := Each(volumes, func(volume string) ontap.Snapshot { return srv.AddSnapshot(volume, ontap.Snapshot{Name: "old"}) })
		reported := 0
		ctx, cancel := context.WithTimeout(snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) {
			if p.Total > 0 {
				time.Sleep(time.Second)
				reported++
			}
		}), 5*time.Second)
		defer cancel()
		OK(t, Err(srv.Client().Snapshots.DeleteMany(ctx, snapshots)))
		Equal(t, reported, 100)
	})
}

func TestABatchWaitsForASlowRejection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 20, 0)
		var sent atomic.Int32
		s := rewriting(srv, func(r *http.Request) {
			sent.Add(1)
			select {
			case <-time.After(4 * time.Second):
			case <-r.Context().Done():
			}
		})
		srv.SetPassword("another")
		Ends(t, Err(s.CreateMany(t.Context(), volumes, nightly)), "Unauthorized")
		Equal(t, sent.Load(), 1)
	})
}

func TestAStrayRejectionOfAListStopsNoBatch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 128, time.Second)
		srv.Inject(snaptest.Fault{Op: "ListAllSnapshots", Kind: snaptest.Refuse, Status: http.StatusUnauthorized})
		OK(t, Err(srv.Client().Snapshots.CreateMany(t.Context(), volumes, nightly)))
	})
}

func TestABatchsPrefetchListsConcurrently(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 400, 0)
		for _, volume := range volumes {
			srv.AddSnapshot(volume, ontap.Snapshot{Name: nightly.Name})
		}
		start := time.Now()
		Must(rewriting(srv, func(*http.Request) { time.Sleep(time.Second) }).EnsureMany(t.Context(), volumes, nightly))
		Equal(t, time.Since(start), 4*time.Second) // two requests alone, and then all the other pairs at once
	})
}

// After a gateway's error, one single read tells an outage from a list that the proxy cannot serve.
func TestAHungReadAfterAFailedListDelaysNoOtherVolume(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, volumes := fakeVolumes(t, 8, 0)
		srv.Inject(snaptest.Fault{Op: "ListVolumes", Kind: snaptest.Refuse, Status: http.StatusGatewayTimeout, Times: -1},
			snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.StallBody})
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
		defer cancel()
		OK(t, Err(srv.Client().Snapshots.CreateMany(ctx, volumes, nightly)))
	})
}

func TestCreateManyKeepsToItsConnections(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{})
	var volumes []string
	for i := range 200 {
		volumes = append(volumes, srv.AddVolume("svm1", fmt.Sprint("v", i)).UUID)
	}
	srv.AddSnapshot(volumes[7], ontap.Snapshot{Name: "s"})
	srv.Inject(snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.BadGateway, Skip: 20, Times: 3})
	cfg := srv.Config()
	cfg.Options.MaxConcurrent, cfg.Options.Retry.MinDelay = 4, time.Millisecond

	var mu sync.Mutex
	connections, mostOpen := map[net.Conn]bool{}, 0
	ctx := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) {
		mu.Lock()
		defer mu.Unlock()
		connections[info.Conn] = true
		open := 0
		for conn := range connections {
			if conn.SetDeadline(time.Time{}) == nil { // which fails once it is closed
				open++
			}
		}
		mostOpen = max(mostOpen, open)
	}})
	results, err := Must(ontap.New(cfg)).Snapshots.CreateMany(ctx, volumes, ontap.SnapshotCreate{Name: "s"})
	Ends(t, err, "Exists", "1 of 200 volumes")
	for i, r := range results {
		Equal(t, r.VolumeUUID, volumes[i])
		Equal(t, r.Err == nil && r.Snapshot.Volume.UUID == volumes[i], i != 7)
	}
	Equal(t, mostOpen >= 1 && mostOpen <= 4, true)
	// On a busy machine net/http replaces a few, but 200 requests must not take one each.
	Equal(t, len(connections) <= 20, true)
}
