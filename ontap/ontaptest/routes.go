package ontaptest

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
)

type doc = fake.Doc

// request is a call that has signed in.
type request struct {
	*fake.Call

	// tunnel is the SVM that the call is confined to, or nil.
	tunnel *svm
}

type handler func(*request) (fake.Reply, error)

func (s *Server) routes() []fake.Route {
	const (
		volumes        = "/storage/volumes"
		snapshots      = volumes + "/{volume}/snapshots"
		groups         = "/application/consistency-groups"
		groupSnapshots = groups + "/{group}/snapshots"
		policies       = "/storage/snapshot-policies"
		policyCopies   = policies + "/{policy}/schedules"
		clone          = "/storage/file/clone"
		id             = "/{id}"
	)
	var routes []fake.Route
	add := func(op, method, path string, since int, trait fake.Trait, h handler, parameters ...string) {
		routes = append(routes, fake.Route{Op: op, Method: method, Path: "/api" + path, Trait: trait, Handle: s.guard(since, h, parameters)})
	}
	list := func(op, path string, since int, h handler) { add(op, http.MethodGet, path, since, fake.List, h) }
	get := func(op, path string, since int, h handler) { add(op, http.MethodGet, path, since, fake.Plain, h) }
	const post, patch, del = http.MethodPost, http.MethodPatch, http.MethodDelete

	get("GetCluster", "/cluster", 6, s.getCluster)
	list("ListNodes", "/cluster/nodes", 6, s.listNodes)
	list("ListSchedules", "/cluster/schedules", 6, s.listSchedules)
	get("GetSchedule", "/cluster/schedules"+id, 6, s.getSchedule)
	add("CreateSchedule", post, "/cluster/schedules", 6, fake.Plain, s.createSchedule)
	add("UpdateSchedule", patch, "/cluster/schedules"+id, 6, fake.Plain, s.updateSchedule)
	add("DeleteSchedule", del, "/cluster/schedules"+id, 6, fake.Plain, s.deleteSchedule)
	list("ListJobs", "/cluster/jobs", 6, s.listJobs)
	get("GetJob", "/cluster/jobs"+id, 6, s.getJob)
	add("UpdateJob", patch, "/cluster/jobs"+id, 6, fake.Plain, s.updateJob, "action")

	list("ListVolumes", volumes, 6, s.listVolumes)
	get("GetVolume", volumes+id, 6, s.getVolume)
	add("CloneVolume", post, volumes, 6, fake.Async, s.createVolume)
	add("DeleteVolume", del, volumes+id, 6, fake.Async, s.deleteVolume, "force")
	add("UpdateVolume", patch, volumes+id, 6, fake.Async, s.updateVolume, "restore_to.snapshot.uuid", "restore_to.snapshot.name",
		"restore_to.path", "restore_to.restore_path", "restore_to.start_byte", "restore_to.byte_count")
	list("ListAllSnapshots", volumes+"/*/snapshots", 6, s.listAllSnapshots)
	list("ListSnapshots", snapshots, 6, s.listSnapshots)
	get("GetSnapshot", snapshots+id, 6, s.getSnapshot)
	add("CreateSnapshot", post, snapshots, 6, fake.Async, s.createSnapshot)
	add("UpdateSnapshot", patch, snapshots+id, 6, fake.Async, s.updateSnapshot)
	add("DeleteSnapshot", del, snapshots+id, 6, fake.Async, s.deleteSnapshot)
	add("DeleteSnapshotByName", del, snapshots, 6, fake.Async, s.deleteSnapshotByName, "name")

	list("ListGroups", groups, 10, s.listGroups)
	get("GetGroup", groups+id, 10, s.getGroup)
	add("CreateGroup", post, groups, 10, fake.Async, s.createGroup)
	add("DeleteGroup", del, groups+id, 10, fake.Async, s.deleteGroup)
	add("UpdateGroup", patch, groups+id, 10, fake.Async, s.updateGroup)
	list("ListAllGroupSnapshots", groups+"/*/snapshots", 10, s.listAllGroupSnapshots)
	list("ListGroupSnapshots", groupSnapshots, 10, s.listGroupSnapshots)
	get("GetGroupSnapshot", groupSnapshots+id, 10, s.getGroupSnapshot)
	add("CreateGroupSnapshot", post, groupSnapshots, 10, fake.Async, s.createGroupSnapshot, "action", "action_timeout")
	add("UpdateGroupSnapshot", patch, groupSnapshots+id, 11, fake.Async, s.updateGroupSnapshot, "action")
	add("DeleteGroupSnapshot", del, groupSnapshots+id, 10, fake.Async, s.deleteGroupSnapshot)

	list("ListPolicies", policies, 6, s.listPolicies)
	get("GetPolicy", policies+id, 6, s.getPolicy)
	add("CreatePolicy", post, policies, 6, fake.Plain, s.createPolicy)
	add("UpdatePolicy", patch, policies+id, 6, fake.Plain, s.updatePolicy)
	add("DeletePolicy", del, policies+id, 6, fake.Plain, s.deletePolicy)
	list("ListPolicySchedules", policyCopies, 7, s.listRules)
	get("GetPolicySchedule", policyCopies+id, 7, s.getRule)
	add("AddPolicySchedule", post, policyCopies, 7, fake.Plain, s.addRule)
	add("UpdatePolicySchedule", patch, policyCopies+id, 7, fake.Plain, s.updateRule)
	add("RemovePolicySchedule", del, policyCopies+id, 7, fake.Plain, s.removeRule)

	add("CreateFileClone", post, clone, 6, fake.Async, s.createFileClone)
	list("ListSplitStatus", clone+"/split-status", 10, s.listSplitStatus)
	get("GetSplitStatus", clone+"/split-status"+id, 10, s.getSplitStatus)
	list("ListSplitLoads", clone+"/split-loads", 10, s.listSplitLoads)
	get("GetSplitLoad", clone+"/split-loads"+id, 10, s.getSplitLoad)
	add("UpdateSplitLoad", patch, clone+"/split-loads"+id, 10, fake.Plain, s.updateSplitLoad)
	list("ListCloneTokens", clone+"/tokens", 10, s.listTokens)
	get("GetCloneToken", clone+"/tokens/{node}"+id, 10, s.getToken)
	add("CreateCloneToken", post, clone+"/tokens", 10, fake.Plain, s.createToken)
	add("UpdateCloneToken", patch, clone+"/tokens/{node}"+id, 10, fake.Plain, s.updateToken)
	add("DeleteCloneToken", del, clone+"/tokens/{node}"+id, 10, fake.Plain, s.deleteToken)
	return routes
}

