package fake

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
)

var (
	validPattern = regexp.MustCompile(`^[A-Z]+ (/(\{\w+\}|[^/{}?\s]+))+$`)
	placeholder  = regexp.MustCompile(`\{\w+\}`)
)

// Handle routes pattern, "METHOD /path" below base, to a test's own handler.
// guard puts the service's sign-in check in front of it.
func (s *Server) Handle(base, pattern string, h http.Handler, guard func(serve func(*Call) Reply) func(*Call) Reply) {
	if !validPattern.MatchString(pattern) || h == nil {
		panic(fmt.Sprintf(`snaptest: Handle needs a handler and a pattern such as "GET /things/{id}", not %q`, pattern))
	}
	method, path, _ := strings.Cut(pattern, " ")
	added := Route{Op: pattern, Method: method, Path: base + path, Handle: guard(s.adapt(h, placeholder.FindAllString(path, -1)))}

	defer s.Lock()()
	routes := s.service.Routes
	if i := slices.IndexFunc(routes, added.sameRequests); i >= 0 {
		added.Op = routes[i].Op // so that faults and counts that name it keep working
		routes[i] = added
		return
	}
	routes = slices.Insert(routes, 0, added)
	slices.SortStableFunc(routes, func(a, b Route) int { return cmp.Compare(strings.Count(a.Path, "{"), strings.Count(b.Path, "{")) })
	s.service.Routes = routes
}

func (r Route) sameRequests(other Route) bool {
	return r.Method == other.Method && placeholder.ReplaceAllString(r.Path, "{}") == placeholder.ReplaceAllString(other.Path, "{}")
}

// adapt records h's reply, which a fault may then cut or replace.
func (s *Server) adapt(h http.Handler, placeholders []string) func(*Call) Reply {
	return func(call *Call) Reply {
		req := call.Clone(call.Context())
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
