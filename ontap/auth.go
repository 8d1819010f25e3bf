package ontap

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// authDelays follow rejections of a password. One rejection may be a directory
// server's passing fault, so it delays nothing.
var authDelays = []time.Duration{0, 10 * time.Second, time.Minute, 5 * time.Minute, 15 * time.Minute}

// sessions returns the function that authenticates each attempt.
func (c Config) sessions(base string) func(context.Context) (rest.Session, error) {
	switch {
	case c.CredentialSource != nil:
		return c.rotatingSessions(base)
	case c.TokenSource != nil:
		return func(ctx context.Context) (rest.Session, error) {
			token, err := rest.AskToken(ctx, c.TokenSource)
			session := c.session(base, "Bearer "+token, token)
			session.Renew = func(context.Context) bool { return true } // the next attempt asks the source again
			return session, err
		}
	}
	session := c.session(base, "") // a certificate or the transport signs in
	if c.Username != "" {
		session = c.passwordSession(base, Credentials{c.Username, c.Password})
	}
	return func(context.Context) (rest.Session, error) { return session, nil }
}

func (c Config) rotatingSessions(base string) func(context.Context) (rest.Session, error) {
	sessionOf := rest.PerCredentials(func(used Credentials) rest.Session {
		session := c.passwordSession(base, used)
		session.Renew = func(ctx context.Context) bool {
			latest, err := c.askSource(ctx)
			return err == nil && latest != used
		}
		return session
	})
	return func(ctx context.Context) (rest.Session, error) {
		credentials, err := c.askSource(ctx)
		if err != nil {
			return rest.Session{}, rest.SourceFailed("CredentialSource", err)
		}
		return sessionOf(credentials), nil
	}
}

func (c Config) askSource(ctx context.Context) (Credentials, error) {
	got, err := c.CredentialSource.Credentials(ctx)
	got.Username, got.Password = cmp.Or(strings.TrimSpace(got.Username), c.Username), strings.TrimRight(got.Password, "\r\n")
	switch {
	case err != nil:
		return got, err
	case got.Username == "" || got.Password == "":
		return got, errors.New("Credentials.Username or Password is empty")
	case strings.Contains(got.Username, ":"):
		return got, errors.New("Credentials.Username holds a colon, which HTTP Basic cannot carry")
	}
	return got, nil
}

func (c Config) passwordSession(base string, credentials Credentials) rest.Session {
	encoded := base64.StdEncoding.EncodeToString([]byte(credentials.Username + ":" + credentials.Password))
	session := c.session(base, "Basic "+encoded, credentials.Password, encoded)
	session.Who = fmt.Sprintf("the user %.80q at %s", credentials.Username, base)
	session.Backoff = rest.NewAuthBackoff(authDelays...)
	return session
}

func (c Config) session(base, authorization string, secrets ...string) rest.Session {
	return rest.Session{Base: base, Who: "the client at " + base, Secrets: secrets, Sign: func(req *http.Request, call *rest.Call, _ []byte) {
		set := func(name, value string) {
			if value != "" {
				req.Header.Set(name, value)
			}
		}
		set("Authorization", authorization)
		if c.Links {
			set("Accept", "application/hal+json")
		}
		// NetApp's own Cinder driver polls jobs outside the tunnel.
		if !strings.HasPrefix(call.Path, "/cluster/jobs") {
			set("X-Dot-SVM-Name", c.SVM)
			set("X-Dot-SVM-UUID", c.SVMUUID)
		}
	}}
}
