package contract

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/paging"
)

// lister is a List method, bound to its parent if it has one.
type lister[P, T any] = func(*P) *paging.Pager[T]

func within[P, T any](parent string, list func(string, *P) *paging.Pager[T]) lister[P, T] {
	return func(params *P) *paging.Pager[T] { return list(parent, params) }
}

// listCalls reads every list in every way, and with each of its filters.
func listCalls(spec speccheck.Spec) []contractCall {
	return slices.Concat(
		callsOfList(spec, "ListNodes", func(s site) lister[ontap.ListNodesParams, ontap.Node] { return s.Nodes.List }),
		callsOfList(spec, "ListJobs", func(s site) lister[jobs.ListJobsParams, jobs.Job] { return s.Jobs.List }),
		callsOfList(spec, "ListSchedules", func(s site) lister[ontap.ListSchedulesParams, ontap.Schedule] { return s.Schedules.List }),
		callsOfList(spec, "ListVolumes", func(s site) lister[ontap.ListVolumesParams, ontap.Volume] { return s.Volumes.List }),
		callsOfList(spec, "ListAllSnapshots", func(s site) lister[ontap.ListSnapshotsParams, ontap.Snapshot] { return s.Snapshots.ListAll }),
		callsOfList(spec, "ListSnapshots", func(s site) lister[ontap.ListSnapshotsParams, ontap.Snapshot] {
			return within(s.volume, s.Snapshots.List)
		}),
		callsOfList(spec, "ListGroups", func(s site) lister[ontap.ListGroupsParams, ontap.Group] { return s.Groups.List }),
		callsOfList(spec, "ListAllGroupSnapshots", func(s site) lister[ontap.ListGroupSnapshotsParams, ontap.GroupSnapshot] {
			return s.GroupSnapshots.ListAll
		}),
		callsOfList(spec, "ListGroupSnapshots", func(s site) lister[ontap.ListGroupSnapshotsParams, ontap.GroupSnapshot] {
			return within(s.group(), s.GroupSnapshots.List)
		}),
		callsOfList(spec, "ListPolicies", func(s site) lister[ontap.ListPoliciesParams, ontap.Policy] { return s.Policies.List }),
		callsOfList(spec, "ListPolicySchedules", func(s site) lister[ontap.ListPolicySchedulesParams, ontap.PolicySchedule] {
			return within(s.srv.Volumes()[0].SnapshotPolicy.UUID, s.Policies.ListSchedules)
		}),
		callsOfList(spec, "ListSplitStatus", func(s site) lister[ontap.ListSplitStatusParams, ontap.SplitStatus] { return s.SplitStatus.List }),
		callsOfList(spec, "ListSplitLoads", func(s site) lister[ontap.ListSplitLoadsParams, ontap.SplitLoad] { return s.SplitLoads.List }),
		callsOfList(spec, "ListCloneTokens", func(s site) lister[ontap.ListCloneTokensParams, ontap.CloneToken] { return s.CloneTokens.List }),
	)
}

func callsOfList[P, T any](spec speccheck.Spec, op string, bind func(site) lister[P, T]) []contractCall {
	filters := filtersOf(spec.Operations[op].Operation)
	calls := []contractCall{{name: op, run: func(s site) error {
		s.fill()
		list := bind(s)
		records, err := list(nil).Collect(s.ctx)
		if err == nil && len(records) == 0 {
			err = errors.New("there is no record to check")
		}
		return errors.Join(err,
			Err(list(paramsWith[P](map[string]any{"Fields": []string{"**"}, "MaxRecords": 1})).Collect(s.ctx)),
			Err(list(paramsWith[P](map[string]any{"OrderBy": []string{filters[0].Name + " desc"}, "MaxRecords": 1})).Collect(s.ctx)))
	}}}

	// The struct has a Match for each of the spec's filters, in the same order.
	matches := slices.DeleteFunc(slices.Collect(reflect.TypeFor[P]().Fields()), func(f reflect.StructField) bool { return f.Type.Name() != "Match" })
	for i, filter := range filters {
		calls = append(calls, contractCall{name: op + " by " + filter.Name, since: sinceOf(filter.Extensions), run: func(s site) error {
			return Err(bind(s)(paramsWith[P](map[string]any{matches[i].Name: ontap.Unset})).Count(s.ctx))
		}})
	}
	return calls
}

func filtersOf(op *openapi3.Operation) (filters []*openapi3.Parameter) {
	for _, p := range op.Parameters {
		if strings.HasSuffix(p.Value.Schema.Ref, "/Match") {
			filters = append(filters, p.Value)
		}
	}
	return filters
}

func paramsWith[P any](values map[string]any) *P {
	params := new(P)
	for name, value := range values {
		field := reflect.ValueOf(params).Elem().FieldByName(name)
		field.Set(reflect.ValueOf(value).Convert(field.Type()))
	}
	return params
}
