package ontap_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestEndpointsAndHeaders(t *testing.T) {
	for typed, want := range map[string]string{"\tc.invalid\r\n": "c.invalid", "c.invalid:8443/": "c.invalid:8443", "https://c.invalid/api/": "c.invalid", "::1": "[::1]", "api": "api"} {
		cfg := scriptedConfig(t, Step{Check: func(r *http.Request) {
			Equal(t, r.URL.String(), "https://"+want+policies+"/P")
			Equal(t, r.Header, http.Header{
				"Accept": {"application/hal+json"}, "Authorization": {"Basic YWRtaW46aHVudGVyMg=="}, "User-Agent": {"mine"}, "X-Dot-Svm-Name": {"svm1"},
			})
			Equal(t, snapsdk.Operation(r.Context()), "DeletePolicy")
		}})
		cfg.Endpoint, cfg.SVM, cfg.Links, cfg.Options.UserAgent = typed, "svm1", true, "mine"
		OK(t, Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P"))
		Equal(t, cfg.Options.HTTPClient.CheckRedirect == nil, true) // the caller's client is unchanged
	}
}

func TestReplacedDefaultTransportIsUsed(t *testing.T) {
	cfg, stock := scriptedConfig(t, Step{Want: "DELETE " + policies + "/P"}), http.DefaultTransport
	defer func() { http.DefaultTransport = stock }()
	http.DefaultTransport, cfg.Options.HTTPClient = cfg.Options.HTTPClient.Transport, &http.Client{}
	OK(t, Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P"))
}

func TestBadConfig(t *testing.T) {
	for phrase, spoil := range map[string]func(*ontap.Config){
		"Config.Endpoint is empty":    func(c *ontap.Config) { c.Endpoint = "" },
		"Options.AllowHTTP":           func(c *ontap.Config) { c.Endpoint = "http://cluster.invalid" },
		"no credentials":              func(c *ontap.Config) { c.Username, c.Password = "", "" },
		"set Config.Password":         func(c *ontap.Config) { c.Password = "" },
		"set Config.Username":         func(c *ontap.Config) { c.Username = "" },
		"colon":                       func(c *ontap.Config) { c.Username = "a:b" },
		"keep one":                    func(c *ontap.Config) { c.TokenSource = func(context.Context) (string, error) { return "", nil } },
		"Config.SVM holds a line":     func(c *ontap.Config) { c.SVM = "a\r\nX: y" },
		"MaxConcurrent is negative":   func(c *ontap.Config) { c.Options.MaxConcurrent = -1 },
		"MinDelay exceeds":            func(c *ontap.Config) { c.Options.Retry = snapsdk.Retry{MinDelay: 2, MaxDelay: 1} },
		"Options.TLS cannot be appli": func(c *ontap.Config) { c.Options.TLS = &tls.Config{} },
	} {
		cfg := scriptedConfig(t)
		spoil(&cfg)
		Ends(t, Err(ontap.New(cfg)), "Invalid", phrase)
	}
}

func TestSecretsStaySecret(t *testing.T) {
	var out strings.Builder
	cfg := scriptedConfig(t, Step{Status: 400, Body: "Authorization: Basic YWRtaW46aHVudGVyMg== (admin:hunter2)"})
	cfg.Options.Logger = slog.New(slog.NewJSONHandler(&out, &slog.HandlerOptions{Level: slog.LevelDebug}))
	c := Must(ontap.New(cfg))
	err := c.Policies.Delete(t.Context(), "P")
	inURL := ontap.Config{Endpoint: "https://admin:hunter2@cluster", Username: "admin:hunter2"}
	for _, v := range []any{cfg, &cfg, []ontap.Config{cfg}, c, *c, *c.Snapshots, *c.Jobs, c.Snapshots.List("V", nil), err, inURL, Err(ontap.New(inURL))} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d"} {
			fmt.Fprintf(&out, verb, v)
		}
		cfg.Options.Logger.Info("value", "v", v)
	}
	out.Write(Must(json.Marshal(cfg)))
	if text := out.String(); strings.Contains(text, "hunter2") || strings.Contains(text, "YWRtaW46") || !strings.Contains(text, `"op":"DeletePolicy"`) {
		t.Error(text)
	}
}

