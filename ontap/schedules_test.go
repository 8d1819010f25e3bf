package ontap_test

import (
	"context"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestCreateScheduleRequest(t *testing.T) {
	for body, in := range map[string]ontap.ScheduleCreate{
		`{"cron":{"hours":[2],"minutes":[0],"weekdays":[0]},"name":"s"}`: {Name: "s", Cron: ontap.Cron{Minutes: []int{0}, Hours: []int{2}, Weekdays: []int{0}}},
		`{"interval":"PT1H30M","name":"s","svm":{"name":"vs0"}}`:         {Name: "s", SVM: ontap.Ref{Name: "vs0"}, Interval: 90 * time.Minute},
	} {
		c := scripted(t,
			Step{Want: "POST /api/cluster/schedules?return_records=true " + body, Status: 201, Header: location("/api/cluster/schedules/H")},
			Step{Want: "GET /api/cluster/schedules/H", Body: `{"uuid":"H"}`})
		Equal(t, Must(c.Schedules.Create(t.Context(), in)).UUID, "H")
	}
}

func TestScheduleRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`DELETE /api/cluster/schedules/H`: func(ctx context.Context, c *ontap.Client) error { return c.Schedules.Delete(ctx, "H") },
	})
}

func TestUpdateScheduleRequest(t *testing.T) {
	for body, in := range map[string]ontap.ScheduleUpdate{
		`{"cron":{"days":[],"hours":[2],"minutes":[0],"months":[],"weekdays":[]}}`: {Cron: ontap.Cron{Minutes: []int{0}, Hours: []int{2}}},
		`{"interval":"PT1H30M"}`: {Interval: 90 * time.Minute},
	} {
		OK(t, scripted(t, Step{Want: "PATCH /api/cluster/schedules/H " + body}).Schedules.Update(t.Context(), "H", in))
	}
}

func TestUpdateSchedule(t *testing.T) {
	Bubble(t, "cron", func(t *testing.T) {
		_, c, _ := fakeVolume(t, ontaptest.Options{})
		ctx, hourly := t.Context(), ontap.Cron{Minutes: []int{30}}
		uuid := Must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "s", Cron: ontap.Cron{Minutes: []int{0}, Hours: []int{2}}})).UUID
		OK(t, c.Schedules.Update(ctx, uuid, ontap.ScheduleUpdate{Cron: hourly}))
		Ends(t, c.Schedules.Update(ctx, uuid, ontap.ScheduleUpdate{Interval: time.Hour}), "Invalid")
		Equal(t, Must(c.Schedules.Get(ctx, uuid)).Cron, hourly)
		Ends(t, c.Schedules.Update(ctx, "missing", ontap.ScheduleUpdate{Cron: hourly}), "NotFound")
	})
}

func TestMetroClusterUsesTheLocalSchedule(t *testing.T) {
	for _, version := range []string{"9.8", "9.12.1", "9.17.1"} {
		Bubble(t, version, func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{Version: version, Name: "siteA", MetroClusterPartner: "siteB"})
			ctx := t.Context()
			Equal(t, Must(c.Schedules.List(&ontap.ListSchedulesParams{Name: "daily"}).Count(ctx)), 2)
			Equal(t, Must(c.Schedules.Find(ctx, "", "daily")).Cluster.Name, "siteA")

			hourly, daily := scheduleRef(t, c, "hourly"), scheduleRef(t, c, "daily")
			Equal(t, Must(applied(t, srv, c, goldOn(hourly))), "CreatePolicy")
			Equal(t, Must(applied(t, srv, c, goldOn(hourly, ontap.Ref{Name: "daily"}))), "Add")
			Equal(t, goldRunsOn(srv), []ontap.Ref{hourly, daily})

			partners := srv.Schedules()[len(srv.Schedules())-1]
			Equal(t, partners.Cluster.Name, "siteB")
			Ends(t, c.Schedules.Update(ctx, partners.UUID, ontap.ScheduleUpdate{Cron: partners.Cron}), "Forbidden", "partner")

			srv.Inject(snaptest.Fault{Op: "GetCluster", Kind: snaptest.Refuse, Status: 403}, snaptest.Fault{Op: "GetCluster", Kind: snaptest.Throttle, Times: -1})
			Ends(t, Err(c.Schedules.Find(ctx, "", "daily")), "Ambiguous")
			Ends(t, Err(c.Schedules.Find(ctx, "", "daily")), "Throttled")
		})
	}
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

func TestBadScheduleInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	schedule := func(cron ontap.Cron, interval time.Duration) error {
		Ends(t, c.Schedules.Update(ctx, "H", ontap.ScheduleUpdate{Cron: cron, Interval: interval}), "Invalid")
		return Err(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "s", Cron: cron, Interval: interval}))
	}
	checkInvalid(t, map[string][]error{
		"either Cron or": {schedule(ontap.Cron{}, 0), schedule(ontap.Cron{Minutes: []int{0}}, time.Hour)},
		"every minute":   {schedule(ontap.Cron{Hours: []int{2}}, 0)},
		"is not allowed": {schedule(ontap.Cron{Minutes: []int{60}}, 0), schedule(ontap.Cron{Minutes: []int{0}, Months: []int{0}}, 0)},
		"whole seconds":  {schedule(ontap.Cron{}, 5), schedule(ontap.Cron{}, -time.Hour)},
	})
}
