package ontaptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

// cluster is all the state.
type cluster struct {
	uuid         string
	partner      named // zero outside a MetroCluster
	bearerTokens map[string]bool
	nodes        []*node
	svms         []*svm
	schedules    []*schedule
	policies     []*policy
	volumes      []*volume
	groups       []*group
	tokens       []*token
	jobs         []*job
}

// named is the identity of a resource.
type named struct{ uuid, name string }

func (n *named) identity() *named { return n }
func (n *named) ref() doc         { return doc{"uuid": n.uuid, "name": n.name} }
func (n *named) model() ontap.Ref { return ontap.Ref{UUID: n.uuid, Name: n.name} }

func (s *Server) newNamed(name string) named { return named{s.core.NewID(), name} }

type identified interface{ identity() *named }

// pick returns the first item that has the given name and UUID. One of the two may be empty.
func pick[T identified](items []T, name, uuid string) (found T, ok bool) {
	i := slices.IndexFunc(items, func(item T) bool {
		n := item.identity()
		return name+uuid != "" && (name == "" || n.name == name) && (uuid == "" || n.uuid == uuid)
	})
	if i < 0 {
		return found, false
	}
	return items[i], true
}

// mustPick is for the methods that tests call directly.
func mustPick[T identified](items []T, noun, uuid string) T {
	item, ok := pick(items, "", uuid)
	if !ok {
		panic(fmt.Sprintf("ontaptest: there is no %s %q", noun, uuid))
	}
	return item
}

func without[T comparable](items []T, item T) []T {
	return slices.DeleteFunc(items, func(other T) bool { return other == item })
}

type svm struct{ named }

// orNone returns the SVM's reference, or nothing for what belongs to the cluster.
func (v *svm) orNone() doc {
	if v == nil {
		return doc{}
	}
	return v.ref()
}

func (v *svm) modelOrNone() ontap.Ref {
	if v == nil {
		return ontap.Ref{}
	}
	return v.model()
}

// scope returns that of what v owns.
func (v *svm) scope() string {
	if v == nil {
		return "cluster"
	}
	return "svm"
}

// svmOf returns the SVM that a request names, or nil if it names none.
func (s *Server) svmOf(name, uuid string) (*svm, error) {
	found, ok := pick(s.svms, name, uuid)
	_, nameExists := pick(s.svms, name, "")
	switch {
	case ok || name+uuid == "":
		return found, nil
	case nameExists:
		return nil, invalid("2621706", "svm", "The SVM's name and UUID disagree.")
	}
	return nil, invalid("2621462", "svm", "There is no SVM %q.", name+uuid)
}

// ownerOf returns the SVM of what a body creates: the one that it names, else the tunnel's, else nil.
func (s *Server) ownerOf(r *request, in *input) (*svm, error) {
	owner, err := s.svmOf(in.text("svm.name"), in.text("svm.uuid"))
	if err == nil && !r.sees(owner) {
		err = invalid("2", "svm", "The body names another SVM than the tunnel.")
	}
	return cmp.Or(owner, r.tunnel), err
}

type node struct {
	named

	maximumLoad int64
}

// install creates what a new cluster has.
func (s *Server) install() {
	s.uuid, s.bearerTokens = s.core.NewID(), map[string]bool{}
	for _, name := range []string{"node1", "node2"} {
		s.nodes = append(s.nodes, &node{s.newNamed(name), 32 << 40})
	}
	addSchedule := func(name string, cron doc) *schedule {
		s.schedules = append(s.schedules, &schedule{named: s.newNamed(name), cron: cron, builtIn: true})
		return s.schedules[len(s.schedules)-1]
	}
	addSchedule("5min", doc{"minutes": []int{0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55}})
	addSchedule("8hour", doc{"minutes": []int{15}, "hours": []int{2, 10, 18}})
	addSchedule("monthly", doc{"minutes": []int{20}, "hours": []int{0}, "days": []int{1}})
	hourly := addSchedule("hourly", doc{"minutes": []int{5}})
	daily := addSchedule("daily", doc{"minutes": []int{10}, "hours": []int{0}})
	weekly := addSchedule("weekly", doc{"minutes": []int{15}, "hours": []int{0}, "weekdays": []int{0}})

	keep := func(count int64, of *schedule) rule { return rule{schedule: of, count: count, prefix: of.name} }
	addPolicy := func(name string, rules ...rule) {
		s.policies = append(s.policies, &policy{named: s.newNamed(name), enabled: len(rules) > 0, builtIn: true, rules: rules})
	}
	addPolicy("default", keep(6, hourly), keep(2, daily), keep(2, weekly))
	addPolicy("default-1weekly", keep(6, hourly), keep(2, daily), keep(1, weekly))
	addPolicy("none")

	if s.options.MetroClusterPartner != "" {
		s.partner = s.newNamed(s.options.MetroClusterPartner)
		for _, local := range slices.Clone(s.schedules) {
			addSchedule(local.name, local.cron).partners = true
		}
	}
}

var (
	clusterFields = parseFields("uuid name version.full version.generation version.major version.minor")
	nodeFields    = parseFields("uuid! name! state@7 model is_all_flash_optimized is_all_flash_select_optimized")
)

func (s *Server) getCluster(r *request) (fake.Reply, error) {
	v := s.release
	version := doc{"full": fmt.Sprintf("NetApp Release %d.%d.%d: ontaptest", v[0], v[1], v[2]), "generation": v[0], "major": v[1], "minor": v[2]}
	return s.one(r, clusterFields, record{"/cluster", doc{"uuid": s.uuid, "name": s.options.Name, "version": version}})
}

func (s *Server) listNodes(r *request) (fake.Reply, error) {
	return s.list(r, nodeFields, render(s.nodes, nil, func(n *node) record {
		return record{"/cluster/nodes/" + n.uuid, doc{
			"uuid": n.uuid, "name": n.name, "state": "up", "model": "SIMBOX", "is_all_flash_optimized": false, "is_all_flash_select_optimized": false,
		}}
	}))
}
