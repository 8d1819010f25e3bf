package evstest_test

import (
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// What the two flavors share is in the conformance suite of internal/interop. These are EVS's own rules.

func TestSevenSnapshotsPerDisk(t *testing.T) {
	for flavor, eighth := range map[evstest.Flavor]string{evstest.EVS: "Limit", evstest.Cinder: "nil"} {
		srv := evstest.Start(t, evstest.Options{Flavor: flavor})
		c, in := srv.Client(), evs.SnapshotCreate{VolumeID: srv.AddVolume("db", 1).ID}
		srv.AddSnapshot(in.VolumeID, evs.Snapshot{Name: "autobk_snapshot_1"})
		for range 7 {
			Must(c.Snapshots.Create(t.Context(), in))
		}
		Ends(t, Err(c.Snapshots.Create(t.Context(), in)), eighth)
	}
}

func TestSixBadSignaturesLockTheKey(t *testing.T) {
	srv := evstest.Start(t, evstest.Options{})
	try := func(secret string) error {
		c := Must(evs.New(evs.Config{Endpoint: srv.URL(), ProjectID: evstest.ProjectID, AccessKey: evstest.AccessKey, SecretKey: secret}))
		return Err(c.Quota.Get(t.Context()))
	}
	for range 6 {
		Ends(t, try("wrong"), "Unauthorized", "does not match")
	}
	Ends(t, try(evstest.SecretKey), "Unauthorized", "locked")
	srv.Advance(5 * time.Minute)
	OK(t, try(evstest.SecretKey))
}

func TestWholeSeconds(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv := evstest.Start(t, evstest.Options{Flavor: evstest.Cinder, WholeSeconds: true, InMemory: true})
		c, ctx, second := srv.Client(), t.Context(), time.Now()
		time.Sleep(300 * time.Millisecond)
		disk := Must(c.Volumes.BeginCreate(ctx, evs.VolumeCreate{Size: 1}))
		snap := Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk.ID}))
		Equal(t, disk.CreatedAt.After(second) && snap.CreatedAt.After(disk.CreatedAt), true)

		disk, snap = Must(c.Volumes.Get(ctx, disk.ID)), Must(c.Snapshots.List(nil).Collect(ctx))[0]
		for _, read := range []time.Time{disk.CreatedAt, disk.UpdatedAt, snap.CreatedAt, snap.UpdatedAt} {
			Equal(t, read.Sub(second), 0)
		}
	})
}

func TestSeedVolume(t *testing.T) {
	srv := evstest.Start(t, evstest.Options{})
	seed := evs.Volume{
		ID: "V", Name: "db", Description: "d", Size: 4, Status: "reserved", AvailabilityZone: "z", VolumeType: "T", SnapshotID: "S",
		Metadata: evs.Metadata{"app": "shop"}, CreatedAt: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC),
	}
	seed.UpdatedAt = srv.SeedVolume(seed).UpdatedAt
	got := Must(srv.Client().Volumes.Get(t.Context(), "V"))
	got.Attachments = nil
	Equal(t, got, seed)
}
