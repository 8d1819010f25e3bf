package ontaptest

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/ontap"
)

type schedule struct {
	named

	svm      *svm // nil for the cluster's
	cron     doc  // nil for an interval schedule
	interval time.Duration
	builtIn  bool
	partners bool // it belongs to the other site of a MetroCluster
}

// Schedules returns the cluster's schedules, built-in ones included, oldest first.
func (s *Server) Schedules() (schedules []ontap.Schedule) {
	defer s.core.Lock()()
	for _, c := range s.schedules {
		values := func(name string) []int {
			list, _ := c.cron[name].([]int)
			return slices.Clone(list)
		}
		schedules = append(schedules, ontap.Schedule{
			UUID: c.uuid, Name: c.name, Type: c.kind(), Interval: c.interval, Scope: ontap.Scope(c.svm.scope()), SVM: c.svm.modelOrNone(),
			Cluster: s.siteOf(c).model(),
			Cron:    ontap.Cron{Minutes: values("minutes"), Hours: values("hours"), Days: values("days"), Weekdays: values("weekdays"), Months: values("months")},
		})
	}
	return schedules
}

var (
	scheduleChanges = parseFields("interval cron.minutes cron.hours cron.days cron.weekdays cron.months")
	scheduleInput   = slices.Concat(scheduleChanges, parseFields("name cluster.name cluster.uuid svm.name@10 svm.uuid@10"))
	scheduleFields  = slices.Concat(scheduleInput, parseFields("uuid! name! type scope@10"))
	cronBounds      = map[string][2]int{"minutes": {0, 59}, "hours": {0, 23}, "days": {1, 31}, "weekdays": {0, 6}, "months": {1, 12}}
)

func (c *schedule) kind() string {
	if c.cron == nil {
		return "interval"
	}
	return "cron"
}

func (s *Server) siteOf(c *schedule) *named {
	if c.partners {
		return &s.partner
	}
	return &named{s.uuid, s.options.Name}
}

func (s *Server) scheduleRecord(c *schedule) record {
	d := doc{
		"uuid": c.uuid, "name": c.name, "type": c.kind(), "cron": c.cron, "scope": c.svm.scope(), "svm": c.svm.orNone(),
		"cluster": s.siteOf(c).ref(),
	}
	if c.cron == nil {
		d["interval"] = c.interval
	}
	return record{"/cluster/schedules/" + c.uuid, d}
}

func (s *Server) listSchedules(r *request) (fake.Reply, error) {
	for _, owner := range []string{"svm", "cluster"} { // as NetApp's Ansible module filters
		if r.Query.Has(owner) {
			r.Query[owner+".name"] = r.Query[owner]
			r.Query.Del(owner)
		}
	}
	return s.list(r, scheduleFields, render(s.schedules, func(c *schedule) bool { return r.sees(c.svm) }, s.scheduleRecord))
}

func (s *Server) scheduleOf(r *request) (*schedule, error) {
	c, ok := pick(s.schedules, "", r.IDs[0])
	switch {
	case !ok || !r.sees(c.svm):
		return nil, missing("4", "schedule", r.IDs[0])
	case r.Method != http.MethodGet && r.tunnel != nil && c.svm == nil:
		return nil, &refusal{http.StatusForbidden, "6", "", "The schedule belongs to the cluster."}
	case r.Method != http.MethodGet && c.partners:
		return nil, failed("459761", "The schedule %q belongs to the partner cluster.", c.name)
	}
	return c, nil
}

// schedulesFor returns those that a policy of the owner can use.
func (s *Server) schedulesFor(owner *svm) []*schedule {
	return slices.DeleteFunc(slices.Clone(s.schedules), func(c *schedule) bool { return c.partners || c.svm != nil && c.svm != owner })
}

func (s *Server) getSchedule(r *request) (fake.Reply, error) {
	c, err := s.scheduleOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, scheduleFields, s.scheduleRecord(c))
}

// times reads a body's cron or interval. As on a cluster, no minutes are all sixty.
func (in *input) times() (cron doc, interval time.Duration) {
	if in.has("interval") == in.hasUnder("cron") {
		in.fail(invalid("459760", "", "A schedule has either a cron or an interval."))
	}
	if in.has("interval") {
		interval, err := wire.ParseDuration(in.text("interval"))
		if err != nil || interval <= 0 || !strings.HasPrefix(in.text("interval"), "P") {
			in.fail(invalid("459760", "interval", "The interval is not a positive ISO 8601 duration."))
		}
		return nil, interval
	}
	if !in.has("cron.minutes") {
		in.fail(invalid("262177", "cron.minutes", "A cron schedule needs its minutes."))
	}
	cron = doc{}
	for name, bounds := range cronBounds {
		var values []int
		for _, element := range in.array("cron." + name) {
			n, err := strconv.Atoi(fmt.Sprint(element))
			if err != nil || n < bounds[0] || n > bounds[1] {
				in.fail(invalid("459760", "cron", "A value of the cron is out of its range."))
			}
			values = append(values, n)
		}
		if name == "minutes" && len(values) == 0 {
			for minute := range 60 {
				values = append(values, minute)
			}
		}
		slices.Sort(values)
		cron[name] = slices.Compact(values)
	}
	return cron, 0
}

func (s *Server) createSchedule(r *request) (fake.Reply, error) {
	in := s.body(r, scheduleInput, scheduleFields)
	in.require("name")
	owner, err := s.ownerOf(r, in)
	c := &schedule{named: s.newNamed(in.text("name")), svm: owner}
	c.cron, c.interval = in.times()
	taken := slices.ContainsFunc(s.schedulesFor(owner), func(other *schedule) bool { return other.name == c.name && other.svm == owner })
	switch err = cmp.Or(in.err, err); {
	case err != nil:
		return fake.Reply{}, err
	case len(c.name) > 256:
		return fake.Reply{}, invalid("262185", "name", "A schedule's name has at most 256 characters.")
	case in.textOr("cluster.name", s.options.Name) != s.options.Name || in.textOr("cluster.uuid", s.uuid) != s.uuid:
		return fake.Reply{}, invalid("262185", "cluster", "That is another cluster.")
	case taken:
		return fake.Reply{}, &refusal{http.StatusConflict, "1", "name", fmt.Sprintf("There is already a schedule %q.", c.name)}
	}
	s.schedules = append(s.schedules, c)
	return r.created(r.path()+"/"+c.uuid, c.ref())
}

func (s *Server) updateSchedule(r *request) (fake.Reply, error) {
	c, err := s.scheduleOf(r)
	in := s.body(r, scheduleChanges, scheduleFields)
	cron, interval := in.times()
	switch err = cmp.Or(err, in.err); {
	case err != nil:
		return fake.Reply{}, err
	case (cron == nil) != (c.cron == nil):
		return fake.Reply{}, invalid("459760", "", "A schedule keeps its type.")
	}
	c.cron, c.interval = cron, interval
	return done()
}

func (s *Server) deleteSchedule(r *request) (fake.Reply, error) {
	c, err := s.scheduleOf(r)
	uses := func(p *policy) bool {
		return slices.ContainsFunc(p.rules, func(u rule) bool { return u.schedule == c })
	}
	switch {
	case err != nil:
		return fake.Reply{}, err
	case c.builtIn:
		return fake.Reply{}, failed("459762", "The schedule %q is built in.", c.name)
	case slices.ContainsFunc(s.policies, uses):
		return fake.Reply{}, failed("459758", "The schedule %q is in use.", c.name)
	}
	s.schedules = without(s.schedules, c)
	return done()
}
