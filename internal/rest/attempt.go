package rest

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptrace"
	"net/textproto"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
)

// attempt is one sending of a call.
type attempt struct {
	ctx     context.Context
	session Session
	link    atomic.Int32
	// held gives back what the attempt has taken.
	held []func()

	reply Reply
	// received is filled only for Options.Debug.
	received   bodyCopy
	err        *snapsdk.Error
	repeat     bool
	backingOff bool
}

func (a *attempt) release() {
	for _, giveBack := range a.held {
		giveBack()
	}
	a.held = nil
}

// prepare makes req the next attempt: it takes a slot, signs in, and then addresses
// and signs the request. All that can change from one attempt to the next.
func (x *exchange) prepare(req *http.Request) error {
	a, c := &attempt{}, x.client
	x.attempt = a
	x.attempts++
	if a.err = x.admit(a); a.err != nil {
		return a.err
	}

	timeout := c.options.AttemptTimeout + x.call.ExtraTime
	ctx, cancel := context.WithTimeoutCause(x.ctx, timeout,
		fmt.Errorf("no complete reply within the attempt timeout of %v: %w", timeout, context.DeadlineExceeded))
	a.held, a.ctx = append(a.held, cancel), a.traced(ctx, x.call.isWrite())
	deadline, _ := ctx.Deadline()
	target, err := url.Parse(a.session.Base + x.call.target(a.session.Project, time.Until(deadline)))
	if err != nil {
		a.err = Invalid(x.call.Op, errors.Unwrap(err))
		return a.err
	}

	*req = *req.WithContext(a.ctx)
	req.URL, req.Host, req.Proto, req.ProtoMajor, req.ProtoMinor = target, target.Host, "HTTP/1.1", 1, 1
	req.Header = http.Header{"Accept": {"application/json"}, "User-Agent": {c.options.UserAgent}}
	if x.body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	a.session.Sign(req, x.call, x.body)
	a.reply.SentAt = time.Now()
	return nil
}

// admit waits for the attempt's turn and gets its credentials. After an error nothing has been sent.
func (x *exchange) admit(a *attempt) *snapsdk.Error {
	c := x.client
	if !isUrgent(x.ctx) {
		if c.slots.Acquire(x.ctx, 1) != nil {
			return unsent(x.ctx, x.call.Op)
		}
		a.held = append(a.held, func() { c.slots.Release(1) })
	}
	if x.ctx.Err() != nil {
		return unsent(x.ctx, x.call.Op)
	}
	var err error
	if a.session, err = c.open(x.ctx, x.call.Op); err != nil {
		return Restate(x.call.Op, err)
	}
	hasDeadline := !x.call.NotAfter.IsZero()
	done, rejected := a.session.Backoff.admit(x.ctx, !hasDeadline)
	a.held = append(a.held, func() { done(a.reply.Status, a.err) })
	switch {
	case rejected != nil:
		return rejected
	case x.ctx.Err() != nil:
		return unsent(x.ctx, x.call.Op)
	case hasDeadline && time.Now().After(x.call.NotAfter):
		return &snapsdk.Error{Kind: snapsdk.ErrWrongState, Message: "not sent, as it is too late: its deadline passed while it waited for credentials"}
	}
	return nil
}

var errResend = errors.New("the stream was reset, and the transport was kept from sending the write again")

// traced returns a context that records how far the connection gets. It also
// stops a write that an HTTP/2 transport is about to send again by itself, as
// Go's does after a reset that may have followed the write's effect.
func (a *attempt) traced(ctx context.Context, write bool) context.Context {
	ctx, cancel := context.WithCancelCause(ctx)
	a.held = append(a.held, func() { cancel(nil) })
	var overHTTP2, replied atomic.Bool
	reached := func(l link) {
		if overHTTP2.Load() && !replied.Load() {
			cancel(errResend)
		}
		if link(a.link.Load()) != connected {
			a.link.Store(int32(l)) //nolint:gosec // One of three constants.
		}
	}
	trace := &httptrace.ClientTrace{
		GetConn: func(string) { reached(dialling) },
		GotConn: func(httptrace.GotConnInfo) { reached(connected) },
	}
	if write {
		trace.GotFirstResponseByte = func() { replied.Store(true) }
		trace.Got1xxResponse = func(int, textproto.MIMEHeader) error { replied.Store(false); return nil }
		trace.WroteHeaderField = func(name string, _ []string) {
			if name == ":method" { // HTTP/1 has no such field, and resends a write only if none of it left
				overHTTP2.Store(true)
				replied.Store(false)
			}
		}
	}
	return httptrace.WithClientTrace(ctx, trace)
}

// finish gives back what an attempt took, and logs it.
func (x *exchange) finish() {
	a := x.attempt
	a.release()
	if x.client.options.Debug != nil {
		x.debug()
	}
	attrs := []slog.Attr{
		slog.String("op", x.call.Op), slog.String("method", x.call.Method), slog.String("path", x.call.FilledPath()),
		slog.Int("attempt", x.attempts), slog.Int("status", a.reply.Status), slog.Duration("took", time.Since(a.reply.SentAt)),
	}
	if a.err != nil {
		attrs = append(attrs, slog.String("error", a.err.Error()))
	}
	x.client.options.Logger.LogAttrs(x.ctx, slog.LevelDebug, "snapsdk request", attrs...)
}
