package evs_test

import (
	"context"
	"net/http"
	"strings"
	"testing"
	"unicode"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestExactRequests(t *testing.T) {
	type call = func(context.Context, *evs.Client) error
	list := func(p *evs.ListSnapshotsParams) call {
		return func(ctx context.Context, c *evs.Client) error { return Err(c.Snapshots.List(p).Collect(ctx)) }
	}
	for _, tc := range []struct {
		want, version string
		do            call
	}{
		{"GET /v3/P/snapshots?limit=1000", "", list(nil)},
		{"GET /v3/P/snapshots?limit=50&marker=M&name=a b+&offset=10&sort_dir=asc&status=available&volume_id=V", "", list(&evs.ListSnapshotsParams{
			Limit: 50, Offset: 10, Marker: "M", Name: "a b+", SortDir: evs.SortDirAsc, Status: evs.SnapshotStatusAvailable, VolumeID: "V"})},
		{"GET /v3/P/snapshots?limit=1000&sort_key=name", "volume 3.30", list(&evs.ListSnapshotsParams{SortKey: "name"})},
		{"GET /v3/P/snapshots?limit=1000&name~=db&sort_key=name", "volume 3.34", list(&evs.ListSnapshotsParams{NameLike: "db", SortKey: "name"})},
		{"GET /v3/P/snapshots?limit=1000&status~=err", "volume 3.34", list(&evs.ListSnapshotsParams{StatusLike: "err"})},
		{"GET /v3/P/snapshots/detail?limit=1000&volume_id~=1", "volume 3.34", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.ListDetails(&evs.ListSnapshotsParams{VolumeIDLike: "1"}).Collect(ctx))
		}},
		{"GET /v3/P/snapshots?limit=1&with_count=true", "volume 3.45", func(ctx context.Context, c *evs.Client) error { return Err(c.Snapshots.Count(ctx, nil)) }},
		{`POST /v3/P/snapshots {"snapshot":{"volume_id":"V"}}`, "", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: "V"}))
		}},
		{`POST /v3/P/snapshots {"snapshot":{"description":"d","force":true,"metadata":{"a":"1"},"name":"n","volume_id":"V"}}`, "", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: "V", Name: "n", Description: "d", Force: true, Metadata: evs.Metadata{"a": "1"}}))
		}},
		{`PUT /v3/P/snapshots/S {"snapshot":{"description":""}}`, "", func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.Update(ctx, "S", evs.SnapshotUpdate{Description: new("")}))
		}},
		{`PUT /v3/P/snapshots/S/metadata {"metadata":{}}`, "", func(ctx context.Context, c *evs.Client) error { return Err(c.Metadata.Replace(ctx, "S", nil)) }},
		{`PUT /v3/P/snapshots/S/metadata/%7Bproject_id%7D%20%3F {"meta":{"{project_id} ?":"v"}}`, "", func(ctx context.Context, c *evs.Client) error {
			return c.Metadata.SetKey(ctx, "S", "{project_id} ?", "v")
		}},
		{"GET /v3/P/os-quota-sets/P?usage=true", "", func(ctx context.Context, c *evs.Client) error { return Err(c.Quota.Get(ctx)) }},
	} {
		t.Run(tc.want, func(t *testing.T) {
			OK(t, tc.do(t.Context(), scripted(t, Step{
				Want: tc.want, Body: `{"snapshots":[],"count":0,"snapshot":{"id":"S"},"metadata":{},"meta":{"{project_id} ?":"v"},"quota_set":{"snapshots":{"limit":1}}}`,
				Check: func(r *http.Request) {
					Equal(t, []string{r.Header.Get("OpenStack-API-Version"), r.Header.Get("X-Auth-Token")}, []string{tc.version, "secret-token"})
				},
			})))
		})
	}
}

func TestBadInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	list := func(p evs.ListSnapshotsParams) error { return Err(c.Snapshots.List(&p).Collect(ctx)) }
	ensure := func(key string, metadata evs.Metadata) error {
		return Err(c.Snapshots.Ensure(ctx, key, evs.SnapshotCreate{VolumeID: "V", Metadata: metadata}))
	}
	for _, id := range []string{"", ".", "..", "*", "a/b"} {
		for _, err := range []error{
			c.Snapshots.Delete(ctx, id), Err(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: id})), c.Snapshots.WaitDeleted(ctx, id),
			Err(c.Snapshots.WaitAvailable(ctx, id)), c.Metadata.DeleteKey(ctx, "S", id), c.Volumes.Rollback(ctx, id, "S"), c.Volumes.Rollback(ctx, "V", id),
			c.Volumes.Revert(ctx, "V", id), c.Volumes.WaitRestored(ctx, evs.PendingRestore{VolumeID: id}),
		} {
			Ends(t, err, "Invalid")
		}
	}
	for phrase, err := range map[string]error{
		"from 1 to 1000": list(evs.ListSnapshotsParams{Limit: 1001}), "at least 0": list(evs.ListSnapshotsParams{Offset: -1}),
		"asc or desc": Err(c.Snapshots.Count(ctx, &evs.ListSnapshotsParams{SortDir: "up"})), "name is empty": Err(c.Snapshots.Find(ctx, "")),
		"changes nothing": Err(c.Snapshots.Update(ctx, "S", evs.SnapshotUpdate{})), "1 to 255 bytes": ensure("", nil),
		"no spaces": ensure("a ", evs.Metadata{evs.EnsureKey: "a"}),
	} {
		Ends(t, err, "Invalid", phrase)
	}
}

// Each is the answer to a write, and the script shows that none is sent again.
func TestErrorEnvelopes(t *testing.T) {
	for _, tc := range []struct {
		status            int
		body, kinds, code string
	}{
		{400, `{"error":{"code":"EVS.1047","message":"m"}}`, "WrongState", "EVS.1047"},
		{400, `{"badRequest":{"code":400,"message":"Invalid snapshot: Snapshot status must be available or error"}}`, "WrongState", "400"},
		{400, `{"badRequest":{"code":400,"message":"Invalid filters status~ are found"}}`, "Invalid", "400"},
		{400, `{"error":{"code":"Common.0013","message":"secret-token expired"}}`, "Unauthorized", "Common.0013"},
		{401, `{"error":{"code":401,"title":"Unauthorized","message":"m"}}`, "Unauthorized", "401"},
		{401, `Authentication required`, "Unauthorized", ""},
		{404, gone.Body, "NotFound", "404"},
		{404, `{"error_code":"EVS.5404","error_msg":"m"}`, "NotFound", "EVS.5404"},
		{404, noRoute.Body, "Unsupported", "APIGW.0101"},
		{404, `<html>404</html>`, "none", ""},
		{404, `{"error":{"code":404,"title":"Not Found","message":"m"}}`, "none", "404"},
		{406, `{"computeFault":{"code":406,"message":"m"}}`, "Unsupported", "406"},
		{409, `{"conflictingRequest":{"code":409,"message":"m"}}`, "WrongState", "409"},
		{413, `{"overLimit":{"code":413,"message":"m","retryAfter":"0"}}`, "Limit", "413"},
		{500, `{"error":{"code":"EVS.2019","message":"m"}}`, "WrongState", "EVS.2019"},
		{500, `{"computeFault":{"code":500,"message":"m"}}`, "Unknown", "500"},
		{504, `{"error_code":"APIG.0203","error_msg":"m"}`, "Unknown", "APIG.0203"},
	} {
		c := scripted(t, Step{Status: tc.status, Body: tc.body, Header: http.Header{"Retry-After": {"0"}, "X-Openstack-Request-Id": {"req-1"}}})
		e := Ends(t, c.Snapshots.Delete(t.Context(), "S"), tc.kinds)
		Equal(t, []string{e.Code, e.RequestID, e.ResourceID}, []string{tc.code, "req-1", "S"})
	}
}

func FuzzErrorBody(f *testing.F) {
	for _, body := range []string{gone.Body, noRoute.Body, `{"a":{"message":"secret-token\n"},"b":1}`, `{"error_code":"\u001b"}`} {
		f.Add(uint8(4), body)
	}
	f.Fuzz(func(t *testing.T, status uint8, body string) {
		options := Script(t, Step{Status: http.StatusBadRequest + int(status)%200, Body: body})
		options.Retry.MaxAttempts = 1
		err := Must(evs.New(evs.Config{Endpoint: "evs.invalid/v3/P", Token: "secret-token", Options: options})).Snapshots.Delete(t.Context(), "S")
		if line := err.Error(); len(line) > 2048 || strings.ContainsFunc(line, unicode.IsControl) || strings.Contains(line, "secret-token") {
			t.Errorf("%q", line)
		}
	})
}
