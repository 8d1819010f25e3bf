package ontap_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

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

func TestCloneErrorReplies(t *testing.T) {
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

func TestBadCloneInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	checkInvalid(t, map[string][]error{
		"set Name":           {Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{}))},
		"JunctionPath must":  {Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{Name: "c", JunctionPath: "c"}))},
		"cannot be negative": {Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{Name: "c", UID: new(-1)})), Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{Name: "c", GID: new(-1)}))},
	})
}
