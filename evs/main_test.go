package evs_test

import (
	"fmt"
	"testing"

	"go.uber.org/goleak"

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
