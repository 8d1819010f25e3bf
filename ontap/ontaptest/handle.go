package ontaptest

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/snapsdk/snapsdk/internal/fake"
)

// Handle serves an endpoint that the fake lacks, for tests of Client.Do and
// ontap.List. The pattern is a method and a path below /api, such as
// "PATCH /storage/luns/{uuid}". Each placeholder stands for one segment, which
// [http.Request.PathValue] gives. Of the routes that match a request, the one
// with the fewest placeholders wins. Handle panics on a malformed pattern.
//
// The requests must sign in, are logged, and meet faults, with the pattern as
// their Op. If the fake has that very route, h stands in for it under the
// route's own Op. Faults of jobs and pages do not apply to h. It may be called
// concurrently, and may call the fake's methods.
func (s *Server) Handle(pattern string, h http.Handler) {
	s.core.Handle("/api", pattern, h, func(serve func(*fake.Call) fake.Reply) func(*fake.Call) fake.Reply {
		return func(call *fake.Call) fake.Reply {
			r := &request{Call: call}
			if refused, ok := errors.AsType[*refusal](cmp.Or(s.signIn(r), s.enterTunnel(r))); ok {
				return refused.reply()
			}
			return serve(call)
		}
	})
}