func TestBearerToken(t *testing.T) {
	Bubble(t, "a refused token is replaced, once", func(t *testing.T) {
		srv, _, vol := fakeVolume(t, ontaptest.Options{})
		cfg := srv.Config()
		cfg.Username, cfg.Password, cfg.TokenSource = "", "", func(context.Context) (string, error) { return srv.IssueToken() + "\n", nil }
		c := Must(ontap.New(cfg))
		srv.Inject(snaptest.Fault{Kind: snaptest.ExpireToken})
		Must(c.Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
		srv.Inject(snaptest.Fault{Kind: snaptest.ExpireToken, Times: -1})
		Equal(t, Ends(t, Err(c.Cluster.Get(t.Context())), "Unauthorized").Attempts, 2)
	})
	t.Run("a source that fails", func(t *testing.T) {
		cause := fmt.Errorf("no vault: %w", snapsdk.ErrNotFound)
		cfg := scriptedConfig(t)
		cfg.Username, cfg.Password, cfg.TokenSource = "", "", func(context.Context) (string, error) { return "", cause }
		err := Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P")
		Ends(t, err, "Unauthorized", "no vault")
		Equal(t, errors.Is(err, cause), true)
	})
}

// selfSigned returns a certificate for a user and for loopback, and its PEM files.
func selfSigned(t *testing.T) (pair tls.Certificate, certFile, keyFile string) {
	t.Helper()
	pair = Certificate(x509.Certificate{Subject: pkix.Name{CommonName: ontaptest.Username}, DNSNames: []string{"localhost"}}, nil)
	write := func(name, text string) string {
		file := filepath.Join(t.TempDir(), name)
		OK(t, os.WriteFile(file, []byte("\ufeff"+text), 0o600))
		return file
	}
	cert, key := PEM(pair)
	return pair, write("cert.pem", cert), write("key.pem", key)
}

func TestCertificates(t *testing.T) {
	pair, _, _ := selfSigned(t)
	stranger, _, _ := selfSigned(t)
	cas := x509.NewCertPool()
	cas.AddCert(pair.Leaf)
	srv := ontaptest.Start(t, ontaptest.Options{ClientCAs: cas})
	create := func(cfg ontap.Config) error {
		return Err(Must(ontap.New(cfg)).Snapshots.Create(t.Context(), srv.AddVolume("svm1", fmt.Sprint(time.Now().UnixNano())).UUID, ontap.SnapshotCreate{Name: "s"}))
	}

	cfg := srv.Config()
	cfg.Options.TLS = nil
	err := create(cfg)
	Equal(t, Ends(t, err, "none", "not trusted", "ONTAP_CA_FILE").Attempts, 1)
	_, visible := errors.AsType[*tls.CertificateVerificationError](err)
	Equal(t, visible && len(srv.Requests()) == 0, true)

	cfg = srv.Config()
	cfg.Username, cfg.Password, cfg.Options.TLS.Certificates = "", "", []tls.Certificate{pair}
	OK(t, create(cfg))
	cfg.Options.TLS.Certificates = []tls.Certificate{stranger}
	Ends(t, Err(Must(ontap.New(cfg)).Cluster.Get(t.Context())), "Unauthorized", "client certificate")
}

func TestEndpointThatIsNotTLS(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	c := Must(ontap.New(ontap.Config{Endpoint: server.Listener.Addr().String(), Username: "u", Password: "p"}))
	Ends(t, c.Policies.Delete(t.Context(), "P"), "none", "does not speak TLS")
}

// fromEnv reads a configuration from settings of the form NAME=value, each after ONTAP_.
func fromEnv(t *testing.T, settings ...string) (ontap.Config, error) {
	t.Helper()
	for name := range strings.FieldsSeq("ENDPOINT USERNAME PASSWORD PASSWORD_FILE TOKEN CERT_FILE KEY_FILE CA_FILE SVM INSECURE") {
		t.Setenv("ONTAP_"+name, "")
	}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv("ONTAP_"+name, value)
	}
	return ontap.ConfigFromEnv()
}

