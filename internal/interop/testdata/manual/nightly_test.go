package manual

import (
	"os"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestREADME(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{})
	srv.AddVolume("svm1", "db")
	t.Setenv("ONTAP_ENDPOINT", srv.URL())
	t.Setenv("ONTAP_USERNAME", ontaptest.Username)
	t.Setenv("ONTAP_PASSWORD", ontaptest.Password)
	t.Setenv("ONTAP_CA_FILE", tempFile(t, "ca.pem", string(caPEM(srv))))
	contains(t, printed(t, &os.Stdout, main), "nightly_")
}

func TestNightly(t *testing.T) {
	Bubble(t, "twice", func(t *testing.T) {
		startFakes(t)
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "nightly_held", CreateTime: daysAgo(3), Owners: []string{"snapmirror"}})
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "nightly_old", CreateTime: daysAgo(2)})
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "nightly_kept", CreateTime: daysAgo(1)})
		for range 2 {
			OK(t, nightly(ctx, c, vol.UUID, 2))
			Equal(t, snapshotNames(vol.UUID), []string{"nightly_held", "nightly_kept", "first", "nightly_20000101"})
		}
	})
	Bubble(t, "twice on EVS", func(t *testing.T) {
		startFakes(t)
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: "nightly_old", CreatedAt: daysAgo(2)})
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: "nightly_kept", CreatedAt: daysAgo(1)})
		for range 2 {
			OK(t, nightlyEVS(ctx, e, disk.ID, 2))
			Equal(t, diskSnapshotNames(), []string{"first", "nightly_kept", "nightly_20000101"})
		}
	})
}

func TestNightlyOnAFullDisk(t *testing.T) {
	Bubble(t, "a week of good nights, and one of failures", func(t *testing.T) {
		startFakes(t)
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: "manual"})
		for range 7 {
			time.Sleep(24 * time.Hour)
			OK(t, nightlyEVS(ctx, e, disk.ID, 7))
		}
		good := []string{"first", "manual", "nightly_20000105", "nightly_20000106", "nightly_20000107", "nightly_20000108"}
		cloud.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.FailLater, Times: -1})
		for range 7 {
			time.Sleep(24 * time.Hour)
			Equal(t, Kinds(nightlyEVS(ctx, e, disk.ID, 7)), "Failed")
		}
		Equal(t, diskSnapshotNames(), append(good, "nightly_20000115"))
	})
}
