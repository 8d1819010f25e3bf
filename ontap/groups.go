package ontap

import (
	"cmp"
	"context"
	"slices"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/paging"
)

// GroupService manages consistency groups (ONTAP 9.10): sets of volumes that are
// snapshotted and restored as one. [GroupSnapshotService] takes their snapshots.
// By default a group is read with its Volumes. See [NetApp's reference].
//
// On ASA r2 systems a group is made of LUNs or NVMe namespaces, not volumes.
// Create takes only volumes, so make such a group with [Client.Do].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-application-consistency-groups.html
type GroupService struct{ service }

const groupFields = "*,volumes.name,volumes.uuid,consistency_groups.volumes.name,consistency_groups.volumes.uuid"

// UnmarshalJSON gives a parent the volumes that ONTAP lists under its children.
func (g *Group) UnmarshalJSON(data []byte) error {
	type plain Group
	var parent struct {
		Children []childGroup `json:"consistency_groups"`
	}
	err := cmp.Or(wire.Unmarshal(data, (*plain)(g)), wire.Unmarshal(data, &parent))
	for _, child := range parent.Children {
		for _, v := range child.Volumes {
			if !slices.ContainsFunc(g.Volumes, v.is) {
				g.Volumes = append(g.Volumes, v)
			}
		}
	}
	return err
}

// List lists groups.
func (s *GroupService) List(params *ListGroupsParams) *paging.Pager[Group] {
	return ontapapi.List[Group](s.api, listGroups(rest.Params(params)), nil, groupFields, "*")
}

// Get reads a group.
func (s *GroupService) Get(ctx context.Context, uuid string, fields ...string) (Group, error) {
	call := getGroup(uuid, getGroupParams{Fields: fields})
	call.SetDefault("fields", groupFields)
	return rest.Get[Group](ctx, s.api, call)
}

// Find returns the group with that name in the named SVM. An empty svm searches
// all SVMs, and gives ErrAmbiguous if several have such a group.
func (s *GroupService) Find(ctx context.Context, svm, name string) (Group, error) {
	w := wanted{"group", svm, name}
	return find(ctx, "FindGroup", w, s.List(&ListGroupsParams{Name: lookup(name), SVMName: w.svmFilter()}),
		func(g Group) bool { return w.is(g.SVM, g.Name) })
}

// Restore puts all the group's volumes back to a group snapshot. Everything written
// since, and all newer snapshots, are lost. ONTAP does not undo a restore that
// fails part-way, so after ErrFailed repeat it until it succeeds.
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
	return s.finishOr(ctx, groupPolicyCall(uuid, policyUUID), func() (bool, error) {
		group, err := s.Get(ctx, uuid, "snapshot_policy.uuid")
		return group.SnapshotPolicy.UUID == policyUUID, err
	})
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

// Delete deletes a group, but never its volumes. Its snapshots remain, as plain
// snapshots of each volume. Deleting a parent group also deletes its child groups.
func (s *GroupService) Delete(ctx context.Context, uuid string) error {
	return s.finishOr(ctx, deleteGroup(uuid), func() (bool, error) {
		_, err := s.Get(ctx, uuid, "uuid")
		return gone(err)
	})
}

// BeginDelete starts [GroupService.Delete].
func (s *GroupService) BeginDelete(ctx context.Context, uuid string) (jobs.Job, error) {
	return s.begin(ctx, deleteGroup(uuid))
}
