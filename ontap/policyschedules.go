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

// ListSchedules lists a policy's schedules. Unlike Policy.Copies, these have the
// schedule's UUID on every release.
func (s *PolicyService) ListSchedules(policyUUID string, params *ListPolicySchedulesParams) *paging.Pager[PolicySchedule] {
	return list[PolicySchedule](s.service, listPolicySchedules(policyUUID, rest.Params(params)))
}

// GetSchedule reads what a policy keeps on one schedule. Here and in UpdateSchedule
// and RemoveSchedule, scheduleUUID is the UUID of the [Schedule].
func (s *PolicyService) GetSchedule(ctx context.Context, policyUUID, scheduleUUID string, fields ...string) (PolicySchedule, error) {
	return rest.Get[PolicySchedule](ctx, s.api, getPolicySchedule(policyUUID, scheduleUUID, getPolicyScheduleParams{Fields: fields}))
}

// AddSchedule adds an existing schedule to a policy, and returns the new entry. ONTAP
// may leave fields out of it; [PolicyService.GetSchedule] reads them all.
func (s *PolicyService) AddSchedule(ctx context.Context, policyUUID string, in PolicyScheduleCreate) (PolicySchedule, error) {
	call := withRecords(in.call(policyUUID))
	if err := s.api.Check(call); err != nil {
		return PolicySchedule{}, err
	}
	r, err := s.apply(ctx, call)
	if in.Schedule.Name != "" && in.Schedule.UUID != "" && mayRejectUUID(err) && s.isUnknownUUID(ctx, in.Schedule.UUID) {
		in.Schedule = in.Schedule.preferName() // as in a policy that was read from another cluster
		r, err = s.apply(ctx, withRecords(in.call(policyUUID)))
	}
	if err != nil {
		return PolicySchedule{}, err
	}
	if echo, ok := echoed[PolicySchedule](r); ok && echo.Schedule.UUID != "" {
		return echo, nil
	}
	return readMade(ctx, r, "", func() (PolicySchedule, error) {
		if in.Schedule.UUID != "" {
			return s.GetSchedule(ctx, policyUUID, in.Schedule.UUID)
		}
		return find(ctx, call.Op, wanted{noun: "schedule", name: in.Schedule.Name}, s.ListSchedules(policyUUID, nil),
			func(p PolicySchedule) bool { return p.Schedule.Name == in.Schedule.Name })
	}, in.describes)
}

func (in PolicyScheduleCreate) call(policyUUID string) rest.Call {
	call := addPolicySchedule(policyUUID, in.onWire())
	call.Refuse(in.check())
	return call
}

// onWire gives the schedule by its UUID alone if it has one, so that the name cannot select another.
func (in PolicyScheduleCreate) onWire() PolicyScheduleCreate {
	if in.Schedule = in.Schedule.key(); in.Schedule.UUID != "" {
		in.Schedule.Name = ""
	}
	return in
}

func (in PolicyScheduleCreate) check() error {
	switch {
	case in.Schedule.isZero():
		return errors.New("the schedule is missing; set Schedule.Name or Schedule.UUID")
	case in.Count < 1:
		return fmt.Errorf("the count is %d; set Count to the number of snapshots to keep", in.Count)
	}
	return in.RetentionPeriod.check()
}

// prefix is empty only if the schedule's name is not known.
func (in PolicyScheduleCreate) prefix() string { return cmp.Or(in.Prefix, in.Schedule.Name) }

func (in PolicyScheduleCreate) clash(earlier []PolicyScheduleCreate) error {
	for _, other := range earlier {
		if in.Schedule.is(other.Schedule) {
			return fmt.Errorf("the schedule %q is given twice; keep one", cmp.Or(in.Schedule.Name, in.Schedule.UUID))
		}
		if in.prefix() != "" && in.prefix() == other.prefix() {
			return fmt.Errorf("another schedule has the prefix %q; set a different Prefix", in.prefix())
		}
	}
	return nil
}

// changesTo returns the update that gives p the count, label and retention of in.
func (in PolicyScheduleCreate) changesTo(p PolicySchedule) (update PolicyScheduleUpdate) {
	if p.Count != in.Count {
		update.Count = in.Count
	}
	if label := labelOf(in.SnapmirrorLabel); p.SnapmirrorLabel != label {
		update.SnapmirrorLabel = &label
	}
	if p.RetentionPeriod.length() != in.RetentionPeriod.length() {
		update.RetentionPeriod = cmp.Or(in.RetentionPeriod, RetainNone())
	}
	return update
}

// describes reports whether p is what an addition of in makes.
func (in PolicyScheduleCreate) describes(p PolicySchedule) bool {
	return in.Schedule.is(p.Schedule) && cmp.Or(in.Prefix, p.Schedule.Name) == p.prefix() && in.changesTo(p) == PolicyScheduleUpdate{}
}

func (p PolicySchedule) prefix() string { return cmp.Or(p.Prefix, p.Schedule.Name) }

// UpdateSchedule changes the count, label or retention of a policy's schedule.
func (s *PolicyService) UpdateSchedule(ctx context.Context, policyUUID, scheduleUUID string, in PolicyScheduleUpdate) error {
	call := rest.RequireChange(updatePolicySchedule(policyUUID, scheduleUUID, in))
	if in.Count < 0 {
		call.Refuse(fmt.Errorf("the count is %d; set Count to the number of snapshots to keep", in.Count))
	}
	call.Refuse(in.RetentionPeriod.check())
	return s.changeOr(ctx, call, func() (bool, error) {
		now, err := s.GetSchedule(ctx, policyUUID, scheduleUUID)
		return err == nil && cmp.Or(in.Count, now.Count) == now.Count &&
			(in.SnapmirrorLabel == nil || labelOf(*in.SnapmirrorLabel) == now.SnapmirrorLabel) &&
			cmp.Or(in.RetentionPeriod, now.RetentionPeriod).length() == now.RetentionPeriod.length(), err
	})
}

// RemoveSchedule removes a schedule from a policy. It returns ErrWrongState for the
// policy's only schedule.
func (s *PolicyService) RemoveSchedule(ctx context.Context, policyUUID, scheduleUUID string) error {
	return s.changeOr(ctx, removePolicySchedule(policyUUID, scheduleUUID), func() (bool, error) {
		_, err := s.GetSchedule(ctx, policyUUID, scheduleUUID)
		return gone(err)
	})
}

// MarshalJSON keeps [RetainNone], which would otherwise be left out as zero.
func (in PolicyScheduleUpdate) MarshalJSON() ([]byte, error) {
	type plain PolicyScheduleUpdate
	return wire.Marshal(struct {
		plain
		RetentionPeriod string `json:"retention_period,omitzero"`
	}{plain(in), in.RetentionPeriod.String()})
}

// UnmarshalJSON reads ONTAP's ways to show none, the label "-" and the retention "PT0S", as zero.
func (p *PolicySchedule) UnmarshalJSON(data []byte) error {
	type plain PolicySchedule
	err := wire.Unmarshal(data, (*plain)(p))
	p.SnapmirrorLabel = labelOf(p.SnapmirrorLabel)
	if p.RetentionPeriod.IsZero() {
		p.RetentionPeriod = Retention{}
	}
	return err
}

func labelOf(label string) string {
	if label == "-" {
		return ""
	}
	return label
}
