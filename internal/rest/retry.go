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

// throttleWindow is how long Open Telekom Cloud's gateway may throttle without saying so.
const throttleWindow = time.Minute

// exchange is one call on its way through the retry loop.
type exchange struct {
	ctx    context.Context // the caller's
	client *Client
	call   *Call
	body   []byte
	decode Decoder

	request *retryablehttp.Request
	try     *try // the latest
	// tries counts all tries, and excused those that MaxAttempts does not limit.
	tries, excused int
	renewed        bool
	throttledSince time.Time
	pause          time.Duration
}

func (x *exchange) run() (Reply, error) {
	x.request = &retryablehttp.Request{Request: &http.Request{Method: x.call.Method, Body: http.NoBody}}
	if x.body != nil {
		_ = x.request.SetBody(x.body) // bytes cannot fail
	}
	x.request.SetResponseHandler(x.receive)
	loop := retryablehttp.Client{
		HTTPClient:   x.client.pools.pick(isUrgent(x.ctx)),
		RetryMax:     math.MaxInt32, // again counts the tries
		PrepareRetry: x.prepare,
		CheckRetry:   x.check,
		Backoff:      func(_, _ time.Duration, _ int, _ *http.Response) time.Duration { return x.pause },
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
	defer func() { x.try.release() }()
	if x.prepare(x.request.Request) == nil {
		_, _ = loop.Do(x.request) //nolint:bodyclose // receive has closed the body, and the try holds the result.
	}

	e := x.try.err
	if e == nil {
		return x.try.reply, nil
	}
	if x.try.pausing { // the context ended before the next try
		stopped := Stopped(x.ctx)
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

// check is the loop's policy. The loop asks after a transport's error, and both before and after receive.
func (x *exchange) check(_ context.Context, resp *http.Response, err error) (bool, error) {
	switch t := x.try; {
	case resp == nil:
		x.lost(err)
	case t.reply.Status == 0:
		return false, nil // on to receive
	}
	x.conclude()
	x.request.Request = x.request.Request.WithContext(x.ctx) // the pause outlives the try's context
	x.try.pausing = x.try.err != nil && x.ctx.Err() == nil && x.again()
	return x.try.pausing, nil
}

// again decides whether to follow a failed try with another, and after what pause.
func (x *exchange) again() bool {
	t, e, retry := x.try, x.try.err, x.client.options.Retry
	if e.Is(snapsdk.ErrUnauthorized) && t.reply.Status != 0 && t.session.Discard != nil && !x.renewed {
		t.session.Discard()
		x.renewed, x.pause = true, 0
		x.excused++
		return true
	}
	if x.client.ridesOutThrottling && t.reply.Status == http.StatusTooManyRequests && e.RetryAfter == 0 {
		if x.throttledSince.IsZero() {
			x.throttledSince = time.Now()
		}
		if t.reply.SentAt.Sub(x.throttledSince) > throttleWindow {
			return false
		}
		x.excused++
	}
	if !t.repeat || x.tries-x.excused >= retry.MaxAttempts {
		return false
	}

	ceiling := time.Duration(min(float64(retry.MinDelay)*math.Exp2(float64(x.tries-1)), float64(retry.MaxDelay), 1<<62))
	x.pause = max(ceiling/2+rand.N(ceiling/2+1), e.RetryAfter) //nolint:gosec // Jitter needs no secrecy.
	resume := time.Now().Add(x.pause)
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
