// Package wait is the one polling loop.
package wait

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

const (
	minPause = 50 * time.Millisecond
	maxPause = 2 * time.Second
	// maxOutage is how long polls may fail in ways that pass. ONTAP forgets a
	// finished job after as long, so the answer would be gone anyway.
	maxOutage = 5 * time.Minute
	// maxOddReplies is how many 500s or garbled replies in a row are put up with.
	maxOddReplies = 3
)

// Until calls poll until it is done, and then returns nil. Otherwise it returns
// why it gave up: the context ended, or polling failed for good. How the thing
// watched has ended is for poll to record.
func Until(ctx context.Context, poll func() (done bool, err error)) error {
	return Resume(ctx, time.Now(), poll)
}

// Resume is [Until] for a wait that began at start, and so has slowed down already.
func Resume(ctx context.Context, start time.Time, poll func() (done bool, err error)) error {
	lastGood, odd := time.Now(), 0
	var trouble error // of the last poll that ran its course
	stopped := func() error {
		if trouble != nil {
			return fmt.Errorf("%w, after: %s", rest.Stopped(ctx), trouble.Error())
		}
		return rest.Stopped(ctx)
	}
	for {
		done, err := poll()
		var retryAfter time.Duration
		switch e, _ := errors.AsType[*snapsdk.Error](err); {
		case err == nil && done:
			return nil
		case err == nil:
			lastGood, odd = time.Now(), 0
		case ctx.Err() != nil:
			return stopped()
		case e != nil && rest.Transient(err) && e.RetryAfter < maxOutage-time.Since(lastGood):
			retryAfter = e.RetryAfter
		case e != nil && isOdd(e) && odd < maxOddReplies:
			odd++
		default:
			return err
		}
		trouble = err

		interval := Interval(start)
		interval -= rand.N(interval / 5) //nolint:gosec // Jitter needs no secrecy.
		select {
		case <-time.After(max(interval, retryAfter)):
		case <-ctx.Done():
			return stopped()
		}
	}
}

// Interval returns the time between the polls of a wait that began at start.
func Interval(start time.Time) time.Duration {
	return min(max(time.Since(start)/5, minPause), maxPause)
}

func isOdd(e *snapsdk.Error) bool {
	return e.Kind == nil && (e.StatusCode == http.StatusOK || e.StatusCode == http.StatusInternalServerError)
}

// isThrottled tells a service that asks for patience from one that is down, whose bare 503 is ErrThrottled too.
func isThrottled(err error) bool {
	const ontapOverloaded = "7" // it comes with 429 or 503
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.StatusCode == http.StatusTooManyRequests || e.RetryAfter > 0 || e.Code == ontapOverloaded)
}

// Lag is how long a record may take to show after the write that made it.
const Lag = 10 * time.Second

// Visible repeats a read while it finds nothing, until one that began after patience
// had run out. A read that is throttled says nothing of the record, so it is never that last one.
func Visible[T any](ctx context.Context, patience time.Duration, read func() (T, error)) (T, error) {
	var found T
	giveUp := time.Now().Add(patience)
	var last error
	err := Until(ctx, func() (bool, error) {
		final := time.Now().After(giveUp)
		found, last = read()
		switch {
		case last == nil, final && !isThrottled(last):
			return true, nil
		case errors.Is(last, snapsdk.ErrNotFound):
			return false, nil
		}
		return false, last
	})
	if err != nil {
		return found, err
	}
	return found, last
}
