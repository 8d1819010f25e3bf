package ontap_test

import (
	"net/http"
	"testing"

	"go.uber.org/goleak"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func scriptedConfig(t *testing.T, steps ...Step) ontap.Config {
	t.Helper()
	return ontap.Config{Endpoint: "cluster.invalid", Username: "admin", Password: "hunter2", Options: Script(t, steps...)}
}

func scripted(t *testing.T, steps ...Step) *ontap.Client {
	t.Helper()
	return Must(ontap.New(scriptedConfig(t, steps...)))
}

// fakeVolume starts a fake for a synctest bubble, with one volume.
func fakeVolume(t *testing.T, options ontaptest.Options) (srv *ontaptest.Server, c *ontap.Client, volumeUUID string) {
	t.Helper()
	options.InMemory = true
	srv = ontaptest.Start(t, options)
	return srv, srv.Client(), srv.AddVolume("svm1", "db").UUID
}

func names(snapshots []ontap.Snapshot) []string {
	return Each(snapshots, func(s ontap.Snapshot) string { return s.Name })
}

func location(value string) http.Header { return http.Header{"Location": {value}} }

func refusal(status int, code string) Step {
	return Step{Status: status, Body: `{"error":{"code":"` + code + `","message":"no"}}`}
}
