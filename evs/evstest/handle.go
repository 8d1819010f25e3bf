package evstest

import (
	"net/http"

	"github.com/snapsdk/snapsdk/internal/fake"
)

// Handle serves an endpoint that the fake lacks, for tests of Client.Do. The
// pattern is a method and a path below /v3/{project_id}, such as
// "GET /backups/{id}". Each placeholder stands for one segment, which
// [http.Request.PathValue] gives. Of the routes that match a request, the one
// with the fewest placeholders wins. Handle panics on a malformed pattern.
//
// The requests must sign in, are logged, and meet faults, with the pattern as
// their Op. If the fake has that very route, h stands in for it under the
// route's own Op. Faults of background work and pages do not apply to h. It may
// be called concurrently, and may call the fake's methods.
func (s *Server) Handle(pattern string, h http.Handler) {
	s.core.Handle("/v3/{project}", pattern, h, func(serve func(*fake.Call) fake.Reply) func(*fake.Call) fake.Reply {
		return s.guard(func(r *request) (fake.Reply, error) { return serve(r.Call), nil })
	})
}
