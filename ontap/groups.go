package ontap

import (
	"context"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// GroupService finds consistency groups (ONTAP 9.10), restores them, and assigns
// their policies. By default a group comes with its Volumes.
type GroupService struct{ service }

const groupFields = "*,volumes.name,volumes.uuid"

// List lists groups.
func (s *GroupService) List(params *ListGroupsParams) *paging.Pager[Group] {
	return ontapapi.List[Group](s.api, listGroups(rest.Params(params)), groupFields, nil)
}

// Get reads a group.
func (s *GroupService) Get(ctx context.Context, uuid string, fields ...string) (Group, error) {
	call := getGroup(uuid, getGroupParams{Fields: fields})
	call.SetDefault("fields", groupFields)
	return rest.Get[Group](ctx, s.api, call)
}

// Find returns the group of that name in the named SVM. An empty svm searches all SVMs.
func (s *GroupService) Find(ctx context.Context, svm, name string) (Group, error) {
	w := wanted{"group", svm, name}
	return find(ctx, "FindGroup", w, s.List(&ListGroupsParams{Name: lookup(name), SVMName: w.svmFilter()}),
		func(g Group) bool { return w.is(g.SVM, g.Name) })
}

// Restore puts all the group's volumes back to a group snapshot. Later data and
// all newer snapshots are lost. ONTAP does not undo a restore that fails
// part-way, so after ErrFailed repeat it until it succeeds.
func (s *GroupService) Restore(ctx context.Context, uuid, snapshotUUID string) error {
	return s.finish(ctx, groupRestoreCall(uuid, snapshotUUID))
}

// BeginRestore starts [GroupService.Restore].
func (s *GroupService) BeginRestore(ctx context.Context, uuid, snapshotUUID string) (jobs.Job, error) {
	return s.begin(ctx, groupRestoreCall(uuid, snapshotUUID))
}

func groupRestoreCall(uuid, snapshotUUID string) rest.Call {
	call := updateGroup(uuid, groupUpdate{RestoreTo: groupRestore{Snapshot: Ref{UUID: snapshotUUID}}})
	call.Refuse(ontapapi.CheckID("the snapshot's UUID", snapshotUUID))
	return call
}

// SetPolicy assigns a snapshot policy. The built-in policy "none" stops scheduled snapshots.
func (s *GroupService) SetPolicy(ctx context.Context, uuid, policyUUID string) error {
	return s.finish(ctx, groupPolicyCall(uuid, policyUUID))
}

// BeginSetPolicy starts [GroupService.SetPolicy].
func (s *GroupService) BeginSetPolicy(ctx context.Context, uuid, policyUUID string) (jobs.Job, error) {
	return s.begin(ctx, groupPolicyCall(uuid, policyUUID))
}

func groupPolicyCall(uuid, policyUUID string) rest.Call {
	call := updateGroup(uuid, groupUpdate{SnapshotPolicy: Ref{UUID: policyUUID}})
	call.Refuse(ontapapi.CheckID("the policy's UUID", policyUUID))
	return call
}
