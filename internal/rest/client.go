// Package rest is the one road that every request travels: check, encode,
// retry, limit, authenticate, send, classify, decode.
package rest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"reflect"
	"strings"
	"time"
	"unicode"

	"golang.org/x/sync/semaphore"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Service is what differs between ONTAP and EVS. Credentials live inside its
// functions, where printing a client cannot reach them.
type Service struct {
	// Check, if set, refuses calls that this service would misread.
	Check func(*Call) error
	// Open returns the address and credentials for one try.
	Open func(context.Context) (Session, error)
	// Explain reads an error reply.
	Explain func(status int, body []byte) ErrorReply
	// Lockout, if set, holds the pauses after the first, second and later refusals
	// of the credentials in a row; the last repeats. During a pause nothing is
	// sent, and until the credentials are accepted requests do not go in bursts.
	Lockout []time.Duration
	// Who names the user and the host, for a refusal's message.
	Who string
}

// Session is the address and credentials of one try.
type Session struct {
	// Base is the URL that paths are appended to.
	Base string
	// Project fills the path's project placeholders.
	Project string
	// Sign adds the service's headers, credentials among them.
	Sign func(req *http.Request, call *Call, body []byte)
	// Secrets are removed from whatever the server says.
	Secrets []string
	// Discard is called when the token is refused. It is nil if opening
	// another session would not help.
	Discard func()
}

// Client sends calls to one service. It is safe for concurrent use.
type Client struct {
	service Service
	options snapsdk.Options
	slots   *semaphore.Weighted
	pools   pools
	secrets secrets
	guard   *guard
	// ridesOutThrottling is set unless the caller has set limits of their own.
	ridesOutThrottling bool
}

// New checks the options and fills in their defaults. It does no I/O.
func New(service Service, o snapsdk.Options) (*Client, error) {
	if err := checkOptions(o); err != nil {
		return nil, err
	}
	defaultRetry := o.Retry == snapsdk.Retry{}
	o.Retry.MaxAttempts = cmp.Or(o.Retry.MaxAttempts, 4)
	o.Retry.MaxDelay = cmp.Or(o.Retry.MaxDelay, max(30*time.Second, o.Retry.MinDelay))
	o.Retry.MinDelay = cmp.Or(o.Retry.MinDelay, min(200*time.Millisecond, o.Retry.MaxDelay))
	o.AttemptTimeout = cmp.Or(o.AttemptTimeout, time.Minute)
	if o.HTTPClient != nil && o.HTTPClient.Timeout > 0 {
		o.AttemptTimeout = min(o.AttemptTimeout, o.HTTPClient.Timeout)
	}
	o.MaxConcurrent = cmp.Or(o.MaxConcurrent, 16)
	o.MaxReplyBytes = cmp.Or(o.MaxReplyBytes, 64<<20)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	o.UserAgent = cmp.Or(o.UserAgent, "snapsdk")

	pools, err := newPools(o)
	if err != nil {
		return nil, err
	}
	o.HTTPClient, o.TLS = nil, nil
	c := Client{options: o, slots: semaphore.NewWeighted(int64(o.MaxConcurrent)), pools: pools, secrets: newSecrets(), ridesOutThrottling: defaultRetry}
	return c.For(service), nil
}

func checkOptions(o snapsdk.Options) error {
	for name, value := range map[string]int64{
		"Retry.MaxAttempts": int64(o.Retry.MaxAttempts),
		"Retry.MinDelay":    int64(o.Retry.MinDelay),
		"Retry.MaxDelay":    int64(o.Retry.MaxDelay),
		"AttemptTimeout":    int64(o.AttemptTimeout),
		"MaxConcurrent":     int64(o.MaxConcurrent),
		"MaxReplyBytes":     o.MaxReplyBytes,
	} {
		if value < 0 {
			return fmt.Errorf("the option %s is negative; leave it zero for the default", name)
		}
	}
	if o.Retry.MaxDelay != 0 && o.Retry.MinDelay > o.Retry.MaxDelay {
		return errors.New("in Options.Retry, MinDelay exceeds MaxDelay; lower it")
	}
	return CheckHeader("Options.UserAgent", o.UserAgent)
}

// CheckHeader refuses a value that cannot travel in a header. It never repeats the value.
func CheckHeader(name, value string) error {
	if strings.ContainsFunc(value, unicode.IsControl) {
		return fmt.Errorf("%s holds a line break or another control character; remove it", name)
	}
	return nil
}

// For returns a client of another service that shares c's options and connections.
// Unless the service has a Lockout of its own, their refusals count together.
func (c *Client) For(service Service) *Client {
	other := *c
	if other.service = service; len(service.Lockout) > 0 {
		other.protect()
	}
	return &other
}

// open returns the session of one try. A failed sign-in is no answer to the call
// that needed it, so of its kinds only those about signing in get through.
func (c *Client) open(ctx context.Context, op string) (Session, error) {
	session, err := c.service.Open(ctx)
	if err == nil {
		c.secrets(session.Secrets...)
		return session, nil
	}
	e := Restate(op, err)
	if !e.Is(snapsdk.ErrUnauthorized) && !e.Is(snapsdk.ErrThrottled) && !e.Is(snapsdk.ErrInvalid) {
		e.Kind = nil
	}
	if e.StatusCode/100 == 2 {
		e.StatusCode = 0
	}
	if e.Err != nil {
		e.Err = c.scrubbed(e.Err)
	}
	return Session{}, e
}

// Project returns the project that calls go to, signing in if need be.
func (c *Client) Project(ctx context.Context) (string, error) {
	session, err := c.open(ctx, "")
	return session.Project, err
}

// MaxConcurrent returns the number of requests that may be in flight.
func (c *Client) MaxConcurrent() int { return c.options.MaxConcurrent }

// CloseIdleConnections closes the idle connections of the pools that the client made.
func (c *Client) CloseIdleConnections() { c.pools.closeIdle() }

type urgentKey struct{}

// Urgent returns a context whose requests never queue behind MaxConcurrent.
func Urgent(ctx context.Context) context.Context { return context.WithValue(ctx, urgentKey{}, true) }

func isUrgent(ctx context.Context) bool { return ctx.Value(urgentKey{}) != nil }

// Reply is a successful reply, without its body.
type Reply struct {
	Status int
	Header http.Header
	// SentAt is a moment before the successful try was sent.
	SentAt time.Time
}

// Decoder reads the body of a successful reply. It runs once for each try that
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
		if b, ok := body.(*boundedBody); ok && b.empty {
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
