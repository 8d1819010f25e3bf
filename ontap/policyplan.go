package ontap

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// ONTAP checks these, and that prefixes differ and a schedule remains, after each single change.
const (
	maxPolicySchedules = 5
	maxPolicySnapshots = 1023
	maxLabelLength     = 31
)

type stepAction int

const (
	addStep stepAction = iota
	updateStep
	removeStep
)

// scheduleStep is one write to a policy's schedules.
type scheduleStep struct {
	action       stepAction
	add          PolicyScheduleCreate
	scheduleUUID string
	update       PolicyScheduleUpdate
}

// schedulePlan holds the steps so far, and the schedules that they lead to.
type schedulePlan struct {
	steps []scheduleStep
	state []PolicySchedule
}

// planSchedules returns the writes that turn have into want, in an order that
// ONTAP accepts. Each schedule must have its name and UUID.
func planSchedules(have []PolicySchedule, want []PolicyScheduleCreate) ([]scheduleStep, error) {
	p := schedulePlan{state: slices.Clone(have)}
	if err := p.check(want); err != nil {
		return nil, err
	}
	surplus := slices.DeleteFunc(slices.Clone(have), func(old PolicySchedule) bool {
		return slices.ContainsFunc(want, func(w PolicyScheduleCreate) bool { return w.Schedule.is(old.Schedule) })
	})
	lacking := slices.DeleteFunc(slices.Clone(want), func(w PolicyScheduleCreate) bool { return p.index(w.Schedule) >= 0 })
	inTheWay := func(old PolicySchedule) bool {
		return slices.ContainsFunc(lacking, func(w PolicyScheduleCreate) bool { return w.prefix() == old.prefix() })
	}

	for _, w := range want { // lower counts make room
		if i := p.index(w.Schedule); i >= 0 && w.Count < p.state[i].Count {
			p.update(w)
		}
	}
	for len(lacking)+len(surplus) > 0 {
		switch i := slices.IndexFunc(lacking, p.fits); {
		case i >= 0:
			p.add(lacking[i])
			lacking = slices.Delete(lacking, i, i+1)
		case len(surplus) > 0 && len(p.state) > 1:
			i = max(slices.IndexFunc(surplus, inTheWay), 0)
			p.remove(surplus[i].Schedule)
			surplus = slices.Delete(surplus, i, i+1)
		default:
			return nil, fmt.Errorf("the schedule %q cannot be added beside the policy's only one, which has its prefix or keeps %d snapshots;"+
				" give it another Prefix, or make a new policy", lacking[0].Schedule.Name, maxPolicySnapshots)
		}
	}
	for _, w := range want {
		p.update(w)
	}
	return p.steps, nil
}

// check refuses what no order of steps could reach.
func (p *schedulePlan) check(want []PolicyScheduleCreate) error {
	total := 0
	for i, w := range want {
		if err := w.clash(want[:i]); err != nil {
			return err
		}
		if j := p.index(w.Schedule); j >= 0 && p.state[j].prefix() != w.prefix() {
			return fmt.Errorf("the schedule %q has the prefix %q, which ONTAP cannot change to %q; set Prefix to the old one, or remove the schedule first",
				w.Schedule.Name, p.state[j].prefix(), w.prefix())
		}
		if utf8.RuneCountInString(w.SnapmirrorLabel) > maxLabelLength {
			return fmt.Errorf("the label of the schedule %q is too long; it can have at most %d characters", w.Schedule.Name, maxLabelLength)
		}
		total += min(w.Count, maxPolicySnapshots+1)
	}
	if len(want) > maxPolicySchedules || total > maxPolicySnapshots {
		return fmt.Errorf("a policy keeps at most %d snapshots, on at most %d schedules", maxPolicySnapshots, maxPolicySchedules)
	}
	return nil
}

func (p *schedulePlan) index(schedule Ref) int {
	return slices.IndexFunc(p.state, func(s PolicySchedule) bool { return schedule.is(s.Schedule) })
}

// room returns how many more snapshots the policy may keep.
func (p *schedulePlan) room() int {
	room := maxPolicySnapshots
	for _, s := range p.state {
		room -= s.Count
	}
	return room
}

func (p *schedulePlan) fits(w PolicyScheduleCreate) bool {
	return len(p.state) < maxPolicySchedules && p.room() > 0 && !slices.ContainsFunc(p.state, func(s PolicySchedule) bool { return s.prefix() == w.prefix() })
}

// add gives the schedule what room there is. A later update raises its count.
func (p *schedulePlan) add(w PolicyScheduleCreate) {
	w.Count = min(w.Count, p.room())
	p.steps, p.state = append(p.steps, scheduleStep{action: addStep, add: w}), append(p.state, w.applied())
}

func (p *schedulePlan) update(w PolicyScheduleCreate) {
	i := p.index(w.Schedule)
	if update := w.changesTo(p.state[i]); update != (PolicyScheduleUpdate{}) {
		p.steps, p.state[i] = append(p.steps, scheduleStep{action: updateStep, scheduleUUID: w.Schedule.UUID, update: update}), w.applied()
	}
}

func (p *schedulePlan) remove(schedule Ref) {
	i := p.index(schedule)
	p.steps, p.state = append(p.steps, scheduleStep{action: removeStep, scheduleUUID: schedule.UUID}), slices.Delete(p.state, i, i+1)
}

// applied returns the schedule as a policy would have it.
func (in PolicyScheduleCreate) applied() PolicySchedule {
	return PolicySchedule{Schedule: in.Schedule, Count: in.Count, Prefix: in.Prefix, SnapmirrorLabel: labelOf(in.SnapmirrorLabel), RetentionPeriod: in.RetentionPeriod}
}
