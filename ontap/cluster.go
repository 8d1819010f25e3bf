package ontap

import (
	"context"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
)

// ClusterService reads what a cluster says of itself. An SVM's role may be
// refused this, so no other call depends on it.
type ClusterService struct{ service }

// Get returns the cluster's name, UUID and release.
func (s *ClusterService) Get(ctx context.Context) (Cluster, error) {
	return rest.Get[Cluster](ctx, s.api, getCluster(getClusterParams{Fields: []string{"name", "uuid", "version"}}))
}

// String returns the short form, such as "9.13.1".
func (v Version) String() string { return fmt.Sprintf("%d.%d.%d", v.Generation, v.Major, v.Minor) }

// AtLeast reports whether v is the given release or a later one.
func (v Version) AtLeast(generation, major, minor int) bool {
	return slices.Compare([]int{v.Generation, v.Major, v.Minor}, []int{generation, major, minor}) >= 0
}

// NodeService finds nodes, which split loads and clone tokens belong to.
type NodeService struct{ service }

// List lists nodes.
func (s *NodeService) List(params *ListNodesParams) *paging.Pager[Node] {
	return list[Node](s.service, listNodes(rest.Params(params)))
}

// Find returns the node of that name.
func (s *NodeService) Find(ctx context.Context, name string) (Node, error) {
	return find(ctx, "FindNode", wanted{noun: "node", name: name}, s.List(&ListNodesParams{Name: lookup(name)}),
		func(n Node) bool { return n.Name == name })
}

// ScheduleService reads the schedules that policies can use.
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
	// The SVM is compared here, since releases before 9.10 refuse it as a filter.
	return find(ctx, "FindSchedule", wanted{"schedule", svm, name}, s.List(&ListSchedulesParams{Name: lookup(name)}),
		func(sched Schedule) bool { return sched.Name == name && ownedBy(svm, sched.Scope, sched.SVM) })
}

// ownedBy reports whether a record belongs to the named SVM or, if that is empty, to the cluster.
func ownedBy(svm string, scope Scope, owner Ref) bool {
	if scope == ScopeCluster { // some releases name the admin SVM here
		return svm == ""
	}
	return owner.Name == svm && (svm != "" || scope != ScopeSVM)
}