// guard runs what precedes every operation. A GET's parameters depend on its resource, and are checked there.
func (s *Server) guard(since int, h handler, parameters []string) func(*fake.Call) fake.Reply {
	return func(call *fake.Call) fake.Reply {
		r := &request{Call: call}
		var reply fake.Reply
		err := cmp.Or(s.signIn(r), s.enterTunnel(r), r.checkShape(parameters))
		if err == nil && !s.release.has(since) {
			err = errNoSuchAPI
		}
		if err == nil {
			reply, err = h(r)
		}
		if refused, ok := errors.AsType[*refusal](err); ok {
			return refused.reply()
		}
		return reply
	}
}

func (s *Server) signIn(r *request) error {
	header := r.Header.Get("Authorization")
	token, isBearer := strings.CutPrefix(header, "Bearer ")
	user, password, _ := r.BasicAuth()
	byCertificate := header == "" && r.TLS != nil && len(r.TLS.VerifiedChains) > 0 && r.TLS.PeerCertificates[0].Subject.CommonName == Username
	if byCertificate || user == Username && password == s.password || isBearer && s.bearerTokens[token] && s.release.has(14) {
		return nil
	}
	return errNotSignedIn
}

func (s *Server) expire(call *fake.Call) fake.Reply {
	delete(s.bearerTokens, strings.TrimPrefix(call.Header.Get("Authorization"), "Bearer "))
	return errNotSignedIn.reply()
}

func (s *Server) enterTunnel(r *request) (err error) {
	r.tunnel, err = s.svmOf(r.Header.Get("X-Dot-SVM-Name"), r.Header.Get("X-Dot-SVM-UUID"))
	return err
}

func (r *request) sees(owner *svm) bool { return r.tunnel == nil || owner == nil || owner == r.tunnel }

func (r *request) checkShape(parameters []string) error {
	if len(r.Data) > 0 && (r.Method == http.MethodGet || r.Method == http.MethodDelete) {
		return invalid("262198", "", "A %s takes no body.", r.Method)
	}
	if _, err := r.number("return_timeout", 0, 0, 120); err != nil {
		return err
	}
	for name := range r.Query {
		known := name == "return_timeout" || name == "return_records" && r.Method == http.MethodPost || slices.Contains(parameters, name)
		if !known && r.Method != http.MethodGet {
			return unexpected(name)
		}
	}
	return nil
}

// refusal is an error reply.
type refusal struct {
	status                int
	code, target, message string
}

func (r *refusal) Error() string { return r.message }

func (r *refusal) reply() fake.Reply {
	detail := doc{"code": r.code, "message": r.message}
	if r.target != "" {
		detail["target"] = r.target
	}
	return fake.Reply{Status: r.status, Body: doc{"error": detail}}
}

var (
	errNoSuchAPI   = &refusal{http.StatusNotFound, "3", "", "This release has no such operation."}
	errNotSignedIn = &refusal{http.StatusUnauthorized, "6691623", "", "The credentials were not accepted."}
)

func invalid(code, target, format string, args ...any) error {
	return &refusal{http.StatusBadRequest, code, target, fmt.Sprintf(format, args...)}
}

// failed uses 500, ONTAP's catch-all, so that callers cannot lean on the status.
func failed(code, format string, args ...any) error {
	return &refusal{http.StatusInternalServerError, code, "", fmt.Sprintf(format, args...)}
}

func missing(code, noun, id string) error {
	return &refusal{http.StatusNotFound, code, "uuid", fmt.Sprintf("There is no %s %q.", noun, id)}
}

func unexpected(name string) error {
	return invalid("262179", name, "The argument %q is not known here.", name)
}

func scriptedRefusal(status int, code, message string) fake.Reply {
	usual := map[int]string{
		http.StatusBadRequest: "2", http.StatusUnauthorized: "6691623", http.StatusForbidden: "6", http.StatusNotFound: "4",
		http.StatusConflict: "1", http.StatusTooManyRequests: "262160", http.StatusServiceUnavailable: "7",
	}
	return (&refusal{status, cmp.Or(code, usual[status], "262145"), "", message}).reply()
}

func done() (fake.Reply, error) { return fake.Reply{Status: http.StatusOK, Body: doc{}}, nil }

// created is the reply to a synchronous POST.
func (r *request) created(location string, record doc) (fake.Reply, error) {
	body := doc{}
	if r.Query.Get("return_records") == "true" {
		body = doc{"num_records": 1, "records": []doc{record}}
	}
	return fake.Reply{Status: http.StatusCreated, Body: body}.With("Location", location), nil
}

// path returns the request's path without a final slash.
func (r *request) path() string { return strings.TrimSuffix(r.URL.Path, "/") }
