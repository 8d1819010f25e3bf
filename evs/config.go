package evs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/url"
	"regexp"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Config says where the service is and how to sign in. Set one of Password,
// ApplicationCredentialSecret, SecretKey and Token, with the fields that go with
// it. It prints and marshals without its secrets.
type Config struct {
	// Endpoint is the service's address, with or without /v3/{project_id}. If
	// empty, it comes from the catalog of a sign-in or, for Open Telekom Cloud's
	// eu-de and eu-nl, from Region.
	Endpoint string
	// AuthURL is the address of Keystone or IAM, with or without /v3.
	AuthURL string
	// Region selects among the catalog's endpoints, where there are several.
	Region string
	// Interface selects the catalog's "public" (the default), "internal" or "admin" endpoint.
	Interface string

	// ProjectID is the project. A sign-in can take ProjectName instead.
	ProjectID, ProjectName string
	// ProjectDomainName or ProjectDomainID qualifies ProjectName. The default is the user's domain.
	ProjectDomainName, ProjectDomainID string

	// Username, or UserID, and Password sign in at AuthURL. The token is renewed
	// before it expires, and once if it is refused.
	Username, UserID, Password string
	// UserDomainName or UserDomainID qualifies Username. On Open Telekom Cloud it
	// is the account. The default is Keystone's default domain.
	UserDomainName, UserDomainID string

	// ApplicationCredentialID and ApplicationCredentialSecret sign in at AuthURL.
	// ApplicationCredentialName and a user can stand in for the id.
	ApplicationCredentialID, ApplicationCredentialName, ApplicationCredentialSecret string

	// AccessKey and SecretKey sign every request. Temporary keys come with a SecurityToken.
	AccessKey, SecretKey, SecurityToken string

	// Token is sent as it is, and never renewed. If the endpoint or the project's
	// id is not given, it is first exchanged at AuthURL to learn them.
	Token string

	// Options tunes TLS, retries, limits and logging.
	Options snapsdk.Options
}

// signsIn reports whether the client gets its tokens from AuthURL.
func (c Config) signsIn() bool {
	return c.Password != "" || c.ApplicationCredentialSecret != "" ||
		c.Token != "" && c.AuthURL != "" && (c.Endpoint == "" || c.ProjectID == "")
}

// resolve checks c, and returns it with its addresses reduced to their bases.
func (c Config) resolve() (Config, error) {
	for _, field := range []*string{&c.Endpoint, &c.AuthURL, &c.ProjectID, &c.Token, &c.AccessKey, &c.SecretKey, &c.SecurityToken} {
		*field = strings.TrimSpace(*field)
	}
	if err := c.checkCredentials(); err != nil {
		return c, err
	}
	if c.Endpoint == "" && !c.signsIn() {
		c.Endpoint = c.publicEndpoint()
	}
	if c.Endpoint != "" {
		base, project, err := splitEndpoint("Config.Endpoint", c.Endpoint, c.Options.AllowHTTP)
		if err != nil {
			return c, err
		}
		if project != "" && c.ProjectID != "" && project != c.ProjectID {
			return c, fmt.Errorf("Config.Endpoint names the project %q, but ProjectID is %q; make them agree", project, c.ProjectID)
		}
		c.Endpoint, c.ProjectID = base, cmp.Or(c.ProjectID, project)
	}
	if c.ProjectID != "" {
		if err := rest.CheckID("Config.ProjectID", c.ProjectID); err != nil {
			return c, err
		}
	}

	switch {
	case c.signsIn():
		return c.resolveAuthURL()
	case c.Endpoint == "":
		return c, errors.New("there is no endpoint; set Config.Endpoint (OS_BLOCK_STORAGE_ENDPOINT_OVERRIDE)")
	case c.ProjectID == "":
		return c, errors.New("there is no project id, and a name will not do without a sign-in; set Config.ProjectID (OS_PROJECT_ID)")
	}
	return c, nil
}

