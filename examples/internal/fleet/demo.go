package fleet

import (
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// Demo is a pair of fakes with a few days of snapshots, some of which must not be deleted.
type Demo struct {
	Cluster            *ontaptest.Server
	Cloud              *evstest.Server
	VolumeUUID, DiskID string
}

// NewDemo starts the fakes. The cluster cuts its pages short, as a busy one does.
func NewDemo() Demo { return StartDemo(ontaptest.Options{MaxPageSize: 4}, evstest.Options{}) }

// StartDemo is [NewDemo] with options.
func StartDemo(cluster ontaptest.Options, cloud evstest.Options) Demo {
	d := Demo{Cluster: ontaptest.New(cluster), Cloud: evstest.New(cloud)}
	d.VolumeUUID, d.DiskID = d.Cluster.AddVolume("svm1", "db").UUID, d.Cloud.AddVolume("web", 40).ID
	d.Cluster.AddVolume("svm1", "logs")
	d.Cloud.AddVolume("cache", 10)
	daysAgo := func(n int) time.Time { return time.Now().Add(-time.Duration(n)*24*time.Hour - time.Minute) }

	for n := 1; n <= 6; n++ {
		seed := ontap.Snapshot{Name: fmt.Sprintf("daily.%d", n), CreateTime: daysAgo(n), Size: int64(n) * 300 << 20}
		switch n {
		case 4:
			seed.Owners = []string{"snapmirror"}
		case 5:
			seed.ExpiryTime = time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		d.Cluster.AddSnapshot(d.VolumeUUID, seed)
	}
	d.Cluster.AddSnapshot(d.VolumeUUID, ontap.Snapshot{Name: "before_upgrade", CreateTime: daysAgo(90), Size: 5 << 30})

	for n := 1; n <= 4; n++ {
		d.Cloud.AddSnapshot(d.DiskID, evs.Snapshot{Name: fmt.Sprintf("daily.%d", n), CreatedAt: daysAgo(n)})
	}
	d.Cloud.AddSnapshot(d.DiskID, evs.Snapshot{Name: "autobk_snapshot_1", CreatedAt: daysAgo(30)})
	return d
}

// Close stops the fakes.
func (d Demo) Close() {
	d.Cluster.Close()
	d.Cloud.Close()
}

// Fleet returns clients of the fakes.
func (d Demo) Fleet() Fleet { return Fleet{ONTAP: d.Cluster.Client(), EVS: d.Cloud.Client()} }
