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

// AddGroup adds a consistency group of one or more volumes, which must share an SVM and be in no other group.
func (s *Server) AddGroup(name string, volumeUUIDs ...string) ontap.Group {
	defer s.core.Lock()()
	g := &group{named: s.newNamed(name), policy: s.policies[2]}
	model := ontap.Group{UUID: g.uuid, Name: name, SnapshotPolicy: g.policy.model()}
	for _, uuid := range volumeUUIDs {
		v := mustPick(s.volumes, "volume", uuid)
		if g.svm = cmp.Or(g.svm, v.svm); v.group != nil || v.svm != g.svm {
			panic(fmt.Sprintf("ontaptest: the volume %q is in another group or SVM", v.name))
		}
		v.group, g.volumes = g, append(g.volumes, v)
		model.SVM, model.Volumes = v.svm.model(), append(model.Volumes, v.model())
	}
	if g.svm == nil {
		panic("ontaptest: a group needs a volume")
	}
	s.groups = append(s.groups, g)
	return model
}

// top returns the group's parent, or itself if it has none.
func (g *group) top() *group { return cmp.Or(g.parent, g) }

// leaveGroup takes a deleted volume out of its groups. As on a cluster, a group goes with its last volume.
func (s *Server) leaveGroup(v *volume) {
	for g := v.group; g != nil; g = g.parent {
		if g.volumes = without(g.volumes, v); len(g.volumes) == 0 {
			s.groups = without(s.groups, g)
		}
	}
}

// Fenced reports whether a two-phase snapshot of the group awaits its commit.
func (s *Server) Fenced(groupUUID string) bool {
	defer s.core.Lock()()
	return mustPick(s.groups, "group", groupUUID).pending != nil
}

var groupFields = parseFields(`uuid! name! svm.name svm.uuid volumes.name$ volumes.uuid$ snapshot_policy.name snapshot_policy.uuid
	parent_consistency_group.name parent_consistency_group.uuid consistency_groups.name consistency_groups.uuid`)

func (g *group) record() record {
	var volumes []doc
	for _, v := range g.volumes {
		volumes = append(volumes, v.ref())
	}
	return record{"/application/consistency-groups/" + g.uuid,
		doc{"uuid": g.uuid, "name": g.name, "svm": g.svm.ref(), "volumes": volumes, "snapshot_policy": g.policy.ref()}}
}

func (s *Server) groupOf(r *request) (*group, error) {
	if g, ok := pick(s.groups, "", r.IDs[0]); ok && r.sees(g.svm) {
		return g, nil
	}
	return nil, missing("53411842", "consistency group", r.IDs[0])
}

func (s *Server) listGroups(r *request) (fake.Reply, error) {
	return s.list(r, groupFields, render(s.groups, func(g *group) bool { return r.sees(g.svm) }, (*group).record))
}

func (s *Server) getGroup(r *request) (fake.Reply, error) {
	g, err := s.groupOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, groupFields, g.record())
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
