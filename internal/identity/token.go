package identity

import (
	"context"
	"errors"
	"net/http"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// withToken uses a token that the user got elsewhere.
func (c *connection) withToken(token string) opener {
	if !c.needsIdentity() {
		return always(c.tokenSession(c.Endpoint, c.ProjectID, token))
	}
	// A token locks no account, so one short delay is only courtesy.
	api := c.identityClient(rest.Session{Secrets: []string{token}, Backoff: rest.NewAuthBackoff(authDelays[0]), Sign: func(req *http.Request, call *rest.Call, _ []byte) {
		if call.Method == http.MethodGet { // an exchange has it in the body
			req.Header.Set("X-Auth-Token", token)
			req.Header.Set("X-Subject-Token", token)
		}
	}}, c.Explain)
	exchange := signInAuth{Identity: identity{Methods: []string{"token"}, Token: principal{ID: token}}, Scope: c.scope()}

	cache := &grantCache{signIn: func(ctx context.Context, early bool) (*grant, error) {
		// Keystone exchanges no token of a trust or an application credential, so look first.
		if !early {
			body, _, err := ask[tokenReply](ctx, api, validateToken())
			switch {
			case err == nil && c.fits(body.Token):
				return c.grantOf(token, body.Token)
			case err != nil && !validationIsBarred(err):
				return nil, c.failed(err)
			}
		}
		return c.signIn(ctx, api, exchange, early)
	}}
	return cache.open
}

// validationIsBarred reports whether err is about the call rather than the token,
// which would have got a 401 as the call's own credential.
func validationIsBarred(err error) bool {
	return errors.Is(err, snapsdk.ErrForbidden) || errors.Is(err, snapsdk.ErrUnsupported) || rest.Restate("", err).StatusCode == http.StatusNotFound
}

// fits reports whether a token shows the configured scope, and a catalog if one is needed.
func (c Config) fits(token tokenInfo) bool {
	project := token.Project
	named := c.ProjectID != "" || c.ProjectName == "" || project.Name != ""
	scoped := project.ID != "" && named && c.wants(project, c.projectDomain()) && (c.TrustID == "" || c.TrustID == token.Trust.ID)
	return scoped && (c.Endpoint != "" || len(token.Catalog) > 0)
}

// withTokenSource asks TokenSource before every attempt, and treats each new token as withToken does.
func (c *connection) withTokenSource() opener {
	openerOf := rest.PerCredentials(c.withToken)
	return func(ctx context.Context) (rest.Session, error) {
		token, err := rest.AskToken(ctx, c.TokenSource.Token)
		if err != nil {
			return rest.Session{}, err
		}
		session, err := openerOf(token)(ctx)
		if session.Renew == nil {
			session.Renew = func(context.Context) bool { return true } // the next attempt asks the source again
		}
		return session, err
	}
}
