package identity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// Config has the fields of evs.Config, which documents them.
type Config struct {
	Endpoint, AuthURL, Region, Interface, ServiceType, ServiceName string

	ProjectID, ProjectName, ProjectDomainName, ProjectDomainID, TrustID string

	Username, UserID, Password, UserDomainName, UserDomainID                        string
	ApplicationCredentialID, ApplicationCredentialName, ApplicationCredentialSecret string
	AccessKey, SecretKey, SecurityToken                                             string
	Token                                                                           string

	TokenSource interface {
		Token(context.Context) (string, error)
	}
	CredentialSource func(context.Context) (Credentials, error)

	Options snapsdk.Options
}

// Check reports what [Connect] would refuse in c, options aside. It lets plain
// HTTP pass, since the caller has yet to have the chance to allow it.
func (c Config) Check() error {
	c.Options.AllowHTTP = true
	_, err := c.resolve()
	return err
}

// resolve checks c, and returns it with its addresses filled in and reduced to their bases.
func (c Config) resolve() (Config, error) {
	for _, field := range []*string{&c.Endpoint, &c.AuthURL, &c.ProjectID, &c.TrustID, &c.Token, &c.AccessKey, &c.SecretKey, &c.SecurityToken} {
		*field = strings.TrimSpace(*field)
	}
	if err := c.checkCredentials(); err != nil {
		return c, err
	}
	if err := c.resolveEndpoint(); err != nil {
		return c, err
	}
	c.fillInOTC()

	hasProject := c.ProjectID != "" || c.ProjectName != ""
	switch {
	case c.CredentialSource != nil && c.AuthURL == "" && c.Endpoint == "" && OTCAuthURL(cmp.Or(c.Region, RegionOf(c.ProjectName))) != "":
		return c, nil // that is enough for an access key
	case !hasProject && (c.Password != "" && c.TrustID == "" || c.SecretKey != ""):
		return c, errors.New("there is no project, and a domain is no scope for block storage; " +
			"set Config.ProjectID or ProjectName (OS_PROJECT_ID, OS_PROJECT_NAME)")
	case c.needsIdentity(), c.CredentialSource != nil && c.AuthURL != "":
		base, err := settings.ParseEndpoint("Config.AuthURL (OS_AUTH_URL)", c.AuthURL, c.Options.AllowHTTP)
		c.AuthURL = identityTail.ReplaceAllString(base, "$1")
		return c, err
	case c.Endpoint == "":
		return c, errors.New("there is no endpoint; set Config.AuthURL or Endpoint (OS_AUTH_URL, OS_BLOCK_STORAGE_ENDPOINT_OVERRIDE)")
	case c.ProjectID == "" && c.CredentialSource == nil:
		return c, errors.New("there is no project id, and nowhere to look it up; set Config.ProjectID or AuthURL (OS_PROJECT_ID, OS_AUTH_URL)")
	}
	return c, nil
}

func (c *Config) resolveEndpoint() error {
	if c.Endpoint != "" {
		base, project, err := splitEndpoint("Config.Endpoint", c.Endpoint, c.Options.AllowHTTP)
		if err != nil {
			return err
		}
		if project != "" && c.ProjectID != "" && project != c.ProjectID {
			return fmt.Errorf("Config.Endpoint names the project %.80q, but ProjectID is %.80q; make them agree", project, c.ProjectID)
		}
		c.Endpoint, c.ProjectID = base, cmp.Or(c.ProjectID, project)
	}
	if c.ProjectID != "" {
		return rest.CheckID("Config.ProjectID", c.ProjectID)
	}
	return nil
}

// signsIn reports whether c's credentials are of no use without a token from AuthURL.
func (c Config) signsIn() bool {
	return c.Password != "" || c.ApplicationCredentialSecret != "" || c.TrustID != ""
}

// needsIdentity reports whether calls have to wait for an answer from AuthURL.
func (c Config) needsIdentity() bool {
	return c.signsIn() || c.AuthURL != "" && (c.Endpoint == "" || c.ProjectID == "")
}

