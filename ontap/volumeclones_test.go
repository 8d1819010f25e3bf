package ontap_test

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"net/url"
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

// fakeClone starts a fake for a synctest bubble, with the clone "verify" of a snapshot.
func fakeClone(t *testing.T, options ontaptest.Options) (srv *ontaptest.Server, c *ontap.Client, volumeUUID, snapshotUUID string, clone ontap.Volume) {
	t.Helper()
	srv, c, volumeUUID = fakeVolume(t, options)
	srv.WriteFile(volumeUUID, "f", []byte("then"))
	snapshotUUID = srv.AddSnapshot(volumeUUID, ontap.Snapshot{Name: "s"}).UUID
	srv.WriteFile(volumeUUID, "f", []byte("now"))
	return srv, c, volumeUUID, snapshotUUID, Must(c.Volumes.Clone(t.Context(), volumeUUID, snapshotUUID, ontap.VolumeClone{Name: "verify", JunctionPath: "/verify"}))
}

func TestCloneRequest(t *testing.T) {
	c := scripted(t,
		Step{Want: "GET " + snapshots + "/S", Body: `{"name":"s","volume":{"name":"db"},"svm":{"name":"vs0","uuid":"M","_links":{"self":{"href":"/api/x"}}}}`},
		Step{Status: 202, Body: `{"job":{"uuid":"J"}}`, Want: `POST /api/storage/volumes {"clone":{"is_flexclone":true,"parent_snapshot":{"name":"s","uuid":"S"},` +
			`"parent_volume":{"name":"db","uuid":"V"}},"name":"verify","nas":{"path":"/v"},"svm":{"name":"vs0","uuid":"M"}}`})
	Equal(t, Must(c.Volumes.BeginClone(t.Context(), "V", "S", ontap.VolumeClone{Name: "verify", JunctionPath: "/v"})).UUID, "J")
}

func TestCloneRequestForAnotherSVM(t *testing.T) {
	c := scripted(t,
		Step{Body: `{"name":"s","volume":{"name":"db"},"svm":{"name":"vs0","uuid":"M"}}`},
		Step{Status: 202, Body: accepted.Body, Want: `POST /api/storage/volumes {"clone":{"is_flexclone":true,"parent_snapshot":{"name":"s","uuid":"S"},` +
			`"parent_svm":{"name":"vs0","uuid":"M"},"parent_volume":{"name":"db","uuid":"V"}},"comment":"c","name":"verify","nas":{"gid":100,"uid":0},"svm":{"name":"vs1"}}`})
	Must(c.Volumes.BeginClone(t.Context(), "V", "S", ontap.VolumeClone{Name: "verify", Comment: "c", UID: new(0), GID: new(100), SVM: ontap.Ref{Name: "vs1"}}))
}

func TestCloneIntoAnotherSVM(t *testing.T) {
	for _, by := range []string{"name", "UUID"} {
		Bubble(t, by, func(t *testing.T) {
			srv, c, vol, snap, namesake := fakeClone(t, ontaptest.Options{Version: "9.10.1"})
			ctx, svm2, own := t.Context(), srv.AddVolume("svm2", "db").SVM, gold(keep(1, "daily"))
			own.SVM = namesake.SVM
			OK(t, c.Volumes.SetPolicy(ctx, vol, Must(c.Policies.Create(ctx, own)).UUID))

			in := ontap.VolumeClone{Name: "verify", JunctionPath: "/verify", Comment: "c", SVM: map[string]ontap.Ref{"name": {Name: "svm2"}, "UUID": {UUID: svm2.UUID}}[by]}
			clone := Must(c.Volumes.Clone(ctx, vol, snap, in))
			Equal(t, []any{clone.SVM, clone.Comment, clone.IsCloneOf(vol, snap), clone.SnapshotPolicy.Name}, []any{svm2, "c", true, "default"})
			Equal(t, Must(c.Volumes.ListClones(vol, snap).Count(ctx)), 2)
			Ends(t, Err(c.Volumes.Clone(ctx, vol, snap, in)), "Exists")

			in.SVM = ontap.Ref{Name: "missing"}
			Ends(t, Err(c.Volumes.Clone(ctx, vol, snap, in)), "NotFound", "missing")
		})
	}
}

func TestACloneHasItsParentsOwnerUnlessGivenOne(t *testing.T) {
	Bubble(t, "three generations", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		type owner struct{ UID, GID int }
		for _, step := range []struct {
			in   ontap.VolumeClone
			want owner
		}{
			{ontap.VolumeClone{Name: "a", UID: new(1000), GID: new(100)}, owner{1000, 100}},
			{ontap.VolumeClone{Name: "b"}, owner{1000, 100}},
			{ontap.VolumeClone{Name: "c", UID: new(0)}, owner{0, 100}},
		} {
			vol = Must(c.Volumes.Clone(t.Context(), vol, srv.AddSnapshot(vol, ontap.Snapshot{Name: "s"}).UUID, step.in)).UUID
			var got struct{ NAS owner }
			OK(t, c.Do(t.Context(), snapsdk.Request{Path: "/storage/volumes/" + vol, Query: url.Values{"fields": {"nas.uid,nas.gid"}}}, &got))
			Equal(t, got.NAS, step.want)
		}
	})
}

