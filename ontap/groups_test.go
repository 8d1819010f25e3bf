package ontap_test

import (
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestGroupsAreMadeOfExistingVolumes(t *testing.T) {
	Bubble(t, "9.10", func(t *testing.T) {
		srv, c, db := fakeVolume(t, ontaptest.Options{Version: "9.10.1", JobDuration: time.Second})
		ctx, logs, foreign := t.Context(), srv.AddVolume("svm1", "logs"), srv.AddVolume("svm2", "db").UUID
		create := func(name string, volumes ...ontap.Ref) (ontap.Group, error) {
			return c.Groups.Create(ctx, ontap.GroupCreate{Name: name, SVM: logs.SVM, Volumes: volumes})
		}
		Ends(t, Err(create("app", ontap.Ref{UUID: foreign})), "Invalid", `in the SVM "svm2"`)
		Ends(t, Err(create("app", ontap.Ref{UUID: db, Name: "logs"})), "Invalid", `is called "db"`)
		Ends(t, Err(create("app", ontap.Ref{UUID: db}, ontap.Ref{Name: "db"})), "Invalid", "twice")
		Ends(t, Err(create("app", ontap.Ref{UUID: "missing"})), "NotFound")
		Equal(t, Sent(srv.Requests(), "CreateGroup"), 0)

		group := Must(c.Groups.Create(ctx, ontap.GroupCreate{Name: "app", Volumes: []ontap.Ref{{UUID: db}, {Name: "logs"}}}))
		Equal(t, []ontap.Group{group}, srv.Groups())
		Equal(t, len(group.Volumes), 2)
		Ends(t, Err(create("app", ontap.Ref{UUID: db})), "Exists")
		Ends(t, Err(create("other", ontap.Ref{UUID: db})), "InUse")

		Must(c.GroupSnapshots.Create(ctx, group.UUID, ontap.GroupSnapshotCreate{Name: "s"}))
		OK(t, c.Groups.Delete(ctx, group.UUID))
		Equal(t, []int{len(srv.Groups()), len(srv.Volumes()), len(srv.Snapshots(db))}, []int{0, 3, 1})
		Must(create("again", ontap.Ref{UUID: db}))
	})
}

func TestAParentGroupHasItsChildrensVolumes(t *testing.T) {
	Bubble(t, "two children", func(t *testing.T) {
		srv, c, db := fakeVolume(t, ontaptest.Options{})
		ctx, logs := t.Context(), srv.AddVolume("svm1", "logs").UUID
		parent := srv.AddParentGroup("app", srv.AddGroup("data", db).UUID, srv.AddGroup("logs", logs).UUID)
		Equal(t, len(parent.Volumes), 2)
		Decoded(t, Must(c.Groups.Get(ctx, parent.UUID)), parent)
		Equal(t, Must(c.Groups.Find(ctx, "svm1", "app")), parent)
		Equal(t, Must(c.Volumes.Get(ctx, db)).ConsistencyGroup.Name, "app")

		snap := Must(c.GroupSnapshots.Create(ctx, parent.UUID, ontap.GroupSnapshotCreate{Name: "s"}))
		OK(t, c.Volumes.Delete(ctx, logs))
		Equal(t, Must(c.GroupSnapshots.Get(ctx, parent.UUID, snap.UUID, "is_partial")).IsPartial, true)
		Equal(t, len(srv.Groups()), 2)
		OK(t, c.Groups.Delete(ctx, parent.UUID))
		Equal(t, []int{len(srv.Groups()), len(srv.Volumes())}, []int{0, 1})
	})
}

func TestSchedules(t *testing.T) {
	Bubble(t, "9.17", func(t *testing.T) {
		srv, c, _ := fakeVolume(t, ontaptest.Options{})
		ctx, in := t.Context(), ontap.ScheduleCreate{Name: "nightly", SVM: ontap.Ref{Name: "svm1"}, Cron: ontap.Cron{Minutes: []int{30}, Hours: []int{2}}}
		nightly := Must(c.Schedules.Create(ctx, in))
		often := Must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "often", Interval: 26*time.Hour + time.Second}))
		Equal(t, []ontap.Schedule{nightly, often}, srv.Schedules()[6:])
		Equal(t, []any{nightly.Cron, often.Interval}, []any{in.Cron, 26*time.Hour + time.Second})
		Ends(t, Err(c.Schedules.Create(ctx, in)), "Exists")

		policy := gold(keep(1, "nightly"))
		Ends(t, Err(c.Policies.Create(ctx, policy)), "NotFound") // the cluster cannot use an SVM's
		policy.SVM = in.SVM
		uuid := Must(c.Policies.Create(ctx, policy)).UUID
		Ends(t, c.Schedules.Delete(ctx, nightly.UUID), "InUse")
		OK(t, c.Policies.Delete(ctx, uuid))
		OK(t, c.Schedules.Delete(ctx, nightly.UUID))
		Ends(t, c.Schedules.Delete(ctx, nightly.UUID), "NotFound")
		Ends(t, c.Schedules.Delete(ctx, srv.Schedules()[0].UUID), "Forbidden")
	})
}
