package rest

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
)

// listener is a transport that keeps deadlines from hiding refusals from the guard,
// as servers are slower to refuse a password than to accept it. When the guard
// needs an answer, a request that has been written stays open after its call has ended.
type listener struct {
	next   http.RoundTripper
	client *Client
}

func (c *Client) listening(plain *http.Client) *http.Client {
	wrapped := *plain
	wrapped.Transport = listener{plain.Transport, c}
	return &wrapped
}

type roundTrip struct {
	resp *http.Response
	err  error
}

func (l listener) RoundTrip(req *http.Request) (*http.Response, error) {
	guard, call := l.client.guard, req.Context()
	if !guard.needsAnswer() {
		resp, err := l.next.RoundTrip(req)
		if err != nil && call.Err() != nil {
			guard.noteUnheard()
		}
		return resp, err
	}

	// A write may go on only once it has left: until then its call can say that it was not sent.
	var mayGoOn atomic.Bool
	isRead := req.Method == http.MethodGet
	mayGoOn.Store(isRead)
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(call))
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		WroteHeaders: func() { mayGoOn.Store(true) },
		GetConn: func(string) {
			if mayGoOn.Swap(false) && !isRead {
				cancel(errResend)
			}
		},
	})
	done := make(chan roundTrip, 1)
	go func() {
		resp, err := l.next.RoundTrip(req.WithContext(ctx)) //nolint:bodyclose // Whoever receives it does.
		done <- roundTrip{resp, err}
	}()

	stop := func() { cancel(context.Cause(call)) }
	select {
	case r := <-done:
		context.AfterFunc(call, stop) // the body is the call's
		return r.resp, r.err
	case <-call.Done():
	}
	if !mayGoOn.Load() {
		stop()
		r := <-done
		return r.resp, r.err
	}
	guard.addScout()
	go func() {
		defer guard.recallScout()
		defer stop()
		defer time.AfterFunc(min(2*scoutPatience, 5*l.client.options.AttemptTimeout), stop).Stop()
		if r := <-done; r.err == nil {
			guard.record(r.resp.StatusCode, l.client.lateRefusal(r.resp))
		}
	}()
	return nil, context.Cause(call)
}

// lateRefusal reads what the guard needs of a reply that nobody waits for.
func (c *Client) lateRefusal(resp *http.Response) *snapsdk.Error {
	defer resp.Body.Close() //nolint:errcheck // The reply has been read by then.
	if resp.StatusCode < http.StatusBadRequest {
		return nil
	}
	body, _ := io.ReadAll(io.LimitReader(resp.Body, maxErrorBytes)) // the status counts even so
	r := c.service.Explain(resp.StatusCode, body)
	return &snapsdk.Error{
		Kind: cmp.Or(r.Kind, statusKinds[resp.StatusCode]), StatusCode: resp.StatusCode, Code: c.Scrub(r.Code),
		Message: c.service.Who + " was refused: " + cmp.Or(c.Scrub(r.Message), http.StatusText(resp.StatusCode)),
	}
}
