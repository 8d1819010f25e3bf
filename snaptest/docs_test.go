package snaptest_test

import (
	"fmt"
	"net/http"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func withLUNs(srv *ontaptest.Server) {
	srv.Handle("GET /storage/luns/{uuid}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"uuid": %q, "name": "/vol/db/lun1"}`, r.PathValue("uuid"))
	}))
}

func TestTheManualsHandler(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
	withLUNs(srv)
	b := bench{client: srv.Config().Options.HTTPClient, base: srv.URL() + "/api", header: http.Header{"Authorization": {"Bearer " + srv.IssueToken()}}}
	Equal(t, Must(b.send(t.Context(), http.MethodGet, "/storage/luns/7", "")), `200 {"uuid": "7", "name": "/vol/db/lun1"}`)
}
