package snaptest_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// before is a middleware that calls f and then passes the request on.
func before(f func(*http.Request)) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			f(r)
			next.ServeHTTP(w, r)
		})
	}
}

func replaceInBody(old, with string) func(http.Handler) http.Handler {
	return before(func(r *http.Request) {
		r.Body = io.NopCloser(strings.NewReader(strings.ReplaceAll(string(Must(io.ReadAll(r.Body))), old, with)))
	})
}

func TestWrap(t *testing.T) {
	onBoth(t, "the later middleware runs first, then the route", func(t *testing.T, b bench) {
		var seen []string
		for _, name := range []string{"inner", "outer"} {
			b.Wrap("DELETE "+b.route, before(func(r *http.Request) { seen = append(seen, fmt.Sprint(name, " ", r.PathValue("s"), " ", b.left())) }))
		}
		Equal(t, Must(b.send(t.Context(), http.MethodDelete, b.path, ""))[:3], "202")
		Equal(t, seen, []string{"outer " + path.Base(b.path) + " 1", "inner " + path.Base(b.path) + " 1"})
		Equal(t, [2]int{b.left(), Sent(b.Requests(), "DeleteSnapshot")}, [2]int{0, 1})
	})
	onBoth(t, "it answers by itself, once authenticated", func(t *testing.T, b bench) {
		b.Wrap("DELETE "+b.route, func(http.Handler) http.Handler { return says("kept") })
		Equal(t, Must(b.send(t.Context(), http.MethodDelete, b.path, "")), "200 kept")
		b.header = http.Header{}
		Equal(t, Must(b.send(t.Context(), http.MethodDelete, b.path, ""))[:3], "401")
		Equal(t, b.left(), 1)
	})
	onBoth(t, "it changes the reply", func(t *testing.T, b bench) {
		plain := Must(b.send(t.Context(), http.MethodGet, b.path, ""))
		b.Wrap("GET "+b.route, func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				reply := httptest.NewRecorder()
				next.ServeHTTP(reply, r)
				fmt.Fprint(w, strings.ToUpper(reply.Body.String()))
			})
		})
		Equal(t, Must(b.send(t.Context(), http.MethodGet, b.path, "")), strings.ToUpper(plain))
	})
	onBoth(t, "the faults of background work still apply", func(t *testing.T, b bench) {
		b.Wrap("DELETE "+b.route, before(func(*http.Request) {}))
		b.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater})
		Equal(t, Must(b.send(t.Context(), http.MethodDelete, b.path, ""))[:3], "202")
		Equal(t, b.left(), 1)
	})
	onBoth(t, "an added route", func(t *testing.T, b bench) {
		b.Handle("GET /things/{id}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.PathValue("id"), r.URL.RawQuery) }))
		b.Wrap("GET /things/{other}", before(func(r *http.Request) { r.URL.RawQuery = "-" + r.PathValue("other") }))
		Equal(t, Must(b.send(t.Context(), http.MethodGet, "/things/7", "")), "200 7-7")
	})
	onBoth(t, "next serves only its own route", func(t *testing.T, b bench) {
		b.Wrap("DELETE "+b.route, before(func(r *http.Request) { r.URL.Path = "/elsewhere" }))
		if reply := Must(b.send(t.Context(), http.MethodDelete, b.path, "")); !strings.Contains(reply, "A middleware passed DELETE /elsewhere") {
			t.Error(reply)
		}
	})
}

func TestWrapChangesTheRequest(t *testing.T) {
	Bubble(t, "ONTAP", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		srv.Wrap("POST /storage/volumes/{uuid}/snapshots", replaceInBody("sent", "changed"))
		vol := srv.AddVolume("svm1", "db").UUID
		Must(srv.Client().Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "s", Comment: "sent"}))
		Equal(t, srv.Snapshots(vol)[0].Comment, "changed")
	})
	Bubble(t, "EVS", func(t *testing.T) {
		srv := evstest.Start(t, evstest.Options{InMemory: true})
		srv.Wrap("POST /snapshots", replaceInBody("sent", "changed"))
		snap := Must(srv.Client().Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: srv.AddVolume("db", 10).ID, Description: "sent"}))
		Equal(t, snap.Description, "changed")
	})
}

// The fake's routes for a disk's metadata have no name, so a test's pattern stays its Op.
func TestHandleKeepsItsPatternOverAnUnnamedRoute(t *testing.T) {
	const pattern = "GET /volumes/{volume_id}/metadata"
	srv := evstest.Start(t, evstest.Options{InMemory: true})
	srv.Handle(pattern, says("{}"))
	srv.Handle("GET /volumes/{other}/metadata", says("{}"))
	OK(t, srv.Client().Do(t.Context(), snapsdk.Request{Path: "/volumes/7/metadata"}, nil))
	Equal(t, Sent(srv.Requests(), pattern), 1)
}
