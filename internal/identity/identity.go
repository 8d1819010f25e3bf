// Package identity talks to Keystone and IAM. It turns credentials into the
// sessions of block storage calls: an address, a project, and a token or signature.
package identity

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// lockoutPauses allow three refusals in any 15 minutes. Open Telekom Cloud locks
// an account at five, and a key at six in a row.
var lockoutPauses = []time.Duration{10 * time.Second, 5 * time.Minute, 15 * time.Minute}

// Storage is what the block storage service adds to its sessions.
type Storage struct {
	// Explain reads an error reply, the identity service's too.
	Explain func(status int, body []byte) rest.ErrorReply
	// SetHeaders runs before a request is signed.
	SetHeaders func(*http.Request, *rest.Call)
}

type opener = func(context.Context) (rest.Session, error)

// connection is what every way of signing in needs.
type connection struct {
	Config
	Storage

	// root has the connections, and the count of refusals that its clients share.
	root *rest.Client
}

// Connect checks cfg and returns a client of block storage. It does no I/O.
func Connect(cfg Config, storage Storage) (*rest.Client, error) {
	cfg, err := cfg.resolve()
	if err != nil {
		return nil, err
	}
	root, err := rest.New(rest.Service{}, cfg.Options)
	if err != nil {
		return nil, err
	}
	c := &connection{Config: cfg, Storage: storage, root: root}
	service := rest.Service{Explain: storage.Explain, Who: cfg.who(cfg.storageAddress())}
	switch {
	case cfg.SecretKey != "":
		// One gateway counts the key's refusals at IAM and at EVS.
		c.root = root.For(rest.Service{Explain: service.Explain, Who: service.Who, Lockout: lockoutPauses})
		service.Open = c.withKey()
	case cfg.TokenSource != nil:
		service.Open = c.withSource()
	case cfg.Token != "":
		service.Open = c.withToken(cfg.Token)
	default:
		service.Open = c.withSecret()
	}
	return c.root.For(service), nil
}

func (c Config) storageAddress() string {
	if c.Endpoint != "" {
		return c.Endpoint
	}
	return "the block storage of " + c.AuthURL
}

func always(session rest.Session) opener {
	return func(context.Context) (rest.Session, error) { return session, nil }
}

// identityClient returns a client of AuthURL.
func (c *connection) identityClient(session rest.Session, lockout []time.Duration) *rest.Client {
	session.Base = c.AuthURL
	return c.root.For(rest.Service{Open: always(session), Explain: c.Explain, Lockout: lockout, Who: c.who(c.AuthURL)})
}

// ask sends a call to the identity service. Whoever waits for it holds a slot of
// MaxConcurrent, and may hold the only one.
func ask[T any](ctx context.Context, api *rest.Client, call rest.Call) (body T, reply rest.Reply, err error) {
	call.Harmless = true
	reply, err = api.Do(rest.Urgent(ctx), call, rest.Into(&body))
	return body, reply, err
}

// failed restates an error of the identity service, whose 404 must not read as a missing snapshot.
func (c *connection) failed(err error) error {
	e := rest.Restate("", err)
	if !e.Is(snapsdk.ErrUnauthorized) { // a refusal already names the user and the host
		e.Message = strings.TrimSuffix(fmt.Sprintf("the sign-in of %s failed: %s", c.who(c.AuthURL), e.Message), ": ")
	}
	if e.Kind != nil && !e.Is(snapsdk.ErrThrottled) {
		e.Kind = snapsdk.ErrUnauthorized
	}
	return e
}

// misconfigured is the error for an answer that does not fit the settings.
func misconfigured(format string, args ...any) error {
	return rest.Invalid("", fmt.Errorf(format, args...))
}
