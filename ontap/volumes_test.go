package ontap_test

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestVolumeRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`PATCH /api/storage/volumes/V {"snapshot_policy":{"uuid":"P"}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginSetPolicy(ctx, "V", "P"))
		},
		`PATCH /api/storage/volumes/V {"nas":{"path":""},"snapshot_directory_access_enabled":false,"space":{"snapshot":{"reserve_percent":0}}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginUpdate(ctx, "V", ontap.VolumeUpdate{JunctionPath: new(""), SnapshotDirectoryAccessEnabled: new(false), SnapshotReservePercent: new(0)}))
		},
		`DELETE /api/storage/volumes/V?return_timeout=5`: func(ctx context.Context, c *ontap.Client) error { return c.Volumes.Delete(ctx, "V") },
		`DELETE /api/storage/volumes/V`:                  func(ctx context.Context, c *ontap.Client) error { return Err(c.Volumes.BeginDelete(ctx, "V")) },
	})
}

func TestVolumesComeWithTheModelledFields(t *testing.T) {
	Bubble(t, "9.17", func(t *testing.T) {
		srv, c, vol, _, clone := fakeClone(t, ontaptest.Options{})
		srv.AddGroup("g", clone.UUID)
		ctx, want, before := t.Context(), srv.Volumes(), len(srv.Requests())
		Equal(t, Must(c.Volumes.List(&ontap.ListVolumesParams{OrderBy: []string{"name"}}).Collect(ctx)), want)
		Equal(t, Must(c.Volumes.Get(ctx, vol)), want[0])
		Equal(t, Must(c.Volumes.Find(ctx, "", "verify")), want[1])
		Equal(t, len(srv.Requests()), before+3)
		for i, r := range srv.Requests()[before:] {
			if fields := r.Query.Get("fields"); i == 0 && strings.Contains(fields, "*") || strings.Contains(fields, "space.snapshot.used") {
				t.Errorf("%s asks for %s", r.Op, fields)
			}
		}
		Equal(t, Must(c.Volumes.Get(ctx, vol, "*")).SnapshotPolicy, ontap.Ref{Name: "default"})
	})
	Bubble(t, "9.12", func(t *testing.T) {
		srv, c, _, _, clone := fakeClone(t, ontaptest.Options{Version: "9.12.1"})
		want := srv.Volumes()[1]
		want.SnapshotDirectoryAccessEnabled = false
		Equal(t, Must(c.Volumes.Get(t.Context(), clone.UUID)), want)
		Equal(t, clone, want)
		Equal(t, Must(c.Volumes.ListClones(want.Clone.ParentVolume.UUID, want.Clone.ParentSnapshot.UUID).Collect(t.Context())), []ontap.Volume{want})
		Equal(t, slices.ContainsFunc(srv.Requests(), func(r snaptest.Request) bool { return r.Status == http.StatusBadRequest }), false)
		Equal(t, Must(c.Volumes.List(&ontap.ListVolumesParams{Name: "verify"}).Collect(t.Context())), []ontap.Volume{want})
		Ends(t, Err(c.Volumes.Get(t.Context(), clone.UUID, "snapshot_directory_access_enabled")), "Invalid")
	})
	standardOnly := func(body string) *ontap.Client {
		return scripted(t, errorReply(400, "262249"), Step{Body: body, Check: func(r *http.Request) { Equal(t, r.URL.Query().Get("fields"), "*") }})
	}
	Equal(t, Must(standardOnly(`{"name":"db"}`).Volumes.Get(t.Context(), "V")).Name, "db")
	Equal(t, Must(standardOnly(`{"records":[{"name":"db"}]}`).Volumes.Find(t.Context(), "", "db")).Name, "db")
	Ends(t, Err(scripted(t, slices.Repeat([]Step{errorReply(400, "262197")}, 3)...).Volumes.List(nil).Collect(t.Context())), "Invalid")
}

func TestVolumeSettings(t *testing.T) {
	Bubble(t, "9.17", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		ctx, want := t.Context(), srv.Volumes()[0]
		OK(t, c.Volumes.Update(ctx, vol, ontap.VolumeUpdate{SnapshotLockingEnabled: new(true), SnapshotDirectoryAccessEnabled: new(false), JunctionPath: new("/db")}))
		OK(t, c.Volumes.Update(ctx, vol, ontap.VolumeUpdate{SnapshotReservePercent: new(25)}))
		want.SnapshotLockingEnabled, want.SnapshotDirectoryAccessEnabled, want.NAS.Path, want.Space.Snapshot.ReservePercent = true, false, "/db", 25
		Equal(t, Must(c.Volumes.Get(ctx, vol)), want)

		srv.AddSnapshot(vol, ontap.Snapshot{Name: "s", Size: 1 << 26, SnaplockExpiryTime: time.Now().Add(time.Hour)})
		Equal(t, Must(c.Volumes.SnapshotSpace(ctx, vol)), ontap.SnapshotSpace{
			ReservePercent: 25, ReserveSize: 1 << 28, Used: 1 << 26, ReserveAvailable: 3 << 26, SpaceUsedPercent: 25,
		})
		Ends(t, c.Volumes.Update(ctx, vol, ontap.VolumeUpdate{SnapshotLockingEnabled: new(false)}), "InUse")
		Ends(t, c.Volumes.Delete(ctx, vol), "InUse")

		member := srv.AddVolume("svm1", "member").UUID
		srv.AddGroup("g", member)
		Ends(t, c.Volumes.Update(ctx, member, ontap.VolumeUpdate{SnapshotLockingEnabled: new(true)}), "WrongState")
	})
	Bubble(t, "ASA r2", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{ASAr2: true})
		Ends(t, c.Volumes.SetPolicy(t.Context(), vol, srv.Volumes()[0].SnapshotPolicy.UUID), "Unsupported")
	})
}

func TestBadVolumeInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	checkInvalid(t, map[string][]error{
		"JunctionPath must":  {c.Volumes.Update(ctx, "V", ontap.VolumeUpdate{JunctionPath: new("/")})},
		"from 0 to 100":      {c.Volumes.Update(ctx, "V", ontap.VolumeUpdate{SnapshotReservePercent: new(101)})},
		"at least one field": {c.Volumes.Update(ctx, "V", ontap.VolumeUpdate{})},
	})
}
