package manual

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// These are the variables that the guides use without declaring them, and the fakes behind them.
var (
	ctx         context.Context
	cfg         ontap.Config
	c           *ontap.Client
	vol         ontap.Volume
	snap        ontap.Snapshot
	volumeUUIDs []string
	e           *evs.Client
	disk        evs.Volume
	diskSnap    evs.Snapshot

	east, west           *ontap.Client
	dataGroup, logsGroup ontap.Group

	cluster *ontaptest.Server
	cloud   *evstest.Server
)

// startFakes sets the variables afresh. It must be called inside a synctest bubble.
func startFakes(t *testing.T) {
	cluster = ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: 6 * time.Second}) // longer than a held reply
	ctx, cfg, c = t.Context(), cluster.Config(), cluster.Client()
	vol = cluster.AddVolume("svm1", "db")
	volumeUUIDs = []string{vol.UUID, cluster.AddVolume("svm1", "logs").UUID}
	cluster.WriteFile(vol.UUID, "orders.db", []byte("good"))
	snap = cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "first"})
	cluster.WriteFile(vol.UUID, "orders.db", []byte("damaged"))

	cloud = evstest.Start(t, evstest.Options{InMemory: true, WorkDuration: 10 * time.Second})
	e, disk = cloud.Client(), cloud.AddVolume("db", 10)
	diskSnap = cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: "first"})
}

// fragments holds each section's blocks of statements, by page and anchor.
var fragments = map[string][]func() error{}

func addFragment(section string, run func() error) {
	fragments[section] = append(fragments[section], run)
}

func TestFragments(t *testing.T) {
	for section := range fragments {
		if sections[section] == nil {
			t.Errorf("%s has code, but no entry in sections", section)
		}
	}
	for section, check := range sections {
		Bubble(t, section, func(t *testing.T) {
			if fragments[section] == nil {
				t.Fatal("the manual has no such section, or it has no statements")
			}
			startFakes(t)
			check(t, func() string {
				return printed(t, &os.Stdout, func() {
					for _, run := range fragments[section] {
						OK(t, run())
					}
				})
			})
		})
	}
}

