package rest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
)

// try takes a slot, signs in, and sends the call once.
func (x *exchange) try(ctx context.Context) outcome {
	c, pool := x.client, x.client.pools.urgent
	if ctx.Value(urgentKey{}) == nil {
		if c.slots.Acquire(ctx, 1) != nil {
			return unsent(ctx)
		}
		defer c.slots.Release(1)
		pool = c.pools.normal
	}
	if ctx.Err() != nil {
		return unsent(ctx)
	}
	session, err := c.service.Open(ctx)
	if err != nil {
		return outcome{err: Restate(x.call.Op, err)}
	}
	if ctx.Err() != nil {
		return unsent(ctx)
	}

	start := time.Now()
	result := x.send(ctx, pool, session)
	result.reply.SentAt = start
	attrs := []slog.Attr{
		slog.String("op", x.call.Op), slog.String("method", x.call.Method), slog.String("path", x.call.FilledPath()),
		slog.Int("attempt", x.tries), slog.Int("status", result.reply.Status), slog.Duration("took", time.Since(start)),
	}
	if result.err != nil {
		attrs = append(attrs, slog.String("error", result.err.Error()))
	}
	c.options.Logger.LogAttrs(ctx, slog.LevelDebug, "snapsdk request", attrs...)
	return result
}

func unsent(ctx context.Context) outcome {
	return outcome{err: &snapsdk.Error{Message: "not sent", Err: Stopped(ctx)}}
}

func (x *exchange) send(caller context.Context, pool *http.Client, session Session) outcome {
	timeout := x.client.options.AttemptTimeout + x.call.ExtraTime
	ctx, cancel := context.WithTimeoutCause(caller, timeout,
		fmt.Errorf("no complete reply within the attempt timeout of %v: %w", timeout, context.DeadlineExceeded))
	defer cancel()
	deadline, _ := ctx.Deadline()

	var dialled, connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { dialled.Store(true) },
		GotConn: func(httptrace.GotConnInfo) { connected.Store(true) },
	})
	target := session.Base + x.call.target(session.Project, time.Until(deadline))
	req, err := http.NewRequestWithContext(ctx, x.call.Method, target, bytes.NewReader(x.body))
	if err != nil {
		return outcome{err: Invalid(x.call.Op, err)}
	}
	req.Header.Set("Accept", "application/json")
	req.Header.Set("User-Agent", x.client.options.UserAgent)
	if x.body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	session.Sign(req, x.call, x.body)

	resp, err := pool.Do(req)
	if err != nil {
		if wrapper, ok := errors.AsType[*url.Error](err); ok {
			err = wrapper.Err // without the URL, whose query is the user's
		}
		neverConnected := !connected.Load() && (dialled.Load() || isDialError(err))
		return x.broken(caller, scrubbed(err, session.Secrets), neverConnected)
	}
	defer resp.Body.Close() //nolint:errcheck // The reply has been judged by then.

	var result outcome
	if resp.StatusCode/100 == 2 {
		result = x.accept(caller, resp, session)
	} else {
		result = x.refused(resp, session)
	}
	result.reply = Reply{Status: resp.StatusCode, Header: resp.Header}
	if result.err != nil {
		result.err.StatusCode = resp.StatusCode
		for _, name := range []string{"X-Request-Id", "X-Openstack-Request-Id", "X-Compute-Request-Id"} {
			if result.err.RequestID == "" {
				result.err.RequestID = report.Clip(resp.Header.Get(name))
			}
		}
	}
	return result
}

// accept decodes a successful reply straight from the connection.
func (x *exchange) accept(caller context.Context, resp *http.Response, session Session) outcome {
	limit := x.client.options.MaxReplyBytes
	body := &watchedReader{r: http.MaxBytesReader(nil, resp.Body, limit)}
	var err error
	if resp.ContentLength > limit {
		body.err = &http.MaxBytesError{Limit: limit}
	} else if err = x.decode(body); err == nil && body.err == nil {
		return outcome{}
	}

	var e *snapsdk.Error
	switch _, tooLarge := errors.AsType[*http.MaxBytesError](body.err); {
	case tooLarge:
		e = &snapsdk.Error{Kind: snapsdk.ErrLimit,
			Message: fmt.Sprintf("the reply exceeds %d bytes; ask for smaller pages or raise Options.MaxReplyBytes", limit)}
	case body.err != nil:
		return x.broken(caller, fmt.Errorf("the reply broke off: %w", body.err), false)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return x.broken(caller, fmt.Errorf("the reply is incomplete: %w", scrubbed(err, session.Secrets)), false)
	default:
		e = &snapsdk.Error{Message: "the reply is not what this operation returns", Err: scrubbed(err, session.Secrets)}
	}
	if x.call.isWrite() {
		e.Kind = snapsdk.ErrOutcomeUnknown
	}
	return outcome{err: e}
}

// watchedReader remembers a read error, to tell a broken connection from bad JSON.
type watchedReader struct {
	r   io.Reader
	err error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	if err != nil && err != io.EOF {
		w.err = err
	}
	return n, err
}
