package ontap_test

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestSplitRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`PATCH /api/storage/volumes/V {"clone":{"split_initiated":true}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginSplit(ctx, "V"))
		},
	})
}

func TestSplitOutlastsItsJob(t *testing.T) {
	for _, fault := range []snaptest.Kind{"", snaptest.ForbidJob, snaptest.VanishJob, snaptest.AcceptedDone} {
		Bubble(t, string(fault), func(t *testing.T) {
			srv, c, vol, snap, clone := fakeClone(t, ontaptest.Options{JobDuration: 7 * time.Second, SplitDuration: 10 * time.Minute})
			if fault != "" {
				srv.Inject(snaptest.Fault{Op: "UpdateVolume", Kind: fault})
			}
			var seen []string
			ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) { seen = append(seen, p.State+" "+p.Message) })
			OK(t, c.Volumes.Split(ctx, clone.UUID))
			Equal(t, srv.Volumes()[1].Clone, ontap.CloneInfo{})
			Equal(t, []any{slices.Contains(seen, "splitting 50%"), seen[len(seen)-1]}, []any{true, "split 100%"})
			OK(t, c.Snapshots.Delete(t.Context(), vol, snap))
		})
	}
}

func TestOutcomesOfASplit(t *testing.T) {
	options := ontaptest.Options{SplitDuration: time.Hour}
	for fault, want := range map[snaptest.Kind]string{snaptest.FailLater: "Failed", snaptest.AcceptedNotDone: "Unknown"} {
		Bubble(t, string(fault), func(t *testing.T) {
			srv, c, _, _, clone := fakeClone(t, options)
			srv.Inject(snaptest.Fault{Op: "UpdateVolume", Kind: fault})
			Equal(t, Ends(t, c.Volumes.Split(t.Context(), clone.UUID), want).ResourceID, clone.UUID)
		})
	}
	Bubble(t, "stopped", func(t *testing.T) {
		srv, c, _, _, clone := fakeClone(t, options)
		time.AfterFunc(time.Minute, func() { srv.StopSplit(clone.UUID) })
		Ends(t, c.Volumes.Split(t.Context(), clone.UUID), "Failed", "has stopped")
	})
	Bubble(t, "deleted", func(t *testing.T) {
		_, c, _, _, clone := fakeClone(t, options)
		Must(c.Volumes.BeginSplit(t.Context(), clone.UUID))
		OK(t, c.Volumes.Delete(t.Context(), clone.UUID))
		Ends(t, c.Volumes.WaitSplit(t.Context(), clone.UUID), "Unknown")
	})
	Bubble(t, "resumed", func(t *testing.T) {
		srv, c, _, _, clone := fakeClone(t, options)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		Equal(t, Ends(t, c.Volumes.Split(ctx, clone.UUID), "Unknown").State, "splitting")
		OK(t, c.Volumes.WaitSplit(t.Context(), clone.UUID))
		Equal(t, srv.Volumes()[1].Clone.IsFlexclone, false)
	})
	Bubble(t, "the job fails midway", func(t *testing.T) {
		c := scripted(t, Step{Status: 202, Body: `{"job":{"uuid":"J"}}`}, Step{Body: `{"state":"running"}`},
			Step{Body: `{"clone":{"is_flexclone":true,"split_initiated":true}}`}, Step{Body: `{"state":"failure","message":"no space"}`})
		Ends(t, c.Volumes.Split(t.Context(), "V"), "Failed", "no space")
	})
	Bubble(t, "a missing field is not false", func(t *testing.T) {
		c := scripted(t, Step{Body: `{"uuid":"V"}`}, Step{Body: `{"clone":{"is_flexclone":true,"split_complete_percent":100}}`}, Step{Body: `{"clone":{"is_flexclone":false}}`})
		OK(t, c.Volumes.WaitSplit(t.Context(), "V"))
	})
}

func TestSplitGracePeriod(t *testing.T) {
	running, idle := Step{Body: `{"clone":{"is_flexclone":true,"split_initiated":true}}`}, Step{Body: `{"clone":{"is_flexclone":true,"split_initiated":false}}`}
	finished := Step{Body: `{"clone":{"is_flexclone":false}}`}
	type phase struct {
		step   Step
		length time.Duration
	}
	for name, tc := range map[string]struct {
		phases []phase
		kinds  string
	}{
		"a late start":             {[]phase{{idle, 25 * time.Second}, {running, time.Minute}}, "nil"},
		"two short stops":          {[]phase{{running, time.Minute}, {idle, 25 * time.Second}, {running, 5 * time.Second}, {idle, 25 * time.Second}}, "nil"},
		"a long stop":              {[]phase{{running, time.Minute}, {idle, 35 * time.Second}}, "Failed"},
		"a stop after an outage":   {[]phase{{running, time.Minute}, {Step{Status: 503}, time.Minute}, {idle, 15 * time.Second}}, "nil"},
		"an outage within a stop":  {[]phase{{running, time.Minute}, {idle, 5 * time.Second}, {Step{Status: 503}, time.Minute}, {idle, 10 * time.Second}}, "nil"},
		"a long stop after a 503":  {[]phase{{running, time.Minute}, {Step{Status: 503}, time.Minute}, {idle, time.Minute}}, "Failed"},
		"a split that never shows": {[]phase{{idle, 35 * time.Second}}, "Unknown"},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			start := time.Now()
			srv.Handle("GET /storage/volumes/{uuid}", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				step, left := finished, time.Since(start)
				for _, p := range tc.phases {
					if left -= p.length; left < 0 {
						step = p.step
						break
					}
				}
				w.WriteHeader(cmp.Or(step.Status, http.StatusOK))
				_, _ = io.WriteString(w, step.Body)
			}))
			Ends(t, c.Volumes.WaitSplit(t.Context(), vol), tc.kinds)
		})
	}
	Bubble(t, "a job that runs for longer", func(t *testing.T) {
		_, c, _, _, clone := fakeClone(t, ontaptest.Options{JobDuration: 2 * time.Minute})
		OK(t, c.Volumes.Split(t.Context(), clone.UUID))
	})
}

func TestACloneTakesNoSnapshotDuringItsSplit(t *testing.T) {
	Bubble(t, "an hour", func(t *testing.T) {
		srv, c, _, _, clone := fakeClone(t, ontaptest.Options{SplitDuration: time.Hour})
		ctx, group := t.Context(), srv.AddGroup("g", clone.UUID).UUID
		Must(c.Jobs.Wait(ctx, Must(c.Volumes.BeginSplit(ctx, clone.UUID))))
		Ends(t, Err(c.Snapshots.Create(ctx, clone.UUID, ontap.SnapshotCreate{Name: "s"})), "WrongState", "being split")
		Equal(t, Err(c.GroupSnapshots.Create(ctx, group, app)) != nil, true)
		srv.AddSnapshot(clone.UUID, ontap.Snapshot{Name: "seeded"})
		srv.Advance(time.Hour)
		Must(c.Snapshots.Create(ctx, clone.UUID, ontap.SnapshotCreate{Name: "s"}))
		Equal(t, names(srv.Snapshots(clone.UUID)), []string{"seeded", "s"})
	})
}
