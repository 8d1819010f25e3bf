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
