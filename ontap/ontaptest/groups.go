package ontaptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

type group struct {
	named

	svm       *svm
	volumes   []*volume // a parent's are those of its children
	parent    *group
	policy    *policy
	snapshots []*groupSnapshot // oldest first
	// working says that a job of the group runs; pending is a snapshot that awaits its commit.
	working bool
	pending *groupSnapshot
}

// AddGroup adds a consistency group of one or more volumes, and returns it.
// It panics if they are in different SVMs, or if one is already in a group.
func (s *Server) AddGroup(name string, volumeUUIDs ...string) ontap.Group {
	defer s.core.Lock()()
	g := s.newGroup(name)
	for _, uuid := range volumeUUIDs {
		v := mustPick(s.volumes, "volume", uuid)
		if g.svm = cmp.Or(g.svm, v.svm); v.group != nil || v.svm != g.svm {
			panic(fmt.Sprintf("ontaptest: the volume %q is in another group or SVM", v.name))
		}
		v.group, g.volumes = g, append(g.volumes, v)
	}
	return s.seedGroup(g)
}

// AddParentGroup adds a group that contains one or more groups, and returns it.
// It panics if they are in different SVMs, or if one already has a parent or children.
func (s *Server) AddParentGroup(name string, childUUIDs ...string) ontap.Group {
	defer s.core.Lock()()
	g := s.newGroup(name)
	for _, uuid := range childUUIDs {
		child := mustPick(s.groups, "group", uuid)
		if g.svm = cmp.Or(g.svm, child.svm); child.parent != nil || len(s.childrenOf(child)) > 0 || child.svm != g.svm {
			panic(fmt.Sprintf("ontaptest: the group %q is in a hierarchy or another SVM", child.name))
		}
		child.parent, g.volumes = g, append(g.volumes, child.volumes...)
	}
	return s.seedGroup(g)
}

func (s *Server) newGroup(name string) *group {
	return &group{named: s.newNamed(name), policy: s.policies[2]}
}

func (s *Server) seedGroup(g *group) ontap.Group {
	if len(g.volumes) == 0 {
		panic("ontaptest: a group needs a volume")
	}
	s.groups = append(s.groups, g)
	return s.groupModel(g)
}

// Groups returns the consistency groups in the fake, oldest first.
func (s *Server) Groups() (groups []ontap.Group) {
	defer s.core.Lock()()
	for _, g := range s.groups {
		groups = append(groups, s.groupModel(g))
	}
	return groups
}

func (s *Server) groupModel(g *group) ontap.Group {
	model := ontap.Group{UUID: g.uuid, Name: g.name, SVM: g.svm.model(), SnapshotPolicy: g.policy.model()}
	for _, v := range g.volumes {
		model.Volumes = append(model.Volumes, v.model())
	}
	for _, child := range s.childrenOf(g) {
		model.ConsistencyGroups = append(model.ConsistencyGroups, child.model())
	}
	if g.parent != nil {
		model.ParentConsistencyGroup = g.parent.model()
	}
	return model
}

func (s *Server) childrenOf(g *group) []*group {
	return slices.DeleteFunc(slices.Clone(s.groups), func(other *group) bool { return other.parent != g })
}

// top returns the group's parent, or itself if it has none.
func (g *group) top() *group { return cmp.Or(g.parent, g) }

// leaveGroup takes a volume out of its groups. As on a cluster, a group goes with its last volume.
func (s *Server) leaveGroup(v *volume) {
	for g := v.group; g != nil; g = g.parent {
		if g.volumes = without(g.volumes, v); len(g.volumes) == 0 {
			s.groups = without(s.groups, g)
		}
	}
	v.group = nil
}

// Fenced reports whether a two-phase snapshot of the group has been started,
// and has neither been committed nor timed out.
func (s *Server) Fenced(groupUUID string) bool {
	defer s.core.Lock()()
	return mustPick(s.groups, "group", groupUUID).pending != nil
}

var groupFields = parseFields(`uuid! name! svm.name svm.uuid volumes.name$ volumes.uuid$ snapshot_policy.name snapshot_policy.uuid
	parent_consistency_group.name parent_consistency_group.uuid consistency_groups.name consistency_groups.uuid
	consistency_groups.volumes.name$ consistency_groups.volumes.uuid$
	replication_relationships.uuid@13 replication_relationships.is_source@13`)

// groupRecord lists a parent's volumes under its children only.
func (s *Server) groupRecord(g *group) record {
	var volumes, children []doc
	for _, v := range g.volumes {
		if v.group == g {
			volumes = append(volumes, v.ref())
		}
	}
	for _, child := range s.childrenOf(g) {
		children = append(children, s.groupRecord(child).fields)
	}
	d := doc{"uuid": g.uuid, "name": g.name, "svm": g.svm.ref(), "volumes": volumes, "consistency_groups": children, "snapshot_policy": g.policy.ref()}
	if g.parent != nil {
		d["parent_consistency_group"] = g.parent.ref()
	}
	return record{"/application/consistency-groups/" + g.uuid, d}
}

func (s *Server) groupOf(r *request) (*group, error) {
	if g, ok := pick(s.groups, "", r.IDs[0]); ok && r.sees(g.svm) {
		return g, nil
	}
	return nil, missing("53411842", "consistency group", r.IDs[0])
}

func (s *Server) listGroups(r *request) (fake.Reply, error) {
	return s.list(r, groupFields, render(s.groups, func(g *group) bool { return r.sees(g.svm) }, s.groupRecord))
}

func (s *Server) getGroup(r *request) (fake.Reply, error) {
	g, err := s.groupOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, groupFields, s.groupRecord(g))
}

// exclusive runs a task as the group's one snapshot operation.
func (s *Server) exclusive(r *request, g *group, t task) (fake.Reply, error) {
	if g.working || g.pending != nil {
		return fake.Reply{}, failed("53411918", "Another snapshot operation of the group is running.")
	}
	g.working = true
	t.svm, t.finally = g.svm, func() { g.working = false }
	return s.async(r, t)
}

func (s *Server) updateGroup(r *request) (fake.Reply, error) {
	g, err := s.groupOf(r)
	in := s.body(r, assignable, groupFields)
	name, uuid := in.text("restore_to.snapshot.name"), in.text("restore_to.snapshot.uuid")
	if err := cmp.Or(err, in.err); err != nil {
		return fake.Reply{}, err
	}
	if name+uuid == "" {
		return s.async(r, task{svm: g.svm, work: func() (err error) {
			g.policy, err = s.assignedPolicy(in, g.svm, g.policy)
			return err
		}})
	}
	return s.exclusive(r, g, task{work: func() error {
		snap, ok := pick(g.snapshots, name, uuid)
		if !ok {
			return missing("4", "group snapshot", name+uuid)
		}
		if len(snap.missingVolumes()) > 0 {
			return failed("53411918", "The snapshot %q lacks some volumes.", snap.name)
		}
		// As on a cluster, the volumes restored before a failure stay restored.
		for _, member := range snap.members {
			if err := member.volume.checkRestore(member, s.core.Now()); err != nil {
				return err
			}
			member.volume.restore(member)
		}
		g.snapshots = g.snapshots[:slices.Index(g.snapshots, snap)+1]
		return nil
	}})
}
