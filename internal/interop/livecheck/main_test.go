package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func start(t *testing.T, service string) *check {
	t.Helper()
	return Must(newCheck(t.Context(), "../../../openapi/", service))
}

func TestEveryReadIsReached(t *testing.T) {
	ctx, cluster, cloud := t.Context(), ontaptest.Start(t, ontaptest.Options{}), evstest.Start(t, evstest.Options{})
	client := cluster.Client()
	Must(client.GroupSnapshots.Create(ctx, cluster.AddGroup("g", cluster.AddVolume("svm1", "db").UUID).UUID, ontap.GroupSnapshotCreate{Name: "s"}))
	Must(client.CloneTokens.Create(ctx, Must(client.Nodes.Find(ctx, "node1")).UUID, ontap.CloneTokenCreate{ReserveSize: 1}))
	cloud.AddSnapshot(cloud.AddVolume("db", 1).ID, evs.Snapshot{Metadata: evs.Metadata{"k": "v"}})

	var out strings.Builder
	o, e := start(t, "ontap"), start(t, "evs")
	for _, err := range []error{o.ontap(ctx, cluster.Config()), e.evs(ctx, cloud.Config()), o.report(&out), e.report(&out)} {
		OK(t, err)
	}
	for line := range strings.Lines(out.String()) {
		if !strings.HasPrefix(line, "ok ") {
			t.Error(line)
		}
	}
	Equal(t, strings.Contains(out.String(), "evs GetMetadataKey"), true)
}

func TestFindings(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if r.URL.Path == "/api/cluster" {
			_, _ = w.Write([]byte(`{"version":{"major":"13"}}`))
			return
		}
		w.WriteHeader(http.StatusForbidden)
		_, _ = w.Write([]byte(`{"error":{"code":"6"}}`))
	}))
	defer server.Close()

	var out strings.Builder
	c := start(t, "ontap")
	OK(t, c.ontap(t.Context(), ontap.Config{Endpoint: server.URL}))
	err := c.report(&out)
	for _, want := range []string{"DEPARTS ontap GetCluster", "/version/major", "skipped ontap ListNodes", "forbidden"} {
		if err == nil || !strings.Contains(out.String(), want) {
			t.Errorf("error %v; the report lacks %q:\n%s", err, want, out.String())
		}
	}
}

func TestItCannotWriteOrLockAnAccount(t *testing.T) {
	cluster := ontaptest.Start(t, ontaptest.Options{})
	cfg := cluster.Config()
	cfg.Password = "wrong"
	Ends(t, start(t, "ontap").ontap(t.Context(), cfg), "Unauthorized")
	cfg.Options = start(t, "ontap").wrap(cfg.Options)
	Ends(t, Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P"), "Unknown", "sends no DELETE")
	Equal(t, len(cluster.Requests()), 1)
}
