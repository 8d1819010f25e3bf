package manual

import (
	"context"
	"encoding/pem"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func caPEM(srv *ontaptest.Server) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: srv.Certificate().Raw})
}

func tempFile(t *testing.T, name, text string) string {
	name = filepath.Join(t.TempDir(), name)
	OK(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

func TestConnectONTAP(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{})
	Must(Must(connectONTAP(srv.URL(), ontaptest.Password, caPEM(srv))).Cluster.Get(t.Context()))
}

// The sample keeps its keys and layout, and gets the fake's address and account as its values.
func TestConnectEVS(t *testing.T) {
	for entry, flavor := range map[string]evstest.Flavor{"otc": evstest.EVS, "openstack": evstest.Cinder} {
		t.Run(entry, func(t *testing.T) {
			srv := evstest.Start(t, evstest.Options{Flavor: flavor})
			sample := strings.NewReplacer(
				"backup", evstest.Username, "my-account", evstest.DomainName, "eu-de_shop", evstest.ProjectName,
				"my-credential-id", evstest.ApplicationCredentialID, "my-credential-secret", evstest.ApplicationCredentialSecret,
			).Replace(cloudsYAML)
			sample = regexp.MustCompile(`https://[^/\s]+`).ReplaceAllString(sample, srv.URL())
			t.Setenv("OS_CLIENT_CONFIG_FILE", tempFile(t, "clouds.yaml", sample))
			t.Setenv("OS_CLIENT_SECURE_FILE", tempFile(t, "secure.yaml", "clouds: {}")) // not the developer's own
			t.Setenv("OS_CLOUD", entry)
			t.Setenv("OS_PASSWORD", evstest.Password)
			t.Setenv("OS_PROJECT_NAME", "overridden by the file")

			want := srv.AddVolume("db", 10)
			Equal(t, Must(Must(connectEVS()).Volumes.Find(t.Context(), "db")).ID, want.ID)
			t.Setenv("OS_CLOUD", "")
			Equal(t, Must(Must(connectCloud(entry)).Volumes.Find(t.Context(), "db")).ID, want.ID)
			if entry == "otc" { // the fake would also accept the default domain
				Equal(t, Must(evs.ConfigFromCloud(entry)).UserDomainName, evstest.DomainName)
			}
		})
	}
}

func TestRestore(t *testing.T) {
	update := func(kind snaptest.Kind) snaptest.Fault { return snaptest.Fault{Op: "UpdateVolume", Kind: kind} }
	for name, test := range map[string]struct {
		faults   []snaptest.Fault
		requests int
		kinds    string
	}{
		"no fault":        {nil, 1, "nil"},
		"request lost":    {[]snaptest.Fault{update(snaptest.ResetBefore)}, 2, "nil"},
		"reply lost":      {[]snaptest.Fault{update(snaptest.ResetAfter)}, 2, "nil"},
		"job gone":        {[]snaptest.Fault{update(snaptest.VanishJob)}, 2, "nil"},
		"job unreadable":  {[]snaptest.Fault{{Op: "GetJob", Kind: snaptest.EmptyNotFound}}, 1, "nil"},
		"repeat rejected": {[]snaptest.Fault{update(snaptest.ResetAfter), update(snaptest.Refuse)}, 2, "Invalid Unknown"},
	} {
		Bubble(t, name, func(t *testing.T) {
			startFakes(t)
			cluster.Inject(test.faults...)
			Equal(t, Kinds(restore(ctx, c, vol.UUID, snap.UUID)), test.kinds)
			Equal(t, Sent(cluster.Requests(), "UpdateVolume"), test.requests)
			if test.kinds == "nil" {
				Equal(t, file("orders.db"), "good")
			}
		})
	}
}

func TestRestoreWaitsForTheFirstJob(t *testing.T) {
	Bubble(t, "reply lost", func(t *testing.T) {
		startFakes(t)
		cluster.Inject(snaptest.Fault{Op: "UpdateVolume", Kind: snaptest.ResetAfter})
		OK(t, restore(ctx, c, vol.UUID, snap.UUID))
		both := Must(c.Jobs.List(&jobs.ListJobsParams{OrderBy: []string{"start_time"}}).Collect(ctx))
		Equal(t, both[1].StartTime.Before(both[0].EndTime), false)
	})
}

func TestPasswordChange(t *testing.T) {
	Bubble(t, "the source follows the cluster", func(t *testing.T) {
		startFakes(t)
		stored := ontaptest.Password
		client := Must(newClient(cfg.Endpoint, func(context.Context) (string, error) { return stored, nil }, cfg.Options))
		Must(client.Cluster.Get(ctx))

		cluster.SetPassword("changed")
		for range 3 {
			Ends(t, Err(client.Cluster.Get(ctx)), "Unauthorized")
		}
		stored = "changed"
		Must(client.Cluster.Get(ctx))
	})
}

func TestWrap(t *testing.T) {
	Bubble(t, "offline", func(t *testing.T) {
		startFakes(t)
		offlineBeforeSnapshot(cluster)
		Ends(t, Err(c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "s"})), "WrongState Failed")
	})
}

