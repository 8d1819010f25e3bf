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

// try is one sending of a call.
type try struct {
	ctx     context.Context
	session Session
	link    atomic.Int32
	// held gives back what the try has taken.
	held []func()

	reply   Reply
	err     *snapsdk.Error
	repeat  bool
	pausing bool
}

func (t *try) release() {
	for _, giveBack := range t.held {
		giveBack()
	}
	t.held = nil
}

// prepare makes req the next try: it takes a slot, signs in, and then addresses
// and signs the request. All that can change from one try to the next.
func (x *exchange) prepare(req *http.Request) error {
	t, c := &try{}, x.client
	x.try = t
	x.tries++
	if t.err = x.admit(t); t.err != nil {
		return t.err
	}

	timeout := c.options.AttemptTimeout + x.call.ExtraTime
	ctx, cancel := context.WithTimeoutCause(x.ctx, timeout,
		fmt.Errorf("no complete reply within the attempt timeout of %v: %w", timeout, context.DeadlineExceeded))
	t.held, t.ctx = append(t.held, cancel), t.traced(ctx, x.call.isWrite())
	deadline, _ := ctx.Deadline()
	target, err := url.Parse(t.session.Base + x.call.target(t.session.Project, time.Until(deadline)))
	if err != nil {
		t.err = Invalid(x.call.Op, errors.Unwrap(err))
		return t.err
	}

	*req = *req.WithContext(t.ctx)
	req.URL, req.Host, req.Proto, req.ProtoMajor, req.ProtoMinor = target, target.Host, "HTTP/1.1", 1, 1
	req.Header = http.Header{"Accept": {"application/json"}, "User-Agent": {c.options.UserAgent}}
	if x.body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	t.session.Sign(req, x.call, x.body)
	t.reply.SentAt = time.Now()
	return nil
}

// admit waits for the try's turn and gets its credentials. After an error nothing has been sent.
func (x *exchange) admit(t *try) *snapsdk.Error {
	c := x.client
	if !isUrgent(x.ctx) {
		if c.slots.Acquire(x.ctx, 1) != nil {
			return unsent(x.ctx, x.call.Op)
		}
		t.held = append(t.held, func() { c.slots.Release(1) })
	}
	if x.ctx.Err() != nil {
		return unsent(x.ctx, x.call.Op)
	}
	var err error
	if t.session, err = c.open(x.ctx, x.call.Op); err != nil {
		return Restate(x.call.Op, err)
	}
	leave, refused := c.guard.enter(x.ctx)
	if t.held = append(t.held, leave); refused != nil {
		return refused
	}
	if x.ctx.Err() != nil {
		return unsent(x.ctx, x.call.Op)
	}
	return nil
}

var errResend = errors.New("the stream was reset, and the transport was kept from sending the write again")

// traced returns a context that records how far the connection gets. It also
// stops a write that an HTTP/2 transport is about to send again by itself, as
// Go's does after a reset that may have followed the write's effect.
func (t *try) traced(ctx context.Context, write bool) context.Context {
	ctx, cancel := context.WithCancelCause(ctx)
	t.held = append(t.held, func() { cancel(nil) })
	var overHTTP2, replied atomic.Bool
	reached := func(l link) {
		if overHTTP2.Load() && !replied.Load() {
			cancel(errResend)
		}
		if link(t.link.Load()) != connected {
			t.link.Store(int32(l)) //nolint:gosec // One of three constants.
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

// conclude reports a try that has been judged, and gives back what it took.
func (x *exchange) conclude() {
	t := x.try
	x.client.guard.record(t.reply.Status, t.err)
	t.release()
	attrs := []slog.Attr{
		slog.String("op", x.call.Op), slog.String("method", x.call.Method), slog.String("path", x.call.FilledPath()),
		slog.Int("attempt", x.tries), slog.Int("status", t.reply.Status), slog.Duration("took", time.Since(t.reply.SentAt)),
	}
	if t.err != nil {
		attrs = append(attrs, slog.String("error", t.err.Error()))
	}
	x.client.options.Logger.LogAttrs(x.ctx, slog.LevelDebug, "snapsdk request", attrs...)
}
