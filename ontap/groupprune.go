package ontap

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
	"github.com/snapsdk/snapsdk/retention"
)

// PlanPrune decides which snapshots of the groups have expired under the rule. It only
// reads: to delete them, pass each of the plan's Expired to [GroupSnapshotService.Delete].
//
// Besides what [retention.Decide] always keeps, it protects a group snapshot that:
//
//   - lacks a volume. It is unusable, but the other volumes' parts can still be restored;
//   - is on a SnapMirror destination;
//   - is locked, or has a part that [SnapshotService.PlanPrune] would protect for a reason of its own;
//   - has the name of a snapshot of the parent group, and so shares its parts;
//   - this client has started but not committed. It is unusable.
//
// Another client's snapshot that awaits its commit may count as a finished one, so
// do not plan during a two-phase snapshot. In all else it is like [SnapshotService.PlanPrune].
func (s *GroupSnapshotService) PlanPrune(ctx context.Context, groupUUIDs []string, rule retention.Rule, now time.Time) (retention.Plan[GroupSnapshot], error) {
	const op = "PlanPruneGroupSnapshots"
	if err := checkPlan(op, "a group's UUID", groupUUIDs, rule, now); err != nil {
		return nil, err
	}
	p := groupPlan{fences: s.fences, now: now, readAt: time.Now()}
	var err error
	if p.groups, err = s.groupsByUUID(ctx, groupUUIDs); err != nil {
		return nil, err
	}
	if p.parents, err = s.groupsByUUID(ctx, parentUUIDs(p.groups)); err != nil {
		return nil, err
	}
	if err = p.readSnapshots(ctx, s, namesToRead(rule)); err != nil || len(p.snapshots) == 0 {
		return nil, err
	}
	if err = p.readParts(ctx, s.service, prefixLookup(rule.Prefix)); err != nil {
		return nil, err
	}
	return retention.Decide(rule, now, p.snapshots, p.describe)
}

// groupsByUUID reads those of the groups that exist, with their volumes.
func (s service) groupsByUUID(ctx context.Context, uuids []string) (map[string]Group, error) {
	return listByUUID(ctx, uuids, func(g Group) string { return g.UUID }, func(m Match) *paging.Pager[Group] {
		return (&GroupService{s}).List(&ListGroupsParams{UUID: m})
	})
}

func parentUUIDs(groups map[string]Group) (uuids []string) {
	for _, g := range groups {
		if uuid := g.ParentConsistencyGroup.UUID; uuid != "" {
			uuids = append(uuids, uuid)
		}
	}
	return uuids
}

// isDestination reports whether the group is a SnapMirror destination. ASA r2 shows no volume whose type would tell.
func (g Group) isDestination() bool {
	return slices.ContainsFunc(g.ReplicationRelationships, func(r ReplicationRelationship) bool { return !r.IsSource })
}

// groupPlan is what a plan for groups has read.
type groupPlan struct {
	fences      *fences
	now, readAt time.Time

	groups, parents map[string]Group
	snapshots       []GroupSnapshot
	// taken also holds the snapshots of the groups' parents.
	taken   map[snapshotName]bool
	volumes map[string]Volume
	parts   map[snapshotName]Snapshot
}

// snapshotName identifies a snapshot by the UUID of its volume or group, and its name.
type snapshotName struct{ ownerUUID, name string }

func (p *groupPlan) readSnapshots(ctx context.Context, s *GroupSnapshotService, name Match) error {
	groupNames := map[string]bool{}
	for _, g := range p.groups {
		groupNames[g.Name], groupNames[g.ParentConsistencyGroup.Name] = true, true
	}
	delete(groupNames, "")
	p.taken = map[snapshotName]bool{}
	for chunk := range chunkNames(slices.Sorted(maps.Keys(groupNames))) {
		params := ListGroupSnapshotsParams{Name: name, ConsistencyGroupName: AnyOf(chunk...), Fields: []string{"*", "is_partial"}}
		for snap, err := range s.ListAll(&params).All(ctx) {
			if err != nil {
				return err
			}
			key := snapshotName{snap.ConsistencyGroup.UUID, snap.Name}
			if key.ownerUUID == "" {
				return rest.Restate("ListAllGroupSnapshots", errors.New("a record names no group"))
			}
			if _, wanted := p.groups[key.ownerUUID]; wanted && !p.taken[key] {
				p.snapshots = append(p.snapshots, snap)
			}
			p.taken[key] = true
		}
	}
	return nil
}

// readParts reads the volumes' own snapshots, since only those show a lock, an owner or a FlexGroup's state.
func (p *groupPlan) readParts(ctx context.Context, s service, name Match) (err error) {
	uuids := map[string]bool{}
	for _, snap := range p.snapshots {
		for _, volume := range p.volumesOf(snap) {
			uuids[volume.UUID] = true
		}
	}
	delete(uuids, "")
	if p.volumes, err = s.volumesByUUID(ctx, slices.Collect(maps.Keys(uuids))); err != nil {
		return err
	}
	parts, err := s.snapshotsOf(ctx, p.volumes, name)
	p.parts = make(map[snapshotName]Snapshot, len(parts))
	for _, part := range parts {
		p.parts[snapshotName{part.Volume.UUID, part.Name}] = part
	}
	return err
}

// volumesOf returns the volumes that a group snapshot was taken of. Before 9.12 they are the group's present ones.
func (p *groupPlan) volumesOf(snap GroupSnapshot) (volumes []Ref) {
	if len(snap.SnapshotVolumes) == 0 {
		return p.groups[snap.ConsistencyGroup.UUID].Volumes
	}
	for _, part := range snap.SnapshotVolumes {
		volumes = append(volumes, part.Volume)
	}
	return volumes
}

func (p *groupPlan) describe(snap GroupSnapshot) retention.Item {
	group := p.groups[snap.ConsistencyGroup.UUID]
	item := retention.Item{Volume: group.UUID, Name: snap.Name, Created: snap.CreateTime}
	incomplete := snap.IsPartial
	for _, ref := range p.volumesOf(snap) {
		volume, visible := p.volumes[ref.UUID]
		if !visible { // deleted, or hidden as on ASA r2, so IsPartial must tell
			continue
		}
		part, exists := p.parts[snapshotName{volume.UUID, snap.Name}]
		described := describeSnapshot(part, volume, p.now)
		incomplete = incomplete || !exists || described.Unusable
		if described.Protected != "" {
			item.Protected = "its part on " + volume.Name + ": " + described.Protected
		}
	}

	switch {
	case p.fences.mayDrop(group.UUID, snap, p.readAt):
		item.Unusable, item.Protected = true, "awaits its commit"
	case incomplete:
		item.Unusable, item.Protected = true, "lacks a usable part on one of its volumes"
	case group.isDestination() || p.parents[group.ParentConsistencyGroup.UUID].isDestination():
		item.Protected = "on a SnapMirror destination"
	case Snapshot{Snaplock: snap.Snaplock}.Locked(p.now):
		item.Protected = lockReason(snap.Snaplock.ExpiryTime)
	case p.taken[snapshotName{group.ParentConsistencyGroup.UUID, snap.Name}]:
		item.Protected = "part of a snapshot of the parent group"
	}
	return item
}
