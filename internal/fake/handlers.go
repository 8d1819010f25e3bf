package fake

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/snaptest"
)

var (
	validPattern = regexp.MustCompile(`^[A-Z]+ (/(\{\w+\}|[^/{}?\s]+))+$`)
	placeholder  = regexp.MustCompile(`\{\w+\}`)
)

// Guard puts a service's authentication in front of a test's handler.
type Guard func(serve func(*Call) Reply) func(*Call) Reply

// Handle routes pattern, "METHOD /path" below base, to a test's own handler.
func (s *Server) Handle(base, pattern string, h http.Handler, guard Guard) {
	if !validPattern.MatchString(pattern) || h == nil {
		panic(fmt.Sprintf(`snaptest: Handle needs a handler and a pattern such as "GET /things/{id}", not %q`, pattern))
	}
	added := routeOf(base, pattern)
	added.Handle = guard(s.adapt(h, pattern))

	defer s.Lock()()
	routes := s.service.Routes
	if i := slices.IndexFunc(routes, added.sameRequests); i >= 0 {
		if routes[i].byTest || !validPattern.MatchString(routes[i].Op) {
			added.Op = routes[i].Op // so that faults and counts that name it keep working
		}
		routes[i] = added
		return
	}
	routes = slices.Insert(routes, 0, added)
	slices.SortStableFunc(routes, func(a, b Route) int { return cmp.Compare(strings.Count(a.Path, "{"), strings.Count(b.Path, "{")) })
	s.service.Routes = routes
}

// Wrap puts a test's middleware around the route that pattern names.
func (s *Server) Wrap(base, pattern string, middleware func(next http.Handler) http.Handler, guard Guard) {
	if !validPattern.MatchString(pattern) || middleware == nil {
		panic(fmt.Sprintf(`snaptest: Wrap needs a middleware and a pattern such as "GET /things/{id}", not %q`, pattern))
	}
	var inner Route
	h := middleware(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { // before locking: it may call the fake's methods
		reply, body := s.forward(inner, req)
		for name, value := range reply.Header {
			w.Header().Set(name, value)
		}
		w.WriteHeader(reply.Status)
		_, _ = w.Write(body) //nolint:gosec // It is the fake's own reply, written to a test's recorder.
	}))

	defer s.Lock()()
	i := slices.IndexFunc(s.service.Routes, routeOf(base, pattern).sameRequests)
	if i < 0 {
		panic(fmt.Sprintf("snaptest: the fake has no route %q to wrap; write each id as a {placeholder}, or add the route with Handle", pattern))
	}
	inner = s.service.Routes[i]
	s.service.Routes[i].Handle = guard(s.adapt(h, pattern))
}

// faultKey is the context key that carries a call's fault through a middleware.
type faultKey struct{}

// forward serves a request that a middleware has passed on to the route it wraps.
func (s *Server) forward(route Route, req *http.Request) (Reply, []byte) {
	call := readCall(req)
	call.Fault, _ = req.Context().Value(faultKey{}).(snaptest.Fault)
	call.Forwarded = true

	defer s.Lock()()
	if !route.match(call) {
		message := fmt.Sprintf("A middleware passed %s %s on to the route %s %s.", call.Method, call.URL.Path, route.Method, route.Path)
		return s.service.Refusal(http.StatusBadRequest, "", message).encode()
	}
	return route.Handle(call).encode()
}

// NotModelled is the message for a call that no route matches, with the pattern to give Handle.
// It reports false for a path outside base, which Handle cannot serve.
func NotModelled(base string, call *Call) (message string, ok bool) {
	path, ok := strings.CutPrefix(call.URL.EscapedPath(), base+"/")
	return fmt.Sprintf("The fake does not model %s /%s. Add it with Server.Handle.", call.Method, path), ok
}

func routeOf(base, pattern string) Route {
	method, path, _ := strings.Cut(pattern, " ")
	return Route{Op: pattern, Method: method, Path: base + path, byTest: true}
}

func (r Route) sameRequests(other Route) bool {
	return r.Method == other.Method && placeholder.ReplaceAllString(r.Path, "{}") == placeholder.ReplaceAllString(other.Path, "{}")
}

// adapt records h's reply, which a fault may then cut or replace.
func (s *Server) adapt(h http.Handler, pattern string) func(*Call) Reply {
	placeholders := placeholder.FindAllString(pattern, -1)
	return func(call *Call) Reply {
		req := call.Clone(context.WithValue(call.Context(), faultKey{}, call.Fault))
		req.Body = io.NopCloser(bytes.NewReader(call.Data))
		for i, id := range call.IDs[len(call.IDs)-len(placeholders):] { // after those of the base
			req.SetPathValue(strings.Trim(placeholders[i], "{}"), id)
		}

		s.mu.Unlock() // h may block, or call the fake's methods
		defer s.mu.Lock()
		recorder := httptest.NewRecorder()
		h.ServeHTTP(recorder, req)

		reply := Reply{Status: recorder.Code, Body: recorder.Body.Bytes()}
		for name, values := range recorder.Header() {
			reply = reply.With(name, strings.Join(values, ", "))
		}
		return reply
	}
}
