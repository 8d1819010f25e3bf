package jobs_test

import (
	"context"
	"net/http"
	"runtime"
	"slices"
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

func TestWaitAllHasNoGoroutineForEachJob(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: 100 * time.Millisecond})
		started, before := begin(t, srv, 300), runtime.NumGoroutine()
		during := make(chan int, 1)
		time.AfterFunc(10*time.Millisecond, func() { during <- runtime.NumGoroutine() })
		Must(srv.Client().Jobs.WaitAll(t.Context(), started))
		if more := <-during - before; more > 20 {
			t.Errorf("%d goroutines", more)
		}
	})
}

// The first three jobs, more than MaxConcurrent, outlast ONTAP's memory of the last.
func TestWaitAllSeesAJobBeforeItIsForgotten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: 320 * time.Second})
		early := Must(srv.Client().Snapshots.BeginCreate(t.Context(), srv.AddVolume("svm", "early").UUID, ontap.SnapshotCreate{Name: "s"}))
		time.Sleep(319 * time.Second)
		started := append(begin(t, srv, 3), early)
		cfg := srv.Config()
		cfg.Options.MaxConcurrent = 2
		srv.Inject(snaptest.Fault{Op: "ListJobs", Kind: snaptest.Refuse, Status: http.StatusForbidden, Times: -1})
		Must(Must(ontap.New(cfg)).Jobs.WaitAll(t.Context(), started))
	})
}

func TestAHungReadHoldsUpNoOtherJob(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: 5 * time.Second})
		srv.Inject(snaptest.Fault{Kind: snaptest.VanishJob}, snaptest.Fault{Op: "GetJob", Kind: snaptest.StallBody})
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
		defer cancel()
		results, _ := srv.Client().Jobs.WaitAll(ctx, begin(t, srv, 3))
		Equal(t, Each(results, func(r jobs.Result) string { return Kinds(r.Err) }), []string{"Unknown", "nil", "nil"})
	})
}

func TestWaitAllOutlastsOneRejection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: time.Second})
		srv.Inject(snaptest.Fault{Op: "ListJobs", Kind: snaptest.Refuse, Status: http.StatusUnauthorized, Skip: 2})
		results := Must(srv.Client().Jobs.WaitAll(t.Context(), begin(t, srv, 3)))
		Equal(t, Each(results, func(r jobs.Result) jobs.State { return r.Job.State }), slices.Repeat([]jobs.State{jobs.StateSuccess}, 3))
	})
}

func TestWaitAllSharesItsPollsAgainAfterAFailedList(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: time.Minute})
		srv.Inject(snaptest.Fault{Op: "ListJobs", Kind: snaptest.Refuse, Status: http.StatusInternalServerError, Times: 2})
		singles := make(chan int, 1)
		time.AfterFunc(11*time.Second, func() { singles <- Sent(srv.Requests(), "GetJob") })
		Must(srv.Client().Jobs.WaitAll(t.Context(), begin(t, srv, 20)))
		Equal(t, Sent(srv.Requests(), "GetJob"), <-singles)
		if lists := Sent(srv.Requests(), "ListJobs"); lists > 40 {
			t.Errorf("%d lists in 50 s", lists)
		}
	})
}

func TestWaitAllOutlastsAsMany500sAsAWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: time.Minute})
		time.AfterFunc(30*time.Second, func() {
			for _, op := range []string{"ListJobs", "GetJob"} {
				srv.Inject(snaptest.Fault{Op: op, Kind: snaptest.Refuse, Status: http.StatusInternalServerError, Times: -1})
			}
		})
		time.AfterFunc(34*time.Second, srv.ClearFaults)
		OK(t, Err(srv.Client().Jobs.WaitAll(t.Context(), begin(t, srv, 20))))
	})
}

// The reports take longer than ONTAP remembers a job.
func TestASlowCallbackHoldsUpNoPoll(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: 5 * time.Second})
		var states []string
		ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) {
			time.Sleep(2 * time.Minute)
			states = append(states, p.State)
		})
		OK(t, Err(srv.Client().Jobs.WaitAll(ctx, begin(t, srv, 3))))
		Equal(t, states, []string{"running", "running", "running", "success", "success", "success"})
	})
}
