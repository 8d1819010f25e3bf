package evs_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func scripted(t *testing.T, steps ...Step) *evs.Client {
	t.Helper()
	return Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: "P", Token: "secret-token", Options: Script(t, steps...)}))
}

// fakeDisk starts a fake for a synctest bubble, with one disk and the snapshots s1 to sN, oldest first.
func fakeDisk(t *testing.T, options evstest.Options, n int) (srv *evstest.Server, c *evs.Client, diskID string) {
	t.Helper()
	options.InMemory = true
	srv = evstest.Start(t, options)
	diskID = srv.AddVolume("db", 10).ID
	for i := range n {
		srv.AddSnapshot(diskID, evs.Snapshot{Name: fmt.Sprint("s", i+1)})
	}
	return srv, srv.Client(), diskID
}

func names(snapshots []evs.Snapshot) []string {
	return Each(snapshots, func(s evs.Snapshot) string { return s.Name })
}

func inStatus(status string) Step {
	return Step{Want: "GET /v3/P/snapshots/S", Body: `{"snapshot":{"id":"S","status":"` + status + `"}}`}
}

var (
	gone     = Step{Status: 404, Body: `{"itemNotFound":{"code":404,"message":"no such snapshot"}}`}
	noRoute  = Step{Status: 404, Body: `{"error_code":"APIGW.0101","error_msg":"no such API"}`}
	accepted = Step{Status: 202}
)

// serving returns a client of a small server that shares nothing with the fake. Its
// routes are patterns below /v3/P, or whole ones under /v2. It works in a synctest bubble.
func serving(t *testing.T, routes map[string]func(*http.Request) Step) *evs.Client {
	t.Helper()
	mux := http.NewServeMux()
	for pattern, answer := range routes {
		if !strings.Contains(pattern, " /v2/") {
			pattern = strings.Replace(pattern, " /", " /v3/P/", 1)
		}
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			step := answer(r)
			w.WriteHeader(cmp.Or(step.Status, http.StatusOK))
			Must(io.WriteString(w, step.Body))
		})
	}
	return Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: "P", Token: "secret-token", Options: snapsdk.Options{
		HTTPClient: &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
			w := httptest.NewRecorder()
			mux.ServeHTTP(w, r.Clone(r.Context()))
			if err := r.Context().Err(); err != nil {
				return nil, err
			}
			return w.Result(), nil
		})},
	}}))
}

type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// inTurn answers with each step, and then stays with the last.
func inTurn(steps ...Step) func(*http.Request) Step {
	return func(*http.Request) Step {
		step := steps[0]
		if len(steps) > 1 {
			steps = steps[1:]
		}
		return step
	}
}

func within(t *testing.T, d time.Duration) context.Context {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), d)
	t.Cleanup(cancel)
	return ctx
}

type call = func(context.Context, *evs.Client) error

// exactRequest is a call, the one request that it must send, and that request's microversion header.
type exactRequest struct {
	want, version string
	do            call
}

// checkRequests gives every call the same reply, which has a member for each of them to read.
func checkRequests(t *testing.T, requests []exactRequest) {
	t.Helper()
	for _, tc := range requests {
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

// through returns a client of the fake whose requests first pass a gate, which may answer with a status.
func through(srv *evstest.Server, gate func(*http.Request) int) *evs.Client {
	cfg := srv.Config()
	next := cfg.Options.HTTPClient.Transport
	cfg.Options.HTTPClient = &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
		if status := gate(r); status != 0 {
			return &http.Response{StatusCode: status, Body: http.NoBody}, nil
		}
		return next.RoundTrip(r)
	})}
	return Must(evs.New(cfg))
}

// catalog serves a list of snapshots by Cinder's rules of paging, from a database
// whose collation and tie-break the test chooses. Unlike evstest it is quick when large.
type catalog struct {
	collate func(a, b string) int
	// between, if set, runs before each request.
	between func()

	mu       sync.Mutex
	records  []*evs.Snapshot
	byID     map[string]*evs.Snapshot
	sortedBy string
	requests int
}

