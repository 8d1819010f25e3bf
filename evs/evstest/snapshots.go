package evstest

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/fake"
)

// maxPerDisk is how many snapshots EVS lets users take of one disk.
const maxPerDisk = 7

type snapshot struct {
	resource

	volume *volume
}

func (p *snapshot) asModel() evs.Snapshot {
	return evs.Snapshot{
		ID: p.id, Name: p.name, Description: p.description, Status: evs.SnapshotStatus(p.status), VolumeID: p.volume.id,
		Size: p.size, Metadata: maps.Clone(p.metadata), CreatedAt: p.created, UpdatedAt: p.updated,
	}
}

// AddSnapshot adds a snapshot of a disk, ignoring quotas, and returns it. It copies
// the seed's ID, Name, Description, Status, Metadata and CreatedAt. By default the
// snapshot has a new ID, is available, and was created just now.
func (s *Server) AddSnapshot(volumeID string, seed evs.Snapshot) evs.Snapshot {
	defer s.core.Lock()()
	p := s.newSnapshot(mustPick(s.volumes, "disk", volumeID), seed.Name, seed.Description, seed.Metadata)
	s.adopt(&p.resource, seed.ID, string(seed.Status), seed.CreatedAt)
	return p.asModel()
}

// RemoveSnapshot makes a snapshot vanish at once, as if someone else had deleted it.
func (s *Server) RemoveSnapshot(id string) {
	defer s.core.Lock()()
	s.remove(mustPick(s.snapshots, "snapshot", id))
}

// Snapshots returns the snapshots that a disk really has, in the order in which they were added.
func (s *Server) Snapshots(volumeID string) (snapshots []evs.Snapshot) {
	defer s.core.Lock()()
	for _, p := range s.snapshotsOf(mustPick(s.volumes, "disk", volumeID)) {
		snapshots = append(snapshots, p.asModel())
	}
	return snapshots
}

func (s *Server) snapshotsOf(v *volume) []*snapshot {
	return slices.DeleteFunc(slices.Clone(s.snapshots), func(p *snapshot) bool { return p.volume != v })
}

func (s *Server) newSnapshot(v *volume, name, description string, metadata map[string]string) *snapshot {
	p := &snapshot{resource: s.newResource(name, description, v.size, map[string]string{}), volume: v}
	maps.Copy(p.metadata, metadata)
	s.snapshots = append(s.snapshots, p)
	return p
}

func (s *Server) remove(p *snapshot) {
	s.snapshots = slices.DeleteFunc(s.snapshots, func(other *snapshot) bool { return other == p })
}

func (p *snapshot) summary(now state) doc {
	d := p.view(now)
	d["volume_id"], d["metadata"] = p.volume.id, p.metadata
	return d
}

func (s *Server) detail(r *request, p *snapshot) doc {
	now := s.seen(&p.resource)
	d, progress := p.summary(now), "100%"
	if now.status == "creating" {
		progress = "0%"
	}
	d["os-extended-snapshot-attributes:progress"], d["os-extended-snapshot-attributes:project_id"] = progress, ProjectID
	if s.isEVS() || r.version >= 41 {
		d["user_id"] = userID
	}
	return d
}

func (s *Server) snapshotCollection(r *request, detailed bool) collection[*snapshot] {
	return collection[*snapshot]{
		key: "snapshots", items: s.snapshots, fuzzy: true,
		filters: map[string]func(*snapshot) string{
			"name":      func(p *snapshot) string { return p.name },
			"status":    func(p *snapshot) string { return s.seen(&p.resource).status },
			"volume_id": func(p *snapshot) string { return p.volume.id },
		},
		view: func(p *snapshot) doc {
			if detailed {
				return s.detail(r, p)
			}
			return p.summary(s.seen(&p.resource))
		},
	}
}

func (s *Server) listSnapshots(detailed bool) handler {
	return func(r *request) (fake.Reply, error) { return s.snapshotCollection(r, detailed).serve(s, r) }
}

// listCloudSnapshots pages by offset alone.
func (s *Server) listCloudSnapshots(r *request) (fake.Reply, error) {
	r.Query.Del("marker")
	c := s.snapshotCollection(r, true)
	c.counted = true
	return c.serve(s, r)
}

func (s *Server) snapshotOf(r *request, id string) (*snapshot, error) {
	if p, ok := pick(s.snapshots, id); ok && (r.Method != http.MethodGet || s.seen(&p.resource).status != "") {
		return p, nil
	}
	return nil, missing("snapshot", id)
}

