package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
)

// PolicyService manages snapshot policies, which say when ONTAP takes snapshots and
// how many it keeps. To assign a policy, see [VolumeService.SetPolicy] and
// [GroupService.SetPolicy]. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-storage-snapshot-policies.html
type PolicyService struct {
	service
	// tunnel is the SVM of the Config, which owns a new policy that names none.
	tunnel Ref
}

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

// Find returns the policy with that name that the named SVM owns. An empty svm
// finds only the cluster's own policies, such as "default" and "none".
func (s *PolicyService) Find(ctx context.Context, svm, name string) (Policy, error) {
	w := wanted{"policy", svm, name}
	return find(ctx, "FindPolicy", w, s.List(&ListPoliciesParams{Name: lookup(name), SVMName: w.svmFilter()}),
		func(p Policy) bool { return p.Name == name && ownedBy(svm, p.Scope, p.SVM) })
}

// Create creates a policy and returns it. It returns ErrExists if the name is taken;
// [PolicyService.Apply] updates such a policy instead.
func (s *PolicyService) Create(ctx context.Context, in PolicyCreate) (Policy, error) {
	call := in.call()
	if err := s.api.Check(call); err != nil {
		return Policy{}, err
	}
	isNamed := func(schedule Ref) bool { return schedule.Name != "" }
	r, in, err := s.sendCreate(ctx, call.Op, Policy{SVM: s.ownerOf(in)}, in, isNamed)
	if err != nil {
		return Policy{}, err
	}
	return s.readCreated(ctx, r, in)
}

func (s *PolicyService) readCreated(ctx context.Context, r receipt, in PolicyCreate) (Policy, error) {
	uuid := r.newID("snapshot-policies")
	return readMade(ctx, r, uuid, func() (Policy, error) {
		if uuid == "" {
			return s.findIn(ctx, s.ownerOf(in), in.Name)
		}
		policy, err := s.Get(ctx, uuid)
		// The reply's echo lacks ONTAP's defaults, so it is only the second choice.
		if echo, ok := echoed[Policy](r); err != nil && ok && echo.UUID == uuid {
			return echo, nil
		}
		return policy, err
	}, in.describes)
}

// ownerOf returns the SVM that in is meant for, as far as the client knows.
func (s *PolicyService) ownerOf(in PolicyCreate) Ref { return cmp.Or(in.SVM.key(), s.tunnel) }

// findIn returns an SVM's policy. Without an SVM, only a unique name identifies one.
func (s *PolicyService) findIn(ctx context.Context, svm Ref, name string) (Policy, error) {
	return find(ctx, "FindPolicy", wanted{"policy", svm.Name, name}, s.List(&ListPoliciesParams{Name: lookup(name)}),
		func(p Policy) bool { return p.Name == name && createdIn(svm, p.Scope, p.SVM) })
}

func (in PolicyCreate) call() rest.Call {
	problem := checkName(in.Name)
	if len(in.Copies) == 0 {
		problem = cmp.Or(problem, errors.New("the policy has no schedule; add one to Copies"))
	}
	copies := make([]PolicyScheduleCreate, len(in.Copies))
	for i, c := range in.Copies {
		copies[i] = c.onWire()
		if err := cmp.Or(c.check(), c.clash(in.Copies[:i])); err != nil {
			problem = cmp.Or(problem, fmt.Errorf("in Copies[%d], %w", i, err))
		}
	}
	in.Copies, in.SVM = copies, in.SVM.key()
	call := withRecords(createPolicy(in))
	call.Refuse(problem)
	return call
}

// changesTo returns the update that gives p the comment and the switch of in.
func (in PolicyCreate) changesTo(p Policy) (update PolicyUpdate) {
	if p.Comment != in.Comment {
		update.Comment = &in.Comment
	}
	if enabled := in.Enabled == nil || *in.Enabled; p.Enabled != enabled {
		update.Enabled = &enabled
	}
	return update
}

// describes reports whether p is what a create of in makes.
func (in PolicyCreate) describes(p Policy) bool {
	lacking := func(c PolicyScheduleCreate) bool { return !slices.ContainsFunc(p.Copies, c.describes) }
	return in.changesTo(p) == PolicyUpdate{} && len(p.Copies) == len(in.Copies) && !slices.ContainsFunc(in.Copies, lacking)
}

// Update switches a policy on or off, or changes its comment.
func (s *PolicyService) Update(ctx context.Context, uuid string, in PolicyUpdate) error {
	return s.changeOr(ctx, rest.RequireChange(updatePolicy(uuid, in)), func() (bool, error) {
		now, err := s.Get(ctx, uuid)
		return err == nil && holds(&now.Comment, in.Comment) && holds(&now.Enabled, in.Enabled), err
	})
}

// Delete deletes a policy. It returns ErrInUse if the policy is still assigned.
func (s *PolicyService) Delete(ctx context.Context, uuid string) error {
	return s.changeOr(ctx, deletePolicy(uuid), func() (bool, error) {
		_, err := s.Get(ctx, uuid)
		return gone(err)
	})
}
