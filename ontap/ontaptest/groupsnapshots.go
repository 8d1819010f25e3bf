package ontaptest

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

type groupSnapshot struct {
	named

	group                       *group
	comment, label, consistency string
	fenced                      bool
	created, snaplock           time.Time
	members                     []*snapshot
	invisibleBefore             time.Time
}

// GroupSnapshots returns a group's committed snapshots, oldest first.
func (s *Server) GroupSnapshots(groupUUID string) (snapshots []ontap.GroupSnapshot) {
	defer s.core.Lock()()
	for _, p := range mustPick(s.groups, "group", groupUUID).snapshots {
		snapshots = append(snapshots, ontap.GroupSnapshot{
			UUID: p.uuid, Name: p.name, Comment: p.comment, SnapmirrorLabel: p.label, ConsistencyType: ontap.ConsistencyType(p.consistency),
			WriteFence: p.fenced, CreateTime: p.created, Snaplock: ontap.Snaplock{ExpiryTime: p.snaplock},
			IsPartial: len(p.missingVolumes()) > 0, ConsistencyGroup: p.group.model(), SVM: p.group.svm.model(),
		})
	}
	return snapshots
}

// LockGroupSnapshot puts a group snapshot under SnapLock until the given time.
func (s *Server) LockGroupSnapshot(groupUUID, uuid string, until time.Time) {
	defer s.core.Lock()()
	mustPick(mustPick(s.groups, "group", groupUUID).snapshots, "group snapshot", uuid).snaplock = until
}

func (p *groupSnapshot) missingVolumes() (volumes []doc) {
	for _, member := range p.members {
		if p != p.group.pending && !slices.Contains(member.volume.snapshots, member) {
			volumes = append(volumes, member.volume.ref())
		}
	}
	return volumes
}

var (
	groupSnapshotFields = parseFields(`uuid! name! comment create_time consistency_type snapmirror_label consistency_group.name
		consistency_group.uuid svm.name svm.uuid is_partial$ missing_volumes.name$ missing_volumes.uuid$ write_fence@14
		snapshot_volumes.volume.name@12 snapshot_volumes.volume.uuid@12 snapshot_volumes.snapshot.name@12 snapshot_volumes.snapshot.uuid@12
		reclaimable_space@16 restore_size@16 luns.name@16 luns.uuid@16 missing_luns.name@16 missing_luns.uuid@16 namespaces.name@16
		namespaces.uuid@16 missing_namespaces.name@16 missing_namespaces.uuid@16 snaplock.expiry_time@16 snaplock.expired@16
		snaplock.time_until_expiry@16`)
	allGroupSnapshotFields = slices.Concat(groupSnapshotFields, parseFields("consistency_group.name! consistency_group.uuid!"))
	groupSnapshotInput     = parseFields("name comment consistency_type snapmirror_label write_fence@14")
	groupSnapshotChanges   = parseFields("snaplock.expiry_time@16")
)

func (s *Server) groupSnapshotRecord(p *groupSnapshot) record {
	var members []doc
	var reclaimable, size int64
	for _, m := range p.members {
		members = append(members, doc{"volume": m.volume.ref(), "snapshot": m.ref()})
		reclaimable, size = reclaimable+m.reclaimable(), size+m.size
	}
	return record{"/application/consistency-groups/" + p.group.uuid + "/snapshots/" + p.uuid, doc{
		"uuid": p.uuid, "name": p.name, "comment": p.comment, "create_time": p.created, "consistency_type": p.consistency,
		"snapmirror_label": p.label, "consistency_group": p.group.ref(), "svm": p.group.svm.ref(), "write_fence": p.fenced,
		"is_partial": len(p.missingVolumes()) > 0, "missing_volumes": p.missingVolumes(), "snapshot_volumes": members,
		"reclaimable_space": reclaimable, "restore_size": size, "snaplock": s.snaplockDoc(p.snaplock),
	}}
}

// readable returns what a GET sees, which includes a snapshot that awaits its commit.
func (s *Server) readable(g *group) []*groupSnapshot {
	return slices.DeleteFunc(append(slices.Clone(g.snapshots), g.pending), func(p *groupSnapshot) bool {
		return p == nil || s.core.Now().Before(p.invisibleBefore)
	})
}

func (s *Server) listAllGroupSnapshots(r *request) (fake.Reply, error) {
	var records []record
	for _, g := range s.groups {
		if r.sees(g.svm) {
			records = append(records, render(s.readable(g), nil, s.groupSnapshotRecord)...)
		}
	}
	return s.list(r, allGroupSnapshotFields, records)
}

func (s *Server) listGroupSnapshots(r *request) (fake.Reply, error) {
	g, err := s.groupOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.list(r, groupSnapshotFields, render(s.readable(g), nil, s.groupSnapshotRecord))
}

func (s *Server) groupSnapshotOf(r *request) (*groupSnapshot, error) {
	g, err := s.groupOf(r)
	if err != nil {
		return nil, err
	}
	candidates := g.snapshots
	if r.Method == http.MethodGet {
		candidates = s.readable(g)
	}
	if p, ok := pick(candidates, "", r.IDs[1]); ok {
		return p, nil
	}
	return nil, missing("4", "group snapshot", r.IDs[1])
}

