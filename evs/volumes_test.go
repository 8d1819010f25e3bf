package evs_test

import (
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestWhatADiskInherits(t *testing.T) {
	snapshot := Step{Want: "GET /v3/P/snapshots/S", Body: `{"snapshot":{"id":"S","volume_id":"V","size":40}}`}
	origin := Step{Want: "GET /v3/P/volumes/V", Body: `{"volume":{"id":"V","size":80,"availability_zone":"z2","volume_type":"SAS"}}`}
	for body, tc := range map[string]struct {
		in    evs.VolumeCreate
		reads []Step
	}{
		`{"size":10}`: {evs.VolumeCreate{Size: 10}, nil},
		`{"availability_zone":"z2","size":40,"snapshot_id":"S","volume_type":"SAS"}`: {evs.VolumeCreate{SnapshotID: "S"}, []Step{snapshot, origin}},
		`{"availability_zone":"z2","size":50,"snapshot_id":"S","volume_type":"SSD"}`: {evs.VolumeCreate{SnapshotID: "S", Size: 50, VolumeType: "SSD"}, []Step{snapshot, origin}},
		`{"availability_zone":"z","size":40,"snapshot_id":"S","volume_type":"T"}`:    {evs.VolumeCreate{SnapshotID: "S", AvailabilityZone: "z", VolumeType: "T"}, []Step{snapshot}},
		`{"size":40,"snapshot_id":"S"}`:                                              {evs.VolumeCreate{SnapshotID: "S"}, []Step{snapshot, gone}},
		`{"availability_zone":"z","description":"d","metadata":{"a":"1"},"name":"n","size":50,"snapshot_id":"S","volume_type":"T"}`: {
			evs.VolumeCreate{SnapshotID: "S", Size: 50, AvailabilityZone: "z", VolumeType: "T", Name: "n", Description: "d", Metadata: evs.Metadata{"a": "1"}}, nil},
	} {
		create := Step{Want: `POST /v3/P/volumes {"volume":` + body + `}`, Status: 202, Body: `{"volume":{"id":"N","status":"creating"}}`}
		Equal(t, Must(scripted(t, append(tc.reads, create)...).Volumes.BeginCreate(t.Context(), tc.in)).ID, "N")
	}
	in := evs.VolumeCreate{SnapshotID: "S"}
	Ends(t, Err(scripted(t, gone).Volumes.Create(t.Context(), in)), "NotFound", "CreateVolume", "not sent")
	Ends(t, Err(scripted(t, snapshot, Step{Status: 500}).Volumes.Create(t.Context(), in)), "none", "not sent")
}

func TestBadDiskInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	for phrase, err := range map[string]error{
		"neither a SnapshotID nor a Size": Err(c.Volumes.Create(ctx, evs.VolumeCreate{Name: "n"})),
		"at least 1 GiB":                  Err(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: "S", Size: -1})),
		"SnapshotID is empty":             Err(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: " ", Size: 10})),
		"name is empty":                   Err(c.Volumes.Find(ctx, "")), "key is empty": Err(c.Volumes.FindByMetadata(ctx, "", "v")),
		"volume_id is empty": c.Volumes.Delete(ctx, ""), "another resource": c.Volumes.Delete(ctx, "V/../W"),
		"the id is empty": c.Volumes.WaitDeleted(ctx, ""), `the id is "*"`: Err(c.Volumes.WaitAvailable(ctx, "*")),
	} {
		Ends(t, err, "Invalid", phrase)
	}
}

func TestDeletingADiskLosesNoSnapshot(t *testing.T) {
	listed := func(records string) Step {
		return Step{Want: "GET /v3/P/snapshots?limit=1000&volume_id=V", Body: `{"snapshots":[` + records + `]}`}
	}
	for kinds, steps := range map[string][]Step{
		"nil":       {listed(`{"id":"S","volume_id":"other"}`), {Want: "DELETE /v3/P/volumes/V", Status: 202}, gone},
		"InUse":     {listed(`{"id":"S","volume_id":"v","status":"error"}`)},
		"Forbidden": {{Status: 403}},
		"none":      {gone},
	} {
		Ends(t, scripted(t, steps...).Volumes.Delete(t.Context(), "V"), kinds)
	}
}

