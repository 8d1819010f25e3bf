package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/ontap"
)

type outcome string

const (
	passed   outcome = "ok"
	skipped  outcome = "skipped" // the role, the release or the data does not allow it
	answered outcome = "answer"  // to a question that no document settles
	departs  outcome = "DEPARTS" // from the specs, or from what the SDK assumes
	failed   outcome = "FAILED"
	left     outcome = "LEFT"
)

// line is one finding. Its detail never quotes the system or the settings.
type line struct {
	outcome      outcome
	name, detail string
}

// check gathers the findings on one service.
type check struct {
	plan

	service string
	spec    speccheck.Spec
	log     io.Writer
	run     func(context.Context)
	tour    *tour

	// steps are the findings that belong to no one operation, in order.
	steps []line
	// stopped says that the first call failed, and no other was tried.
	stopped  bool
	mayWrite atomic.Bool

	mu sync.Mutex
	// These are keyed by operation.
	departures map[string]string
	errors     map[string]line
	reached    map[string]bool
	latest     map[string]speccheck.Exchange
}

func newCheck(cleaning context.Context, service string, spec speccheck.Spec, p plan, log io.Writer) *check {
	c := &check{
		plan: p, service: service, spec: spec, log: log,
		departures: map[string]string{}, errors: map[string]line{}, reached: map[string]bool{}, latest: map[string]speccheck.Exchange{},
	}
	c.tour = newTour(cleaning, c)
	return c
}

func (c *check) useONTAP(cfg ontap.Config) error {
	cfg.Options, cfg.TransportSignsIn = c.wrap(cfg.Options), true // a client certificate has moved into the transport
	client, err := ontap.New(cfg)
	c.run = func(ctx context.Context) {
		if cluster, ok := c.readONTAP(ctx, client); ok && c.volume != "" {
			c.tour.take(ctx, (&ontapTour{tour: c.tour, Client: client, release: cluster.Version}).write)
		}
	}
	return err
}

func (c *check) useEVS(cfg evs.Config) error {
	cfg.Options = c.wrap(cfg.Options)
	client, err := evs.New(cfg)
	c.run = func(ctx context.Context) {
		if c.readEVS(ctx, client) && c.disk != "" {
			c.tour.take(ctx, (&evsTour{tour: c.tour, Client: client}).write)
		}
	}
	return err
}

// wrap returns options whose traffic is checked, and cannot write outside a tour.
func (c *check) wrap(options snapsdk.Options) snapsdk.Options {
	options = c.spec.Wrap(options, func(x speccheck.Exchange) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.latest[x.Op] = x
		if c.reached[x.Op] = c.reached[x.Op] || x.Status < http.StatusMultipleChoices; x.Departure != nil {
			c.departures[x.Op] = fmt.Sprintf("HTTP %d: %s", x.Status, c.spec.Describe(x.Departure))
			c.tell(x.Op, x.Departure)
		}
	})
	options.HTTPClient.Transport = writeGuard{options.HTTPClient.Transport, &c.mayWrite}
	return options
}

type writeGuard struct {
	http.RoundTripper

	open *atomic.Bool
}

func (g writeGuard) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Method != http.MethodGet && snapsdk.Operation(req.Context()) != "SignIn" && !g.open.Load() {
		return nil, fmt.Errorf("livecheck sends no %s", req.Method)
	}
	return g.RoundTripper.RoundTrip(req)
}

// tell gives an error in full to a user who asked for that. The caller holds mu.
func (c *check) tell(name string, err error) {
	if c.verbose {
		fmt.Fprintf(c.log, "livecheck: %s %s: %s\n", c.service, name, report.Escape(err.Error()))
	}
}

// explain words an error for the report.
func (c *check) explain(name string, err error) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.tell(name, err)
	if e, ok := errors.AsType[*snapsdk.Error](err); ok && e.Is(snapsdk.ErrUnsupported) {
		delete(c.departures, e.Op) // the spec does not say how a service that lacks the call refuses it
	}
	return describe(c.spec, err)
}

func (c *check) judge(name string, err error) line {
	if err == nil {
		return line{passed, name, ""}
	}
	l := line{failed, name, c.explain(name, err)}
	if _, ok := errors.AsType[surprise](err); ok {
		l.outcome = departs
	} else if errors.Is(err, snapsdk.ErrForbidden) || errors.Is(err, snapsdk.ErrUnsupported) {
		l.outcome = skipped
	}
	return l
}

// judgeRead also excuses a record that has vanished meanwhile, and a field of a later release.
func (c *check) judgeRead(name string, err error) line {
	l := c.judge(name, err)
	if errors.Is(err, snapsdk.ErrNotFound) || ontapapi.RefusesField(err) {
		l.outcome = skipped
	}
	return l
}

// note records the error of a read under its operation.
func (c *check) note(ctx context.Context, err error) {
	if err == nil || ctx.Err() != nil {
		return
	}
	op := "Read"
	if e, ok := errors.AsType[*snapsdk.Error](err); ok {
		op = e.Op
	}
	if l := c.judgeRead(op, err); c.errors[op].outcome != failed {
		c.errors[op] = l
	}
}

// add records a finding, unless an interrupt may be its cause, and reports whether all went well.
func (c *check) add(ctx context.Context, l line) bool {
	if ctx.Err() != nil {
		return false
	}
	c.steps = append(c.steps, l)
	return l.outcome == passed
}

// report returns a line for each read of the specs and each other operation that departs, and then the steps.
func (c *check) report() []line {
	c.mu.Lock()
	defer c.mu.Unlock()
	byOp := maps.Clone(c.errors)
	for op, route := range c.spec.Operations {
		// Which calls sign in depends on the credentials, so none of those is missed.
		expected := route.Method == http.MethodGet && route.Spec != c.spec.Files["tokens.yaml"] && !c.stopped
		switch known, hasError := byOp[op]; {
		case known.outcome == failed && c.departures[op] != "":
			byOp[op] = line{departs, op, c.departures[op] + "; " + known.detail}
		case known.outcome == failed:
		case c.departures[op] != "":
			byOp[op] = line{departs, op, c.departures[op]}
		case c.reached[op] && route.Method == http.MethodGet:
			byOp[op] = line{passed, op, ""}
		case expected && !hasError:
			byOp[op] = line{skipped, op, "no record led to it"}
		}
	}
	var lines []line
	for _, op := range slices.Sorted(maps.Keys(byOp)) {
		lines = append(lines, byOp[op])
	}
	return append(lines, c.steps...)
}
