package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// PolicyService manages snapshot policies and their schedules. To assign a
// policy, see [VolumeService.SetPolicy] and [GroupService.SetPolicy].
type PolicyService struct{ service }

// List lists policies.
func (s *PolicyService) List(params *ListPoliciesParams) *paging.Pager[Policy] {
	return list[Policy](s.service, listPolicies(rest.Params(params)))
}

// Count is short for List(params).Count(ctx).
func (s *PolicyService) Count(ctx context.Context, params *ListPoliciesParams) (int, error) {
	return s.List(params).Count(ctx)
}

// Get reads a policy.
func (s *PolicyService) Get(ctx context.Context, uuid string, fields ...string) (Policy, error) {
	return rest.Get[Policy](ctx, s.api, getPolicy(uuid, getPolicyParams{Fields: fields}))
}

// Find returns the named SVM's policy of that name. An empty svm means the
// cluster's own, such as "default" and "none".
func (s *PolicyService) Find(ctx context.Context, svm, name string) (Policy, error) {
	w := wanted{"policy", svm, name}
	return find(ctx, "FindPolicy", w, s.List(&ListPoliciesParams{Name: lookup(name), SVMName: w.svmFilter()}),
		func(p Policy) bool { return p.Name == name && ownedBy(svm, p.Scope, p.SVM) })
}

// Create creates a policy and returns it.
func (s *PolicyService) Create(ctx context.Context, in PolicyCreate) (Policy, error) {
	r, err := s.apply(ctx, in.call())
	if err != nil {
		return Policy{}, err
	}
	uuid := r.newID("snapshot-policies")
	return readBack(ctx, r, uuid, func() (Policy, error) {
		if uuid == "" {
			return s.findNew(ctx, in)
		}
		policy, err := s.Get(ctx, uuid)
		// The reply's echo lacks ONTAP's defaults, so it is only the second choice.
		if echo, ok := echoed[Policy](r); err != nil && ok && echo.UUID == uuid {
			return echo, nil
		}
		return policy, err
	})
}

// findNew looks a policy up by name. Without an SVM in the request it went to
// the cluster or to the account's SVM, so only a unique name identifies it.
func (s *PolicyService) findNew(ctx context.Context, in PolicyCreate) (Policy, error) {
	return find(ctx, "FindPolicy", wanted{"policy", in.SVM.Name, in.Name}, s.List(&ListPoliciesParams{Name: lookup(in.Name)}),
		func(p Policy) bool {
			return p.Name == in.Name && cmp.Or(in.SVM.Name, p.SVM.Name) == p.SVM.Name && cmp.Or(in.SVM.UUID, p.SVM.UUID) == p.SVM.UUID
		})
}

func (in PolicyCreate) call() rest.Call {
	problem := checkName(in.Name)
	if len(in.Copies) == 0 {
		problem = cmp.Or(problem, errors.New("the policy has no schedule; add one to Copies"))
	}
	copies := make([]PolicyScheduleCreate, len(in.Copies))
	for i, c := range in.Copies {
		copies[i] = c
		copies[i].Schedule = c.Schedule.key()
		if err := cmp.Or(c.check(), c.clash(copies[:i])); err != nil {
			problem = cmp.Or(problem, fmt.Errorf("in Copies[%d], %w", i, err))
		}
	}
	in.Copies, in.SVM = copies, in.SVM.key()
	call := withRecords(createPolicy(in))
	call.Refuse(problem)
	return call
}

// key drops what ONTAP refuses in a request, so that a Ref from a reply can be passed back.
func (r Ref) key() Ref { return Ref{Name: r.Name, UUID: r.UUID} }

func (in PolicyScheduleCreate) check() error {
	switch {
	case in.Schedule.Name == "" && in.Schedule.UUID == "":
		return errors.New("the schedule is missing; set Schedule.Name or Schedule.UUID")
	case in.Count < 1:
		return fmt.Errorf("the count is %d; set Count to the number of snapshots to keep", in.Count)
	}
	return in.RetentionPeriod.check()
}

