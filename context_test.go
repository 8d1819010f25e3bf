package snapsdk_test

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
)

// finish makes one report, without a request.
func finish(ctx context.Context, t *testing.T, id string) {
	t.Helper()
	c := Must(ontap.New(ontap.Config{Endpoint: "cluster.invalid", Username: "u", Password: "p", Options: Script(t)}))
	Must(c.Jobs.Wait(ctx, jobs.Job{UUID: id, State: jobs.StateSuccess}))
}

func TestProgressMayUseTheClient(t *testing.T) {
	Bubble(t, "nested", func(t *testing.T) {
		var ctx context.Context
		var events []string
		ctx = snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) {
			if events = append(events, p.ID); p.ID == "outer" {
				finish(ctx, t, "inner")
				events = append(events, "returned")
			}
		})
		finish(ctx, t, "outer")
		Equal(t, events, []string{"outer", "returned", "inner"})
	})
}

func TestProgressCallsNeverOverlap(t *testing.T) {
	var inside, overlaps, calls atomic.Int32
	ctx := snapsdk.WithProgress(t.Context(), func(snapsdk.Progress) {
		overlaps.Add(inside.Add(1) - 1)
		runtime.Gosched()
		inside.Add(-1)
		calls.Add(1)
	})
	var waits sync.WaitGroup
	for range 200 {
		waits.Go(func() { finish(ctx, t, "job") })
	}
	waits.Wait()
	Equal(t, []int32{calls.Load(), overlaps.Load()}, []int32{200, 0})
}
