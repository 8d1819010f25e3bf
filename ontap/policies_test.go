package ontap_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func keep(count int, schedule string) ontap.PolicyScheduleCreate {
	return ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: schedule}, Count: count}
}

func gold(copies ...ontap.PolicyScheduleCreate) ontap.PolicyCreate {
	return ontap.PolicyCreate{Name: "gold", Copies: copies}
}

// applied runs Apply, and returns the operations that it wrote with.
func applied(t *testing.T, srv *ontaptest.Server, c *ontap.Client, in ontap.PolicyCreate) (writes string, err error) {
	t.Helper()
	before := len(srv.Requests())
	_, changed, err := c.Policies.Apply(t.Context(), in)
	for _, r := range srv.Requests()[before:] {
		if r.Method != http.MethodGet {
			writes += " " + strings.TrimSuffix(r.Op, "PolicySchedule")
		}
	}
	if err == nil {
		Equal(t, changed, writes != "")
	}
	return strings.TrimSpace(writes), err
}

func TestRetentions(t *testing.T) {
	for text, none := range map[string]bool{"": true, "PT0S": true, "P0D": true, "PT30S": false, "PT10M": false, "infinite": false} {
		Equal(t, Must(ontap.ParseRetention(text)).IsZero(), none)
	}
	c := scripted(t, Step{Body: `{"count":1,"retention_period":"PT0S"}`})
	Decoded(t, Must(c.Policies.GetSchedule(t.Context(), "P", "H")), ontap.PolicySchedule{Count: 1})
}

func TestApplyWritesOnlyWhatDiffers(t *testing.T) {
	locked, labelled, asDaily, year := keep(1, "hourly"), keep(1, "hourly"), keep(1, "monthly"), keep(1, "hourly")
	locked.RetentionPeriod, labelled.SnapmirrorLabel, asDaily.Prefix, year.RetentionPeriod = ontap.RetainMonths(12), "l", "daily", ontap.RetainYears(1)
	off := gold(keep(1, "hourly"))
	off.Enabled, off.Comment = new(false), "c"
	four := []ontap.PolicyScheduleCreate{keep(1, "5min"), keep(1, "8hour"), keep(1, "daily"), keep(1, "weekly")}

	for name, test := range map[string]struct {
		from, to ontap.PolicyCreate
		writes   string
	}{
		"the only schedule":        {gold(keep(1, "hourly")), gold(keep(1, "daily")), "Add Remove"},
		"one of two":               {gold(keep(1, "hourly"), keep(1, "daily")), gold(keep(1, "hourly"), keep(1, "weekly")), "Add Remove"},
		"both of two":              {gold(keep(1, "hourly"), keep(1, "daily")), gold(keep(1, "monthly"), keep(1, "weekly")), "Add Add Remove Remove"},
		"large counts":             {gold(keep(600, "hourly")), gold(keep(600, "daily")), "Add Remove Update"},
		"moved counts":             {gold(keep(23, "hourly"), keep(1000, "daily")), gold(keep(1000, "hourly"), keep(23, "daily")), "Update Update"},
		"one of five":              {gold(append(four, keep(1, "hourly"))...), gold(append(four, keep(1, "monthly"))...), "Remove Add"},
		"a prefix moves":           {gold(keep(1, "hourly"), keep(1, "daily")), gold(keep(1, "hourly"), asDaily), "Remove Add"},
		"all go, one prefix stays": {gold(keep(1, "hourly"), keep(1, "daily")), gold(asDaily), "Remove Add Remove"},
		"no retention":             {gold(locked), gold(keep(1, "hourly")), "Update"},
		"another unit":             {gold(locked), gold(year), ""},
		"no label":                 {gold(labelled), gold(keep(1, "hourly")), "Update"},
		"defaults":                 {off, gold(keep(1, "hourly")), "UpdatePolicy"},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{Version: "9.12.1"})
			for i, want := range []string{"CreatePolicy", "", test.writes, ""} {
				writes, err := applied(t, srv, c, []ontap.PolicyCreate{test.from, test.to}[i/2])
				OK(t, err)
				Equal(t, writes, want)
			}
		})
	}
}

func TestApplyRefusesBeforeAnyWrite(t *testing.T) {
	prefixed := func(schedule, prefix string) ontap.PolicyScheduleCreate {
		return ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: schedule}, Count: 1, Prefix: prefix}
	}
	longLabel := keep(1, "daily")
	longLabel.SnapmirrorLabel = strings.Repeat("l", 32)
	for _, test := range []struct {
		to           ontap.PolicyCreate
		kind, phrase string
	}{
		{gold(keep(1, "daily"), prefixed("hourly", "new")), "Invalid", "cannot change"},
		{gold(prefixed("daily", "hourly")), "Invalid", "only one"},
		{gold(keep(1, "hourly"), keep(1023, "daily")), "Invalid", "at most 1023"},
		{gold(keep(1, "hourly"), longLabel), "Invalid", "at most 31"},
		{gold(keep(1, "hourly"), keep(1, "fortnightly")), "NotFound", "fortnightly"},
	} {
		Bubble(t, test.phrase, func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{})
			Must(c.Policies.Create(t.Context(), gold(keep(2, "hourly"))))
			writes, err := applied(t, srv, c, test.to)
			Ends(t, err, test.kind, test.phrase)
			Equal(t, writes, "")
		})
	}
}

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

func TestApplyComparesRetentionsByLength(t *testing.T) {
	for shown, want := range map[string]ontap.Retention{"PT1H30M": ontap.RetainMinutes(90), "P1Y6M": ontap.RetainMonths(18), "P2W": ontap.RetainDays(14), "P0DT0H0M0S": {}} {
		in := keep(1, "hourly")
		in.RetentionPeriod = want
		c := scripted(t, Step{Body: `{"records":[{"uuid":"P","name":"gold","scope":"cluster","enabled":true}]}`},
			Step{Body: `{"records":[{"schedule":{"name":"hourly","uuid":"H"},"count":1,"retention_period":"` + shown + `"}]}`})
		_, changed, err := c.Policies.Apply(t.Context(), gold(in))
		Equal(t, []any{changed, err}, []any{false, nil})
	}
}

func TestApplyOwnsUpToAWriteThatItCannotReadBack(t *testing.T) {
	none, policy := Step{Body: `{"records":[]}`}, Step{Body: `{"records":[{"uuid":"P","name":"gold","scope":"cluster","enabled":true}]}`}
	hourly, daily := Step{Body: `{"records":[{"schedule":{"name":"hourly","uuid":"H"},"count":1}]}`}, Step{Body: `{"records":[{"name":"daily","uuid":"D"}]}`}
	for name, steps := range map[string][]Step{"a policy": {none}, "a schedule": {policy, hourly, daily}} {
		Bubble(t, name, func(t *testing.T) {
			c := scripted(t, append(steps, Step{Status: 201}, refusal(403, "6"))...)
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
		_, changed, err := scripted(t, own, refusal(409, "1638527"), own).Policies.Apply(t.Context(), gold(keep(1, "hourly")))
		Ends(t, err, "Exists", "set SVM")
		Equal(t, changed, false)
	})
	Bubble(t, "a rival", func(t *testing.T) {
		c := scripted(t, Step{Body: `{"records":[]}`}, refusal(409, "1638527"),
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
