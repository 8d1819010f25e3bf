package ontaptest

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/snapsdk/snapsdk/internal/fake"
)

const handlerBase = "/api"

// Handle serves an endpoint that the fake lacks, for tests of Client.Do and ontap.List.
// The pattern is a method and a path below /api, such as
// "PATCH /storage/luns/{uuid}". Each placeholder matches one segment, which
// [http.Request.PathValue] returns. If several routes match a request, the one
// with the fewest placeholders wins. Handle panics on a malformed pattern.
//
// The fake authenticates and logs the requests, and applies scripted faults to
// them, with the pattern as their Op. The faults for jobs and pages do
// not apply. If the fake already has the route, h replaces it and keeps its Op;
// to extend a route instead, use [Server.Wrap]. h may be called concurrently,
// and may call the fake's methods.
func (s *Server) Handle(pattern string, h http.Handler) {
	s.core.Handle(handlerBase, pattern, h, s.guardHandler)
}

// Wrap puts middleware around one of the fake's routes, or one added with
// [Server.Handle]. The middleware can answer a request itself, or pass it on to
// next, with its query, headers or body changed if need be. The pattern is
// written as for Handle, such as "PATCH /storage/volumes/{uuid}", with a
// placeholder for each id. Wrap panics if the fake has no such route.
//
// A request is authenticated and logged before the middleware sees it. The route
// keeps its Op and all of its faults. If a route is wrapped twice, the later
// middleware runs first. It may be called concurrently, and may call the fake's
// methods.
func (s *Server) Wrap(pattern string, middleware func(next http.Handler) http.Handler) {
	s.core.Wrap(handlerBase, pattern, middleware, s.guardHandler)
}

// AllowFields makes the fake accept and ignore these members of a request's body,
// such as "tiering" or "tiering.policy", which it would reject because it does not
// model them. A name matches at any depth and in every operation, and covers all
// that the member holds. Within an array of objects, give the name without the
// array's. Where the fake does model a member, it keeps its effect.
// [Server.Requests] shows the body as it was sent. Query parameters stay strict.
//
// Each call adds to the names, and may be made while requests are being served.
func (s *Server) AllowFields(names ...string) { s.core.AllowFields(names...) }

func (s *Server) guardHandler(serve func(*fake.Call) fake.Reply) func(*fake.Call) fake.Reply {
	return func(call *fake.Call) fake.Reply {
		r := &request{Call: call}
		if refused, ok := errors.AsType[*refusal](cmp.Or(s.signIn(r), s.enterTunnel(r))); ok {
			return refused.reply()
		}
		return serve(call)
	}
}

// notModelled answers a request that no route matches. It has the status and code
// of an operation that the release lacks, and a message that tells the two apart.
func notModelled(call *fake.Call) fake.Reply {
	message, ok := fake.NotModelled(handlerBase, call)
	if !ok {
		message = "The fake serves only paths below /api."
	}
	return scriptedRefusal(http.StatusNotFound, "3", message)
}