func TestTraced(t *testing.T) {
	srv, recorder := ontaptest.Start(t, ontaptest.Options{}), tracetest.NewSpanRecorder()
	cfg := srv.Config()
	cfg.Options = traced(cfg.Options, sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(recorder)))
	Must(Must(ontap.New(cfg)).Cluster.Get(t.Context()))
	Equal(t, Each(recorder.Ended(), sdktrace.ReadOnlySpan.Name), []string{"GetCluster"})
}

func TestBackUp(t *testing.T) {
	start := func(t *testing.T) *evstest.Server {
		srv := evstest.Start(t, evstest.Options{InMemory: true, Flavor: evstest.Cinder})
		serveBackups(srv)
		return srv
	}
	Bubble(t, "available", func(t *testing.T) {
		Equal(t, Must(backUp(t.Context(), start(t).Client(), "d1", "nightly")), Backup{ID: "b1", Status: "available"})
	})
	Bubble(t, "not found", func(t *testing.T) {
		srv := start(t)
		srv.Handle("GET /backups/{id}", reply(http.StatusNotFound, `{"itemNotFound": {"code": 404, "message": "No such backup."}}`))
		Ends(t, Err(backUp(t.Context(), srv.Client(), "d1", "nightly")), "NotFound")
	})
	Bubble(t, "fails after a minute", func(t *testing.T) {
		srv, end := start(t), time.Now().Add(time.Minute)
		srv.Handle("GET /backups/{id}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body := `{"backup": {"id": "b1", "status": "creating", "fail_reason": null}}`
			if time.Now().After(end) {
				body = `{"backup": {"id": "b1", "status": "error", "fail_reason": "no space", "created_at": "2026-01-31T02:00:00.000000"}}`
			}
			reply(http.StatusOK, body)(w, r)
		}))
		backup, err := backUp(t.Context(), srv.Client(), "d1", "nightly")
		Equal(t, err.Error(), "the backup failed: no space")
		Equal(t, backup.CreatedAt.Format(time.DateTime), "2026-01-31 02:00:00") // Cinder's times have no zone
	})
}

func TestDeleteBackup(t *testing.T) {
	const notDeleted = "the backup was not deleted: no store"
	withStatus := func(status string) http.HandlerFunc {
		return reply(http.StatusOK, `{"backup": {"id": "b1", "status": "`+status+`", "fail_reason": "no store"}}`)
	}
	for name, test := range map[string]struct {
		afterAMinute http.HandlerFunc
		want         string
	}{
		"gone":           {reply(http.StatusNotFound, `{"itemNotFound": {"code": 404, "message": "No such backup."}}`), "<nil>"},
		"error":          {withStatus("error"), notDeleted},
		"error_deleting": {withStatus("error_deleting"), notDeleted},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, start := evstest.Start(t, evstest.Options{InMemory: true, Flavor: evstest.Cinder}), time.Now()
			srv.Handle("DELETE /backups/{id}", reply(http.StatusAccepted, ""))
			srv.Handle("GET /backups/{id}", withStatus("deleting"))
			time.AfterFunc(59*time.Second, func() { srv.Handle("GET /backups/{id}", test.afterAMinute) })
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()

			Equal(t, fmt.Sprint(deleteBackup(ctx, srv.Client(), "b1")), test.want)
			Equal(t, time.Since(start), time.Minute)
			Equal(t, Sent(srv.Requests(), "DELETE /backups/{id}"), 1)
		})
	}
}