func (c *catalog) add(s evs.Snapshot) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.records, c.byID[s.ID], c.sortedBy = append(c.records, &s), &s, ""
}

func (c *catalog) remove(id string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.byID, id)
}

func (c *catalog) change(id string, edit func(*evs.Snapshot)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s := c.byID[id]; s != nil {
		edit(s)
		c.sortedBy = ""
	}
}

func (c *catalog) client(project string) *evs.Client {
	return Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: project, Token: "secret-token", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: c}}}))
}

func (c *catalog) order(key, dir string) func(a, b *evs.Snapshot) int {
	field := func(s *evs.Snapshot) string {
		return map[string]string{"name": s.Name, "status": string(s.Status), "id": s.ID}[key]
	}
	return func(a, b *evs.Snapshot) int {
		byKey := cmp.Or(c.collate(field(a), field(b)), a.CreatedAt.Compare(b.CreatedAt))
		if dir != "asc" {
			byKey = -byKey
		}
		return cmp.Or(byKey, c.collate(a.ID, b.ID)) // whatever the direction
	}
}

func (c *catalog) RoundTrip(r *http.Request) (*http.Response, error) {
	if c.between != nil {
		c.between()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.requests++
	query, reply := r.URL.Query(), httptest.NewRecorder()
	order := c.order(query.Get("sort_key"), query.Get("sort_dir"))
	if by := query.Get("sort_key") + " " + query.Get("sort_dir"); by != c.sortedBy {
		slices.SortFunc(c.records, order)
		c.sortedBy = by
	}
	rest := c.records
	if query.Has("marker") {
		marker := c.byID[query.Get("marker")]
		if marker == nil {
			reply.WriteHeader(gone.Status)
			Must(reply.WriteString(gone.Body))
			return reply.Result(), nil
		}
		i, _ := slices.BinarySearchFunc(rest, marker, order)
		rest = rest[i+1:]
	}
	offset, _ := strconv.Atoi(query.Get("offset"))
	found, limit := []*evs.Snapshot{}, Must(strconv.Atoi(query.Get("limit")))
	for i := 0; i < len(rest) && len(found) < offset+limit; i++ {
		if c.byID[rest[i].ID] != nil {
			found = append(found, rest[i])
		}
	}
	err := json.NewEncoder(reply).Encode(map[string]any{"snapshots": found[min(offset, len(found)):]})
	return reply.Result(), err
}

// newCatalog has the snapshots 0 to n-1, named n0 and so on, each a minute older than the last.
func newCatalog(n int) *catalog {
	c := &catalog{collate: strings.Compare, byID: map[string]*evs.Snapshot{}}
	for i := range n {
		c.add(evs.Snapshot{ID: strconv.Itoa(i), Name: fmt.Sprint("n", i), Status: "available", CreatedAt: newYear.Add(-time.Duration(i) * time.Minute)})
	}
	return c
}

var newYear = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// iteration gives each record of a list to visit, and returns the list's error.
type iteration func(t *testing.T, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) error

func byAll(t *testing.T, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) error {
	for s, err := range c.client("P").Snapshots.List(&params).All(t.Context()) {
		if err != nil {
			return err
		}
		visit(s)
	}
	return nil
}

// byPage has no read-ahead to win the race with a change. It also holds pages and cursors to their sizes.
func byPage(t *testing.T, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) error {
	for cursor, yielded := "", 0; ; {
		p, err := c.client("P").Snapshots.List(&params).Page(t.Context(), cursor)
		if yielded += len(p.Items); len(p.Items) > cmp.Or(params.Limit, 1000) || len(p.Next) > 1000+11*yielded {
			t.Fatalf("a page of %d has a cursor of %d bytes", len(p.Items), len(p.Next))
		}
		for _, s := range p.Items {
			visit(s)
		}
		if cursor = p.Next; cursor == "" {
			return err
		}
	}
}

var iterations = map[string]iteration{"All": byAll, "Page": byPage}

// listedIDs returns the ids in the order in which they came. Visit may be nil.
func listedIDs(t *testing.T, iterate iteration, c *catalog, params evs.ListSnapshotsParams, visit func(evs.Snapshot)) (ids []string, err error) {
	err = iterate(t, c, params, func(s evs.Snapshot) {
		if ids = append(ids, s.ID); visit != nil {
			visit(s)
		}
	})
	return ids, err
}

// signingInAt returns a client of the fake with other credentials.
func signingInAt(srv *evstest.Server, cfg evs.Config) *evs.Client {
	cfg.AuthURL, cfg.Options = srv.URL(), srv.Config().Options
	return Must(evs.New(cfg))
}

func operationsSeen(srv *evstest.Server) string {
	return strings.Join(Each(srv.Requests(), func(r snaptest.Request) string { return r.Op }), " ")
}

var blank = evs.VolumeCreate{Size: 10, AvailabilityZone: "eu-de-01", Metadata: evs.Metadata{"app": "shop"}}

// load calls ConfigFromEnv in an empty home, where each setting is VARIABLE=value or path=contents.
func load(t *testing.T, settings ...string) (evs.Config, error) {
	t.Helper()
	Home(t, settings...)
	return evs.ConfigFromEnv()
}

const keyed = `{"id":"S","volume_id":"V","status":"available","metadata":{"snapsdk_ensure_key":"key"}}`

var (
	noSnapshots = Step{Body: `{"snapshots":[]}`}
	keyedOne    = Step{Body: `{"snapshot":` + keyed + `}`}
)

// page answers the given query with snapshots whose ids are also their names.
func page(query string, linked bool, ids ...string) Step {
	body := `{"snapshots":[` + strings.Join(Each(ids, func(id string) string { return fmt.Sprintf(`{"id":%q,"name":%q}`, id, id) }), ",") + `]`
	if linked {
		body += `,"snapshots_links":[{"rel":"next","href":"https://elsewhere.invalid/v2?offset=9"}]`
	}
	return Step{Want: "GET /v3/P/snapshots?" + query, Body: body + "}"}
}

// readings turns "available@1 error@2" into replies about a record in those statuses, last changed at those seconds.
func readings(format, statuses string) (steps []Step) {
	for reading := range strings.FieldsSeq(statuses) {
		status, second, _ := strings.Cut(reading, "@")
		steps = append(steps, Step{Body: fmt.Sprintf(format, fmt.Sprintf(
			`"status":%q,"created_at":"2026-01-01T00:00:00.000000","updated_at":"2026-01-02T00:00:0%s.000000"`, status, second))})
	}
	return steps
}

const (
	diskReply     = `{"volume":{"id":"V",%s}}`
	snapshotReply = `{"snapshot":{"id":"S","volume_id":"V",%s}}`
)

// crowd makes 200 calls at once, which must all end alike.
func crowd(t *testing.T, c *evs.Client, kinds string) {
	t.Helper()
	var calls sync.WaitGroup
	for range 200 {
		calls.Go(func() { Equal(t, Kinds(Err(c.Quota.Get(t.Context()))), kinds) })
	}
	calls.Wait()
}

func signedIn(want string, endpoints ...string) Step {
	catalog := Each(endpoints, func(e string) string {
		f := strings.Fields(e)
		serviceType, name, _ := strings.Cut(f[0], "/")
		return fmt.Sprintf(`{"type":%q,"name":%q,"endpoints":[{"interface":%q,"region_id":%q,"url":%q}]}`, serviceType, name, f[1], f[2], f[3])
	})
	return Step{Want: want, Status: 201, Header: http.Header{"X-Subject-Token": {"T"}},
		Body: `{"token":{"project":{"id":"P"},"catalog":[` + strings.Join(catalog, ",") + `]}}`}
}

func deletesKeyAt(t *testing.T, base string) Step {
	t.Helper()
	return Step{Check: func(r *http.Request) { Equal(t, r.URL.String(), base+"/v3/P/snapshots/S/metadata/k") }}
}
