package ontap

import (
	"context"
	"errors"
	"slices"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

const opApply = "ApplyPolicy"

// Apply creates the policy, or makes the one with that name match the argument:
// it removes other schedules, and clears a comment, label or retention that the
// argument lacks. It returns the policy, and whether it changed anything. It needs ONTAP 9.7.
//
// The policy belongs to in.SVM, else to Config.SVM, else to the cluster. An SVM's
// own account must therefore set in.SVM.
//
// Apply adds schedules before it removes any, as far as ONTAP's limits of five
// schedules and 1,023 snapshots allow. A change that ONTAP cannot make in place,
// such as a new prefix, returns ErrInvalid before anything is written. The writes
// are not atomic: after an error, changed says whether any is known to have
// happened, and calling Apply again does the rest.
func (s *PolicyService) Apply(ctx context.Context, in PolicyCreate) (policy Policy, changed bool, err error) {
	call := in.call()
	if in.SVM.contradicts(s.tunnel) {
		call.Refuse(errors.New("the policy's SVM is not that of the Config; leave it unset, or use another client"))
	}
	if err := s.api.Check(call); err != nil {
		return Policy{}, false, rest.Restate(opApply, err)
	}
	if policy, err = s.declared(ctx, in); errors.Is(err, snapsdk.ErrNotFound) {
		created, made, createErr := s.createForApply(ctx, in)
		if !errors.Is(createErr, snapsdk.ErrExists) {
			return created, made, createErr
		}
		// Another client may have made it meanwhile.
		if policy, err = s.declared(ctx, in); errors.Is(err, snapsdk.ErrNotFound) {
			e := rest.Restate(opApply, createErr)
			e.Message = "the name is taken by a policy of another owner; if that one is meant, set SVM to match: " + e.Message
			err = e
		}
	}
	if err != nil {
		return Policy{}, false, err
	}
	return s.reconcile(ctx, policy, in)
}

// declared returns the policy that in is about, and never a namesake of another owner.
func (s *PolicyService) declared(ctx context.Context, in PolicyCreate) (Policy, error) {
	if svm := s.ownerOf(in); !svm.isZero() {
		return s.findIn(ctx, svm, in.Name)
	}
	return s.Find(ctx, "", in.Name)
}

// createForApply is Create, but names the schedules, as releases before 9.14 demand, and says whether it is known to have written.
func (s *PolicyService) createForApply(ctx context.Context, in PolicyCreate) (_ Policy, made bool, err error) {
	owner := Policy{Scope: ScopeSVM, SVM: s.ownerOf(in)}
	if owner.SVM.isZero() {
		owner.Scope = ScopeCluster
	}
	r, in, err := s.sendCreate(ctx, opApply, owner, in, func(Ref) bool { return true })
	if err != nil {
		return Policy{}, false, err
	}
	policy, err := s.readCreated(ctx, r, in)
	return policy, err == nil || !r.unproven, err
}

func (s *PolicyService) reconcile(ctx context.Context, policy Policy, in PolicyCreate) (_ Policy, changed bool, err error) {
	have, err := s.ListSchedules(policy.UUID, nil).Collect(ctx)
	if err != nil {
		return Policy{}, false, err
	}
	want := slices.Clone(in.Copies)
	for i, c := range want { // a schedule that does not exist stops Apply before any write
		if want[i].Schedule, err = s.resolveSchedule(ctx, opApply, policy, have, c.Schedule); err != nil {
			return Policy{}, false, err
		}
	}
	steps, err := planSchedules(have, want)
	if err != nil {
		return Policy{}, false, rest.Invalid(opApply, err)
	}
	for _, step := range steps {
		if err := s.take(ctx, policy.UUID, step); err != nil {
			return Policy{}, changed, err
		}
		changed = true
	}
	if update := in.changesTo(policy); update != (PolicyUpdate{}) {
		if err := s.Update(ctx, policy.UUID, update); err != nil {
			return Policy{}, changed, err
		}
		changed = true
	}
	if changed {
		policy, err = readBack(ctx, receipt{op: opApply}, policy.UUID, func() (Policy, error) { return s.Get(ctx, policy.UUID) })
	}
	return policy, changed, err
}

func (s *PolicyService) take(ctx context.Context, policyUUID string, step scheduleStep) error {
	switch step.action {
	case addStep: // AddSchedule could fail on reading back what it has written
		return s.changeOr(ctx, step.add.call(policyUUID), func() (bool, error) {
			now, err := s.GetSchedule(ctx, policyUUID, step.add.Schedule.UUID)
			_, trouble := gone(err)
			return err == nil && step.add.describes(now), trouble
		})
	case updateStep:
		return s.UpdateSchedule(ctx, policyUUID, step.scheduleUUID, step.update)
	default:
		return s.RemoveSchedule(ctx, policyUUID, step.scheduleUUID)
	}
}