func (c Config) resolveAuthURL() (Config, error) {
	if c.Password != "" && c.ProjectID == "" && c.ProjectName == "" {
		return c, errors.New("there is no project; set Config.ProjectID or ProjectName (OS_PROJECT_ID, OS_PROJECT_NAME)")
	}
	base, err := rest.ParseEndpoint("Config.AuthURL (OS_AUTH_URL)", c.AuthURL, c.Options.AllowHTTP)
	c.AuthURL = identityTail.ReplaceAllString(base, "$1")
	return c, err
}

func (c Config) checkCredentials() error {
	hasUser := c.Username != "" || c.UserID != ""
	methods := 0
	for _, secret := range []string{c.Password, c.ApplicationCredentialSecret, c.SecretKey, c.Token} {
		if secret != "" {
			methods++
		}
	}
	switch {
	case methods > 1:
		return errors.New("several of Password, ApplicationCredentialSecret, SecretKey and Token are set; keep one")
	case (c.AccessKey == "") != (c.SecretKey == ""):
		return errors.New("Config.AccessKey and SecretKey (OS_ACCESS_KEY, OS_SECRET_KEY) go together; set both")
	case methods == 0:
		return errors.New("there are no credentials; set Config.Username and Password (OS_USERNAME, OS_PASSWORD), " +
			"an application credential, AccessKey and SecretKey (OS_ACCESS_KEY, OS_SECRET_KEY), or Token (OS_TOKEN)")
	case c.Password != "" && !hasUser:
		return errors.New("a password is set without a user; set Config.Username (OS_USERNAME)")
	case c.ApplicationCredentialSecret != "" && c.ApplicationCredentialID == "" && (c.ApplicationCredentialName == "" || !hasUser):
		return errors.New("the application credential is not named; set Config.ApplicationCredentialID, or its name and user")
	}
	return cmp.Or(rest.CheckHeader("Config.Token", c.Token), rest.CheckHeader("Config.AccessKey", c.AccessKey),
		rest.CheckHeader("Config.SecurityToken", c.SecurityToken))
}

// region falls back on Open Telekom Cloud's custom of naming projects "eu-de_team".
func (c Config) region() string {
	prefix, _, _ := strings.Cut(c.ProjectName, "_")
	return cmp.Or(c.Region, prefix)
}

// publicEndpoint returns Open Telekom Cloud's address for the region, unless AuthURL shows another cloud.
func (c Config) publicEndpoint() string {
	const domain = ".otc.t-systems.com"
	if region := c.region(); (region == "eu-de" || region == "eu-nl") && (c.AuthURL == "" || strings.Contains(c.AuthURL, domain)) {
		return "https://evs." + region + domain
	}
	return ""
}

var (
	// Catalogs may hold a template where the project's id belongs.
	projectTemplate = regexp.MustCompile(`/([$%]\(\w+\)s|\{\w+\})/*$`)
	volumeTail      = regexp.MustCompile(`^(.+?://.+?)/v[123](?:\.\d+)?(?:/([^/]+))?$`)
	identityTail    = regexp.MustCompile(`^(.+?://.+?)/v3(?:\.\d+)?(?:/auth/tokens)?$`)
)

// splitEndpoint parts an address from the /v3/{project_id} that it may end in.
func splitEndpoint(setting, endpoint string, allowHTTP bool) (base, project string, err error) {
	base, err = rest.ParseEndpoint(setting, projectTemplate.ReplaceAllString(endpoint, ""), allowHTTP)
	if m := volumeTail.FindStringSubmatch(base); m != nil {
		base = m[1]
		project, err = url.PathUnescape(m[2])
	}
	return base, project, err
}

// String describes c without its secrets.
func (c Config) String() string {
	var s report.Settings
	s.ShowURL("Endpoint", c.Endpoint)
	s.ShowURL("AuthURL", c.AuthURL)
	s.Show("Region", c.Region)
	s.Show("ProjectID", c.ProjectID)
	s.Show("ProjectName", c.ProjectName)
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
	return s.Render("evs.Config")
}

// Format prints [Config.String] for every verb.
func (c Config) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, c.String()) }

// MarshalText returns [Config.String], which keeps secrets out of structured logs.
func (c Config) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
