package ontaptest

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

type policy struct {
	named

	svm              *svm // nil for the cluster's
	comment          string
	enabled, builtIn bool
	rules            []rule
}

// Policies returns the cluster's policies, built-in ones included, oldest first.
func (s *Server) Policies() (policies []ontap.Policy) {
	defer s.core.Lock()()
	for _, p := range s.policies {
		model := ontap.Policy{UUID: p.uuid, Name: p.name, Comment: p.comment, Enabled: p.enabled, Scope: ontap.Scope(p.svm.scope()), SVM: p.svm.modelOrNone()}
		for _, u := range p.rules {
			retention, _ := ontap.ParseRetention(u.retention) // checked when it was set
			model.Copies = append(model.Copies, ontap.PolicySchedule{
				Schedule: u.schedule.model(), Count: int(u.count), Prefix: u.prefix, SnapmirrorLabel: u.label, RetentionPeriod: retention,
			})
		}
		policies = append(policies, model)
	}
	return policies
}

var (
	policyFields = parseFields(`uuid! name! comment enabled scope svm.name svm.uuid copies.count copies.prefix copies.snapmirror_label
		copies.retention_period@12 copies.schedule.name copies.schedule.uuid@14`)
	policyInput   = parseFields("name comment enabled svm.name svm.uuid copies")
	copyInput     = slices.Concat(ruleChanges, parseFields("prefix schedule.name schedule.uuid@14"))
	policyChanges = parseFields("comment enabled")
)

func (p *policy) record() record {
	d := doc{"uuid": p.uuid, "name": p.name, "comment": p.comment, "enabled": p.enabled, "scope": p.svm.scope(), "svm": p.svm.orNone()}
	var copies []doc
	for _, u := range p.rules {
		copies = append(copies, p.ruleRecord(u).fields)
	}
	d["copies"] = copies
	return record{"/storage/snapshot-policies/" + p.uuid, d}
}

func (s *Server) policyOf(r *request) (*policy, error) {
	p, ok := pick(s.policies, "", r.IDs[0])
	switch {
	case !ok || !r.sees(p.svm):
		return nil, missing("4", "snapshot policy", r.IDs[0])
	case r.Method != http.MethodGet && r.tunnel != nil && p.svm == nil:
		return nil, failed("1638531", "The policy %q belongs to the cluster.", p.name)
	}
	return p, nil
}

func (s *Server) listPolicies(r *request) (fake.Reply, error) {
	return s.list(r, policyFields, render(s.policies, func(p *policy) bool { return r.sees(p.svm) }, (*policy).record))
}

func (s *Server) getPolicy(r *request) (fake.Reply, error) {
	p, err := s.policyOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, policyFields, p.record())
}

func (s *Server) createPolicy(r *request) (fake.Reply, error) {
	in := s.body(r, policyInput, policyFields)
	in.require("name")
	owner, err := s.ownerOf(r, in)
	p := &policy{named: s.newNamed(in.text("name")), svm: owner, comment: in.text("comment"), enabled: in.flag("enabled", true)}
	for _, element := range in.array("copies") {
		object, _ := element.(doc) // anything else lacks the required fields
		u, ruleErr := s.newRule(s.inputOf(object, copyInput, ruleFields), owner)
		p.rules, err = append(p.rules, u), cmp.Or(err, ruleErr)
	}
	switch err = cmp.Or(in.err, err); {
	case err != nil:
		return fake.Reply{}, err
	case !validName.MatchString(p.name):
		return fake.Reply{}, invalid("1638417", "name", "The name %q is not valid.", p.name)
	case len(p.rules) == 0:
		return fake.Reply{}, invalid("262177", "copies", "A policy needs a schedule.")
	case slices.ContainsFunc(s.policies, func(other *policy) bool { return other.name == p.name && other.svm == p.svm }):
		return fake.Reply{}, failed("1638527", "There is already a policy %q.", p.name)
	}
	if err := checkRules(p.rules); err != nil {
		return fake.Reply{}, err
	}
	s.policies = append(s.policies, p)
	return r.created(r.path()+"/"+p.uuid, project(p.record().fields, s.release.of(policyFields)))
}

func (s *Server) updatePolicy(r *request) (fake.Reply, error) {
	p, err := s.policyOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	in := s.body(r, policyChanges, policyFields)
	comment, enabled := in.textOr("comment", p.comment), in.flag("enabled", p.enabled)
	if in.err != nil {
		return fake.Reply{}, in.err
	}
	p.comment, p.enabled = comment, enabled
	return done()
}

func (s *Server) deletePolicy(r *request) (fake.Reply, error) {
	p, err := s.policyOf(r)
	switch {
	case err != nil:
		return fake.Reply{}, err
	case p.builtIn:
		return fake.Reply{}, failed("1638431", "The policy %q is built in.", p.name)
	case slices.ContainsFunc(s.volumes, func(v *volume) bool { return v.policy == p }),
		slices.ContainsFunc(s.groups, func(g *group) bool { return g.policy == p }):
		return fake.Reply{}, failed("1638415", "The policy %q is in use.", p.name)
	}
	s.policies = without(s.policies, p)
	return done()
}

// assignedPolicy returns the policy that a body gives a volume or group, or current if it gives none.
func (s *Server) assignedPolicy(in *input, owner *svm, current *policy) (*policy, error) {
	if !in.hasUnder("snapshot_policy") {
		return current, nil
	}
	name, uuid := in.text("snapshot_policy.name"), in.text("snapshot_policy.uuid")
	usable := slices.DeleteFunc(slices.Clone(s.policies), func(p *policy) bool { return p.svm != nil && p.svm != owner })
	if p, ok := pick(usable, name, uuid); ok {
		return p, nil
	}
	return current, missing("4", "snapshot policy", name+uuid)
}