func (s *Server) getSnapshot(r *request) (fake.Reply, error) {
	p, err := s.snapshotOf(r, r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	return answer(http.StatusOK, doc{"snapshot": s.detail(r, p)})
}

// tooLong counts bytes for EVS, and characters for Cinder.
func (s *Server) tooLong(texts ...string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return utf8.RuneCountInString(text) > 255 || s.isEVS() && len(text) > 255 })
}

var errTooLong = invalid("", "A name or description is longer than 255.")

func (s *Server) createSnapshot(r *request) (fake.Reply, error) {
	var body struct {
		Snapshot struct {
			VolumeID    string            `json:"volume_id"`
			Name        string            `json:"name"`
			Description string            `json:"description"`
			Force       *bool             `json:"force"`
			Metadata    map[string]string `json:"metadata"`
		} `json:"snapshot"`
	}
	if err := s.decode(r, &body); err != nil {
		return fake.Reply{}, err
	}
	in := body.Snapshot
	v, found := pick(s.volumes, in.VolumeID)
	forced := r.version >= 66 || in.Force != nil && *in.Force
	switch {
	case in.VolumeID == "":
		return fake.Reply{}, invalid("EVS.1002", "The volume_id is required.")
	case s.tooLong(in.Name, in.Description):
		return fake.Reply{}, errTooLong
	case r.version >= 66 && in.Force != nil && !*in.Force:
		return fake.Reply{}, invalid("", "From 3.66, force cannot be false.")
	case !found:
		return fake.Reply{}, missing("disk", in.VolumeID)
	case v.status != "available" && (v.status != "in-use" || !forced):
		return fake.Reply{}, invalid("", "The disk's status must be available, or in-use with force; it is %s.", v.status)
	}
	if err := cmp.Or(s.checkMetadata(in.Metadata), s.checkRoom(v)); err != nil {
		return fake.Reply{}, err
	}
	p := s.newSnapshot(v, strings.TrimSpace(in.Name), in.Description, in.Metadata)
	s.begin(r, &p.resource, transition{during: "creating", failure: "error", succeed: func() { s.setStatus(&p.resource, "available") }})
	return p.createReply("snapshot", p.summary(p.state))
}

func (s *Server) checkRoom(v *volume) error {
	manual := slices.DeleteFunc(s.snapshotsOf(v), func(p *snapshot) bool { return strings.Contains(p.name, "bk_snapshot_") })
	switch quota := s.options.SnapshotQuota; {
	case quota > 0 && len(s.snapshots) >= quota:
		return &refusal{http.StatusRequestEntityTooLarge, "", fmt.Sprintf("The quota of %d snapshots is used up.", quota)}
	case s.isEVS() && len(manual) >= maxPerDisk:
		return &refusal{http.StatusRequestEntityTooLarge, "", fmt.Sprintf("A disk can have %d snapshots.", maxPerDisk)}
	}
	return nil
}

func (s *Server) updateSnapshot(r *request) (fake.Reply, error) {
	var body struct {
		Snapshot struct {
			Name        optionalText `json:"name"`
			Description optionalText `json:"description"`
		} `json:"snapshot"`
	}
	p, err := s.snapshotOf(r, r.IDs[0])
	if err := cmp.Or(s.decode(r, &body), err); err != nil {
		return fake.Reply{}, err
	}
	name, description := body.Snapshot.Name, body.Snapshot.Description
	switch {
	case !name.given && !description.given:
		return fake.Reply{}, invalid("", "An update takes a name, a description, or both.")
	case s.tooLong(name.text, description.text):
		return fake.Reply{}, errTooLong
	}
	if name.given {
		p.name = strings.TrimSpace(name.text)
	}
	if description.given {
		p.description = description.text
	}
	reply := p.summary(p.state) // with the previous time of change, as Cinder's has
	p.updated = s.stamp()
	return answer(http.StatusOK, doc{"snapshot": reply})
}

func (s *Server) deleteSnapshot(r *request) (fake.Reply, error) {
	p, err := s.snapshotOf(r, r.IDs[0])
	switch {
	case err != nil:
		return fake.Reply{}, err
	case p.status == "error_deleting" && s.isEVS():
		return fake.Reply{}, &refusal{http.StatusInternalServerError, "EVS.2019", "An earlier deletion of the snapshot failed."}
	case p.status != "available" && p.status != "error":
		return fake.Reply{}, invalid("EVS.1047", "The snapshot's status must be available or error; it is %s.", p.status)
	}
	s.begin(r, &p.resource, transition{during: "deleting", failure: "error_deleting", succeed: func() { s.remove(p) }})
	return answer(http.StatusAccepted, nil)
}
