package evstest

import (
	"net/http"

	"github.com/snapsdk/snapsdk/internal/fake"
)

const handlerBase = "/v3/{project}"

// Handle serves an endpoint that the fake lacks, for tests of Client.Do and evs.List.
// The pattern is a method and a path below /v3/{project_id}, such as
// "GET /backups/{id}". Each placeholder matches one segment, which
// [http.Request.PathValue] returns. If several routes match a request, the one
// with the fewest placeholders wins. Handle panics on a malformed pattern.
//
// The fake authenticates and logs the requests, and applies scripted faults to
// them, with the pattern as their Op. The faults for background work and pages do
// not apply. If the fake already has the route, h replaces it and keeps its Op;
// to extend a route instead, use [Server.Wrap]. h may be called concurrently,
// and may call the fake's methods.
func (s *Server) Handle(pattern string, h http.Handler) {
	s.core.Handle(handlerBase, pattern, h, s.guardHandler)
}

// Wrap puts middleware around one of the fake's routes, or one added with
// [Server.Handle]. The middleware can answer a request itself, or pass it on to
// next, with its query, headers or body changed if need be. The pattern is
// written as for Handle, such as "DELETE /snapshots/{id}", with a
// placeholder for each id. Wrap panics if the fake has no such route. It cannot
// reach sign-in or rollback, which lie outside /v3/{project_id}.
//
// A request is authenticated and logged before the middleware sees it. The route
// keeps its Op and all of its faults. If a route is wrapped twice, the later
// middleware runs first. It may be called concurrently, and may call the fake's
// methods.
func (s *Server) Wrap(pattern string, middleware func(next http.Handler) http.Handler) {
	s.core.Wrap(handlerBase, pattern, middleware, s.guardHandler)
}

// AllowFields makes the fake accept and ignore these members of a request's body,
// such as "source_volid", which it would reject because it does not model them.
// A name matches at any depth and in every operation, and covers all that the
// member holds. Where the fake does model a member, it keeps its effect.
// [Server.Requests] shows the body as it was sent.
//
// Each call adds to the names, and may be made while requests are being served.
func (s *Server) AllowFields(names ...string) { s.core.AllowFields(names...) }

func (s *Server) guardHandler(serve func(*fake.Call) fake.Reply) func(*fake.Call) fake.Reply {
	return s.guard(func(r *request) (fake.Reply, error) { return serve(r.Call), nil })
}

// notModelled answers a request that no route matches, with the error kind that the real
// service gives an unknown path. Where Handle could serve the path, the message says so.
func (s *Server) notModelled(call *fake.Call) fake.Reply {
	message, ok := fake.NotModelled("/v3/"+ProjectID, call)
	switch {
	case !ok:
		return s.unrouted(call)
	case s.isEVS():
		return s.render(&refusal{http.StatusNotFound, "APIGW.0101", message})
	}
	// Not itemNotFound, which would say that a resource is missing.
	return fake.Reply{Status: http.StatusNotFound, Body: doc{"error": doc{"message": message}}}
}
