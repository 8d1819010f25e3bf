package ontaptest

import (
	"cmp"
	"slices"

	"github.com/snapsdk/snapsdk/internal/fake"
)

var (
	groupInput  = parseFields("name svm.name svm.uuid volumes")
	memberInput = parseFields("name provisioning_options.action")
)

func (s *Server) createGroup(r *request) (fake.Reply, error) {
	in := s.body(r, groupInput, groupFields)
	in.require("name")
	var names []string
	for _, element := range in.array("volumes") {
		object, _ := element.(doc) // anything else lacks the required fields
		member := s.inputOf(object, memberInput, volumeFields)
		member.require("name")
		if member.text("provisioning_options.action") != "add" {
			member.fail(invalid("262185", "provisioning_options.action", "The fake only adds volumes that exist."))
		}
		names = append(names, member.text("name"))
		in.fail(member.err)
	}
	owner, err := s.ownerOf(r, in)
	switch err = cmp.Or(in.err, err); {
	case err != nil:
		return fake.Reply{}, err
	case owner == nil:
		return fake.Reply{}, invalid("2621707", "svm", "The SVM is missing.")
	case len(names) == 0:
		return fake.Reply{}, invalid("262177", "volumes", "A group needs a volume.")
	case !validName.MatchString(in.text("name")):
		return fake.Reply{}, invalid("262185", "name", "The name %q is not valid.", in.text("name"))
	}
	g := s.newGroup(in.text("name"))
	g.svm = owner
	return s.async(r, task{svm: owner, location: r.path() + "/" + g.uuid, echo: g.ref(), work: func() error { return s.form(g, names) }})
}

// form adds the group with all the named volumes, or changes nothing.
func (s *Server) form(g *group, names []string) error {
	if slices.ContainsFunc(s.groups, func(other *group) bool { return other.name == g.name && other.svm == g.svm && other.parent == nil }) {
		return failed("53411860", "The SVM already has a group %q.", g.name)
	}
	for _, name := range names {
		v, ok := pick(s.volumesOf(g.svm), name, "")
		switch {
		case !ok:
			return missing("918235", "volume", name)
		case slices.Contains(g.volumes, v):
			return invalid("53411853", "volumes", "The volume %q is given twice.", name)
		case v.group != nil:
			return failed("53411865", "The volume %q is in another group.", name)
		case v.locking:
			return failed("53411959", "The volume %q locks snapshots, so it cannot join a group.", name)
		}
		g.volumes = append(g.volumes, v)
	}
	for _, v := range g.volumes {
		v.group = g
	}
	s.groups = append(s.groups, g)
	return nil
}

// deleteGroup leaves the volumes, and the snapshots that they have.
func (s *Server) deleteGroup(r *request) (fake.Reply, error) {
	g, err := s.groupOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.exclusive(r, g, task{work: func() error {
		for _, v := range slices.Clone(g.volumes) {
			s.leaveGroup(v)
		}
		return nil
	}})
}
