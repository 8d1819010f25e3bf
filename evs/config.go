package evs

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/clouds"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Config says where the service is and how to sign in. Set one of Password,
// ApplicationCredentialSecret, SecretKey, Token and TokenSource, with the fields
// that go with it. It prints and marshals without its secrets.
//
// After a password, application credential or key is refused, the client does
// not send it again for 10 seconds, then 5 minutes, then 15, so that no loop can
// lock the account. Calls meanwhile fail with [snapsdk.ErrUnauthorized].
type Config struct {
	// Endpoint is the service's address, with or without /v3/{project_id}. If
	// empty, it comes from the catalog at AuthURL or, for Open Telekom Cloud's
	// eu-de and eu-nl, from Region.
	Endpoint string
	// AuthURL is the address of Keystone or IAM, with or without /v3.
	AuthURL string
	// Region selects among the catalog's endpoints, where there are several. By
	// default a project named "eu-de_team" selects eu-de.
	Region string
	// Interface selects the catalog's "public" (the default), "internal" or
	// "admin" endpoint. Several, parted by commas, are an order of preference.
	Interface string
	// ServiceType and ServiceName select the catalog's entry, where block storage
	// has an unusual type or several entries.
	ServiceType, ServiceName string

	// ProjectID is the project. ProjectName can stand in for it, and is looked up at AuthURL.
	ProjectID, ProjectName string
	// ProjectDomainName or ProjectDomainID qualifies ProjectName. The default is the user's domain.
	ProjectDomainName, ProjectDomainID string
	// TrustID scopes the trustee's password or token to a Keystone trust. That
	// brings its own project, and one that is also set here must be the same.
	TrustID string

	// Username, or UserID, and Password sign in at AuthURL. The token is renewed
	// in the background before it expires, and once if it is refused.
	Username, UserID, Password string
	// UserDomainName or UserDomainID qualifies Username. On Open Telekom Cloud it
	// is the account. The default is Keystone's default domain.
	UserDomainName, UserDomainID string

	// ApplicationCredentialID and ApplicationCredentialSecret sign in at AuthURL.
	// ApplicationCredentialName and a user can stand in for the id.
	ApplicationCredentialID, ApplicationCredentialName, ApplicationCredentialSecret string

	// AccessKey and SecretKey sign every request. Temporary keys come with a
	// SecurityToken. On Open Telekom Cloud a ProjectName is all that they need besides.
	AccessKey, SecretKey, SecurityToken string

	// Token is sent as it is, and never renewed. If the endpoint or the project's
	// id is not given, it is first validated at AuthURL to learn them, and
	// exchanged only if that does not show the configured project.
	Token string
	// TokenSource supplies tokens that were got elsewhere, as by OIDC or an agency.
	// Each new one is treated as Token is.
	TokenSource TokenSource

	// Options tunes TLS, retries, limits and logging.
	Options snapsdk.Options
}

// TokenSource supplies the tokens of a client.
type TokenSource = interface {
	// Token is called for every try, concurrently, so it should cache. When block
	// storage refuses a token, it is called once more.
	Token(context.Context) (string, error)
}

// TokenFunc makes a [TokenSource] of a function. As functions cannot be compared,
// neither can two Configs that both hold one.
type TokenFunc func(context.Context) (string, error)

// Token calls f.
func (f TokenFunc) Token(ctx context.Context) (string, error) {
	if f == nil {
		return "", errors.New("the TokenFunc is nil")
	}
	return f(ctx)
}

// ConfigFromEnv reads clouds.yaml and the OS_* variables, as OpenStack's and
// Open Telekom Cloud's tools do.
//
// The cloud is the one that OS_CLOUD names, and the variables supply only what
// its entry leaves out. Without OS_CLOUD it is the one that the variables
// describe or, if they describe none, the file's only one. Where several secrets
// are given, auth_type chooses; by default an application credential comes
// first, then a password, an access key, a token.
//
// A setting that changes who signs in, where, or to which project, and that is
// not supported, gives [snapsdk.ErrInvalid] with its name.
func ConfigFromEnv() (Config, error) {
	cfg, err := clouds.Load()
	if err != nil {
		return Config{}, rest.Invalid("evs.ConfigFromEnv", err)
	}
	return Config(cfg), nil
}

// String describes c without its secrets.
func (c Config) String() string {
	var s report.Settings
	s.ShowURL("Endpoint", c.Endpoint)
	s.ShowURL("AuthURL", c.AuthURL)
	s.Show("Region", c.Region)
	s.Show("ProjectID", c.ProjectID)
	s.Show("ProjectName", c.ProjectName)
	s.Show("TrustID", c.TrustID)
	s.Show("Username", c.Username)
	s.Show("UserID", c.UserID)
	s.Show("UserDomainName", c.UserDomainName)
	s.Hide("Password", c.Password != "")
	s.Show("ApplicationCredentialID", c.ApplicationCredentialID)
	s.Hide("ApplicationCredentialSecret", c.ApplicationCredentialSecret != "")
	s.Hide("AccessKey", c.AccessKey != "")
	s.Hide("SecretKey", c.SecretKey != "")
	s.Hide("SecurityToken", c.SecurityToken != "")
	s.Hide("Token", c.Token != "")
	s.Hide("TokenSource", c.TokenSource != nil)
	return s.Render("evs.Config")
}

// Format prints [Config.String] for every verb.
func (c Config) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, c.String()) }

// MarshalText returns [Config.String], which keeps secrets out of structured logs.
func (c Config) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
