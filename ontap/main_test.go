package ontap_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/retention"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func scriptedConfig(t *testing.T, steps ...Step) ontap.Config {
	t.Helper()
	return ontap.Config{Endpoint: "cluster.invalid", Username: "admin", Password: "hunter2", Options: Script(t, steps...)}
}

func scripted(t *testing.T, steps ...Step) *ontap.Client {
	t.Helper()
	return Must(ontap.New(scriptedConfig(t, steps...)))
}

// fakeVolume starts a fake for a synctest bubble, with one volume.
func fakeVolume(t *testing.T, options ontaptest.Options) (srv *ontaptest.Server, c *ontap.Client, volumeUUID string) {
	t.Helper()
	options.InMemory = true
	srv = ontaptest.Start(t, options)
	return srv, srv.Client(), srv.AddVolume("svm1", "db").UUID
}

func names(snapshots []ontap.Snapshot) []string {
	return Each(snapshots, func(s ontap.Snapshot) string { return s.Name })
}

func location(value string) http.Header { return http.Header{"Location": {value}} }

func errorReply(status int, code string) Step {
	return Step{Status: status, Body: `{"error":{"code":"` + code + `","message":"no"}}`}
}

const (
	snapshots      = "/api/storage/volumes/V/snapshots"
	groupSnapshots = "/api/application/consistency-groups/G/snapshots"
	policies       = "/api/storage/snapshot-policies"
	clone          = "/api/storage/file/clone"
)

type call = func(context.Context, *ontap.Client) error

// checkRequests checks that each call sends exactly the request that is its key, and no other.
// The callers' tables include the request examples of the manuals, less their read-only fields.
func checkRequests(t *testing.T, calls map[string]call) {
	t.Helper()
	for want, do := range calls {
		Bubble(t, want[:min(len(want), 60)], func(t *testing.T) {
			OK(t, do(t.Context(), scripted(t, Step{Want: want, Body: `{"uuid":"S","records":[{"uuid":"S"}]}`})))
		})
	}
}

// checkInvalid checks that each error is an ErrInvalid whose text has the phrase that is its key.
func checkInvalid(t *testing.T, byPhrase map[string][]error) {
	t.Helper()
	for phrase, errs := range byPhrase {
		for _, err := range errs {
			Ends(t, err, "Invalid", phrase)
		}
	}
}

var nightly = ontap.SnapshotCreate{Name: "nightly"}

func fakeVolumes(t *testing.T, n int, jobDuration time.Duration) (srv *ontaptest.Server, volumeUUIDs []string) {
	t.Helper()
	srv = ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: jobDuration})
	for i := range n {
		volumeUUIDs = append(volumeUUIDs, srv.AddVolume("svm1", fmt.Sprint("v", i)).UUID)
	}
	return srv, volumeUUIDs
}

func resultKinds(results []ontap.SnapshotResult) []string {
	return Each(results, func(r ontap.SnapshotResult) string { return Kinds(r.Err) })
}

// rewriting returns a client of the fake whose requests first pass through change.
func rewriting(srv *ontaptest.Server, change func(*http.Request)) *ontap.SnapshotService {
	cfg := srv.Config()
	cfg.Options.HTTPClient = &http.Client{Transport: rewriter{cfg.Options.HTTPClient.Transport, change}}
	return Must(ontap.New(cfg)).Snapshots
}

type rewriter struct {
	next   http.RoundTripper
	change func(*http.Request)
}

func (r rewriter) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	r.change(req)
	return r.next.RoundTrip(req)
}

// selfSigned returns a certificate for a user and for loopback, and its PEM files.
func selfSigned(t *testing.T) (pair tls.Certificate, certFile, keyFile string) {
	t.Helper()
	pair = Certificate(x509.Certificate{Subject: pkix.Name{CommonName: ontaptest.Username}, DNSNames: []string{"localhost"}}, nil)
	write := func(name, text string) string {
		file := filepath.Join(t.TempDir(), name)
		OK(t, os.WriteFile(file, []byte("\ufeff"+text), 0o600))
		return file
	}
	cert, key := PEM(pair)
	return pair, write("cert.pem", cert), write("key.pem", key)
}

// fromEnv reads a configuration from settings of the form NAME=value, each after ONTAP_.
func fromEnv(t *testing.T, settings ...string) (ontap.Config, error) {
	t.Helper()
	for name := range strings.FieldsSeq("ENDPOINT USERNAME PASSWORD PASSWORD_FILE TOKEN CERT_FILE KEY_FILE CA_FILE SVM INSECURE") {
		t.Setenv("ONTAP_"+name, "")
	}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv("ONTAP_"+name, value)
	}
	return ontap.ConfigFromEnv()
}

// answering is a server in one function, which shares nothing with the fake.
type answering func(*http.Request) Step

func (f answering) RoundTrip(req *http.Request) (*http.Response, error) {
	step := f(req)
	return &http.Response{StatusCode: max(step.Status, http.StatusOK), Header: step.Header, Body: io.NopCloser(strings.NewReader(step.Body))}, nil
}

func (f answering) config() ontap.Config {
	return ontap.Config{Endpoint: "cluster.invalid", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: f}},
		TokenSource: func(context.Context) (string, error) { return "hunter2", nil }}
}

