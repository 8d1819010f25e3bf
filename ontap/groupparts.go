package ontap

import (
	"cmp"
	"context"
	"errors"

	"github.com/snapsdk/snapsdk"
)

// codeNoSuchAPI is ONTAP's answer to a path that its release does not have.
const codeNoSuchAPI = "3"

// groupParts holds the volume snapshots that make up group snapshots. Nothing in
// their own records marks them, and ONTAP lets them be deleted.
type groupParts map[groupPart]bool

// groupPart is a snapshot's UUID or name within a scope. The scope is the UUID of its
// volume or, if that is not known, of its SVM. An empty scope is the whole cluster.
type groupPart struct{ scope, id string }

func (p groupParts) add(scope, id string) {
	if id != "" {
		p[groupPart{scope, id}] = true
	}
}

func (p groupParts) has(snap Snapshot, volume Volume) bool {
	for _, scope := range []string{volume.UUID, cmp.Or(volume.SVM.UUID, snap.SVM.UUID), ""} {
		if p[groupPart{scope, snap.UUID}] || p[groupPart{scope, snap.Name}] {
			return true
		}
	}
	return false
}

// readGroupParts reads the parts of the group snapshots in some SVMs. On a release without groups there are none.
func (s service) readGroupParts(ctx context.Context, svmUUIDs Match) (groupParts, error) {
	parts := groupParts{}
	var withoutParts []GroupSnapshot // ONTAP lists the parts from 9.12
	for snap, err := range list[GroupSnapshot](s, listAllGroupSnapshots(ListGroupSnapshotsParams{SVMUUID: svmUUIDs})).All(ctx) {
		if errors.Is(err, snapsdk.ErrUnsupported) && s.predatesGroups(ctx) {
			return parts, nil
		}
		if err != nil {
			return nil, err
		}
		if len(snap.SnapshotVolumes) == 0 {
			withoutParts = append(withoutParts, snap)
		}
		for _, part := range snap.SnapshotVolumes {
			scope := cmp.Or(part.Volume.UUID, snap.SVM.UUID)
			parts.add(scope, part.Snapshot.UUID)
			parts.add(scope, snap.Name)
		}
	}

	groupUUIDs := make([]string, 0, len(withoutParts))
	for _, snap := range withoutParts {
		if snap.ConsistencyGroup.UUID != "" {
			groupUUIDs = append(groupUUIDs, snap.ConsistencyGroup.UUID)
		}
	}
	groups, err := s.groupsByUUID(ctx, groupUUIDs)
	if err != nil {
		return nil, err
	}
	for _, snap := range withoutParts {
		volumes := groups[snap.ConsistencyGroup.UUID].Volumes
		if len(volumes) == 0 {
			parts.add(snap.SVM.UUID, snap.Name)
		}
		for _, volume := range volumes {
			parts.add(cmp.Or(volume.UUID, snap.SVM.UUID), snap.Name)
		}
	}
	return parts, nil
}

// predatesGroups reports whether ONTAP itself, and not a proxy's status, says that it has no groups at all.
func (s service) predatesGroups(ctx context.Context) bool {
	_, err := (&GroupService{s}).List(&ListGroupsParams{Fields: []string{"name"}, MaxRecords: 1}).Page(ctx, "")
	reply, ok := errors.AsType[*snapsdk.Error](err)
	return ok && reply.Code == codeNoSuchAPI
}
