package snaptest_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/snapsdk/snapsdk"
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
	var lun struct{ UUID, Name string }
	OK(t, srv.Client().Do(t.Context(), snapsdk.Request{Path: "/storage/luns/{uuid}", IDs: []string{"7"}}, &lun))
	Equal(t, lun.UUID+lun.Name, "7/vol/db/lun1")
}