func TestABackupsSnapshotProtectsItsDisk(t *testing.T) {
	for _, owned := range []evs.Snapshot{
		{Name: "autobk_snapshot_vbs_1"}, {Name: "manualbk_snapshot_csbs_1"}, {Name: "backup-snap-V"}, {Metadata: evs.Metadata{"__system__enableActive": "true"}},
	} {
		srv := evstest.Start(t, evstest.Options{})
		c, disk := srv.Client(), srv.SeedVolume(evs.Volume{ID: "V", Size: 10}).ID
		owned = srv.AddSnapshot(disk, owned)
		srv.AddSnapshot(disk, evs.Snapshot{Name: "listed first"})
		Ends(t, c.Volumes.Delete(t.Context(), disk), "InUse", "a backup owns", owned.ID)
		Ends(t, c.Volumes.DeleteWithSnapshots(t.Context(), disk), "InUse", "a backup owns", owned.ID)
		Equal(t, Sent(srv.Requests(), "DeleteVolume"), 0)
	}
}

func TestDeleteWithSnapshots(t *testing.T) {
	OK(t, scripted(t, noSnapshots, Step{Want: "DELETE /v3/P/volumes/V?cascade=true", Status: 202}, gone).Volumes.DeleteWithSnapshots(t.Context(), "V"))
	Ends(t, scripted(t, Step{Status: 403}).Volumes.DeleteWithSnapshots(t.Context(), "V"), "Forbidden", "not sent")

	for _, flavor := range []evstest.Flavor{evstest.EVS, evstest.Cinder} {
		Bubble(t, string(flavor), func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{Flavor: flavor, WorkDuration: time.Minute}, 2)
			ctx, other := t.Context(), srv.AddSnapshot(srv.AddVolume("other", 10).ID, evs.Snapshot{Name: "autobk_snapshot_other"})

			srv.SetVolumeStatus(disk, evs.VolumeStatusInUse)
			Ends(t, c.Volumes.DeleteWithSnapshots(ctx, disk), "WrongState")
			srv.SetVolumeStatus(disk, evs.VolumeStatusAvailable)
			busy := Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk}))
			Ends(t, c.Volumes.DeleteWithSnapshots(ctx, disk), "WrongState")
			Must(c.Snapshots.WaitAvailable(ctx, busy.ID))
			Equal(t, len(srv.Snapshots(disk)), 3)

			OK(t, c.Volumes.DeleteWithSnapshots(ctx, disk))
			Equal(t, names(Must(c.Snapshots.List(nil).Collect(ctx))), []string{other.Name})
			Ends(t, c.Volumes.DeleteWithSnapshots(ctx, disk), "NotFound")
		})
	}
	Bubble(t, "it fails", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Minute}, 2)
		srv.Inject(snaptest.Fault{Op: "DeleteVolume", Kind: snaptest.FailLater})
		Ends(t, c.Volumes.DeleteWithSnapshots(t.Context(), disk), "Failed")
		Equal(t, len(srv.Snapshots(disk)), 0)
	})
}

