package ontap_test

import (
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// twoNights starts a fake on which the cluster and svm1 each have a schedule "night".
func twoNights(t *testing.T, version string) (srv *ontaptest.Server, c *ontap.Client, clusters, svms ontap.Ref) {
	t.Helper()
	srv, c, _ = fakeVolume(t, ontaptest.Options{Version: version})
	night := func(svm string) ontap.Ref {
		s := Must(c.Schedules.Create(t.Context(), ontap.ScheduleCreate{Name: "night", SVM: ontap.Ref{Name: svm}, Interval: 24 * time.Hour}))
		return ontap.Ref{Name: s.Name, UUID: s.UUID}
	}
	return srv, c, night(""), night("svm1")
}

func TestApplyTellsSchedulesOfOneNameApart(t *testing.T) {
	for _, version := range []string{"9.12.1", "9.17.1"} {
		Bubble(t, "switching, on "+version, func(t *testing.T) {
			srv, c, clusters, svms := twoNights(t, version)
			hourly := scheduleRef(t, c, "hourly")
			Equal(t, Must(applied(t, srv, c, goldOn(hourly))), "CreatePolicy")
			for _, step := range []struct {
				night  ontap.Ref
				writes string
			}{{svms, "Add"}, {svms, ""}, {clusters, "Remove Add"}, {svms, "Remove Add"}} {
				Equal(t, Must(applied(t, srv, c, goldOn(hourly, step.night))), step.writes)
				Equal(t, goldRunsOn(srv), []ontap.Ref{hourly, step.night})
			}
		})
	}
	Bubble(t, "the only schedule", func(t *testing.T) {
		srv, c, clusters, svms := twoNights(t, "")
		Must(applied(t, srv, c, goldOn(clusters)))
		in := goldOn(svms)
		Ends(t, Err(applied(t, srv, c, in)), "Invalid", "another Prefix")
		in.Copies[0].Prefix = "own"
		Equal(t, Must(applied(t, srv, c, in)), "Add Remove")
		Equal(t, goldRunsOn(srv), []ontap.Ref{svms})
	})
	Bubble(t, "both in one policy", func(t *testing.T) {
		srv, c, clusters, svms := twoNights(t, "")
		in := goldOn(clusters, svms)
		in.Copies[1].Prefix = "own"
		for _, want := range []string{"CreatePolicy", ""} {
			Equal(t, Must(applied(t, srv, c, in)), want)
		}
		Ends(t, Err(applied(t, srv, c, goldOn(ontap.Ref{Name: "night"}))), "Ambiguous")
		Equal(t, goldRunsOn(srv), []ontap.Ref{clusters, svms})
	})
}

func TestAScheduleIsChosenByItsUUID(t *testing.T) {
	for name, write := range map[string]func(*testing.T, *ontap.Client, ontap.Ref) error{
		"Create": func(t *testing.T, c *ontap.Client, ref ontap.Ref) error {
			t.Helper()
			return Err(c.Policies.Create(t.Context(), goldOn(ontap.Ref{Name: "hourly"}, ref)))
		},
		"Apply to no policy": func(t *testing.T, c *ontap.Client, ref ontap.Ref) error {
			t.Helper()
			_, _, err := c.Policies.Apply(t.Context(), goldOn(ontap.Ref{Name: "hourly"}, ref))
			return err
		},
		"Apply to a policy": func(t *testing.T, c *ontap.Client, ref ontap.Ref) error {
			t.Helper()
			Must(c.Policies.Create(t.Context(), goldOn(ontap.Ref{Name: "hourly"})))
			_, _, err := c.Policies.Apply(t.Context(), goldOn(ontap.Ref{Name: "hourly"}, ref))
			return err
		},
		"AddSchedule": func(t *testing.T, c *ontap.Client, ref ontap.Ref) error {
			t.Helper()
			policy := Must(c.Policies.Create(t.Context(), goldOn(ontap.Ref{Name: "hourly"})))
			return Err(c.Policies.AddSchedule(t.Context(), policy.UUID, goldOn(ref).Copies[0]))
		},
	} {
		Bubble(t, name+", with a shared name", func(t *testing.T) {
			srv, c, _, svms := twoNights(t, "")
			OK(t, write(t, c, svms))
			Equal(t, goldRunsOn(srv)[1], svms)
		})
		Bubble(t, name+", with another's name", func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{Version: "9.12.1"})
			daily := scheduleRef(t, c, "daily")
			OK(t, write(t, c, ontap.Ref{Name: "weekly", UUID: daily.UUID}))
			Equal(t, goldRunsOn(srv)[1], daily)
		})
		Bubble(t, name+", with another cluster's UUID", func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{Version: "9.12.1"})
			_, elsewhere, _ := fakeVolume(t, ontaptest.Options{Name: "cluster2"})
			OK(t, write(t, c, scheduleRef(t, elsewhere, "daily")))
			Equal(t, goldRunsOn(srv)[1], scheduleRef(t, c, "daily"))
		})
		Bubble(t, name+", with another SVM's UUID", func(t *testing.T) {
			srv, c, _, _ := twoNights(t, "")
			foreign := Must(c.Schedules.Create(t.Context(), ontap.ScheduleCreate{Name: "night", SVM: srv.AddVolume("svm2", "db").SVM, Interval: time.Hour}))
			Equal(t, write(t, c, ontap.Ref{Name: "night", UUID: foreign.UUID}) != nil, true)
		})
	}
	Bubble(t, "a release that cannot be told makes no policy", func(t *testing.T) {
		srv, c, _, svms := twoNights(t, "9.12.1")
		Ends(t, Err(c.Policies.Create(t.Context(), goldOn(svms))), "Invalid", "schedule.uuid")
		Equal(t, len(srv.Policies()), 3)
	})
	Bubble(t, "a role that may not read schedules", func(t *testing.T) {
		srv, c, _, svms := twoNights(t, "")
		srv.Inject(snaptest.Fault{Op: "GetSchedule", Kind: snaptest.Refuse, Status: 403})
		Must(c.Policies.Create(t.Context(), goldOn(svms)))
		Equal(t, goldRunsOn(srv), []ontap.Ref{svms})
	})
	Bubble(t, "a namesake is no evidence", func(t *testing.T) {
		srv, c, clusters, svms := twoNights(t, "")
		policy := Must(c.Policies.Create(t.Context(), goldOn(clusters)))
		srv.Inject(snaptest.Fault{Kind: snaptest.AcceptedNotDone, Times: -1})
		Ends(t, Err(c.Policies.AddSchedule(t.Context(), policy.UUID, goldOn(svms).Copies[0])), "Unknown")
		Ends(t, Err(c.Policies.Create(t.Context(), goldOn(svms))), "Unknown")
	})
}

