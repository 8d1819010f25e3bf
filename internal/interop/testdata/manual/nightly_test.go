package manual

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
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

func tonight() string { return "nightly_" + time.Now().Format("20060102") }

func TestREADME(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{})
	db := srv.AddVolume("svm1", "db").UUID
	for weeks := 1; weeks <= 9; weeks++ {
		srv.AddSnapshot(db, ontap.Snapshot{Name: fmt.Sprint("nightly_", weeks), CreateTime: daysAgo(7 * weeks)})
	}
	t.Setenv("ONTAP_ENDPOINT", srv.URL())
	t.Setenv("ONTAP_USERNAME", ontaptest.Username)
	t.Setenv("ONTAP_PASSWORD", ontaptest.Password)
	t.Setenv("ONTAP_CA_FILE", tempFile(t, "ca.pem", string(caPEM(srv))))
	main()
	left := srv.Snapshots(db)
	Equal(t, len(left), 7)
	Equal(t, left[0].Name, "nightly_6")
	Equal(t, time.Since(left[6].CreateTime) < time.Hour, true)
}

func init() {
	sections["snapshots.md#preview-what-a-rule-would-delete"] = func(t *testing.T, run func() string) {
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "nightly_a", CreateTime: daysAgo(1)})
		cluster.AddSnapshot(vol.UUID, ontap.Snapshot{Name: "nightly_b", CreateTime: daysAgo(1).Add(time.Second)})
		contains(t, run(), "db nightly_a true old\n", "db nightly_b false last of")
		Equal(t, len(snapshotNames(vol.UUID)), 3)
	}
}

