package ontap

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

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

// sendCreate creates a policy, and returns in as it was sent. First it looks up
// those schedules that were given with a UUID and that lookUp selects.
func (s *PolicyService) sendCreate(ctx context.Context, op string, owner Policy, in PolicyCreate, lookUp func(Ref) bool) (receipt, PolicyCreate, error) {
	in.Copies = slices.Clone(in.Copies)
	unchecked := false // the role may not read schedules
	for i, c := range in.Copies {
		if c.Schedule.UUID == "" || !lookUp(c.Schedule) {
			continue
		}
		switch schedule, err := s.scheduleForCreate(ctx, op, owner, c.Schedule); {
		case errors.Is(err, snapsdk.ErrForbidden):
			unchecked = true
		case err != nil:
			return receipt{}, in, err
		default:
			in.Copies[i].Schedule = schedule
		}
	}
	r, err := s.apply(ctx, in.call())
	if unchecked && mayRejectUUID(err) {
		for i, c := range in.Copies {
			in.Copies[i].Schedule = c.Schedule.preferName()
		}
		r, err = s.apply(ctx, in.call())
	}
	if e, ok := errors.AsType[*snapsdk.Error](err); ok && e.Is(snapsdk.ErrInvalid) && strings.HasSuffix(e.Target, "schedule.uuid") {
		e.Message += "; before ONTAP 9.14 a new policy takes schedules only by name, so create it first and then add this one"
	}
	return r, in, err
}

// mayRejectUUID reports whether ONTAP has turned a write down in a way that a schedule's UUID could cause.
func mayRejectUUID(err error) bool {
	return errors.Is(err, snapsdk.ErrInvalid) || errors.Is(err, snapsdk.ErrNotFound)
}

func (r Ref) preferName() Ref {
	if r.Name != "" {
		return Ref{Name: r.Name}
	}
	return r
}

// scheduleForCreate returns how a new policy is to refer to a schedule that was
// given with its UUID. Releases before 9.14 take only a name there, so the UUID
// is sent only if the name could mean another schedule.
func (s *PolicyService) scheduleForCreate(ctx context.Context, op string, policy Policy, ref Ref) (Ref, error) {
	meant, err := s.resolveSchedule(ctx, op, policy, nil, ref)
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

// isUnknownUUID reports whether no schedule has the UUID, as far as the role may tell.
func (s *PolicyService) isUnknownUUID(ctx context.Context, uuid string) bool {
	_, err := (&ScheduleService{s.service}).Get(ctx, uuid)
	return errors.Is(err, snapsdk.ErrNotFound) || errors.Is(err, snapsdk.ErrForbidden)
}
