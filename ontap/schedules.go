package ontap

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// ScheduleService manages schedules: named sets of times, such as "hourly", that
// policies can use. To give one to a policy, see [PolicyService.AddSchedule].
// See [NetApp's reference].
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

// Find returns the schedule with that name that the named SVM owns. An empty svm
// finds only the cluster's own schedules, such as "daily".
//
// Where both sites of a MetroCluster have the name, Find returns the local
// cluster's schedule, or ErrAmbiguous if the role may not call [ClusterService.Get].
// If only the partner has it, Find returns the partner's: see Schedule.Cluster.
func (s *ScheduleService) Find(ctx context.Context, svm, name string) (Schedule, error) {
	return s.findWhere(ctx, svm, name, func(found Schedule) bool { return ownedBy(svm, found.Scope, found.SVM) })
}

// findWhere leaves the SVM to matches, since releases before 9.10 reject it as a filter.
func (s *ScheduleService) findWhere(ctx context.Context, svm, name string, matches func(Schedule) bool) (Schedule, error) {
	sites := map[string]bool{}
	findAt := func(site Ref) (Schedule, error) {
		return find(ctx, "FindSchedule", wanted{"schedule", svm, name}, s.List(&ListSchedulesParams{Name: lookup(name)}), func(found Schedule) bool {
			sites[found.Cluster.UUID] = true
			return found.Name == name && matches(found) && !found.Cluster.contradicts(site)
		})
	}
	found, err := findAt(Ref{})
	if !errors.Is(err, snapsdk.ErrAmbiguous) || len(sites) < 2 {
		return found, err
	}
	local, clusterErr := (&ClusterService{s.service}).Get(ctx)
	switch {
	case errors.Is(clusterErr, snapsdk.ErrForbidden):
		return Schedule{}, err
	case clusterErr != nil:
		return Schedule{}, clusterErr
	}
	return findAt(Ref{UUID: local.UUID})
}

// ScheduleCreate is a schedule to create. Set either Cron or Interval.
type ScheduleCreate struct {
	// Name is required.
	Name string
	// SVM is the schedule's owner (ONTAP 9.10). The default is the cluster or, for
	// an SVM's account, that SVM.
	SVM Ref
	// Cron gives the times of the runs, in the cluster's time zone. Its Minutes are required.
	Cron Cron
	// Interval is the time between runs, in whole seconds.
	Interval time.Duration
}

// Create creates a schedule and returns it. It returns ErrExists if the name is taken.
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
	request := scheduleRequest{Name: in.Name, SVM: in.SVM.key(), Cron: in.Cron}
	if in.Interval != 0 {
		request.Cron, request.Interval = Cron{}, wire.FormatDuration(in.Interval)
	}
	call := withRecords(createSchedule(request))
	call.Refuse(checkName(in.Name))
	call.Refuse(checkTimes(in.Cron, in.Interval))
	return call
}

// ScheduleUpdate holds a schedule's new times. Set either Cron or Interval,
// whichever the schedule has: ONTAP cannot turn one type into the other.
type ScheduleUpdate struct {
	// Cron replaces the whole of the old one, so an empty list allows every value.
	// Its Minutes are required.
	Cron Cron
	// Interval is the time between runs, in whole seconds.
	Interval time.Duration
}

// Update changes when a schedule runs, for every policy and job that uses it.
func (s *ScheduleService) Update(ctx context.Context, uuid string, in ScheduleUpdate) error {
	change := scheduleChange{Cron: in.Cron.withEmptyLists()}
	if in.Interval != 0 {
		change = scheduleChange{Interval: wire.FormatDuration(in.Interval)}
	}
	call := updateSchedule(uuid, change)
	call.Refuse(checkTimes(in.Cron, in.Interval))
	return s.changeOr(ctx, call, func() (bool, error) {
		now, err := s.Get(ctx, uuid)
		return err == nil && now.Interval == in.Interval && now.Cron.equal(in.Cron), err
	})
}

// Delete deletes a schedule. It returns ErrInUse if a policy or a job uses the
// schedule, and ErrForbidden if it is built in.
func (s *ScheduleService) Delete(ctx context.Context, uuid string) error {
	return s.changeOr(ctx, deleteSchedule(uuid), func() (bool, error) {
		_, err := s.Get(ctx, uuid)
		return gone(err)
	})
}

func checkTimes(cron Cron, interval time.Duration) error {
	switch hasCron := !cron.equal(Cron{}); {
	case hasCron == (interval != 0):
		return errors.New("set either Cron or Interval")
	case hasCron:
		return cron.check()
	case interval < 0 || interval%time.Second != 0:
		return fmt.Errorf("the interval is %v; it must be a positive number of whole seconds", interval)
	}
	return nil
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

// withEmptyLists makes nil lists travel as [], so that ONTAP keeps none of the old values.
func (c Cron) withEmptyLists() Cron {
	list := func(values []int) []int { return append([]int{}, values...) }
	return Cron{Minutes: list(c.Minutes), Hours: list(c.Hours), Days: list(c.Days), Weekdays: list(c.Weekdays), Months: list(c.Months)}
}
