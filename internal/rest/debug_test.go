package rest

import (
	"errors"
	"net/http"
	"net/url"
	"runtime/debug"
	"strings"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// debugged returns what Options.Debug gets of a call.
func debugged(t *testing.T, call Call, steps ...Step) string {
	t.Helper()
	var out strings.Builder
	options := Script(t, steps...)
	options.Debug, options.UserAgent = &out, "test"
	_ = send(t.Context(), testClient("", options), call)
	return out.String()
}

func TestDebugShowsEachAttempt(t *testing.T) {
	Bubble(t, "a reply, and none", func(t *testing.T) {
		call := Call{Op: "Create", Method: http.MethodPost, Path: "/x", Query: url.Values{"q": {password}}, Body: map[string]string{"name": "n", "admin_password": `p"w`, "secret-key": "k"}}
		got := debugged(t, call,
			Step{Status: 429, Header: http.Header{"Retry-After": {"1"}, "Set-Cookie": {"id=1"}}, Body: "own: slow\r\ndown \x1b[2J" + password},
			Step{Err: errors.New("reset")})
		const request = `
> Accept: application/json
> Content-Type: application/json
> User-Agent: test
>
> {"admin_password":"[redacted]","name":"n","secret-key":"[redacted]"}
`
		Equal(t, got, `> POST http://service.invalid/x?q=[redacted] (Create, attempt 1, 2000-01-01T00:00:00.000Z)`+request+`< 429 Too Many Requests (0s)
< Retry-After: 1
< Set-Cookie: [redacted]
<
< own: slow
< down \x1b[2J[redacted]
! throttled: : slow\r\ndown \x1b[2J[redacted] (HTTP 429, code 1, retry after 1s) (0s)

> POST http://service.invalid/x?q=[redacted] (Create, attempt 2, 2000-01-01T00:00:01.000Z)`+request+`! outcome unknown: reset (0s)

`)
	})
}

func TestDebugCutsALongBodyButNoSecret(t *testing.T) {
	for cut := range len(password) {
		for _, at := range []int{maxDebugBody, 2 * maxDebugBody} {
			got := debugged(t, remove, Step{Body: strings.Repeat("x", at-cut) + password + strings.Repeat("x", 1<<16)})
			if len(got) > maxDebugBody+1000 || len(got) < maxDebugBody || strings.Contains(got, password[:3]) || !strings.Contains(got, "[cut; ") {
				t.Fatalf("%d bytes, ending in %s", len(got), got[len(got)-300:])
			}
		}
	}
}

func TestModuleVersion(t *testing.T) {
	const path = "github.com/snapsdk/snapsdk"
	other := &debug.Module{Path: "example.com/app", Version: "v9.0.0"}
	Equal(t, Each([]*debug.BuildInfo{
		{Main: *other, Deps: []*debug.Module{other, {Path: path, Version: "v1.2.3"}}},
		{Main: debug.Module{Path: path, Version: "v1.2.4"}},
		{Main: debug.Module{Path: path, Version: "(devel)"}},
		{Main: *other, Deps: []*debug.Module{{Path: path, Version: "v1.2.3", Replace: &debug.Module{Path: "../snapsdk"}}}},
		nil,
	}, moduleVersion), []string{"v1.2.3", "v1.2.4", "devel", "devel", "devel"})

	OK(t, send(t.Context(), testClient("", Script(t, Step{Check: func(req *http.Request) {
		Equal(t, strings.HasPrefix(req.UserAgent(), "snapsdk/"), true)
	}})), remove))
}
