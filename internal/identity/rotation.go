package identity

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// sourceTimeout bounds a call of the CredentialSource, since a sign-in has no deadline.
const sourceTimeout = time.Minute

// Credentials has the fields of evs.Credentials, which documents them.
type Credentials struct {
	Username, UserID, Password, UserDomainName, UserDomainID                        string
	ApplicationCredentialID, ApplicationCredentialName, ApplicationCredentialSecret string
	AccessKey, SecretKey, SecurityToken                                             string
}

// with returns c with a source's credentials in place of the source.
func (c Config) with(got Credentials) Config {
	if got.Username != "" || got.UserID != "" {
		c.Username, c.UserID = got.Username, got.UserID
	}
	if got.UserDomainName != "" || got.UserDomainID != "" {
		c.UserDomainName, c.UserDomainID = got.UserDomainName, got.UserDomainID
	}
	if got.ApplicationCredentialID != "" || got.ApplicationCredentialName != "" {
		c.ApplicationCredentialID, c.ApplicationCredentialName = strings.TrimSpace(got.ApplicationCredentialID), got.ApplicationCredentialName
	}
	c.Password, c.ApplicationCredentialSecret = strings.TrimRight(got.Password, "\r\n"), strings.TrimRight(got.ApplicationCredentialSecret, "\r\n")
	c.AccessKey, c.SecretKey, c.SecurityToken = got.AccessKey, got.SecretKey, got.SecurityToken
	c.CredentialSource = nil
	return c
}

// rotation asks a CredentialSource whenever credentials are about to be sent: a
// password or application credential with each sign-in, and a key with each request.
type rotation struct {
	source    func(context.Context) (Credentials, error)
	accountOf func(Credentials) *account
	tokens    grantCache
	// usesKey says that the source's last answer was an access key.
	usesKey atomic.Bool
}

// account is how one set of credentials is used. One of its fields is set.
type account struct {
	openWithKey opener
	signIn      signInFunc
	unusable    error
}

// withCredentialSource takes the Config as it was given, since what is missing
// in it, and what its region implies, depend on the kind of credentials.
func (c *connection) withCredentialSource(given Config) opener {
	r := &rotation{source: given.CredentialSource, accountOf: rest.PerCredentials(func(got Credentials) *account {
		cfg, err := given.with(got).resolve()
		switch next := (&connection{Config: cfg, Storage: c.Storage, root: c.root}); {
		case cmp.Or(got.Password, got.ApplicationCredentialSecret, got.SecretKey) == "":
			return &account{unusable: errors.New("the Credentials have no Password, ApplicationCredentialSecret or SecretKey")}
		case err != nil:
			return &account{unusable: err}
		case cfg.SecretKey != "":
			return &account{openWithKey: next.withKey()}
		default:
			return &account{signIn: next.signInWithSecret()}
		}
	})}
	r.tokens.signIn = r.signIn
	return r.open
}

func (r *rotation) ask(ctx context.Context) (*account, error) {
	ctx, cancel := context.WithTimeout(ctx, sourceTimeout)
	defer cancel()
	got, err := r.source(ctx)
	if err != nil {
		return nil, rest.SourceFailed("CredentialSource", err)
	}
	a := r.accountOf(got)
	if a.unusable != nil {
		return nil, rest.SourceFailed("CredentialSource", a.unusable)
	}
	r.usesKey.Store(a.openWithKey != nil)
	return a, nil
}

func (r *rotation) open(ctx context.Context) (rest.Session, error) {
	if r.usesKey.Load() {
		a, err := r.ask(ctx)
		if err != nil {
			return rest.Session{}, err
		}
		if a.openWithKey != nil {
			return r.keySession(ctx, a)
		}
	}
	return r.tokens.open(ctx)
}

func (r *rotation) signIn(ctx context.Context, early bool) (*grant, error) {
	used, err := r.ask(ctx)
	if err != nil {
		return nil, err
	}
	g, err := r.signInAs(ctx, used, early)
	if errors.Is(err, snapsdk.ErrUnauthorized) {
		if latest, askErr := r.ask(ctx); askErr == nil && latest != used { // they changed meanwhile
			return r.signInAs(ctx, latest, early)
		}
	}
	return g, err
}

func (r *rotation) signInAs(ctx context.Context, a *account, early bool) (*grant, error) {
	if a.signIn != nil {
		return a.signIn(ctx, early)
	}
	session, err := r.keySession(ctx, a)
	return &grant{session: session, expiresAt: time.Now()}, err // only for the calls that wait for it
}

func (r *rotation) keySession(ctx context.Context, used *account) (rest.Session, error) {
	session, err := used.openWithKey(ctx)
	session.Renew = func(ctx context.Context) bool {
		latest, err := r.ask(ctx)
		return err == nil && latest != used
	}
	return session, err
}
