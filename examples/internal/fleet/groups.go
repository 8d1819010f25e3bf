package fleet

import (
	"context"
	"errors"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
)

// members knows the volume snapshots that make up group snapshots. ONTAP lets
// such a snapshot be deleted, which makes the group snapshot incomplete.
type members map[member]bool

// member is either an id, which ONTAP gives from 9.12, or the group snapshot's name and SVM.
type member struct{ uuid, name, svmUUID string }

func (f Fleet) groupMembers(ctx context.Context) (members, error) {
	found := members{}
	if f.ONTAP == nil {
		return found, nil
	}
	for g, err := range f.ONTAP.GroupSnapshots.ListAll(nil).All(ctx) {
		if errors.Is(err, snapsdk.ErrUnsupported) && f.predatesGroups(ctx) {
			break
		}
		if err != nil {
			return nil, err
		}
		found[member{name: g.Name, svmUUID: g.SVM.UUID}] = true
		for _, part := range g.SnapshotVolumes {
			found[member{uuid: part.Snapshot.UUID}] = true
		}
	}
	return found, nil
}

// predatesGroups reports whether ONTAP itself, and not a proxy's status, says that it has no groups at all.
func (f Fleet) predatesGroups(ctx context.Context) bool {
	const noSuchAPI = "3"
	_, err := f.ONTAP.Groups.List(&ontap.ListGroupsParams{MaxRecords: 1}).Page(ctx, "")
	reply, ok := errors.AsType[*snapsdk.Error](err)
	return ok && reply.Code == noSuchAPI
}

func (m members) block(s *Snapshot) {
	// A group snapshot that names no SVM may be of any.
	named := m[member{name: s.Name, svmUUID: s.svmUUID}] || m[member{name: s.Name}]
	s.blockIf(s.Service == "ontap" && (named || m[member{uuid: s.ID}]), "part of a group snapshot")
}