func TestOutcomesOfADisk(t *testing.T) {
	for _, tc := range []struct {
		fault          snaptest.Fault
		create, delete string
		left           int
	}{
		{snaptest.Fault{Op: "CreateVolume", Kind: snaptest.LagRead, Delay: 5 * time.Second}, "nil", "nil", 0},
		{snaptest.Fault{Op: "CreateVolume", Kind: snaptest.FailLater}, "Failed", "nil", 0},
		{snaptest.Fault{Op: "CreateVolume", Kind: snaptest.ResetAfter}, "Unknown", "nil", 0},
		{snaptest.Fault{Op: "DeleteVolume", Kind: snaptest.FailLater}, "nil", "Failed", 1},
		{snaptest.Fault{Op: "DeleteVolume", Kind: snaptest.FailLater, Code: "available"}, "nil", "Failed", 1},
		{snaptest.Fault{Op: "DeleteVolume", Kind: snaptest.AcceptedNotDone}, "nil", "Unknown", 1},
	} {
		Bubble(t, tc.fault.Op+string(tc.fault.Kind), func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: 20 * time.Second}, 1)
			srv.Inject(tc.fault)
			ctx, snap := t.Context(), srv.Snapshots(disk)[0]
			Ends(t, Err(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Metadata: evs.Metadata{"run": ""}})), tc.create)

			found := Must(c.Volumes.FindByMetadata(ctx, "run", ""))
			Equal(t, found.SnapshotID, snap.ID)
			_, err := c.Volumes.WaitAvailable(ctx, found.ID)
			Equal(t, err != nil, tc.create == "Failed")
			Ends(t, c.Volumes.Delete(ctx, found.ID), tc.delete)
			Equal(t, len(srv.Volumes()), 1+tc.left)
		})
	}
	Bubble(t, "deleted while it is made", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{Flavor: evstest.Cinder, WorkDuration: time.Minute}, 0)
		id := Must(c.Volumes.BeginCreate(t.Context(), evs.VolumeCreate{Size: 1, Name: "db"})).ID
		Ends(t, Err(c.Volumes.Find(t.Context(), "db")), "Ambiguous")
		time.AfterFunc(time.Second, func() { srv.RemoveVolume(id) })
		Ends(t, Err(c.Volumes.WaitAvailable(t.Context(), id)), "Failed", "deleted")
	})
}

func TestIsEncrypted(t *testing.T) {
	for fields, want := range map[string]bool{
		`"encrypted":true`: true, `"encrypted":false,"metadata":{"__system__encrypted":"1"}`: true, `"metadata":{"__system__encrypted":"0"}`: false,
	} {
		Equal(t, Must(scripted(t, Step{Body: `{"volume":{"id":"V",` + fields + `}}`}).Volumes.Get(t.Context(), "V")).IsEncrypted(), want)
	}
}

func TestADiskFromASmallSnapshot(t *testing.T) {
	snapshot := Step{Body: `{"snapshot":{"id":"S","size":4}}`}
	create := func(size string, status int, body string) Step {
		return Step{Want: `POST /v3/P/volumes {"volume":{"availability_zone":"z","size":` + size + `,"snapshot_id":"S","volume_type":"T"}}`, Status: status, Body: body}
	}
	const made, tooSmall = `{"volume":{"id":"N"}}`, `{"error":{"code":"EVS.1010","message":"m"}}`
	for name, tc := range map[string]struct {
		size  int64
		steps []Step
		kinds string
	}{
		"Cinder":               {0, []Step{snapshot, create("4", 202, made)}, "nil"},
		"EVS":                  {0, []Step{snapshot, create("4", 400, tooSmall), create("10", 202, made)}, "nil"},
		"EVS's catch-all code": {0, []Step{snapshot, create("4", 400, `{"error":{"code":"EVS.5400","message":"Size is too small"}}`), create("10", 202, made)}, "nil"},
		"the caller's size":    {4, []Step{create("4", 400, tooSmall)}, "Invalid"},
		"another error":        {0, []Step{snapshot, create("4", 400, `{"error":{"code":"EVS.5400","message":"m"}}`)}, "Invalid"},
		"an unknown outcome":   {0, []Step{snapshot, create("4", 500, tooSmall)}, "Unknown"},
		"a large snapshot":     {0, []Step{{Body: `{"snapshot":{"id":"S","size":40}}`}, create("40", 400, tooSmall)}, "Invalid"},
	} {
		t.Run(name, func(t *testing.T) {
			in := evs.VolumeCreate{SnapshotID: "S", Size: tc.size, AvailabilityZone: "z", VolumeType: "T"}
			Ends(t, Err(scripted(t, tc.steps...).Volumes.BeginCreate(t.Context(), in)), tc.kinds)
		})
	}
}
