package evs_test

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func scripted(t *testing.T, steps ...Step) *evs.Client {
	t.Helper()
	return Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: "P", Token: "secret-token", Options: Script(t, steps...)}))
}

// fakeDisk starts a fake for a synctest bubble, with one disk and the snapshots s1 to sN, oldest first.
func fakeDisk(t *testing.T, options evstest.Options, n int) (srv *evstest.Server, c *evs.Client, diskID string) {
	t.Helper()
	options.InMemory = true
	srv = evstest.Start(t, options)
	diskID = srv.AddVolume("db", 10).ID
	for i := range n {
		srv.AddSnapshot(diskID, evs.Snapshot{Name: fmt.Sprint("s", i+1)})
	}
	return srv, srv.Client(), diskID
}

func names(snapshots []evs.Snapshot) []string {
	return Each(snapshots, func(s evs.Snapshot) string { return s.Name })
}

func inStatus(status string) Step {
	return Step{Want: "GET /v3/P/snapshots/S", Body: `{"snapshot":{"id":"S","status":"` + status + `"}}`}
}

var (
	gone     = Step{Status: 404, Body: `{"itemNotFound":{"code":404,"message":"no such snapshot"}}`}
	noRoute  = Step{Status: 404, Body: `{"error_code":"APIGW.0101","error_msg":"no such API"}`}
	accepted = Step{Status: 202}
)

// serving returns a client of a small server that shares nothing with the fake. Its
// routes are patterns below /v3/P, or whole ones under /v2. It works in a synctest bubble.
func serving(t *testing.T, routes map[string]func(*http.Request) Step) *evs.Client {
	t.Helper()
	mux := http.NewServeMux()
	for pattern, answer := range routes {
		if !strings.Contains(pattern, " /v2/") {
			pattern = strings.Replace(pattern, " /", " /v3/P/", 1)
		}
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			step := answer(r)
			w.WriteHeader(cmp.Or(step.Status, http.StatusOK))
			Must(io.WriteString(w, step.Body))
		})
	}
	return Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: "P", Token: "secret-token", Options: snapsdk.Options{
		HTTPClient: &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
			w := httptest.NewRecorder()
			mux.ServeHTTP(w, r.Clone(r.Context()))
			if err := r.Context().Err(); err != nil {
				return nil, err
			}
			return w.Result(), nil
		})},
	}}))
}

type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// inTurn answers with each step, and then stays with the last.
func inTurn(steps ...Step) func(*http.Request) Step {
	return func(*http.Request) Step {
		step := steps[0]
		if len(steps) > 1 {
			steps = steps[1:]
		}
		return step
	}
}

func within(t *testing.T, d time.Duration) context.Context {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), d)
	t.Cleanup(cancel)
	return ctx
}