func (c Config) checkCredentials() error {
	hasUser := c.Username != "" || c.UserID != ""
	methods := 0
	for _, set := range []bool{c.Password != "", c.ApplicationCredentialSecret != "", c.SecretKey != "", c.Token != "", c.TokenSource != nil} {
		if set {
			methods++
		}
	}
	switch {
	case c.CredentialSource != nil && (methods > 0 || c.AccessKey != "" || c.SecurityToken != ""):
		return errors.New("Config.CredentialSource takes the place of Password, ApplicationCredentialSecret, the access key, Token and TokenSource; keep one")
	case c.CredentialSource != nil:
		return nil
	case methods > 1:
		return errors.New("several of Password, ApplicationCredentialSecret, SecretKey, Token and TokenSource are set; keep one")
	case (c.AccessKey == "") != (c.SecretKey == ""):
		return errors.New("Config.AccessKey and SecretKey (OS_ACCESS_KEY, OS_SECRET_KEY) go together; set both")
	case methods == 0:
		return errors.New("there are no credentials; set Config.Username and Password (OS_USERNAME, OS_PASSWORD), " +
			"an application credential, AccessKey and SecretKey (OS_ACCESS_KEY, OS_SECRET_KEY), CredentialSource, Token (OS_TOKEN) or TokenSource")
	case c.Password != "" && !hasUser:
		return errors.New("a password is set without a user; set Config.Username (OS_USERNAME)")
	case c.ApplicationCredentialSecret != "" && c.ApplicationCredentialID == "" && (c.ApplicationCredentialName == "" || !hasUser):
		return errors.New("the application credential is not named; set Config.ApplicationCredentialID, or its name and user")
	case c.TrustID != "" && (c.ApplicationCredentialSecret != "" || c.SecretKey != ""):
		return errors.New("Config.TrustID (trust_id, OS_TRUST_ID) needs the trustee's password or token; no other credential can take up a trust")
	}
	return cmp.Or(rest.CheckHeader("Config.Token", c.Token), rest.CheckHeader("Config.AccessKey", c.AccessKey),
		rest.CheckHeader("Config.SecurityToken", c.SecurityToken))
}

// secrets returns all that a server must not be allowed to echo.
func (c Config) secrets(more ...string) []string {
	return append(more, c.Password, c.ApplicationCredentialSecret, c.AccessKey, c.SecretKey, c.SecurityToken, c.Token)
}

// who names the one who signs in at an address, without any secret.
func (c Config) who(at string) string {
	who := "the token"
	switch {
	case c.Password != "":
		who = fmt.Sprintf("the user %.80q", cmp.Or(c.UserID, c.Username))
		if in := c.userDomain(); c.UserID == "" {
			who += fmt.Sprintf(" of the domain %.80q", cmp.Or(in.ID, in.Name))
		}
	case c.ApplicationCredentialID != "" && c.ApplicationCredentialSecret != "":
		who = fmt.Sprintf("the application credential %.80q", c.ApplicationCredentialID)
	case c.ApplicationCredentialSecret != "":
		who = fmt.Sprintf("the application credential %.80q of the user %.80q", c.ApplicationCredentialName, cmp.Or(c.UserID, c.Username))
	case c.SecretKey != "":
		who = "the access key"
	}
	return who + " at " + at
}

var (
	// Catalogs may hold a template where the project's id belongs.
	projectTemplate = regexp.MustCompile(`/([$%]\(\w+\)s|\{\w+\})/*$`)
	volumeTail      = regexp.MustCompile(`^(.+?://.+?)/v[123](?:\.\d+)?(?:/([^/]+))?$`)
	// Old files still say v2.0, which Keystone served beside v3 until it dropped it.
	identityTail = regexp.MustCompile(`^(.+?://.+?)/(?:v3(?:\.\d+)?(?:/auth/tokens)?|v2\.0(?:/tokens)?)$`)
)

// splitEndpoint parts an address from the /v3/{project_id} that it may end in.
func splitEndpoint(setting, endpoint string, allowHTTP bool) (base, project string, err error) {
	base, err = settings.ParseEndpoint(setting, projectTemplate.ReplaceAllString(endpoint, ""), allowHTTP)
	if m := volumeTail.FindStringSubmatch(base); m != nil {
		base = m[1]
		project, err = url.PathUnescape(m[2])
	}
	return base, project, err
}