func (in PolicyScheduleCreate) clash(earlier []PolicyScheduleCreate) error {
	same := func(a, b string) bool { return a != "" && a == b }
	prefix := cmp.Or(in.Prefix, in.Schedule.Name)
	for _, other := range earlier {
		if same(in.Schedule.Name, other.Schedule.Name) || same(in.Schedule.UUID, other.Schedule.UUID) {
			return fmt.Errorf("the schedule %q is given twice; keep one", cmp.Or(in.Schedule.Name, in.Schedule.UUID))
		}
		if same(prefix, cmp.Or(other.Prefix, other.Schedule.Name)) {
			return fmt.Errorf("another schedule has the prefix %q; set a different Prefix", prefix)
		}
	}
	return nil
}

// Update switches a policy on or off, or changes its comment.
func (s *PolicyService) Update(ctx context.Context, uuid string, in PolicyUpdate) error {
	return s.change(ctx, rest.Changing(updatePolicy(uuid, in)))
}

// Delete deletes a policy. One that is assigned gives ErrInUse.
func (s *PolicyService) Delete(ctx context.Context, uuid string) error {
	return s.change(ctx, deletePolicy(uuid))
}

// ListSchedules lists a policy's schedules. Unlike Policy.Copies, these have the
// schedule's UUID on every release.
func (s *PolicyService) ListSchedules(policyUUID string, params *ListPolicySchedulesParams) *paging.Pager[PolicySchedule] {
	return list[PolicySchedule](s.service, listPolicySchedules(policyUUID, rest.Params(params)))
}

// GetSchedule reads one of a policy's schedules, by the UUID of the cluster's schedule.
func (s *PolicyService) GetSchedule(ctx context.Context, policyUUID, scheduleUUID string, fields ...string) (PolicySchedule, error) {
	return rest.Get[PolicySchedule](ctx, s.api, getPolicySchedule(policyUUID, scheduleUUID, getPolicyScheduleParams{Fields: fields}))
}

// AddSchedule adds a schedule to a policy, and returns it as ONTAP echoes it.
func (s *PolicyService) AddSchedule(ctx context.Context, policyUUID string, in PolicyScheduleCreate) (PolicySchedule, error) {
	in.Schedule = in.Schedule.key()
	call := withRecords(addPolicySchedule(policyUUID, in))
	call.Refuse(in.check())
	r, err := s.apply(ctx, call)
	if err != nil {
		return PolicySchedule{}, err
	}
	if echo, ok := echoed[PolicySchedule](r); ok && echo.Schedule.UUID != "" {
		return echo, nil
	}
	return readBack(ctx, r, "", func() (PolicySchedule, error) {
		if in.Schedule.UUID != "" {
			return s.GetSchedule(ctx, policyUUID, in.Schedule.UUID)
		}
		return find(ctx, call.Op, wanted{noun: "schedule", name: in.Schedule.Name}, s.ListSchedules(policyUUID, nil),
			func(p PolicySchedule) bool { return p.Schedule.Name == in.Schedule.Name })
	})
}

// UpdateSchedule changes the count, label or retention of a policy's schedule.
func (s *PolicyService) UpdateSchedule(ctx context.Context, policyUUID, scheduleUUID string, in PolicyScheduleUpdate) error {
	call := rest.Changing(updatePolicySchedule(policyUUID, scheduleUUID, in))
	if in.Count < 0 {
		call.Refuse(fmt.Errorf("the count is %d; set Count to the number of snapshots to keep", in.Count))
	}
	call.Refuse(in.RetentionPeriod.check())
	return s.change(ctx, call)
}

// RemoveSchedule removes a schedule from a policy. The last one gives ErrWrongState.
func (s *PolicyService) RemoveSchedule(ctx context.Context, policyUUID, scheduleUUID string) error {
	return s.change(ctx, removePolicySchedule(policyUUID, scheduleUUID))
}

// UnmarshalJSON reads the label "-", ONTAP's way to show none, as "".
func (p *PolicySchedule) UnmarshalJSON(data []byte) error {
	type plain PolicySchedule
	err := wire.Unmarshal(data, (*plain)(p))
	if p.SnapmirrorLabel == "-" {
		p.SnapmirrorLabel = ""
	}
	return err
}