func page(next string, snapshotNames ...string) Step {
	records := Each(snapshotNames, func(name string) string { return fmt.Sprintf(`{"name":%q}`, name) })
	body := `{"records":[` + strings.Join(records, ",") + `]`
	if next != "" {
		body += `,"_links":{"next":{"href":"` + next + `"}}`
	}
	return Step{Body: body + "}"}
}

func keep(count int, schedule string) ontap.PolicyScheduleCreate {
	return ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: schedule}, Count: count}
}

func gold(copies ...ontap.PolicyScheduleCreate) ontap.PolicyCreate {
	return ontap.PolicyCreate{Name: "gold", Copies: copies}
}

// applied runs Apply, and returns the operations that it wrote with.
func applied(t *testing.T, srv *ontaptest.Server, c *ontap.Client, in ontap.PolicyCreate) (writes string, err error) {
	t.Helper()
	before := len(srv.Requests())
	_, changed, err := c.Policies.Apply(t.Context(), in)
	for _, r := range srv.Requests()[before:] {
		if r.Method != http.MethodGet {
			writes += " " + strings.TrimSuffix(r.Op, "PolicySchedule")
		}
	}
	if err == nil {
		Equal(t, changed, writes != "")
	}
	return strings.TrimSpace(writes), err
}

var keepOne = retention.Rule{Prefix: "s", Last: 1}

// seedDays adds the snapshots s1 to sN, oldest first, and ends yesterday.
func seedDays(srv *ontaptest.Server, volumeUUID string, n int) {
	for i := 1; i <= n; i++ {
		srv.AddSnapshot(volumeUUID, ontap.Snapshot{Name: fmt.Sprint("s", i), CreateTime: time.Now().AddDate(0, 0, i-n-1)})
	}
}

// expired returns the names that a plan deletes, or the kinds of its error.
func expired(t *testing.T, c *ontap.Client, rule retention.Rule, volumeUUIDs ...string) string {
	t.Helper()
	plan, err := c.Snapshots.PlanPrune(t.Context(), volumeUUIDs, rule, time.Now())
	if err != nil {
		Equal(t, plan, nil)
		return "error: " + Kinds(err)
	}
	return strings.Join(names(plan.Expired()), " ")
}

// inPages serves each list of records as a page. An empty string stands for a 405.
func inPages(lists ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		page := len(r.URL.Query().Get("after"))
		switch {
		case lists[page] == "":
			w.WriteHeader(http.StatusMethodNotAllowed)
			fmt.Fprint(w, `{"error":{"code":"3","message":"Not supported."}}`)
		case page == len(lists)-1:
			fmt.Fprintf(w, `{"records":[%s]}`, lists[page])
		default:
			fmt.Fprintf(w, `{"records":[%s],"_links":{"next":{"href":"%s?after=%s"}}}`, lists[page], r.URL.Path, strings.Repeat("x", page+1))
		}
	}
}

// goldOn is svm1's policy "gold".
func goldOn(schedules ...ontap.Ref) ontap.PolicyCreate {
	in := ontap.PolicyCreate{Name: "gold", SVM: ontap.Ref{Name: "svm1"}}
	for _, ref := range schedules {
		in.Copies = append(in.Copies, ontap.PolicyScheduleCreate{Schedule: ref, Count: 1})
	}
	return in
}

// goldRunsOn returns the schedules of the first policy that is not built in.
func goldRunsOn(srv *ontaptest.Server) []ontap.Ref {
	return Each(srv.Policies()[3].Copies, func(p ontap.PolicySchedule) ontap.Ref { return p.Schedule })
}

func scheduleRef(t *testing.T, c *ontap.Client, name string) ontap.Ref {
	t.Helper()
	return ontap.Ref{Name: name, UUID: Must(c.Schedules.Find(t.Context(), "", name)).UUID}
}

var app = ontap.GroupSnapshotCreate{Name: "app"}

// fakeClone starts a fake for a synctest bubble, with the clone "verify" of a snapshot.
func fakeClone(t *testing.T, options ontaptest.Options) (srv *ontaptest.Server, c *ontap.Client, volumeUUID, snapshotUUID string, clone ontap.Volume) {
	t.Helper()
	srv, c, volumeUUID = fakeVolume(t, options)
	srv.WriteFile(volumeUUID, "f", []byte("then"))
	snapshotUUID = srv.AddSnapshot(volumeUUID, ontap.Snapshot{Name: "s"}).UUID
	srv.WriteFile(volumeUUID, "f", []byte("now"))
	return srv, c, volumeUUID, snapshotUUID, Must(c.Volumes.Clone(t.Context(), volumeUUID, snapshotUUID, ontap.VolumeClone{Name: "verify", JunctionPath: "/verify"}))
}

var (
	dialFailure = Step{Err: &net.OpError{Op: "dial", Err: errors.New("connection refused")}}
	accepted    = Step{Status: 202, Body: `{"job":{"uuid":"J"}}`}
)

func jobEnds(uuid, state string) Step {
	return Step{Want: "GET /api/cluster/jobs/" + uuid, Body: `{"state":` + state + `}`}
}
