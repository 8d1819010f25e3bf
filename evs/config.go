package evs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/clouds"
	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// Config says where the service is and how to sign in. Set one of Password,
// ApplicationCredentialSecret, SecretKey, CredentialSource, Token and TokenSource,
// with the fields that go with it. A Config prints and marshals without its secrets.
//
// When the service rejects a password, application credential or access key, the
// client backs off: for 10 seconds, and after further rejections for 5 and then
// 15 minutes, which stays below Open Telekom Cloud's default limit on wrong passwords.
// Meanwhile calls fail at once with [snapsdk.ErrUnauthorized]. It always tries
// again, and tries new credentials at once.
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
	// "admin" endpoint. Several, separated by commas, are an order of preference.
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
	// in the background before it expires, and once if it is rejected.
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

	// CredentialSource takes the place of Password, ApplicationCredentialSecret or the
	// access key, for credentials that can change while the client runs.
	CredentialSource CredentialSource

	// Token is a token that you already have. It is never renewed. Unless Endpoint
	// and ProjectID are both set, the client asks AuthURL which project the token is
	// for, and trades it for one of the configured project if the two differ.
	Token string
	// TokenSource supplies tokens that were issued elsewhere, as by OIDC or an agency.
	// Each new one is treated as Token is.
	TokenSource TokenSource

	// Options tunes TLS, retries, limits and logging.
	Options snapsdk.Options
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
// OS_PASSWORD_FILE gives a CredentialSource that reads the file at each sign-in,
// so the client survives a change of password. It is used if there is no other
// secret to sign in with, and must then be readable now. A password or other
// secret that you set on the result takes its place.
//
// A setting that changes who signs in, where, or to which project, and that is
// not supported, gives [snapsdk.ErrInvalid] with its name.
func ConfigFromEnv() (Config, error) { return loadCloud("evs.ConfigFromEnv", settings.Env("OS_CLOUD")) }

// ConfigFromCloud is [ConfigFromEnv] with name in place of OS_CLOUD, for a program
// that uses several clouds. The other variables still supply what the entry leaves
// out. An empty name gives [snapsdk.ErrInvalid].
func ConfigFromCloud(name string) (Config, error) {
	const op = "evs.ConfigFromCloud"
	if name = strings.TrimSpace(name); name == "" {
		return Config{}, rest.Invalid(op, errors.New("the name is empty; name an entry of clouds.yaml, or call ConfigFromEnv"))
	}
	return loadCloud(op, settings.Setting{Name: "the name", Value: name})
}

func loadCloud(op string, choice settings.Setting) (Config, error) {
	cloud, err := clouds.Load(choice)
	if err != nil {
		return Config{}, rest.Invalid(op, err)
	}
	cfg := configOf(cloud.Config)
	if cloud.PasswordFile.IsSet() {
		cfg.CredentialSource = passwordFile{cloud.PasswordFile}
	}
	return cfg, nil
}

// configOf is the reverse of [Config.internal], for what files and variables can set.
func configOf(c identity.Config) Config {
	return Config{
		Endpoint: c.Endpoint, AuthURL: c.AuthURL, Region: c.Region, Interface: c.Interface, ServiceType: c.ServiceType, ServiceName: c.ServiceName,
		ProjectID: c.ProjectID, ProjectName: c.ProjectName, ProjectDomainName: c.ProjectDomainName, ProjectDomainID: c.ProjectDomainID, TrustID: c.TrustID,
		Username: c.Username, UserID: c.UserID, Password: c.Password, UserDomainName: c.UserDomainName, UserDomainID: c.UserDomainID,
		ApplicationCredentialID: c.ApplicationCredentialID, ApplicationCredentialName: c.ApplicationCredentialName,
		ApplicationCredentialSecret: c.ApplicationCredentialSecret,
		AccessKey:                   c.AccessKey, SecretKey: c.SecretKey, SecurityToken: c.SecurityToken, Token: c.Token, Options: c.Options,
	}
}

// internal copies c for package identity, which cannot name this package's types.
func (c Config) internal() identity.Config {
	cfg := identity.Config{
		Endpoint: c.Endpoint, AuthURL: c.AuthURL, Region: c.Region, Interface: c.Interface, ServiceType: c.ServiceType, ServiceName: c.ServiceName,
		ProjectID: c.ProjectID, ProjectName: c.ProjectName, ProjectDomainName: c.ProjectDomainName, ProjectDomainID: c.ProjectDomainID, TrustID: c.TrustID,
		Username: c.Username, UserID: c.UserID, Password: c.Password, UserDomainName: c.UserDomainName, UserDomainID: c.UserDomainID,
		ApplicationCredentialID: c.ApplicationCredentialID, ApplicationCredentialName: c.ApplicationCredentialName,
		ApplicationCredentialSecret: c.ApplicationCredentialSecret,
		AccessKey:                   c.AccessKey, SecretKey: c.SecretKey, SecurityToken: c.SecurityToken, Token: c.Token, TokenSource: c.TokenSource, Options: c.Options,
	}
	if c.CredentialSource != nil && !c.overridesPasswordFile() {
		cfg.CredentialSource = func(ctx context.Context) (identity.Credentials, error) {
			got, err := c.CredentialSource.Credentials(ctx)
			return identity.Credentials(got), err
		}
	}
	return cfg
}

// overridesPasswordFile reports whether the program has set a secret of its own beside OS_PASSWORD_FILE's source.
func (c Config) overridesPasswordFile() bool {
	_, fromFile := c.CredentialSource.(passwordFile)
	hasSecret := cmp.Or(c.Password, c.ApplicationCredentialSecret, c.SecretKey, c.Token) != "" || c.TokenSource != nil
	return fromFile && hasSecret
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
	Credentials{
		Username: c.Username, UserID: c.UserID, UserDomainName: c.UserDomainName, Password: c.Password,
		ApplicationCredentialID: c.ApplicationCredentialID, ApplicationCredentialSecret: c.ApplicationCredentialSecret,
		AccessKey: c.AccessKey, SecretKey: c.SecretKey, SecurityToken: c.SecurityToken,
	}.describe(&s)
	s.Hide("CredentialSource", c.CredentialSource != nil)
	s.Hide("Token", c.Token != "")
	s.Hide("TokenSource", c.TokenSource != nil)
	return s.Render("evs.Config")
}

// Format prints [Config.String] for every verb.
func (c Config) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, c.String()) }

// MarshalText returns [Config.String], which keeps secrets out of structured logs.
func (c Config) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
