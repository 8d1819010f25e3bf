package snaptest_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

type server interface {
	Inject(...snaptest.Fault)
	Handle(string, http.Handler)
	Wrap(string, func(http.Handler) http.Handler)
	Requests() []snaptest.Request
}

// bench is a fake with one snapshot. It is driven without the SDK, so that the tests see the wire.
type bench struct {
	server

	client *http.Client
	base   string
	header http.Header
	// route is the pattern of the snapshot's path.
	path, route string
	left        func() int
}

func onBoth(t *testing.T, name string, test func(*testing.T, bench)) {
	t.Helper()
	Bubble(t, "ONTAP/"+name, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		vol := srv.AddVolume("svm1", "db").UUID
		test(t, bench{
			server: srv, client: srv.Config().Options.HTTPClient, base: srv.URL() + "/api", header: http.Header{"Authorization": {"Bearer " + srv.IssueToken()}},
			path:  "/storage/volumes/" + vol + "/snapshots/" + srv.AddSnapshot(vol, ontap.Snapshot{Name: "s"}).UUID,
			route: "/storage/volumes/{v}/snapshots/{s}", left: func() int { return len(srv.Snapshots(vol)) },
		})
	})
	Bubble(t, "EVS/"+name, func(t *testing.T) {
		srv := evstest.Start(t, evstest.Options{InMemory: true})
		disk := srv.AddVolume("db", 1).ID
		test(t, bench{
			server: srv, client: srv.Config().Options.HTTPClient, base: srv.URL() + "/v3/" + evstest.ProjectID, header: http.Header{"X-Auth-Token": {srv.IssueToken()}},
			path: "/snapshots/" + srv.AddSnapshot(disk, evs.Snapshot{}).ID, route: "/snapshots/{s}", left: func() int { return len(srv.Snapshots(disk)) },
		})
	})
}

// send returns "status body".
func (b bench) send(ctx context.Context, method, path, body string) (string, error) {
	req := Must(http.NewRequestWithContext(ctx, method, b.base+path, strings.NewReader(body)))
	req.Header = b.header
	resp, err := b.client.Do(req)
	if err != nil {
		return "", err
	}
	reply, err := io.ReadAll(resp.Body)
	return strings.TrimSpace(fmt.Sprintf("%d %s", resp.StatusCode, reply)), errors.Join(err, resp.Body.Close())
}

func TestRepliesThatMislead(t *testing.T) {
	const gateway = `{"error":{"code":%s,"message":"The gateway got no answer from its upstream."}}`
	for _, tc := range []struct {
		fault snaptest.Fault
		reply string
		left  int
	}{
		{snaptest.Fault{Kind: snaptest.EmptyNotFound}, "404", 1},
		{snaptest.Fault{Kind: snaptest.OKWithError}, `200 {"error":"expired"}`, 1},
		{snaptest.Fault{Kind: snaptest.AcceptedNotDone}, "202 {}", 1},
		{snaptest.Fault{Kind: snaptest.AcceptedDone}, "202 {}", 0},
		{snaptest.Fault{Kind: snaptest.GatewayErrorBefore}, "503 " + fmt.Sprintf(gateway, "503"), 1},
		{snaptest.Fault{Kind: snaptest.GatewayErrorAfter, Status: 500, Code: "Internal"}, "500 " + fmt.Sprintf(gateway, `"Internal"`), 0},
	} {
		onBoth(t, string(tc.fault.Kind), func(t *testing.T, b bench) {
			b.Inject(tc.fault)
			Equal(t, Must(b.send(t.Context(), http.MethodDelete, b.path, "")), tc.reply)
			Equal(t, b.left(), tc.left)
		})
	}
	onBoth(t, "a refusal is not accepted", func(t *testing.T, b bench) {
		b.Inject(snaptest.Fault{Kind: snaptest.AcceptedDone})
		Equal(t, Must(b.send(t.Context(), http.MethodDelete, b.path+"0", ""))[:3], "404")
	})
}

