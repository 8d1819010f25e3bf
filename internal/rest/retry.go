package rest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/go-retryablehttp"

	"github.com/snapsdk/snapsdk"
)

// exchange is one call on its way through the retry loop.
type exchange struct {
	client *Client
	call   *Call
	body   []byte
	decode Decoder

	tries   int
	renewed bool
	last    outcome
	pause   time.Duration
}

// outcome is how one try ended.
type outcome struct {
	reply Reply
	err   *snapsdk.Error
	// repeatable says that another try is safe and may succeed.
	repeatable bool
	// discardToken is set if the token was refused and another can be had.
	discardToken func()
}

func (x *exchange) run(ctx context.Context) (Reply, error) {
	loop := retryablehttp.Client{
		HTTPClient: &http.Client{Transport: x},
		RetryMax:   math.MaxInt32, // again counts the tries
		CheckRetry: func(ctx context.Context, _ *http.Response, _ error) (bool, error) { return x.again(ctx), nil },
		Backoff:    func(_, _ time.Duration, _ int, _ *http.Response) time.Duration { return x.pause },
	}
	// Each try builds its own request, since a sign-in can change the address.
	ticket, err := retryablehttp.NewRequestWithContext(ctx, x.call.Method, "", nil)
	if err != nil {
		return Reply{}, Invalid(x.call.Op, err)
	}
	x.last = unsent(ctx)
	_, err = loop.Do(ticket) //nolint:bodyclose // The reply is RoundTrip's stub.
	e := x.last.err
	if e == nil {
		return x.last.reply, nil
	}
	if err != nil { // the context ended during a pause
		stopped := Stopped(ctx)
		if e.Err != nil {
			stopped = fmt.Errorf("%w, then %w", e.Err, stopped)
		}
		e.Err = stopped
	}
	e.Op, e.Attempts = x.call.Op, x.tries
	if x.call.isWrite() {
		e.ResourceID = x.call.resourceID()
	}
	return Reply{}, e
}

// RoundTrip makes one try for the retry loop. The reply is read and judged in
// here, so that a body that breaks off counts as a failed try.
func (x *exchange) RoundTrip(ticket *http.Request) (*http.Response, error) {
	x.tries++
	x.last = x.try(ticket.Context())
	return &http.Response{StatusCode: http.StatusOK, Body: http.NoBody}, nil
}

// again decides whether to make another try, and after what pause.
func (x *exchange) again(ctx context.Context) bool {
	e, retry := x.last.err, x.client.options.Retry
	if e == nil {
		return false
	}
	if x.last.discardToken != nil && !x.renewed {
		x.last.discardToken()
		x.renewed, x.pause = true, 0
		return true
	}
	counted := x.tries
	if x.renewed {
		counted--
	}
	if !x.last.repeatable || counted >= retry.MaxAttempts {
		return false
	}

	ceiling := time.Duration(min(float64(retry.MinDelay)*math.Exp2(float64(counted-1)), float64(retry.MaxDelay), 1<<62))
	x.pause = max(ceiling/2+rand.N(ceiling/2+1), e.RetryAfter) //nolint:gosec // Jitter needs no secrecy.
	resume := time.Now().Add(x.pause)
	tooLate := !x.call.NotAfter.IsZero() && resume.After(x.call.NotAfter)
	deadline, bounded := ctx.Deadline()
	if e.RetryAfter > 0 && (e.RetryAfter > retry.MaxDelay || tooLate || bounded && resume.After(deadline)) {
		e.Kind = snapsdk.ErrThrottled
		return false
	}
	return !tooLate
}

// retryAfter reads either form of the Retry-After header. A date is measured
// from the server's own Date, so that clock skew does not count.
func retryAfter(header http.Header) time.Duration {
	value := strings.TrimSpace(header.Get("Retry-After"))
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(header.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return max(until.Sub(now), 0)
}
