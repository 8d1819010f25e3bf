package rest

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"

	"github.com/snapsdk/snapsdk"
)

// Session is the address and credentials of one attempt.
type Session struct {
	// Base is the URL that paths are appended to.
	Base string
	// Project fills the path's project placeholders.
	Project string
	// Who names the user and the host, for the message of a rejection.
	Who string
	// Sign adds the service's headers, credentials among them.
	Sign func(req *http.Request, call *Call, body []byte)
	// Secrets are removed from whatever the server says.
	Secrets []string
	// Backoff is shared by all sessions that have the same credentials. It may be nil.
	Backoff *AuthBackoff
	// Renew, if set, is called when the service rejects the credentials. It reports
	// whether the next session may have better ones, and so is worth one more attempt.
	Renew func(context.Context) bool
}

// PerCredentials wraps build so that it runs again only when the credentials have changed.
func PerCredentials[C comparable, V any](build func(C) V) func(C) V {
	var (
		mu     sync.Mutex
		latest *C
		value  V
	)
	return func(credentials C) V {
		mu.Lock()
		defer mu.Unlock()
		if latest == nil || *latest != credentials {
			latest, value = &credentials, build(credentials)
		}
		return value
	}
}

// SourceFailed is the error of a Config's TokenSource or CredentialSource. It has
// no StatusCode, which tells it from a rejection by the service.
func SourceFailed(field string, cause error) error {
	return &snapsdk.Error{Kind: snapsdk.ErrUnauthorized, Message: "Config." + field + " gave nothing usable", Err: kindless{cause}}
}

// AskToken calls a TokenSource and checks its answer.
func AskToken(ctx context.Context, source func(context.Context) (string, error)) (string, error) {
	token, err := source(ctx)
	if token = strings.TrimSpace(token); err == nil && token == "" {
		err = errors.New("the token is empty")
	}
	if err = cmp.Or(err, CheckHeader("the token", token)); err != nil {
		return "", SourceFailed("TokenSource", err)
	}
	return token, nil
}

// open returns the session of one attempt. A failed sign-in is no answer to the call
// that needed it, so of its kinds only those about signing in get through.
func (c *Client) open(ctx context.Context, op string) (Session, error) {
	session, err := c.service.Open(ctx)
	if err == nil {
		c.secrets.Add(session.Secrets...)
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
