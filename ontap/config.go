package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// Config says where a cluster is and how to sign in. Set one of Password,
// CredentialSource and TokenSource, or put a client certificate in Options.TLS,
// which may also accompany a token. A Config prints and marshals without its secrets.
//
// When ONTAP rejects a password twice in a row, the client backs off: for 10
// seconds, and after further rejections for 1, 5 and then 15 minutes. Meanwhile
// calls fail at once with [snapsdk.ErrUnauthorized]. It always tries again, and
// tries a new password at once. If your site locks accounts after a few
// failures, stop at the first ErrUnauthorized.
type Config struct {
	// Endpoint is the management address of a cluster or SVM: a host, host:port,
	// IPv6 address or URL, with or without /api.
	Endpoint string

	// Username and Password sign in with HTTP Basic authentication.
	Username, Password string
	// CredentialSource takes the place of Password, for a password that can change
	// while the client runs.
	CredentialSource CredentialSource
	// TokenSource returns an OAuth 2.0 access token (ONTAP 9.14). It is called
	// concurrently, before every attempt, so it should cache. After an HTTP 401 it is asked once more.
	TokenSource func(context.Context) (string, error)
	// TransportSignsIn says that a custom transport in Options.HTTPClient
	// supplies the credentials, so that none are needed here.
	TransportSignsIn bool

	// SVM or SVMUUID confines a cluster account's calls to one SVM, which NetApp
	// calls tunnelling. Calls for jobs are not confined. An SVM's own account leaves both empty.
	SVM, SVMUUID string
	// Links asks for HAL replies, which fill the Links of each record.
	Links bool

	// Options tunes TLS, retries, limits and logging.
	Options snapsdk.Options
}

// ConfigFromEnv reads ONTAP_ENDPOINT, ONTAP_USERNAME and ONTAP_PASSWORD or
// ONTAP_PASSWORD_FILE, ONTAP_TOKEN, ONTAP_CERT_FILE and ONTAP_KEY_FILE,
// ONTAP_CA_FILE, ONTAP_SVM and ONTAP_INSECURE (which turns certificate checks
// off). It needs the endpoint and one way to sign in.
//
// ONTAP_PASSWORD_FILE gives a CredentialSource that reads the file before every
// request, so the client survives a change of password. It is used if
// ONTAP_USERNAME is set and ONTAP_PASSWORD is not, and must then be readable now.
// A Password or TokenSource that you set on the result takes its place.
//
// A certificate or key is PEM text, or the path of a PEM or DER file, which may
// start with ~. A cluster's own certificate often lists no host or address; it
// is trusted if ONTAP_CA_FILE holds that very certificate.
func ConfigFromEnv() (Config, error) {
	cfg := Config{
		Endpoint: settings.Env("ONTAP_ENDPOINT").Value,
		Username: settings.Env("ONTAP_USERNAME").Value,
		Password: settings.EnvPassword("ONTAP_PASSWORD").Value,
		SVM:      settings.Env("ONTAP_SVM").Value,
	}
	if token := settings.Env("ONTAP_TOKEN").Value; token != "" {
		cfg.TokenSource = func(context.Context) (string, error) { return token, nil }
	}
	_, endpointErr := settings.ParseEndpoint("ONTAP_ENDPOINT", cfg.Endpoint, true)
	insecure, switchErr := settings.Env("ONTAP_INSECURE").Switch()
	var tlsErr error
	cfg.Options.TLS, tlsErr = settings.TLS{
		CA: settings.Env("ONTAP_CA_FILE"), Cert: settings.Env("ONTAP_CERT_FILE"), Key: settings.Env("ONTAP_KEY_FILE"), Insecure: insecure,
	}.Load()
	fileErr := cfg.usePasswordFile(settings.Env("ONTAP_PASSWORD_FILE"))
	if err := cmp.Or(endpointErr, switchErr, tlsErr, fileErr, cfg.check()); err != nil {
		return Config{}, rest.Invalid("ontap.ConfigFromEnv", err)
	}
	return cfg, nil
}

// usePasswordFile makes a file the source of the password, unless c can sign in without it.
func (c *Config) usePasswordFile(setting settings.Setting) error {
	hasOtherWay := c.TokenSource != nil || c.hasCertificate()
	switch {
	case setting.Value == "", c.Password != "", c.Username == "" && hasOtherWay:
		return nil
	case c.Username == "":
		return fmt.Errorf("%s is set without a user; set ONTAP_USERNAME", setting.Name)
	case c.TokenSource != nil:
		return fmt.Errorf("both a password (%s) and a token (ONTAP_TOKEN) are set; keep one", setting.Name)
	}
	file, _, err := setting.PasswordFile()
	c.CredentialSource = passwordFile{file}
	return err
}

// overridesPasswordFile reports whether the program has set a secret of its own beside ONTAP_PASSWORD_FILE's source.
func (c Config) overridesPasswordFile() bool {
	_, fromFile := c.CredentialSource.(passwordFile)
	return fromFile && (c.Password != "" || c.TokenSource != nil)
}

func (c Config) check() error {
	switch basic := c.CredentialSource == nil && (c.Username != "" || c.Password != ""); {
	case c.CredentialSource != nil && (c.Password != "" || c.TokenSource != nil):
		return errors.New("Config.CredentialSource takes the place of Password and TokenSource; keep one")
	case basic && c.TokenSource != nil:
		return errors.New("both a password (ONTAP_PASSWORD) and a token (ONTAP_TOKEN) are set; keep one")
	case basic && c.Username == "":
		return errors.New("a password is set without a user; set Config.Username (ONTAP_USERNAME)")
	case basic && c.Password == "":
		return errors.New("a user is set without a password; set Config.Password (ONTAP_PASSWORD or ONTAP_PASSWORD_FILE)")
	case strings.Contains(c.Username, ":"):
		return errors.New("Config.Username holds a colon, which HTTP Basic cannot carry; give the password apart")
	case !basic && c.CredentialSource == nil && c.TokenSource == nil && !c.TransportSignsIn && !c.hasCertificate():
		return errors.New("there are no credentials; set Config.Username and Password (ONTAP_USERNAME, ONTAP_PASSWORD), " +
			"CredentialSource, TokenSource (ONTAP_TOKEN), or a client certificate in Options.TLS (ONTAP_CERT_FILE, ONTAP_KEY_FILE)")
	}
	return cmp.Or(rest.CheckHeader("Config.SVM", c.SVM), rest.CheckHeader("Config.SVMUUID", c.SVMUUID))
}

func (c Config) hasCertificate() bool {
	config := c.Options.TLS
	if config == nil && c.Options.HTTPClient != nil {
		if transport, ok := c.Options.HTTPClient.Transport.(*http.Transport); ok {
			config = transport.TLSClientConfig
		}
	}
	return config != nil && (len(config.Certificates) > 0 || config.GetClientCertificate != nil)
}

// String describes c without its secrets.
func (c Config) String() string {
	var s report.Settings
	s.ShowURL("Endpoint", c.Endpoint)
	Credentials{c.Username, c.Password}.describe(&s)
	s.Hide("CredentialSource", c.CredentialSource != nil)
	s.Hide("TokenSource", c.TokenSource != nil)
	s.Show("SVM", c.SVM)
	s.Show("SVMUUID", c.SVMUUID)
	return s.Render("ontap.Config")
}

// Format prints [Config.String] for every verb.
func (c Config) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, c.String()) }

// MarshalText returns [Config.String], which keeps secrets out of structured logs.
func (c Config) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
