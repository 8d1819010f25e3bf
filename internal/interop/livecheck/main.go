// Livecheck calls each list and get of a live system, and reports the replies
// that depart from the specs. It changes nothing. Run it with make livecheck.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/ontap"
)

func main() {
	services := strings.FieldsFunc(os.Getenv("SNAPSDK_LIVE"), func(r rune) bool { return r == ',' || r == ' ' })
	if len(services) == 0 || slices.ContainsFunc(services, func(s string) bool { return s != "ontap" && s != "evs" }) {
		fmt.Fprintln(os.Stderr, "livecheck: set SNAPSDK_LIVE to ontap, evs or ontap,evs, beside the ONTAP_* or OS_* variables")
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var errs []error
	for _, service := range services {
		errs = append(errs, checkFromEnv(ctx, service))
	}
	stop()
	if err := errors.Join(errs...); err != nil {
		fmt.Fprintln(os.Stderr, "livecheck:", err)
		os.Exit(1)
	}
}

func checkFromEnv(ctx context.Context, service string) error {
	c, err := newCheck(ctx, "../../openapi/", service)
	if err != nil {
		return err
	}
	if service == "ontap" {
		var cfg ontap.Config
		if cfg, err = ontap.ConfigFromEnv(); err == nil {
			err = c.ontap(ctx, cfg)
		}
	} else {
		var cfg evs.Config
		if cfg, err = evs.ConfigFromEnv(); err == nil {
			err = c.evs(ctx, cfg)
		}
	}
	if err != nil {
		return err
	}
	return c.report(os.Stdout)
}

// check gathers the findings on one service.
type check struct {
	service string
	spec    speccheck.Spec

	mu sync.Mutex
	// problems and refusals are keyed by operation; reached has those that got a good reply.
	problems, refusals map[string]string
	reached            map[string]bool
}

func newCheck(ctx context.Context, specs, service string) (*check, error) {
	spec, err := speccheck.Load(ctx, specs+service)
	return &check{service: service, spec: spec, problems: map[string]string{}, refusals: map[string]string{}, reached: map[string]bool{}}, err
}

// wrap returns options whose traffic is checked, and cannot write.
func (c *check) wrap(options snapsdk.Options) snapsdk.Options {
	options = c.spec.Wrap(options, func(x speccheck.Exchange) {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.reached[x.Op] = c.reached[x.Op] || x.Status < http.StatusMultipleChoices; x.Departure != nil {
			c.problems[x.Op] = x.Departure.Error()
		}
	})
	options.HTTPClient.Transport = readOnly{options.HTTPClient.Transport}
	return options
}

type readOnly struct{ http.RoundTripper }

func (t readOnly) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Method != http.MethodGet && snapsdk.Operation(req.Context()) != "SignIn" {
		return nil, fmt.Errorf("livecheck sends no %s", req.Method)
	}
	return t.RoundTripper.RoundTrip(req)
}

// note records a call's error. What a role or release lacks, or what has vanished meanwhile, is no departure.
func (c *check) note(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch e, ok := errors.AsType[*snapsdk.Error](err); {
	case !ok:
	case e.Is(snapsdk.ErrForbidden) || e.Is(snapsdk.ErrUnsupported) || e.Is(snapsdk.ErrNotFound):
		c.refusals[e.Op] = err.Error()
	case c.problems[e.Op] == "":
		c.problems[e.Op] = err.Error()
	}
}

func (c *check) report(out io.Writer) error {
	for _, op := range slices.Sorted(maps.Keys(c.spec.Operations)) {
		verdict, detail := "ok", ""
		switch {
		case c.problems[op] != "":
			verdict, detail = "DEPARTS", c.problems[op]
		case c.spec.Operations[op].Method != http.MethodGet:
			continue
		case !c.reached[op]:
			verdict, detail = "skipped", cmp.Or(c.refusals[op], "there is no record to read")
		}
		if _, err := fmt.Fprintln(out, strings.TrimSpace(fmt.Sprintf("%-7s %s %-22s %s", verdict, c.service, op, report.Clip(detail)))); err != nil {
			return err
		}
	}
	if len(c.problems) > 0 {
		return fmt.Errorf("%d operations of %s failed or depart from the specs", len(c.problems), c.service)
	}
	return nil
}