func TestNightly(t *testing.T) {
	Bubble(t, "a group's part stays", func(t *testing.T) {
		startFakes(t)
		group := cluster.AddGroup("shop", volumeUUIDs...).UUID
		Must(c.GroupSnapshots.Create(ctx, group, ontap.GroupSnapshotCreate{Name: "nightly_group"}))
		for range 40 {
			time.Sleep(24 * time.Hour)
			OK(t, nightly(ctx, c, volumeUUIDs))
		}
		Equal(t, cluster.GroupSnapshots(group)[0].IsPartial, false)
	})
	Bubble(t, "a week of good nights on EVS, and one of failures", func(t *testing.T) {
		startFakes(t)
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: "manual"})
		for range 7 {
			time.Sleep(24 * time.Hour)
			OK(t, nightlyEVS(ctx, e, []string{disk.ID}))
		}
		good := []string{"first", "manual", "nightly_20000105", "nightly_20000106", "nightly_20000107", "nightly_20000108"}
		Equal(t, diskSnapshotNames(), good)
		cloud.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.FailLater, Times: -1})
		for range 7 {
			time.Sleep(24 * time.Hour)
			Equal(t, Kinds(nightlyEVS(ctx, e, []string{disk.ID})), "Failed")
		}
		Equal(t, diskSnapshotNames(), good)

		cloud.ClearFaults()
		OK(t, nightlyEVS(ctx, e, []string{disk.ID}))
		Equal(t, diskSnapshotNames(), append(slices.Delete(good, 2, 3), "nightly_20000115"))
	})

	// fullWeek leaves the disks with six snapshots each, and ends just before the next night.
	fullWeek := func(t *testing.T, disks ...string) {
		for range 7 {
			OK(t, nightlyEVS(ctx, e, disks))
			time.Sleep(24 * time.Hour)
		}
	}
	inStatus := func(id string, status evs.SnapshotStatus) (names []string) {
		for _, s := range cloud.Snapshots(id) {
			if s.Status == status {
				names = append(names, s.Name)
			}
		}
		return names
	}
	Bubble(t, "somebody has taken the free place", func(t *testing.T) {
		startFakes(t)
		fullWeek(t, disk.ID)
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: "before_upgrade"})
		OK(t, nightlyEVS(ctx, e, []string{disk.ID}))
		Equal(t, diskSnapshotNames(), []string{"first", "nightly_20000105", "nightly_20000106", "nightly_20000107", "before_upgrade", "nightly_20000108"})
	})
	Bubble(t, "a stuck disk costs the others nothing", func(t *testing.T) {
		startFakes(t)
		disks := []string{disk.ID, cloud.AddVolume("healthy", 10).ID}
		fullWeek(t, disks...)
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: tonight(), Status: evs.SnapshotStatusCreating, Metadata: evs.Metadata{evs.EnsureKey: tonight()}})
		ctx, cancel := context.WithTimeout(ctx, time.Hour)
		defer cancel()
		Equal(t, Kinds(nightlyEVS(ctx, e, disks)), "Unknown")
		Equal(t, inStatus(disks[1], evs.SnapshotStatusAvailable)[5:], []string{tonight()})
		Equal(t, len(inStatus(disks[0], evs.SnapshotStatusAvailable)), 6)
	})
	Bubble(t, "a snapshot that is still being made costs no old one, even if the search for it fails", func(t *testing.T) {
		startFakes(t)
		fullWeek(t, disk.ID)
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: tonight(), Status: evs.SnapshotStatusCreating, Metadata: evs.Metadata{evs.EnsureKey: tonight()}})
		cloud.Inject(snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.Refuse, Status: 500})
		Equal(t, Kinds(nightlyEVS(ctx, e, []string{disk.ID})), "Unknown")
		Equal(t, len(inStatus(disk.ID, evs.SnapshotStatusAvailable)), 6)
	})
	Bubble(t, "a full disk gets room even if the rejection is unclear", func(t *testing.T) {
		startFakes(t)
		fullWeek(t, disk.ID)
		cloud.AddSnapshot(disk.ID, evs.Snapshot{Name: "before_upgrade"})
		cloud.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 500})
		OK(t, nightlyEVS(ctx, e, []string{disk.ID}))
		Equal(t, diskSnapshotNames()[5:], []string{tonight()})
	})
	Bubble(t, "a second round does not hide a failed deletion", func(t *testing.T) {
		startFakes(t)
		disks := []string{disk.ID, cloud.AddVolume("second", 10).ID}
		fullWeek(t, disks...)
		cloud.Inject(
			snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 400},
			snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater},
		)
		Equal(t, Kinds(nightlyEVS(ctx, e, disks)), "Failed")
	})
	Bubble(t, "retries while deletions fail", func(t *testing.T) {
		startFakes(t)
		fullWeek(t, disk.ID)
		cloud.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater, Times: -1})
		Equal(t, Kinds(nightlyEVS(ctx, e, []string{disk.ID})), "Failed")
		for range 12 {
			time.Sleep(time.Hour)
			OK(t, nightlyEVS(ctx, e, []string{disk.ID}))
		}
		Equal(t, len(inStatus(disk.ID, evs.SnapshotStatusAvailable)), 6)

		cloud.ClearFaults()
		time.Sleep(12 * time.Hour)
		OK(t, nightlyEVS(ctx, e, []string{disk.ID}))
		Equal(t, inStatus(disk.ID, evs.SnapshotStatusAvailable)[4:], []string{tonight()})
	})
}

// nightlySite is a fake with three volumes, and the guide's job for it.
type nightlySite struct {
	fake interface {
		Inject(...snaptest.Fault)
		ClearFaults()
	}
	volumes []string
	job     func(context.Context) error
	// usable returns the names of a volume's snapshots that can be restored.
	usable func(volume string) []string
	// spoil makes tonight's snapshot of a volume fail.
	spoil func(volume string)
	ops   []string
	// least and most bound how many usable snapshots a volume has once the history is full.
	least, most int
}

func ontapNights(t *testing.T) nightlySite {
	srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: 6 * time.Second, MaxPageSize: 10})
	client := srv.Client()
	uuids := Each([]string{"a", "b", "c"}, func(name string) string { return srv.AddVolume("svm1", name).UUID })
	return nightlySite{
		fake: srv, volumes: uuids, least: 7, most: 10,
		job: func(ctx context.Context) error { return nightly(ctx, client, uuids) },
		usable: func(volume string) (names []string) {
			for _, s := range srv.Snapshots(volume) {
				if s.State != ontap.SnapshotStateInvalid {
					names = append(names, s.Name)
				}
			}
			return names
		},
		spoil: func(volume string) {
			srv.AddSnapshot(volume, ontap.Snapshot{Name: tonight(), State: ontap.SnapshotStateInvalid})
		},
		ops: []string{"", "CreateSnapshot", "DeleteSnapshot", "ListVolumes", "ListAllSnapshots", "ListAllGroupSnapshots"},
	}
}

