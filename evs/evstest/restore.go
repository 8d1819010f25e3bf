package evstest

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
)

func (s *Server) rollback(r *request) (fake.Reply, error) {
	var body struct {
		Rollback struct {
			VolumeID string `json:"volume_id"`
			Name     string `json:"name"`
		} `json:"rollback"`
	}
	p, err := s.snapshotOf(r, r.IDs[0])
	switch err = cmp.Or(s.decode(r, &body), err); {
	case err != nil:
		return fake.Reply{}, err
	case body.Rollback.VolumeID != p.volume.id:
		return fake.Reply{}, invalid("EVS.1002", "A snapshot can roll back only its own disk.")
	case strings.Contains(p.name, "bk_snapshot_"):
		return fake.Reply{}, invalid("", "A backup's snapshot cannot be rolled back to.")
	case p.status != "available":
		return fake.Reply{}, invalid("EVS.2043", "The snapshot's status must be available; it is %s.", p.status)
	case p.volume.status != "available" && p.volume.status != "error_rollbacking":
		return fake.Reply{}, invalid("", "The disk's status must be available or error_rollbacking; it is %s.", p.volume.status)
	}
	s.restore(r, p, "rollbacking", transition{during: "rollbacking", failure: "error_rollbacking"})
	return answer(http.StatusAccepted, doc{"rollback": doc{"volume_id": p.volume.id}})
}

// restore leaves the snapshot available however it ends: only the disk shows a failure.
func (s *Server) restore(r *request, p *snapshot, snapshotStatus string, t transition) {
	v := p.volume
	s.setStatus(&p.resource, snapshotStatus)
	t.succeed = func() {
		v.restores = append(v.restores, p.id)
		s.setStatus(&v.resource, "available")
	}
	t.finally = func() { s.setStatus(&p.resource, "available") }
	s.begin(r, &v.resource, t)
}

// volumeAction serves the revert, and as much of attaching as makes a disk in-use.
func (s *Server) volumeAction(r *request) (fake.Reply, error) {
	var body map[string]doc
	v, err := s.volumeOf(r, r.IDs[0])
	switch err = cmp.Or(s.decode(r, &body), err); {
	case err != nil:
		return fake.Reply{}, err
	case body["os-attach"] != nil:
		s.setStatus(&v.resource, "in-use")
	case body["os-detach"] != nil:
		s.setStatus(&v.resource, "available")
	case body["revert"] == nil || s.isEVS():
		return fake.Reply{}, invalid("", "There is no such action.")
	case r.version < 40:
		return fake.Reply{}, missing("action below 3.40", "revert")
	default:
		snapshotID, _ := body["revert"]["snapshot_id"].(string)
		if err := s.revert(r, v, snapshotID); err != nil {
			return fake.Reply{}, err
		}
	}
	return answer(http.StatusAccepted, nil)
}

func (s *Server) revert(r *request, v *volume, snapshotID string) error {
	snapshots := s.snapshotsOf(v)
	slices.SortFunc(snapshots, func(a, b *snapshot) int { return b.exactCreated.Compare(a.exactCreated) })
	switch {
	case len(snapshots) == 0 || snapshots[0].id != snapshotID:
		return invalid("", "The snapshot %q is not the disk's newest.", snapshotID)
	case v.status != "available" || snapshots[0].status != "available":
		return &refusal{http.StatusConflict, "", "The disk and the snapshot must be available."}
	}
	s.restore(r, snapshots[0], "restoring", transition{during: "reverting", failure: "error"})
	return nil
}
