package evs_test

import (
	"context"
	"fmt"
	"net/http"
	"testing"

	"github.com/snapsdk/snapsdk"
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