// sections checks that each section's code does what its text says. Calling run
// runs the section's fragments in order, fails on an error, and returns their output.
var sections = map[string]func(t *testing.T, run func() string){
	"snapshots.md#take-a-snapshot": func(t *testing.T, run func() string) {
		cloud.SetVolumeStatus(disk.ID, evs.VolumeStatusInUse)
		Equal(t, run(), run())
		Equal(t, snapshotNames(vol.UUID), []string{"first", "before_upgrade"})
		Equal(t, diskSnapshotNames(), []string{"first", "before_upgrade"})
	},
	"snapshots.md#list-snapshots": func(t *testing.T, run func() string) {
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "nightly_old", CreateTime: daysAgo(31)})
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "nightly_new", CreateTime: daysAgo(29)})
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "other", CreateTime: daysAgo(31)})
		Equal(t, run(), "db nightly_old\n")
	},
	"snapshots.md#snapshot-many-volumes": func(t *testing.T, run func() string) {
		contains(t, run(), volumeUUIDs...)
		Equal(t, snapshotNames(volumeUUIDs[1]), []string{"before_patch"})
	},
	"snapshots.md#snapshot-volumes-at-one-point-in-time": func(t *testing.T, run func() string) {
		other := ontaptest.Start(t, ontaptest.Options{InMemory: true, Name: "west"})
		east, dataGroup = c, cluster.AddGroup("shop", volumeUUIDs...)
		west, logsGroup = other.Client(), other.AddGroup("logs", other.AddVolume("svm1", "logs").UUID)
		run()
		Equal(t, len(cluster.GroupSnapshots(dataGroup.UUID)), 2)
		Equal(t, len(other.GroupSnapshots(logsGroup.UUID)), 1)
	},
	"snapshots.md#let-ontap-take-snapshots-on-a-schedule": func(t *testing.T, run func() string) {
		run()
		Equal(t, cluster.Volumes()[0].SnapshotPolicy.Name, "gold")
		Equal(t, Must(c.Schedules.Find(ctx, "", "night")).Cron.Minutes, []int{30})
	},

	"restore.md#restore-one-file": func(t *testing.T, run func() string) {
		run()
		Equal(t, []string{file("orders.db"), file("orders.recovered.db"), file("orders.clone.db")}, []string{"damaged", "good", "good"})
	},
	"restore.md#clone-an-ontap-volume": func(t *testing.T, run func() string) {
		run()
		Equal(t, Must(c.Volumes.Find(ctx, "svm1", "db_copy")).Clone.IsFlexclone, false)
	},
	"restore.md#create-an-evs-disk-from-a-snapshot": func(t *testing.T, run func() string) {
		run()
		Equal(t, cloud.Volumes()[1].SnapshotID, diskSnap.ID)
	},
	"restore.md#restore-an-evs-disk-in-place": func(t *testing.T, run func() string) {
		cloud.Inject(snaptest.Fault{Op: "RollbackVolume", Kind: snaptest.ResetAfter})
		run()
		Equal(t, cloud.Restores(disk.ID), []string{diskSnap.ID})
		cloud.Inject(snaptest.Fault{Op: "RollbackVolume", Kind: snaptest.ResetBefore})
		run()
		Equal(t, cloud.Restores(disk.ID), []string{diskSnap.ID, diskSnap.ID})
	},

	"errors.md#check-what-happened": func(t *testing.T, run func() string) {
		cluster.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.ResetBefore})
		contains(t, run(), "it may be gone")
		contains(t, run(), "is gone")
		contains(t, run(), "is gone")
	},
	"errors.md#set-a-timeout": func(t *testing.T, run func() string) {
		run()
		Equal(t, len(cloud.Snapshots(disk.ID)), 2)
	},
	"errors.md#start-now-and-wait-later": func(t *testing.T, run func() string) {
		run()
		Equal(t, snapshotNames(vol.UUID), []string{"first", "later"})
	},

	"services.md#tune-retries-and-concurrency": func(t *testing.T, run func() string) {
		run()
		cluster.Inject(snaptest.Fault{Kind: snaptest.BadGateway, Times: 5}) // more than the default survives
		Must(Must(ontap.New(cfg)).Cluster.Get(ctx))
	},
	"services.md#log-and-debug": func(t *testing.T, run func() string) {
		debug := printed(t, &os.Stderr, func() {
			run()
			Must(Must(ontap.New(cfg)).Cluster.Get(ctx))
		})
		contains(t, debug, "/api/cluster", "cluster1")
		credentials := strings.TrimPrefix(cluster.Requests()[0].Header.Get("Authorization"), "Basic ")
		Equal(t, strings.Contains(debug, credentials), false)
	},

	"other-endpoints.md#back-up-a-cinder-volume": func(t *testing.T, run func() string) {
		serveBackups(cloud)
		contains(t, run(), "b1 available")
	},
	"other-endpoints.md#snapshot-an-asa-r2-storage-unit": func(t *testing.T, run func() string) {
		const create = "POST /storage/storage-units/{uuid}/snapshots"
		cluster.Handle("GET /storage/storage-units", reply(http.StatusOK, `{"records": [{"name": "lun1", "uuid": "u1"}]}`))
		cluster.Handle(create, reply(http.StatusCreated, `{}`))
		run()
		Equal(t, slices.ContainsFunc(cluster.Requests(), func(r snaptest.Request) bool {
			return r.Op == create && strings.Contains(r.Path, "/u1/") && strings.Contains(r.Body, `"name":"before_upgrade"`)
		}), true)
	},
}

func daysAgo(n int) time.Time { return time.Now().AddDate(0, 0, -n) }

func snapshotNames(volumeUUID string) []string {
	return Each(cluster.Snapshots(volumeUUID), func(s ontap.Snapshot) string { return s.Name })
}

func diskSnapshotNames() []string {
	return Each(cloud.Snapshots(disk.ID), func(s evs.Snapshot) string { return s.Name })
}

func file(name string) string {
	data, _ := cluster.ReadFile(vol.UUID, name)
	return string(data)
}

func reply(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}
