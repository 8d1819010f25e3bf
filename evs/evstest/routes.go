package evstest

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
)

type doc = fake.Doc

// request is a call that has signed in. Its IDs no longer hold the project's.
type request struct {
	*fake.Call

	// version is the minor part of the microversion.
	version int
}

type handler func(*request) (fake.Reply, error)

func (s *Server) routes() []fake.Route {
	const (
		v3        = "/v3/{project}"
		snapshots = v3 + "/snapshots"
		cloud     = "/v2/{project}/cloudsnapshots"

		get, post, put, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	)
	routes := s.identityRoutes()
	add := func(op, method, path string, trait fake.Trait, h handler) {
		routes = append(routes, fake.Route{Op: op, Method: method, Path: path, Trait: trait, Handle: s.guard(h)})
	}
	add("ListSnapshots", get, snapshots, fake.List, s.listSnapshots(false))
	add("ListSnapshotDetails", get, snapshots+"/detail", fake.List, s.listSnapshots(true))
	families := []string{snapshots}
	if s.isEVS() {
		// Huawei's own SDK speaks only this older family.
		families = append(families, cloud)
		add("ListCloudSnapshots", get, cloud+"/detail", fake.List, s.listCloudSnapshots)
		add("RollbackVolume", post, cloud+"/{id}/rollback", fake.Async, s.rollback)
	}
	for _, family := range families {
		add("CreateSnapshot", post, family, fake.Async, s.createSnapshot)
		add("GetSnapshot", get, family+"/{id}", fake.Plain, s.getSnapshot)
		add("UpdateSnapshot", put, family+"/{id}", fake.Plain, s.updateSnapshot)
		add("DeleteSnapshot", del, family+"/{id}", fake.Async, s.deleteSnapshot)
	}
	for _, m := range []struct {
		op, method, path string
		serve            metadataHandler
	}{
		{"GetMetadata", get, "/{id}/metadata", s.allKeys},
		{"MergeMetadata", post, "/{id}/metadata", s.allKeys},
		{"ReplaceMetadata", put, "/{id}/metadata", s.allKeys},
		{"GetMetadataKey", get, "/{id}/metadata/{key}", s.oneKey},
		{"SetMetadataKey", put, "/{id}/metadata/{key}", s.oneKey},
		{"DeleteMetadataKey", del, "/{id}/metadata/{key}", s.oneKey},
	} {
		add(m.op, m.method, snapshots+m.path, fake.Plain, metadataOf(s.snapshotOf, m.serve))
		// Only raw calls reach a disk's metadata, so its Op is its pattern, as with Handle.
		add(m.method+" /volumes"+m.path, m.method, v3+"/volumes"+m.path, fake.Plain, metadataOf(s.volumeOf, m.serve))
	}
	add("ListVolumes", get, v3+"/volumes/detail", fake.List, s.listVolumes)
	add("GetVolume", get, v3+"/volumes/{id}", fake.Plain, s.getVolume)
	add("CreateVolume", post, v3+"/volumes", fake.Async, s.createVolume)
	add("DeleteVolume", del, v3+"/volumes/{id}", fake.Async, s.deleteVolume)
	add("RevertVolume", post, v3+"/volumes/{id}/action", fake.Async, s.volumeAction)
	add("GetQuota", get, v3+"/os-quota-sets/{target}", fake.Plain, s.getQuota)
	return routes
}

const versionHeader = "OpenStack-API-Version"

// guard runs what precedes and follows every operation of the storage API.
func (s *Server) guard(h handler) func(*fake.Call) fake.Reply {
	return func(call *fake.Call) fake.Reply {
		r := &request{Call: call}
		var reply fake.Reply
		err := cmp.Or(s.authenticate(call), s.negotiate(r))
		if err == nil && call.IDs[0] != ProjectID {
			err = invalid("EVS.0001", "The path names another project than the credentials.")
		}
		if err == nil {
			call.IDs = call.IDs[1:]
			reply, err = h(r)
		}
		if failure, ok := errors.AsType[*refusal](err); ok {
			reply = s.render(failure)
		}
		if s.isEVS() {
			reply = reply.With("X-Request-Id", s.core.NewID())
		} else {
			reply = reply.With("X-Openstack-Request-Id", "req-"+s.core.NewID())
		}
		return reply.With(versionHeader, fmt.Sprintf("volume 3.%d", r.version))
	}
}

func (s *Server) negotiate(r *request) error {
	highest := 70
	if s.isEVS() {
		highest = 50
	}
	switch header := r.Header.Get(versionHeader); header {
	case "":
	case "volume latest":
		r.version = highest
	default:
		if _, err := fmt.Sscanf(header, "volume 3.%d", &r.version); err != nil || r.version < 0 {
			return invalid("", "The version %q is malformed.", header)
		}
	}
	if r.version > highest {
		return &refusal{http.StatusNotAcceptable, "", fmt.Sprintf("The highest version is 3.%d.", highest)}
	}
	return nil
}

func (s *Server) unrouted(*fake.Call) fake.Reply {
	if s.isEVS() {
		return s.render(&refusal{http.StatusNotFound, "APIGW.0101", "The gateway publishes no such API."})
	}
	return fake.ProxyPage(http.StatusNotFound)
}

// refusal is an error reply. Its code is EVS's; Cinder sends the status instead.
type refusal struct {
	status        int
	code, message string
}

func (r *refusal) Error() string { return r.message }

func invalid(code, format string, args ...any) error {
	return &refusal{http.StatusBadRequest, code, fmt.Sprintf(format, args...)}
}

func missing(noun, id string) error {
	return &refusal{http.StatusNotFound, "", fmt.Sprintf("There is no %s %q.", noun, id)}
}

var cinderFaults = map[int]string{
	http.StatusBadRequest: "badRequest", http.StatusUnauthorized: "error", http.StatusForbidden: "forbidden",
	http.StatusNotFound: "itemNotFound", http.StatusConflict: "conflictingRequest", http.StatusRequestEntityTooLarge: "overLimit",
	http.StatusServiceUnavailable: "serviceUnavailable",
}

func (s *Server) render(r *refusal) fake.Reply {
	reply, code := fake.Reply{Status: r.status}, r.code
	if code == "" && r.status == http.StatusTooManyRequests {
		code = "APIGW.0308"
	}
	switch {
	case !s.isEVS():
		reply.Body = doc{cmp.Or(cinderFaults[r.status], "computeFault"): doc{"code": r.status, "message": r.message}}
		if r.status == http.StatusRequestEntityTooLarge {
			reply = reply.With("Retry-After", "0") // as Cinder does, though no retry can help
		}
	case strings.HasPrefix(code, "APIG"):
		reply.Body = doc{"error_code": code, "error_msg": r.message, "request_id": s.core.NewID()}
	default:
		reply.Body = doc{"error": doc{"code": cmp.Or(code, fmt.Sprintf("EVS.5%d", r.status)), "message": r.message}}
	}
	return reply
}

func answer(status int, body any) (fake.Reply, error) {
	return fake.Reply{Status: status, Body: body}, nil
}
