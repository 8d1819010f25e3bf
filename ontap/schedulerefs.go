package ontap

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// resolveSchedule returns the name and UUID of the schedule that ref means to a
// policy, whose present schedules are have. The cluster and an SVM can each have
// a schedule of one name, so the UUID decides.
func (s *PolicyService) resolveSchedule(ctx context.Context, op string, policy Policy, have []PolicySchedule, ref Ref) (Ref, error) {
	matching := slices.DeleteFunc(slices.Clone(have), func(p PolicySchedule) bool { return !ref.is(p.Schedule) })
	if len(matching) == 1 {
		return matching[0].Schedule, nil
	}
	usable := func(found Schedule) bool {
		return found.Scope != ScopeSVM || policy.Scope != ScopeCluster && createdIn(policy.SVM, found.Scope, found.SVM)
	}
	schedules := &ScheduleService{s.service}
	if ref.UUID == "" {
		found, err := schedules.findWhere(ctx, "", ref.Name, usable)
		return Ref{Name: found.Name, UUID: found.UUID}, err
	}
	found, err := schedules.Get(ctx, ref.UUID)
	switch {
	case errors.Is(err, snapsdk.ErrNotFound) && ref.Name != "": // as in a policy that was read from another cluster
		return s.resolveSchedule(ctx, op, policy, have, Ref{Name: ref.Name})
	case err == nil && !usable(found):
		err = rest.Invalid(op, fmt.Errorf("the schedule %q belongs to another SVM than the policy", found.Name))
	}
	return Ref{Name: found.Name, UUID: found.UUID}, err
}

// scheduleForCreate returns how a new policy is to refer to a schedule that was
// given with its UUID. Releases before 9.14 take only a name there, so the UUID
// is sent only if the name could mean another schedule.
func (s *PolicyService) scheduleForCreate(ctx context.Context, op string, policy Policy, ref Ref) (Ref, error) {
	meant, err := s.resolveSchedule(ctx, op, policy, nil, ref)
	if errors.Is(err, snapsdk.ErrForbidden) { // the role may not read schedules
		return ref, nil
	}
	if err != nil {
		return Ref{}, err
	}
	switch named, err := s.resolveSchedule(ctx, op, policy, nil, Ref{Name: meant.Name}); {
	case err == nil && named.is(meant):
		return Ref{Name: meant.Name}, nil
	case err == nil || errors.Is(err, snapsdk.ErrAmbiguous):
		return meant, nil
	default:
		return Ref{}, err
	}
}

// withoutUnknownUUID drops the UUID of a named schedule if no schedule has it.
// After any other error of the read it stays, for ONTAP to judge.
func (s *PolicyService) withoutUnknownUUID(ctx context.Context, ref Ref) Ref {
	if ref.Name != "" && ref.UUID != "" {
		if _, err := (&ScheduleService{s.service}).Get(ctx, ref.UUID); errors.Is(err, snapsdk.ErrNotFound) {
			ref.UUID = ""
		}
	}
	return ref
}
