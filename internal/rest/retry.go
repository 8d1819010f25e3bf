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

// throttleWindow is how long a 429 without Retry-After is retried. Open Telekom Cloud's
// gateway throttles by the minute, and other requests may use up the next minutes too.
const throttleWindow = 3 * time.Minute

// exchange is one call on its way through the retry loop.
type exchange struct {
	ctx    context.Context // the caller's
	client *Client
	call   *Call
	body   []byte
	decode Decoder

	request *retryablehttp.Request
	attempt *attempt // the latest
	// attempts counts all attempts, and uncounted those that MaxAttempts does not limit.
	attempts, uncounted int
	renewed             bool
	throttledSince      time.Time
	backoff             time.Duration
}

func (x *exchange) run() (Reply, error) {
	x.request = &retryablehttp.Request{Request: &http.Request{Method: x.call.Method, Body: http.NoBody}}
	if x.body != nil {
		_ = x.request.SetBody(x.body) // bytes cannot fail
	}
	x.request.SetResponseHandler(x.receive)
	loop := retryablehttp.Client{
		HTTPClient:   x.client.pools.Client(isUrgent(x.ctx)),
		RetryMax:     math.MaxInt32, // shouldRetry counts the attempts
		PrepareRetry: x.prepare,
		CheckRetry:   x.check,
		Backoff:      func(_, _ time.Duration, _ int, _ *http.Response) time.Duration { return x.backoff },
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
	defer func() { x.attempt.release() }()
	if x.prepare(x.request.Request) == nil {
		_, _ = loop.Do(x.request) //nolint:bodyclose // receive has closed the body, and the attempt holds the result.
	}

	e := x.attempt.err
	if e == nil {
		return x.attempt.reply, nil
	}
	if x.attempt.backingOff { // the context ended before the next attempt
		stopped := Stopped(x.ctx)
		if e.Err != nil {
			stopped = fmt.Errorf("%w, then %w", e.Err, stopped)
		}
		e.Err = stopped
	}
	e.Op, e.Attempts = x.call.Op, x.attempts
	if x.call.isWrite() {
		e.ResourceID = x.call.resourceID()
	}
	return Reply{}, e
}

// check is the loop's policy. The loop asks after a transport's error, and both before and after receive.
func (x *exchange) check(_ context.Context, resp *http.Response, err error) (bool, error) {
	switch a := x.attempt; {
	case resp == nil:
		x.lost(err)
	case a.reply.Status == 0:
		return false, nil // on to receive
	}
	x.finish()
	x.request.Request = x.request.Request.WithContext(x.ctx) // the backoff outlives the attempt's context
	x.attempt.backingOff = x.attempt.err != nil && x.ctx.Err() == nil && x.shouldRetry()
	return x.attempt.backingOff, nil
}

// shouldRetry decides whether to follow a failed attempt with another, and after what backoff.
func (x *exchange) shouldRetry() bool {
	a, e, retry := x.attempt, x.attempt.err, x.client.options.Retry
	if e.Is(snapsdk.ErrUnauthorized) && a.reply.Status != 0 && a.session.Renew != nil && !x.renewed && a.session.Renew(x.ctx) {
		x.renewed, x.backoff = true, 0
		x.uncounted++
		return true
	}
	if x.client.defaultRetry && a.reply.Status == http.StatusTooManyRequests && e.RetryAfter == 0 {
		if x.throttledSince.IsZero() {
			x.throttledSince = time.Now()
		}
		if a.reply.SentAt.Sub(x.throttledSince) > throttleWindow {
			return false
		}
		x.uncounted++
	}
	if !a.repeat || x.call.NoRetry || x.attempts-x.uncounted >= retry.MaxAttempts {
		return false
	}

	ceiling := time.Duration(min(float64(retry.MinDelay)*math.Exp2(float64(x.attempts-1)), float64(retry.MaxDelay), 1<<62))
	x.backoff = max(ceiling/2+rand.N(ceiling/2+1), e.RetryAfter) //nolint:gosec // Jitter needs no secrecy.
	resume := time.Now().Add(x.backoff)
	tooLate := !x.call.NotAfter.IsZero() && resume.After(x.call.NotAfter)
	deadline, bounded := x.ctx.Deadline()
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
