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

// authDelays allow three rejections in any 15 minutes. By default, Open Telekom Cloud locks a user at five.
var authDelays = []time.Duration{10 * time.Second, 5 * time.Minute, 15 * time.Minute}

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

	// root has the options and connections that its clients share.
	root *rest.Client
}

// Connect checks cfg and returns a client of block storage. It does no I/O.
func Connect(given Config, storage Storage) (*rest.Client, error) {
	cfg, err := given.resolve()
	if err != nil {
		return nil, err
	}
	root, err := rest.New(rest.Service{}, cfg.Options)
	if err != nil {
		return nil, err
	}
	c := &connection{Config: cfg, Storage: storage, root: root}
	service := rest.Service{Explain: storage.Explain}
	switch {
	case cfg.CredentialSource != nil:
		service.Open = c.withCredentialSource(given)
	case cfg.SecretKey != "":
		service.Open = c.withKey()
	case cfg.TokenSource != nil:
		service.Open = c.withTokenSource()
	case cfg.Token != "":
		service.Open = c.withToken(cfg.Token)
	default:
		service.Open = (&grantCache{signIn: c.signInWithSecret()}).open
	}
	return root.For(service), nil
}

func always(session rest.Session) opener {
	return func(context.Context) (rest.Session, error) { return session, nil }
}

// identityClient returns a client of AuthURL.
func (c *connection) identityClient(session rest.Session, explain func(int, []byte) rest.ErrorReply) *rest.Client {
	session.Base, session.Who = c.AuthURL, c.who(c.AuthURL)
	return c.root.For(rest.Service{Open: always(session), Explain: explain})
}

// ask sends a call to the identity service. Whoever waits for it holds a slot of
// MaxConcurrent, and may hold the only one.
func ask[T any](ctx context.Context, api *rest.Client, call rest.Call) (body T, reply rest.Reply, err error) {
	call.ReadOnly = true
	reply, err = api.Do(rest.Urgent(ctx), call, rest.Into(&body))
	return body, reply, err
}

// failed restates an error of the identity service, whose 404 must not read as a missing snapshot.
func (c *connection) failed(err error) error {
	e := rest.Restate("", err)
	if !e.Is(snapsdk.ErrUnauthorized) { // a rejection already names the user and the host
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
