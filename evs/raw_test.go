package evs_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestDo(t *testing.T) {
	var out struct{ Backup struct{ ID string } }
	create := snapsdk.Request{Method: "POST", Path: "/backups", Body: struct {
		Name string `json:"name"`
	}{"n"}, Microversion: 45}
	e := Ends(t, scripted(t, Step{
		Want: `POST /v3/P/backups {"name":"n"}`, Status: 202, Body: `{"backup":{"id":"B"}}`,
		Check: func(req *http.Request) { Equal(t, req.Header.Get("OpenStack-API-Version"), "volume 3.45") },
	}).Do(t.Context(), create, &out), "Unknown")
	Equal(t, fmt.Sprint(e.StatusCode, out.Backup.ID), "202B")

	// EVS's own API answers with 200 when it has only queued a job.
	var queued struct {
		Job string `json:"job_id"`
	}
	e = Ends(t, scripted(t, Step{Body: `{"job_id":"J"}`}).Do(t.Context(), snapsdk.Request{Method: "POST", Path: "/cloudvolumes"}, &queued), "Unknown", "job")
	Equal(t, []any{e.StatusCode, queued.Job}, []any{200, "J"})

	quota := snapsdk.Request{Method: "PUT", Path: "/os-quota-sets/{project_id}", IDs: []string{"other"}}
	OK(t, scripted(t, Step{Want: "PUT /v3/P/os-quota-sets/other"}).Do(t.Context(), quota, nil))
	Ends(t, scripted(t, Step{Status: 502}).Do(t.Context(), quota, nil), "Unknown")
	Ends(t, scripted(t, Step{Body: `{"badRequest":{"code":400,"message":"no"}}`}).Do(t.Context(), quota, nil), "Unknown")
	Ends(t, scripted(t, gone).Do(t.Context(), quota, nil), "NotFound")
	for _, path := range []string{"/../other/volumes", "//elsewhere.invalid", "@elsewhere.invalid/", "/v3/P/volumes", "/volumes/{id}"} {
		Ends(t, scripted(t).Do(t.Context(), snapsdk.Request{Path: path}, nil), "Invalid", "path")
	}
}

func TestBeginDo(t *testing.T) {
	create := snapsdk.Request{Method: "POST", Path: "/backups"}
	for kinds, replies := range map[string][]Step{
		"nil": {{Status: 202}, {Status: 202, Body: `{"backup":{"id":"B"}}`}, {Body: `{"job_id":"J"}`}, {Status: 204}},
		"Unknown": {
			{Status: 502}, {Status: 202, Body: `<html>Sign in</html>`}, {Status: 202, Body: `{"backup":[]}`},
			{Status: 202, Body: `{"badRequest":{"code":400,"message":"no"}}`}, {Body: `{"error":{"code":"EVS.5400","message":"no"}}`},
		},
		"NotFound": {gone},
	} {
		for _, reply := range replies {
			var out struct{ Backup struct{ ID string } }
			reply.Want = "POST /v3/P/backups"
			Ends(t, scripted(t, reply).BeginDo(t.Context(), create, &out), kinds)
			Equal(t, out.Backup.ID == "B", strings.Contains(reply.Body, `"B"`))
		}
	}
	Ends(t, scripted(t).BeginDo(t.Context(), snapsdk.Request{Method: "POST", Path: "/v3/P/backups"}, nil), "Invalid", "BeginDo")
}

func TestDoReachesADisksMetadataOnTheFake(t *testing.T) {
	srv := evstest.Start(t, evstest.Options{})
	type envelope struct {
		Metadata evs.Metadata `json:"metadata"`
	}
	for _, seed := range []evs.Metadata{nil, {"app": "shop"}} {
		request := snapsdk.Request{Method: "POST", Path: "/volumes/{id}/metadata", Body: envelope{evs.Metadata{"tier": "gold"}}}
		request.IDs = []string{srv.SeedVolume(evs.Volume{Size: 10, Metadata: seed}).ID}
		OK(t, srv.Client().Do(t.Context(), request, nil))
		var reply envelope
		OK(t, srv.Client().Do(t.Context(), snapsdk.Request{Path: request.Path, IDs: request.IDs}, &reply))
		Equal(t, []string{reply.Metadata["tier"], reply.Metadata["app"]}, []string{"gold", seed["app"]})
	}
}

func ExampleClient_BeginDo() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	srv.Handle("POST /backups", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusAccepted)
		fmt.Fprint(w, `{"backup": {"id": "b1"}}`)
	}))

	type backup struct {
		ID       string `json:"id,omitempty"`
		VolumeID string `json:"volume_id"`
	}
	type envelope struct {
		Backup backup `json:"backup"`
	}
	var reply envelope
	create := snapsdk.Request{Method: "POST", Path: "/backups", Body: envelope{backup{VolumeID: "v1"}}}
	err := srv.Client().BeginDo(context.Background(), create, &reply)
	fmt.Println(reply.Backup.ID, err)
	// Output: b1 <nil>
}

func ExampleClient_Do() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	srv.Handle("GET /types/{id}", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"volume_type": {"name": "SSD"}}`)
	}))

	var reply struct {
		VolumeType struct {
			Name string `json:"name"`
		} `json:"volume_type"`
	}
	err := srv.Client().Do(context.Background(), snapsdk.Request{Path: "/types/{id}", IDs: []string{"t1"}}, &reply)
	fmt.Println(reply.VolumeType.Name, err)
	// Output: SSD <nil>
}