func evsNights(flavor evstest.Flavor) func(*testing.T) nightlySite {
	return func(t *testing.T) nightlySite {
		srv := evstest.Start(t, evstest.Options{InMemory: true, Flavor: flavor, WorkDuration: time.Second})
		client := srv.Client()
		ids := Each([]string{"a", "b", "c"}, func(name string) string { return srv.AddVolume(name, 10).ID })
		return nightlySite{
			fake: srv, volumes: ids, least: 6, most: 6,
			job: func(ctx context.Context) error { return nightlyEVS(ctx, client, ids) },
			usable: func(volume string) (names []string) {
				for _, s := range srv.Snapshots(volume) {
					if s.Status == evs.SnapshotStatusAvailable {
						names = append(names, s.Name)
					}
				}
				return names
			},
			spoil: func(string) { srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.FailLater}) },
			ops:   []string{"", "CreateSnapshot", "DeleteSnapshot", "ListSnapshots", "GetSnapshot"},
		}
	}
}

var nightlyFaults = []snaptest.Kind{
	snaptest.ResetBefore, snaptest.ResetAfter, snaptest.BadGateway, snaptest.GatewayTimeout, snaptest.Throttle, snaptest.Refuse,
	snaptest.EmptyNotFound, snaptest.OKWithError, snaptest.CutBody, snaptest.CancelBefore, snaptest.CancelAfter,
}

// runWithFaults runs the job once on a service in trouble.
func (s nightlySite) runWithFaults(t *testing.T, r *rand.Rand) error {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Minute)
	defer cancel()
	ctx, kill := snaptest.WithCancel(ctx, errors.New("killed"))
	defer s.fake.ClearFaults()
	switch r.IntN(6) {
	case 0:
		s.spoil(s.volumes[r.IntN(len(s.volumes))])
	case 1:
		s.fake.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.FailLater, Times: -1})
	case 2:
		s.fake.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.LagRead, Delay: 20 * time.Second})
	}
	s.fake.Inject(snaptest.Fault{
		Op: s.ops[r.IntN(len(s.ops))], Kind: nightlyFaults[r.IntN(len(nightlyFaults))],
		Skip: r.IntN(3), Times: []int{1, 5, -1}[r.IntN(3)], Cancel: kill,
	})
	return s.job(ctx)
}

func TestAYearOfNights(t *testing.T) {
	for name, start := range map[string]func(*testing.T) nightlySite{"ONTAP": ontapNights, "EVS": evsNights(evstest.EVS), "Cinder": evsNights(evstest.Cinder)} {
		Bubble(t, name, func(t *testing.T) {
			s, r := start(t), rand.New(rand.NewPCG(1, 2))
			first, failures := time.Now().Add(2*time.Hour), 0
			for night := range 365 {
				time.Sleep(time.Until(first.AddDate(0, 0, night)))
				if night%2 == 1 {
					before := Each(s.volumes, s.usable)
					if s.runWithFaults(t, r) != nil {
						failures++
					}
					time.Sleep(time.Minute)
					for i, volume := range s.volumes {
						if left := s.usable(volume); len(left) < min(len(before[i]), s.least) {
							t.Fatalf("night %d leaves %v of %v", night, left, before[i])
						}
					}
					if r.IntN(2) == 0 { // nobody retries tonight
						continue
					}
				}

				// One run may have to clear the way for the next.
				if s.job(t.Context()) != nil {
					OK(t, s.job(t.Context()))
				}
				for _, volume := range s.volumes {
					left := s.usable(volume)
					if len(left) > s.most || strings.Count(strings.Join(left, " "), tonight()) != 1 {
						t.Fatalf("night %d ends with %v", night, left)
					}
				}
			}
			if failures < 90 {
				t.Errorf("only %d nights failed, which tests too little", failures)
			}
		})
	}
}