func TestCancellation(t *testing.T) {
	cause := errors.New("a sibling failed")
	for kind, left := range map[snaptest.Kind]int{snaptest.CancelBefore: 1, snaptest.CancelAfter: 0} {
		onBoth(t, string(kind), func(t *testing.T, b bench) {
			ctx, cancel := snaptest.WithCancel(t.Context(), cause)
			b.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: kind, Cancel: cancel})
			if _, err := b.send(ctx, http.MethodDelete, b.path, ""); !errors.Is(err, cause) {
				t.Errorf("the error is %v", err)
			}
			Equal(t, [2]int{b.left(), Sent(b.Requests(), "DeleteSnapshot")}, [2]int{left, 1})
		})
	}
}

func says(text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, text) }
}

func TestHandle(t *testing.T) {
	const pattern = "PATCH /things/{id}/parts/{part}"
	onBoth(t, "a new route", func(t *testing.T, b bench) {
		served := 0
		b.Handle(pattern, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			served++
			w.WriteHeader(http.StatusCreated)
			fmt.Fprintln(w, r.PathValue("id"), r.PathValue("part"), r.URL.RawQuery, string(Must(io.ReadAll(r.Body))), b.left())
		}))
		patch := func() string {
			return Must(b.send(t.Context(), http.MethodPatch, "/things/a%20b/parts/c?any=1", "body"))
		}
		Equal(t, patch(), "201 a b c any=1 body 1")

		b.Inject(snaptest.Fault{Op: pattern, Kind: snaptest.EmptyNotFound}, snaptest.Fault{Op: pattern, Kind: snaptest.AcceptedDone})
		Equal(t, []string{patch(), patch()}, []string{"404", "202 {}"})
		b.header = http.Header{}
		Equal(t, patch()[:3], "401")
		Equal(t, [2]int{served, Sent(b.Requests(), pattern)}, [2]int{2, 4})
	})
	onBoth(t, "a stand-in", func(t *testing.T, b bench) {
		b.Handle("DELETE "+b.route, says("first"))
		b.Handle("DELETE "+b.route, says("second"))
		Equal(t, Must(b.send(t.Context(), http.MethodDelete, b.path, "")), "200 second")
		Equal(t, [2]int{b.left(), Sent(b.Requests(), "DeleteSnapshot")}, [2]int{1, 1})
	})
	onBoth(t, "the fewest placeholders win", func(t *testing.T, b bench) {
		b.Handle("GET "+b.path, says("this one"))
		b.Handle("GET "+strings.Repeat("/{any}", strings.Count(b.path, "/")), says("anything"))
		Equal(t, Must(b.send(t.Context(), http.MethodGet, b.path, "")), "200 this one")
		Equal(t, Must(b.send(t.Context(), http.MethodGet, b.path+"0", ""))[:3], "404")
	})
}

func TestMistakesPanic(t *testing.T) {
	for name, mistake := range map[string]func(server){
		"no Cancel":       func(s server) { s.Inject(snaptest.Fault{Kind: snaptest.CancelAfter}) },
		"202 for a read":  func(s server) { s.Inject(snaptest.Fault{Op: "GetSnapshot", Kind: snaptest.AcceptedDone}) },
		"no method":       func(s server) { s.Handle("/things", says("")) },
		"a query":         func(s server) { s.Handle("GET /things?a=b", says("")) },
		"a wildcard tail": func(s server) { s.Handle("GET /things/{rest...}", says("")) },
		"no handler":      func(s server) { s.Handle("GET /things", nil) },
		"no middleware":   func(s server) { s.Wrap("GET /things", nil) },
		"nothing to wrap": func(s server) { s.Wrap("GET /things", func(next http.Handler) http.Handler { return next }) },
	} {
		onBoth(t, name, func(t *testing.T, b bench) {
			defer func() {
				if said := fmt.Sprint(recover()); !strings.HasPrefix(said, "snaptest: ") {
					t.Errorf("the panic is %s", said)
				}
			}()
			mistake(b)
		})
	}
}