func TestConfigFromEnv(t *testing.T) {
	pair, certFile, keyFile := selfSigned(t)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"name":"%s %d %s"}`, r.Header.Get("Authorization"), len(r.TLS.PeerCertificates), r.Header.Get("X-Dot-Svm-Name"))
	}))
	server.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, ClientAuth: tls.RequestClientCert}
	server.StartTLS()
	defer server.Close()

	load := func(settings ...string) (ontap.Config, error) {
		return fromEnv(t, append([]string{"ENDPOINT=" + strings.Replace(server.URL, "127.0.0.1", "localhost", 1)}, settings...)...)
	}
	t.Setenv("HOME", filepath.Dir(certFile))
	t.Setenv("USERPROFILE", filepath.Dir(certFile))
	OK(t, os.WriteFile(filepath.Join(filepath.Dir(certFile), "ca.der"), pair.Leaf.Raw, 0o600))
	certText, keyText := PEM(pair)
	for want, settings := range map[string][]string{
		"Basic dTogcA== 0 svm1": {"USERNAME=u ", "PASSWORD= p", "SVM=svm1", "CA_FILE=" + certFile},
		"Basic dTpw 0 ":         {"USERNAME=u\r", "PASSWORD=p\r", "CA_FILE=~/cert.pem"},
		" 1 ":                   {"CERT_FILE=" + certText, "KEY_FILE=" + keyText, "CA_FILE=~/ca.der"},
		"Bearer t 1 ":           {"TOKEN=t", "CERT_FILE=" + certFile, "KEY_FILE=" + keyFile, "INSECURE=yes"},
	} {
		Equal(t, Must(Must(ontap.New(Must(load(settings...)))).Cluster.Get(t.Context())).Name, want)
	}
	for phrase, settings := range map[string][]string{
		"ONTAP_ENDPOINT is empty": {"ENDPOINT="}, "ONTAP_USERNAME": {}, "ONTAP_CA_FILE: open": {"TOKEN=t", "CA_FILE=missing.pem"},
		"no PEM certificate": {"TOKEN=t", "CA_FILE=" + keyFile}, "without ONTAP_CERT_FILE": {"KEY_FILE=" + keyFile},
		"matching PEM": {"CERT_FILE=" + certFile}, "use true or false": {"TOKEN=t", "INSECURE=perhaps"},
	} {
		Ends(t, Err(load(settings...)), "Invalid", phrase)
	}
}

func TestPasswordFile(t *testing.T) {
	// start returns a fake, and the Config that the variables give for it.
	start := func(t *testing.T) (*ontaptest.Server, ontap.Config) {
		Home(t, "password="+ontaptest.Password+"\n")
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		cfg := Must(fromEnv(t, "ENDPOINT="+srv.URL(), "USERNAME="+ontaptest.Username, "PASSWORD_FILE=password"))
		cfg.Options = srv.Config().Options
		return srv, cfg
	}
	Bubble(t, "a change of password costs no rejection", func(t *testing.T) {
		srv, cfg := start(t)
		Equal(t, strings.Contains(fmt.Sprintf("%+v %#v", cfg, cfg.CredentialSource), ontaptest.Password), false)
		Equal(t, cfg.CredentialSource == Must(ontap.ConfigFromEnv()).CredentialSource, true)
		c := Must(ontap.New(cfg))
		Must(c.Cluster.Get(t.Context()))

		srv.SetPassword(" new one ")
		OK(t, os.Truncate("password", 0))
		Ends(t, Err(c.Cluster.Get(t.Context())), "Unauthorized", "ONTAP_PASSWORD_FILE", "is empty")
		time.AfterFunc(100*time.Millisecond, func() { _ = os.WriteFile("password", []byte("\ufeff new one \r\n"), 0o600) })
		Must(c.Cluster.Get(t.Context()))
		Equal(t, statusesSeen(srv), "[200 200]")
	})
	for name, override := range map[string]func(*ontap.Config, *ontaptest.Server){
		"password": func(cfg *ontap.Config, _ *ontaptest.Server) { cfg.Password = "own" },
		"source": func(cfg *ontap.Config, _ *ontaptest.Server) {
			cfg.CredentialSource = ontap.CredentialFunc(func(context.Context) (ontap.Credentials, error) { return ontap.Credentials{Password: "own"}, nil })
		},
		"token": func(cfg *ontap.Config, srv *ontaptest.Server) {
			cfg.Username, cfg.TokenSource = "", func(context.Context) (string, error) { return srv.IssueToken(), nil }
		},
	} {
		Bubble(t, "the program's own "+name+" wins", func(t *testing.T) {
			srv, cfg := start(t)
			srv.SetPassword("own")
			override(&cfg, srv)
			Must(Must(ontap.New(cfg)).Cluster.Get(t.Context()))
		})
	}
}

func TestPasswordFileBesideOtherVariables(t *testing.T) {
	_, certFile, keyFile := selfSigned(t)
	Home(t, "password=pw")
	load := func(settings ...string) (ontap.Config, error) {
		return fromEnv(t, append([]string{"ENDPOINT=c.invalid", "PASSWORD_FILE=hunter2"}, settings...)...)
	}
	for _, enough := range [][]string{{"USERNAME=u", "PASSWORD=p"}, {"TOKEN=t"}, {"CERT_FILE=" + certFile, "KEY_FILE=" + keyFile}} {
		Equal(t, Must(load(enough...)).CredentialSource, nil)
	}
	Equal(t, Must(load("USERNAME=u", "PASSWORD_FILE=password", "CERT_FILE="+certFile, "KEY_FILE="+keyFile)).CredentialSource != nil, true)
	for phrase, settings := range map[string][]string{
		"names no file": {"USERNAME=u"}, "set ONTAP_USERNAME": {"PASSWORD_FILE=password"}, "ONTAP_TOKEN": {"USERNAME=u", "TOKEN=t"},
	} {
		err := Err(load(settings...))
		Ends(t, err, "Invalid", "ONTAP_PASSWORD_FILE", phrase)
		Equal(t, strings.Contains(err.Error(), "hunter2"), false)
	}
}