func TestARoleThatMayNotReadSchedulesCanCopyAPolicy(t *testing.T) {
	for _, version := range []string{"9.12.1", "9.17.1"} {
		Bubble(t, version, func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{Version: version})
			srv.Inject(snaptest.Fault{Op: "GetSchedule", Kind: snaptest.Refuse, Status: 403, Times: -1})
			foreign := func(name string) ontap.PolicyScheduleCreate {
				return ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: name, UUID: "of-another-cluster-" + name}, Count: 1}
			}
			policy := Must(c.Policies.Create(t.Context(), ontap.PolicyCreate{Name: "copy", Copies: []ontap.PolicyScheduleCreate{foreign("daily")}}))
			Equal(t, policy.Copies[0].Schedule.Name, "daily")
			Equal(t, Must(c.Policies.AddSchedule(t.Context(), policy.UUID, foreign("weekly"))).Schedule.Name, "weekly")
		})
	}
}

func TestAnOldReleaseCannotCreateAPolicyOnANamesake(t *testing.T) {
	Bubble(t, "and the error says what to do", func(t *testing.T) {
		srv, c, _ := fakeVolume(t, ontaptest.Options{Version: "9.13.1"})
		svm := srv.AddVolume("svm1", "other").SVM
		own := Must(c.Schedules.Create(t.Context(), ontap.ScheduleCreate{Name: "daily", SVM: svm, Interval: time.Hour}))
		_, _, err := c.Policies.Apply(t.Context(), ontap.PolicyCreate{Name: "p", SVM: svm,
			Copies: []ontap.PolicyScheduleCreate{{Schedule: ontap.Ref{Name: own.Name, UUID: own.UUID}, Count: 1}}})
		Ends(t, err, "Invalid", "create it first")
		Equal(t, Sent(srv.Requests(), "CreatePolicy"), 1)
	})
}
