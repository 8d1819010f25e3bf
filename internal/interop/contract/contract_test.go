// Package contract holds the ONTAP client, the fake and our specs to NetApp's API description.
package contract

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	"github.com/snapsdk/snapsdk/internal/interop/spectest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

var documentedReleases = []string{"9.10", "9.12", "9.16", "9.17", "9.19"}

// TestContract holds the client, the fake and our specs to NetApp's description of each release.
func TestContract(t *testing.T) {
	spec := spectest.Load(t, "ontap")
	for _, release := range documentedReleases {
		c := newContract(t, release, spec) // skips the whole test without the samples
		t.Run(release, func(t *testing.T) {
			t.Parallel()
			c.checkMarks()
			for _, call := range slices.Concat(contractCalls, listCalls(spec)) {
				c.run(t, call)
			}
			c.checkCoverage()
			for _, failure := range c.failures(acceptedDepartures) {
				t.Error(failure)
			}
			t.Logf("%d exchanges checked; the release lacks %v", c.exchanges, c.lacking)
		})
	}
}

// contract gathers the findings on one release.
type contract struct {
	doc  apiDocument
	spec speccheck.Spec

	departures map[departure]string // to where it was first seen
	problems   []string             // findings that cannot be accepted
	succeeded  map[string]bool      // by operation
	lacking    []string
	exchanges  int
}

// departure is one way in which an operation differs from its document.
type departure struct{ op, what string }

func newContract(t *testing.T, release string, spec speccheck.Spec) *contract {
	t.Helper()
	return &contract{doc: loadAPIDocument(t, release), spec: spec, departures: map[departure]string{}, succeeded: map[string]bool{}}
}

func (c *contract) depart(op, what, where string) {
	if d := (departure{op, what}); c.departures[d] == "" {
		c.departures[d] = where
	}
}

// run makes a call in each scenario, or in the first if it only reads.
func (c *contract) run(t *testing.T, call contractCall) {
	t.Helper()
	if !c.doc.reaches(call.since) {
		c.runTooNew(t, call)
		return
	}
	for _, s := range scenarios {
		where := fmt.Sprintf("%s, when %s", call.name, s.name)
		exchanges, err := c.record(t, call, s)
		if err != nil && (!s.jobless || !errors.Is(err, snapsdk.ErrOutcomeUnknown)) {
			c.problems = append(c.problems, fmt.Sprintf("%s: %v", where, err))
		}
		for _, x := range exchanges {
			c.succeeded[x.op] = c.succeeded[x.op] || x.status/100 == 2
			for _, what := range slices.Concat(x.request, x.reply) {
				c.depart(x.op, what, where)
			}
		}
		if !slices.ContainsFunc(exchanges, func(x exchange) bool { return x.write }) {
			break
		}
	}
}

// runTooNew makes a call that is newer than the release. The document must show that, and the fake must reject it.
func (c *contract) runTooNew(t *testing.T, call contractCall) {
	t.Helper()
	exchanges, err := c.record(t, call, scenarios[0])
	if !errors.Is(err, snapsdk.ErrInvalid) && !errors.Is(err, snapsdk.ErrUnsupported) {
		c.problems = append(c.problems, fmt.Sprintf("%s needs %s, but the fake did not reject it: %v", call.name, call.since, err))
	} else if !slices.ContainsFunc(exchanges, func(x exchange) bool { return len(x.request) > 0 }) {
		c.depart(exchanges[len(exchanges)-1].op, "documented before "+call.since, call.name)
	}
}

// record makes a call, and returns its checked traffic.
func (c *contract) record(t *testing.T, call contractCall, s scenario) ([]exchange, error) {
	t.Helper()
	recorder := &contractTransport{doc: c.doc, jobless: s.jobless}
	err := call.play(t, c.doc.release+".1", s, func(options snapsdk.Options) snapsdk.Options {
		recorder.next, options.HTTPClient = options.HTTPClient.Transport, &http.Client{Transport: recorder}
		return options
	})
	c.exchanges += len(recorder.exchanges)
	return recorder.exchanges, err
}

// checkCoverage demands that each operation of our specs has succeeded, unless the document lacks it.
func (c *contract) checkCoverage() {
	for name, route := range c.spec.Operations {
		if c.doc.operation(route.Method, route.Path) == nil {
			c.lacking = append(c.lacking, name)
		} else if !c.succeeded[name] {
			c.problems = append(c.problems, name+" was not run; add a call to contractCalls")
		}
	}
}

// failures returns the problems, the departures that are not accepted, and the accepted ones that did not occur.
func (c *contract) failures(accepted []acceptedDeparture) []string {
	failures, unexplained := slices.Clone(c.problems), maps.Clone(c.departures)
	for _, entry := range accepted {
		for _, d := range entry.departuresIn(c.doc.release) {
			if unexplained[d] == "" {
				failures = append(failures, fmt.Sprintf("%s: %q is accepted, but does not occur; remove it from the list", d.op, d.what))
			}
			delete(unexplained, d)
		}
	}
	for d, where := range unexplained {
		failures = append(failures, fmt.Sprintf("%s: %q departs from the document (%s)", d.op, d.what, where))
	}
	slices.Sort(failures)
	return failures
}

// exchange is a request and its reply, with the departures of each.
type exchange struct {
	op             string
	write          bool
	status         int
	request, reply []string
}

// contractTransport checks the traffic between a client and the fake.
type contractTransport struct {
	doc     apiDocument
	next    http.RoundTripper
	jobless bool

	mu        sync.Mutex
	exchanges []exchange
}

func (c *contractTransport) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	sent := readAndRestore(&req.Body)
	resp, err := c.next.RoundTrip(req)
	if err != nil {
		return nil, err
	}
	x := exchange{op: snapsdk.Operation(req.Context()), write: req.Method != http.MethodGet, status: resp.StatusCode}
	if op := c.doc.operation(req.Method, strings.TrimPrefix(req.URL.EscapedPath(), "/api")); op == nil {
		x.request = []string{"method and path"}
	} else {
		x.request, x.reply = checkRequest(op, req.URL.Query(), sent), checkReply(op, resp.StatusCode, readAndRestore(&resp.Body))
	}
	if c.jobless && x.write && x.status/100 == 2 {
		resp = &http.Response{StatusCode: http.StatusAccepted, Header: http.Header{}, Body: io.NopCloser(strings.NewReader("{}"))}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.exchanges = append(c.exchanges, x)
	return resp, nil
}

func readAndRestore(body *io.ReadCloser) []byte {
	if *body == nil || *body == http.NoBody {
		return nil
	}
	original := *body
	defer original.Close() //nolint:errcheck // It is in memory.
	data := Must(io.ReadAll(original))
	*body = io.NopCloser(bytes.NewReader(data))
	return data
}
