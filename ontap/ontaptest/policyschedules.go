package ontaptest

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/snapsdk/snapsdk/internal/fake"
)

const maxRules = 5

// rule is one schedule of a policy.
type rule struct {
	schedule                 *schedule
	count                    int64
	prefix, label, retention string
}

var (
	ruleFields     = parseFields("snapshot_policy.uuid! snapshot_policy.name schedule.uuid! schedule.name! count prefix snapmirror_label retention_period@12")
	ruleChanges    = parseFields("count snapmirror_label retention_period@12")
	ruleInput      = slices.Concat(ruleChanges, parseFields("schedule.name schedule.uuid prefix"))
	validRetention = regexp.MustCompile(`^(P\d{1,5}[YMD]|PT\d{1,9}[HMS]|infinite)$`)
	noRetention    = regexp.MustCompile(`^PT?0+[YMDHS]$`)
)

func (p *policy) ruleRecord(u rule) record {
	return record{"/storage/snapshot-policies/" + p.uuid + "/schedules/" + u.schedule.uuid, doc{
		"snapshot_policy": p.ref(), "schedule": u.schedule.ref(), "count": u.count, "prefix": u.prefix,
		"snapmirror_label": cmp.Or(u.label, "-"), "retention_period": cmp.Or(u.retention, "PT0S"),
	}}
}

func (s *Server) newRule(in *input, owner *svm) (rule, error) {
	name, uuid := in.text("schedule.name"), in.text("schedule.uuid")
	found, ok := pick(s.schedulesFor(owner), name, uuid)
	switch {
	case in.err != nil:
		return rule{}, in.err
	case name+uuid == "":
		return rule{}, invalid("1638408", "schedule", "The schedule is missing.")
	case !in.has("count"):
		return rule{}, invalid("1638407", "count", "The schedule's count is missing.")
	case !ok:
		return rule{}, invalid("1638413", "schedule", "There is no schedule %q.", name+uuid)
	}
	return rule{schedule: found, prefix: cmp.Or(in.text("prefix"), found.name)}.amended(in)
}

func (u rule) amended(in *input) (rule, error) {
	u.count, u.label, u.retention = in.size("count", u.count), in.textOr("snapmirror_label", u.label), in.textOr("retention_period", u.retention)
	switch {
	case u.count < 0:
		in.fail(invalid("262185", "count", "The count is negative."))
	case in.has("retention_period") && !validRetention.MatchString(u.retention):
		in.fail(invalid("918253", "retention_period", "The retention %q is not of one unit.", u.retention))
	case noRetention.MatchString(u.retention):
		u.retention = ""
	}
	if u.label == "-" {
		u.label = ""
	}
	return u, in.err
}

func checkRules(rules []rule) error {
	var total int64
	for i, u := range rules {
		total += min(u.count, maxSnapshots+1)
		for _, earlier := range rules[:i] {
			switch {
			case earlier.schedule == u.schedule:
				return failed("1638410", "The policy already has the schedule %q.", u.schedule.name)
			case earlier.prefix == u.prefix:
				return failed("1638508", "Another schedule has the prefix %q.", u.prefix)
			}
		}
	}
	if total > maxSnapshots || len(rules) > maxRules {
		return failed("1638451", "A policy keeps at most %d snapshots, on %d schedules.", maxSnapshots, maxRules)
	}
	return nil
}

func (p *policy) setRules(rules []rule) error {
	err := checkRules(rules)
	if err == nil {
		p.rules = rules
	}
	return err
}

func (s *Server) ruleOf(r *request) (*policy, int, error) {
	p, err := s.policyOf(r)
	if err != nil {
		return nil, 0, err
	}
	i := slices.IndexFunc(p.rules, func(u rule) bool { return u.schedule.uuid == r.IDs[1] })
	if i < 0 {
		return nil, 0, missing("1638412", "schedule in the policy", r.IDs[1])
	}
	return p, i, nil
}

func (s *Server) listRules(r *request) (fake.Reply, error) {
	p, err := s.policyOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.list(r, ruleFields, render(p.rules, nil, p.ruleRecord))
}

func (s *Server) getRule(r *request) (fake.Reply, error) {
	p, i, err := s.ruleOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, ruleFields, p.ruleRecord(p.rules[i]))
}

func (s *Server) addRule(r *request) (fake.Reply, error) {
	p, err := s.policyOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	u, err := s.newRule(s.body(r, ruleInput, ruleFields), p.svm)
	if err == nil {
		err = p.setRules(append(slices.Clone(p.rules), u))
	}
	if err != nil {
		return fake.Reply{}, err
	}
	return r.created(r.path(), project(p.ruleRecord(u).fields, s.release.of(ruleFields)))
}

func (s *Server) updateRule(r *request) (fake.Reply, error) {
	p, i, err := s.ruleOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	rules := slices.Clone(p.rules)
	if rules[i], err = rules[i].amended(s.body(r, ruleChanges, ruleFields)); err == nil {
		err = p.setRules(rules)
	}
	if err != nil {
		return fake.Reply{}, err
	}
	return done()
}

func (s *Server) removeRule(r *request) (fake.Reply, error) {
	p, i, err := s.ruleOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	if len(p.rules) == 1 {
		return fake.Reply{}, failed("1638411", "A policy must keep one schedule.")
	}
	p.rules = slices.Delete(p.rules, i, i+1)
	return done()
}
