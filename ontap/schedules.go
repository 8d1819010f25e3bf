package ontap

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// ScheduleService manages the schedules that policies can use. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-cluster-schedules.html
type ScheduleService struct{ service }

// List lists schedules.
func (s *ScheduleService) List(params *ListSchedulesParams) *paging.Pager[Schedule] {
	return list[Schedule](s.service, listSchedules(rest.Params(params)))
}

// Get reads a schedule.
func (s *ScheduleService) Get(ctx context.Context, uuid string, fields ...string) (Schedule, error) {
	return rest.Get[Schedule](ctx, s.api, getSchedule(uuid, getScheduleParams{Fields: fields}))
}

// Find returns the named SVM's schedule of that name. An empty svm means the cluster's own.
func (s *ScheduleService) Find(ctx context.Context, svm, name string) (Schedule, error) {
	return s.findWhere(ctx, svm, name, func(found Schedule) bool { return ownedBy(svm, found.Scope, found.SVM) })
}

// findWhere leaves the SVM to matches, since releases before 9.10 refuse it as a filter.
func (s *ScheduleService) findWhere(ctx context.Context, svm, name string, matches func(Schedule) bool) (Schedule, error) {
	return find(ctx, "FindSchedule", wanted{"schedule", svm, name}, s.List(&ListSchedulesParams{Name: lookup(name)}),
		func(found Schedule) bool { return found.Name == name && matches(found) })
}

// ScheduleCreate is a schedule to create. Set either Cron or Interval.
type ScheduleCreate struct {
	// Name is required.
	Name string
	// SVM is to own the schedule (ONTAP 9.10). If unset, the cluster or the account's SVM does.
	SVM Ref
	// Cron gives the times of the runs, in the cluster's time zone. Its Minutes are required.
	Cron Cron
	// Interval is the time between runs, in whole seconds.
	Interval time.Duration
}

// Create creates a schedule and returns it. A name that is taken gives ErrExists.
func (s *ScheduleService) Create(ctx context.Context, in ScheduleCreate) (Schedule, error) {
	r, err := s.apply(ctx, in.call())
	if err != nil {
		return Schedule{}, err
	}
	uuid := r.newID("schedules")
	return readMade(ctx, r, uuid, func() (Schedule, error) {
		if uuid != "" {
			return s.Get(ctx, uuid)
		}
		return s.findWhere(ctx, in.SVM.Name, in.Name, func(found Schedule) bool { return createdIn(in.SVM, found.Scope, found.SVM) })
	}, func(found Schedule) bool { return found.Interval == in.Interval && found.Cron.equal(in.Cron) })
}

func (in ScheduleCreate) call() rest.Call {
	request := scheduleRequest{Name: in.Name, SVM: in.SVM.key()}
	if in.Interval != 0 {
		request.Interval = wire.FormatDuration(in.Interval)
	} else {
		request.Cron = in.Cron
	}
	call := withRecords(createSchedule(request))
	call.Refuse(checkName(in.Name))
	switch hasCron := !in.Cron.equal(Cron{}); {
	case hasCron == (in.Interval != 0):
		call.Refuse(errors.New("set either Cron or Interval"))
	case hasCron:
		call.Refuse(in.Cron.check())
	case in.Interval < 0 || in.Interval%time.Second != 0:
		call.Refuse(fmt.Errorf("the interval is %v; it must be a positive number of whole seconds", in.Interval))
	}
	return call
}

// cronField is one list of a Cron, with its bounds.
type cronField struct {
	name        string
	values      []int
	least, most int
}

func (c Cron) fields() []cronField {
	return []cronField{{"Minutes", c.Minutes, 0, 59}, {"Hours", c.Hours, 0, 23}, {"Days", c.Days, 1, 31}, {"Weekdays", c.Weekdays, 0, 6}, {"Months", c.Months, 1, 12}}
}

func (c Cron) check() error {
	if len(c.Minutes) == 0 {
		return errors.New("without Cron.Minutes the schedule would run every minute; list them, such as 0")
	}
	for _, f := range c.fields() {
		if i := slices.IndexFunc(f.values, func(v int) bool { return v < f.least || v > f.most }); i >= 0 {
			return fmt.Errorf("%d is not allowed in Cron.%s, which run from %d to %d", f.values[i], f.name, f.least, f.most)
		}
	}
	return nil
}

func (c Cron) equal(other Cron) bool {
	set := func(f cronField) []int { return slices.Compact(slices.Sorted(slices.Values(f.values))) }
	return slices.EqualFunc(c.fields(), other.fields(), func(a, b cronField) bool { return slices.Equal(set(a), set(b)) })
}

// Delete deletes a schedule. One that a policy or a job uses gives ErrInUse, and
// a built-in one ErrForbidden.
func (s *ScheduleService) Delete(ctx context.Context, uuid string) error {
	return s.changeOr(ctx, deleteSchedule(uuid), func() (bool, error) {
		_, err := s.Get(ctx, uuid)
		return gone(err)
	})
}