func (s *Server) getGroupSnapshot(r *request) (fake.Reply, error) {
	p, err := s.groupSnapshotOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, groupSnapshotFields, s.groupSnapshotRecord(p))
}

func (s *Server) createGroupSnapshot(r *request) (fake.Reply, error) {
	g, err := s.groupOf(r)
	in := s.body(r, groupSnapshotInput, groupSnapshotFields)
	in.require("name")
	snapshot{}.amended(in) // checks the name and label
	fence, fenceErr := r.number("action_timeout", 7, 5, 120)
	if err := cmp.Or(err, fenceErr); err != nil {
		return fake.Reply{}, err
	}
	p := &groupSnapshot{
		named: s.newNamed(in.text("name")), group: g, comment: in.text("comment"), label: in.text("snapmirror_label"),
		consistency: in.textOr("consistency_type", "crash"), fenced: in.flag("write_fence", len(g.volumes) > 1),
	}
	twoPhase := r.Query.Has("action")
	switch {
	case in.err != nil:
		return fake.Reply{}, in.err
	case p.consistency != "crash" && p.consistency != "application":
		return fake.Reply{}, invalid("262185", "consistency_type", "The consistency type %q is not known.", p.consistency)
	case twoPhase && (r.Query.Get("action") != "start" || !s.release.has(11)):
		return fake.Reply{}, unexpected("action")
	}
	return s.exclusive(r, g, task{location: r.path() + "/" + p.uuid, work: func() error {
		p.created, p.invisibleBefore = s.core.Now().Truncate(time.Second), s.shownAt(r)
		for _, v := range g.volumes {
			member := s.capture(v, p.name)
			member.label = p.label
			p.members = append(p.members, member)
		}
		if !twoPhase {
			return p.commit()
		}
		if err := p.checkRoom(); err != nil {
			return err
		}
		g.pending = p
		s.core.After(time.Duration(fence)*time.Second, func() {
			if g.pending == p {
				g.pending = nil
			}
		})
		return nil
	}})
}

func (p *groupSnapshot) checkRoom() error {
	if _, taken := pick(p.group.snapshots, p.name, ""); taken {
		return failed("53411921", "The group snapshot was not made: the name %q is taken.", p.name)
	}
	for _, member := range p.members {
		if err := member.volume.checkRoom(p.name); err != nil {
			return failed("53411921", "The group snapshot was not made. %v", err)
		}
	}
	return nil
}

func (p *groupSnapshot) commit() error {
	if err := p.checkRoom(); err != nil {
		return err
	}
	for _, member := range p.members {
		member.volume.keep(member)
	}
	p.group.snapshots = append(p.group.snapshots, p)
	return nil
}

func (s *Server) updateGroupSnapshot(r *request) (fake.Reply, error) {
	if r.Query.Has("action") {
		return s.commitGroupSnapshot(r)
	}
	p, err := s.groupSnapshotOf(r)
	in := s.body(r, groupSnapshotChanges, groupSnapshotFields)
	until := in.time("snaplock.expiry_time", time.Time{})
	if err := cmp.Or(err, in.err); err != nil {
		return fake.Reply{}, err
	}
	return s.exclusive(r, p.group, task{work: func() error {
		switch {
		case !s.options.ASAr2:
			return failed("53412017", "This platform cannot change a group snapshot.")
		case p.snaplock.IsZero():
			return failed("53412016", "SnapLock does not hold the snapshot.")
		case until.Before(p.snaplock):
			return failed("53412015", "A SnapLock retention cannot be shortened.")
		}
		p.snaplock = until
		return nil
	}})
}

func (s *Server) commitGroupSnapshot(r *request) (fake.Reply, error) {
	g, err := s.groupOf(r)
	switch {
	case err != nil || s.body(r, nil, groupSnapshotFields).err != nil:
		return fake.Reply{}, cmp.Or(err, invalid("262196", "", "A commit takes no body."))
	case r.Query.Get("action") != "commit":
		return fake.Reply{}, unexpected("action")
	case g.pending == nil || g.pending.uuid != r.IDs[1]:
		return fake.Reply{}, failed("53411925", "The group has no such two-phase snapshot pending.")
	}
	p := g.pending
	g.pending = nil
	return s.exclusive(r, g, task{work: p.commit})
}

func (s *Server) deleteGroupSnapshot(r *request) (fake.Reply, error) {
	p, err := s.groupSnapshotOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.exclusive(r, p.group, task{work: func() error {
		now := s.core.Now()
		switch {
		case p.snaplock.After(now) || slices.ContainsFunc(p.members, func(m *snapshot) bool { return m.locked(now) }):
			return failed("53412007", "The group snapshot %q is locked.", p.name)
		case slices.ContainsFunc(p.members, (*snapshot).owned):
			return failed("53412008", "The group snapshot %q has an owner.", p.name)
		}
		for _, member := range p.members {
			member.volume.snapshots = without(member.volume.snapshots, member)
		}
		p.group.snapshots = without(p.group.snapshots, p)
		return nil
	}})
}