// Callers go on to delete what Clone returns, so it must never be a namesake.
func TestCloneReturnsOnlyItsClone(t *testing.T) {
	const ours = `{"uuid":"C","name":"verify","svm":{"name":"vs0"},"clone":{"parent_volume":{"uuid":"V"},"parent_snapshot":{"uuid":"S"}}}`
	for name, tc := range map[string]struct{ svm, records, kinds, uuid string }{
		"in another SVM":                   {`{"uuid":"M"}`, `{"uuid":"X","name":"verify","svm":{"name":"vs1","uuid":"N"}},` + strings.Replace(ours, `"vs0"`, `"vs0","uuid":"M"`, 1), "nil", "C"},
		"of another snapshot":              {`{"name":"vs0"}`, strings.Replace(ours, `"S"`, `"T"`, 1), "Unknown", ""},
		"of a snapshot with the same name": {`{"name":"vs0"}`, strings.Replace(ours, `"S"`, `"T","name":"s"`, 1), "Unknown", ""},
		"no parent is shown":               {`{"name":"vs0"}`, `{"uuid":"C","name":"verify","clone":{"is_flexclone":true}}`, "nil", "C"},
	} {
		Bubble(t, name, func(t *testing.T) {
			c := scripted(t, Step{Body: `{"name":"s","svm":` + tc.svm + `}`}, Step{Status: 201}, Step{Body: `{"records":[` + tc.records + `]}`})
			clone, err := c.Volumes.Clone(t.Context(), "V", "S", ontap.VolumeClone{Name: "verify"})
			Ends(t, err, tc.kinds)
			Equal(t, clone.UUID, tc.uuid)
		})
	}
}

func TestACloneHoldsItsSnapshot(t *testing.T) {
	for _, version := range []string{"9.6", "9.12.1", "9.17.1"} {
		Bubble(t, version, func(t *testing.T) {
			srv, c, vol, snap, clone := fakeClone(t, ontaptest.Options{Version: version, JobDuration: 7 * time.Second})
			ctx, other := t.Context(), srv.AddSnapshot(vol, ontap.Snapshot{Name: "other"}).UUID
			data, _ := srv.ReadFile(clone.UUID, "f")
			Equal(t, string(data), "then")
			Equal(t, clone.NAS.Path, "/verify")

			Ends(t, Err(c.Volumes.Clone(ctx, vol, other, ontap.VolumeClone{Name: "verify"})), "Exists Failed")
			Ends(t, Err(c.Volumes.Clone(ctx, vol, "missing", ontap.VolumeClone{Name: "second"})), "NotFound")
			found := Must(c.Volumes.Find(ctx, "svm1", "verify"))
			Equal(t, []bool{found.IsCloneOf(vol, snap), found.IsCloneOf(vol, other), Must(c.Volumes.Get(ctx, vol)).IsCloneOf("", "")}, []bool{true, false, false})
			Equal(t, Each(Must(c.Volumes.ListClones(vol, snap).Collect(ctx)), func(v ontap.Volume) string { return v.UUID }), []string{clone.UUID})
			Equal(t, Must(c.Volumes.ListClones(vol, other).Count(ctx)), 0)

			Ends(t, c.Snapshots.Delete(ctx, vol, snap), "InUse Failed")
			Ends(t, c.Volumes.Delete(ctx, vol), "InUse Failed")
			OK(t, c.Volumes.Delete(ctx, clone.UUID))
			Ends(t, c.Volumes.Delete(ctx, clone.UUID), "NotFound")
			OK(t, c.Snapshots.Delete(ctx, vol, snap))
			Equal(t, len(srv.Volumes()), 1)
		})
	}
}

func TestADeletedCloneWaitsInTheRecoveryQueue(t *testing.T) {
	Bubble(t, "12h", func(t *testing.T) {
		srv, c, vol, snap, clone := fakeClone(t, ontaptest.Options{RecoveryQueue: 12 * time.Hour})
		OK(t, c.Volumes.Delete(t.Context(), clone.UUID))
		Ends(t, c.Snapshots.Delete(t.Context(), vol, snap), "InUse")
		srv.Advance(12 * time.Hour)
		OK(t, c.Snapshots.Delete(t.Context(), vol, snap))
	})
}

func TestCloneRefusals(t *testing.T) {
	for want, options := range map[string]ontaptest.Options{"1115127": {NoFlexClone: true}, "918701": {ASAr2: true}, "9437885": {}} {
		Bubble(t, want, func(t *testing.T) {
			srv, c, vol := fakeVolume(t, options)
			snap, kind := srv.AddSnapshot(vol, ontap.Snapshot{Name: "s"}).UUID, "Unsupported"
			if want == "9437885" {
				srv.SetOffline(vol, true)
				kind = "WrongState"
			}
			Equal(t, Ends(t, Err(c.Volumes.Clone(t.Context(), vol, snap, ontap.VolumeClone{Name: "verify"})), kind).Code, want)
		})
	}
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

func TestSplitEndings(t *testing.T) {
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
