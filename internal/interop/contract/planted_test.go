package contract

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/interop/spectest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

// TestContractCatchesWhatIsPlanted shows that each check of TestContract can fail.
func TestContractCatchesWhatIsPlanted(t *testing.T) {
	spec := spectest.Load(t, "ontap")
	fails := func(c *contract, want string, accepted ...acceptedDeparture) {
		t.Helper()
		if failures := c.failures(accepted); !slices.ContainsFunc(failures, func(f string) bool { return strings.Contains(f, want) }) {
			t.Errorf("no failure says %q: %q", want, failures)
		}
	}
	list := func(params ontap.ListSnapshotsParams) func(site) error {
		return func(s site) error { return Err(s.Snapshots.List(s.volume, &params).Collect(s.ctx)) }
	}
	create := func(query url.Values, body map[string]any) func(site) error {
		return func(s site) error {
			return s.Do(s.ctx, snapsdk.Request{Method: http.MethodPost, Path: "/storage/volumes/{uuid}/snapshots", IDs: []string{s.volume}, Query: query, Body: body}, nil)
		}
	}
	getCluster := func(status int, body string) func(site) error {
		return func(s site) error {
			s.srv.Handle("GET /cluster", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				w.WriteHeader(status)
				Must(w.Write([]byte(body)))
			}))
			return Err(s.Cluster.Get(s.ctx))
		}
	}
	for want, call := range map[string]contractCall{
		"body planted: unknown":          {run: create(nil, map[string]any{"name": "s", "planted": true})},
		"body uuid: read-only":           {run: create(nil, map[string]any{"name": "s", "uuid": "u"})},
		"body name: type":                {run: create(nil, map[string]any{"name": 7})},
		"query planted":                  {run: create(url.Values{"planted": {"x"}}, map[string]any{"name": "s"})},
		"query logical_size":             {run: list(ontap.ListSnapshotsParams{LogicalSize: "1"})}, // came with 9.12
		"fields svm.planted":             {run: list(ontap.ListSnapshotsParams{Fields: []string{"name", "svm.planted"}})},
		"order_by planted":               {run: list(ontap.ListSnapshotsParams{OrderBy: []string{"name", "planted desc"}})},
		"method and path":                {run: func(s site) error { return s.Do(s.ctx, snapsdk.Request{Path: "/planted"}, nil) }},
		"reply version.planted: unknown": {run: getCluster(http.StatusOK, `{"version":{"planted":1}}`)},
		"status 203":                     {run: getCluster(http.StatusNonAuthoritativeInfo, `{}`)},
		"did not reject":                 {since: "9.12", run: list(ontap.ListSnapshotsParams{})},
	} {
		c := newContract(t, "9.10", spec)
		c.run(t, call)
		fails(c, want)
	}

	c := newContract(t, "9.10", spec)
	c.checkCoverage()
	fails(c, "CreateSnapshot was not run")
	fails(c, `"query planted" is accepted, but does not occur`, acceptedDeparture{ops: "ListJobs", what: []string{"query planted"}})

	snapshot := recordSchema(spec.Operations["GetSnapshot"].Operation)
	snapshot.Properties["logical_size"].Value.Extensions["x-since"] = "9.10"
	snapshot.Properties["size"].Value.Extensions["x-since"] = "9.12"
	c.checkMarks()
	fails(c, "spec has reply logical_size")
	fails(c, "spec denies reply size")
}
