package ontap_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestApplyTakesSchedulesByUUID(t *testing.T) {
	byUUID := func(uuid string) ontap.PolicyCreate {
		return gold(ontap.PolicyScheduleCreate{Schedule: ontap.Ref{UUID: uuid}, Count: 1})
	}
	Bubble(t, "where a create takes only names", func(t *testing.T) {
		srv, c, _ := fakeVolume(t, ontaptest.Options{Version: "9.12.1"})
		for _, want := range []string{"CreatePolicy", ""} {
			Equal(t, Must(applied(t, srv, c, byUUID(srv.Schedules()[0].UUID))), want)
		}
	})
	Bubble(t, "another SVM's is not its namesake", func(t *testing.T) {
		srv, c, _ := fakeVolume(t, ontaptest.Options{})
		often := func(svm ontap.Ref) string {
			return Must(c.Schedules.Create(t.Context(), ontap.ScheduleCreate{Name: "often", SVM: svm, Interval: time.Hour})).UUID
		}
		in, named := byUUID(often(srv.AddVolume("svm2", "db").SVM)), gold(keep(2, "often"))
		in.SVM, named.SVM = srv.Volumes()[0].SVM, srv.Volumes()[0].SVM
		often(in.SVM)
		for range 2 { // without the policy, and with it
			writes, err := applied(t, srv, c, in)
			Ends(t, err, "Invalid", "another SVM")
			Equal(t, writes, "")
			Must(applied(t, srv, c, named))
		}
	})
}

func TestApplyOwnsUpToAWriteThatItCannotReadBack(t *testing.T) {
	none, policy := Step{Body: `{"records":[]}`}, Step{Body: `{"records":[{"uuid":"P","name":"gold","scope":"cluster","enabled":true}]}`}
	hourly, daily := Step{Body: `{"records":[{"schedule":{"name":"hourly","uuid":"H"},"count":1}]}`}, Step{Body: `{"records":[{"name":"daily","uuid":"D"}]}`}
	for name, steps := range map[string][]Step{"a policy": {none}, "a schedule": {policy, hourly, daily}} {
		Bubble(t, name, func(t *testing.T) {
			c := scripted(t, append(steps, Step{Status: 201}, errorReply(403, "6"))...)
			_, changed, err := c.Policies.Apply(t.Context(), gold(keep(1, "hourly"), keep(1, "daily")))
			Ends(t, err, "Unknown")
			Equal(t, changed, true)
		})
	}
}

func TestApplyLeavesNamesakesAlone(t *testing.T) {
	Bubble(t, "three owners", func(t *testing.T) {
		srv, c, _ := fakeVolume(t, ontaptest.Options{})
		other, cfg := srv.AddVolume("svm2", "db").SVM, srv.Config()
		cfg.SVM = "svm1"
		tunnel := Must(ontap.New(cfg))
		for count := 1; count <= 2; count++ {
			in := gold(keep(count, "hourly"))
			in.SVM.UUID = other.UUID
			_, err := applied(t, srv, c, in)
			OK(t, err)
			_, err = applied(t, srv, c, gold(keep(count+10, "hourly")))
			OK(t, err)
			_, err = applied(t, srv, tunnel, gold(keep(count+20, "hourly")))
			OK(t, err)
		}
		Equal(t, Each(srv.Policies()[3:], func(p ontap.Policy) string { return fmt.Sprint(p.SVM.Name, ":", p.Copies[0].Count) }), []string{"svm2:2", ":12", "svm1:22"})

		in := gold(keep(1, "hourly"))
		in.SVM = other
		_, err := applied(t, srv, tunnel, in)
		Ends(t, err, "Invalid", "not that of the Config")
	})
	Bubble(t, "an SVM's account", func(t *testing.T) {
		own := Step{Body: `{"records":[{"uuid":"P","name":"gold","scope":"svm","svm":{"name":"svm1"}}]}`}
		_, changed, err := scripted(t, own, errorReply(409, "1638527"), own).Policies.Apply(t.Context(), gold(keep(1, "hourly")))
		Ends(t, err, "Exists", "set SVM")
		Equal(t, changed, false)
	})
	Bubble(t, "a rival", func(t *testing.T) {
		c := scripted(t, Step{Body: `{"records":[]}`}, errorReply(409, "1638527"),
			Step{Body: `{"records":[{"uuid":"P","name":"gold","scope":"cluster","enabled":true}]}`},
			Step{Body: `{"records":[{"schedule":{"name":"hourly","uuid":"H"},"count":1,"prefix":"hourly","snapmirror_label":"-","retention_period":"PT0S"}]}`})
		policy, changed, err := c.Policies.Apply(t.Context(), gold(keep(1, "hourly")))
		Equal(t, []any{policy.UUID, changed, err}, []any{"P", false, nil})
	})
}

// From any state, and after a lost reply to any write, Apply ends in the state asked for.
func TestApplyConverges(t *testing.T) {
	Long(t)
	Bubble(t, "seeded", func(t *testing.T) {
		srv, c, _ := fakeVolume(t, ontaptest.Options{})
		random, schedules := rand.New(rand.NewPCG(1, 2)), srv.Schedules() //nolint:gosec // Seeded, so that runs repeat.
		for range 100 {
			var in []ontap.PolicyScheduleCreate
			var want []ontap.PolicySchedule
			n := 1 + random.IntN(5)
			for _, i := range random.Perm(len(schedules))[:n] {
				ref := ontap.Ref{Name: schedules[i].Name, UUID: schedules[i].UUID}
				rule := ontap.PolicySchedule{Schedule: ref, Prefix: ref.Name, Count: 1 + random.IntN(1022/n)}
				if random.IntN(2) == 0 {
					ref.Name, rule.SnapmirrorLabel, rule.RetentionPeriod = "", "l", ontap.RetainSeconds(30)
				}
				want = append(want, rule)
				in = append(in, ontap.PolicyScheduleCreate{Schedule: ref, Count: rule.Count, SnapmirrorLabel: rule.SnapmirrorLabel, RetentionPeriod: rule.RetentionPeriod})
			}
			op := []string{"AddPolicySchedule", "UpdatePolicySchedule", "RemovePolicySchedule"}[random.IntN(3)]
			srv.Inject(snaptest.Fault{Op: op, Kind: snaptest.ResetAfter, Skip: random.IntN(3)})
			_, err := applied(t, srv, c, gold(in...))
			if srv.ClearFaults(); err != nil {
				Ends(t, err, "Unknown")
				_, err = applied(t, srv, c, gold(in...))
				OK(t, err)
			}
			byName := func(a, b ontap.PolicySchedule) int { return strings.Compare(a.Prefix, b.Prefix) }
			Equal(t, slices.SortedFunc(slices.Values(srv.Policies()[3].Copies), byName), slices.SortedFunc(slices.Values(want), byName))
		}
	})
}
