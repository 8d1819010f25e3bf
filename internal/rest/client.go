// Package rest is the request path. Every request takes its steps in order: check,
// encode, limit, retry, authenticate, send, classify, decode.
package rest

import (
	"context"
	"errors"
	"io"
	"net/http"
	"reflect"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/transport"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Service is what differs between ONTAP and EVS. Credentials live inside its
// functions, where printing a client cannot reach them.
type Service struct {
	// Check, if set, refuses calls that this service would misread.
	Check func(*Call) error
	// Open returns the address and credentials for one attempt.
	Open func(context.Context) (Session, error)
	// Explain reads an error reply.
	Explain func(status int, body []byte) ErrorReply
}

// Client sends calls to one service. It is safe for concurrent use.
type Client struct {
	service Service
	options snapsdk.Options
	slots   *semaphore.Weighted
	pools   transport.Pools
	secrets *report.Secrets
	// defaultRetry says that the caller has set no limits of their own on retries.
	defaultRetry bool
}

// New checks the options and fills in their defaults. It does no I/O.
func New(service Service, given snapsdk.Options) (*Client, error) {
	if err := checkOptions(given); err != nil {
		return nil, err
	}
	o := withDefaults(given)
	pools, err := transport.NewPools(o)
	if err != nil {
		return nil, err
	}
	o.HTTPClient, o.TLS = nil, nil
	return &Client{
		service: service, options: o, slots: semaphore.NewWeighted(int64(o.MaxConcurrent)),
		pools: pools, secrets: new(report.Secrets), defaultRetry: given.Retry == snapsdk.Retry{},
	}, nil
}

// For returns a client of another service that shares c's options and connections.
func (c *Client) For(service Service) *Client {
	other := *c
	other.service = service
	return &other
}

// MaxConcurrent returns the number of requests that may be in flight.
func (c *Client) MaxConcurrent() int { return c.options.MaxConcurrent }

// CloseIdleConnections closes the idle connections of the pools that the client made.
func (c *Client) CloseIdleConnections() { c.pools.CloseIdleConnections() }

type urgentKey struct{}

// Urgent returns a context whose requests never queue behind MaxConcurrent.
func Urgent(ctx context.Context) context.Context { return context.WithValue(ctx, urgentKey{}, true) }

func isUrgent(ctx context.Context) bool { return ctx.Value(urgentKey{}) != nil }

// Reply is a successful reply, without its body.
type Reply struct {
	Status int
	Header http.Header
	// SentAt is a moment before the successful attempt was sent.
	SentAt time.Time
}

// Decoder reads the body of a successful reply. It runs once for each attempt that
// gets one, so it must start afresh. Nil is for a write whose reply is empty or {}.
type Decoder func(body io.Reader) error

// Into returns a Decoder that fills v, and refuses a reply that leaves it empty.
func Into[T any](v *T) Decoder {
	return func(body io.Reader) error {
		var fresh T
		if err := wire.Decode(body, &fresh); err != nil {
			return err
		}
		if reflect.ValueOf(&fresh).Elem().IsZero() {
			return errors.New("it holds none of the expected fields")
		}
		*v = fresh
		return nil
	}
}

// IntoOptional is [Into] for the reply to a write, which may also be empty or {}.
func IntoOptional[T any](v *T) Decoder {
	return func(body io.Reader) error {
		err := Into(v)(body)
		if b, ok := body.(*replyBody); ok && b.empty {
			return nil
		}
		return err
	}
}

// Get sends a call and returns its decoded reply.
func Get[T any](ctx context.Context, c *Client, call Call) (T, error) {
	var v T
	_, err := c.Do(ctx, call, Into(&v))
	return v, err
}

// Check returns the error that Do would return before any I/O, or nil.
func (c *Client) Check(call Call) error {
	_, err := c.encode(&call)
	return err
}

func (c *Client) encode(call *Call) (body []byte, err error) {
	err = call.check()
	if err == nil && c.service.Check != nil {
		err = c.service.Check(call)
	}
	if err == nil && call.Body != nil {
		body, err = wire.Marshal(call.Body)
	}
	if err != nil {
		return nil, Invalid(call.Op, err)
	}
	return body, nil
}

// Do sends a call. Its error is always a *snapsdk.Error.
func (c *Client) Do(ctx context.Context, call Call, decode Decoder) (Reply, error) {
	body, err := c.encode(&call)
	if err != nil {
		return Reply{}, err
	}
	if decode == nil {
		decode = IntoOptional(new(struct{}))
	}
	x := exchange{ctx: context.WithValue(ctx, report.OperationKey{}, call.Op), client: c, call: &call, body: body, decode: decode}
	return x.run()
}
