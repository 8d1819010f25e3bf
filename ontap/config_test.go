package ontap_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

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

// tlsCluster shows a certificate that can be changed, and counts the complete updates that reach it.
type tlsCluster struct {
	*httptest.Server

	shown   atomic.Pointer[tls.Certificate]
	updates atomic.Int32
}

// trusting reads a configuration whose CA file holds one certificate, and then points it at the cluster.
func (c *tlsCluster) trusting(t *testing.T, ca tls.Certificate, host string) ontap.Config {
	t.Helper()
	text, _ := PEM(ca)
	cfg := Must(fromEnv(t, "ENDPOINT=other.invalid", "TOKEN=t", "CA_FILE="+text))
	cfg.Endpoint = strings.Replace(c.URL, "127.0.0.1", host, 1)
	return cfg
}

func startTLSCluster(t *testing.T, shown tls.Certificate) *tlsCluster {
	t.Helper()
	c := &tlsCluster{}
	c.shown.Store(&shown)
	c.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		Equal(t, string(Must(io.ReadAll(r.Body))), `{"comment":"c"}`)
		c.updates.Add(1)
	}))
	c.Config.ErrorLog = log.New(io.Discard, "", 0)
	c.TLS = &tls.Config{GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) {
		return &tls.Config{Certificates: []tls.Certificate{*c.shown.Load()}}, nil
	}}
	c.StartTLS()
	t.Cleanup(c.Close)
	return c
}

func updateOnNewConnection(t *testing.T, c *ontap.Client) error {
	t.Helper()
	defer c.CloseIdleConnections()
	return c.Policies.Update(t.Context(), "P", ontap.PolicyUpdate{Comment: new("c")})
}

func TestCertificateWithoutSAN(t *testing.T) {
	name, loopback, past := pkix.Name{CommonName: "localhost"}, []net.IP{net.IPv4(127, 0, 0, 1)}, time.Now().Add(-time.Hour)
	factory := x509.Certificate{Subject: name, IsCA: true, BasicConstraintsValid: true}
	own := Certificate(factory, nil)
	plain := Certificate(x509.Certificate{Subject: name}, nil)
	expired := Certificate(x509.Certificate{Subject: name, NotAfter: past}, nil)
	forClients := Certificate(x509.Certificate{Subject: name, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}, nil)
	elsewhere := Certificate(x509.Certificate{DNSNames: []string{"other.invalid"}, IPAddresses: []net.IP{net.IPv4(192, 0, 2, 1)}}, &own)
	proper := Certificate(x509.Certificate{DNSNames: []string{"localhost"}, IPAddresses: loopback}, &own)
	trailing := Certificate(factory, nil)
	trailing.Certificate = append(trailing.Certificate, own.Leaf.Raw)

	for title, tc := range map[string]struct {
		inCAFile, shown tls.Certificate
		trusted         bool
	}{
		"that certificate":                    {own, own, true},
		"that certificate, which is no CA":    {plain, plain, true},
		"one that it signed for this host":    {own, proper, true},
		"a namesake":                          {own, Certificate(factory, nil), false},
		"a namesake that appends it":          {own, trailing, false},
		"one that it signed for another host": {own, elsewhere, false},
		"one that it signed without a SAN":    {own, Certificate(x509.Certificate{Subject: name}, &own), false},
		"one that it signed, expired":         {own, Certificate(x509.Certificate{DNSNames: []string{"localhost"}, IPAddresses: loopback, NotAfter: past}, &own), false},
		"that certificate, for another host":  {elsewhere, elsewhere, false},
		"that certificate, expired":           {expired, expired, false},
		"that certificate, for clients":       {forClients, forClients, false},
	} {
		for _, host := range []string{"127.0.0.1", "localhost"} {
			t.Run(title+" at "+host, func(t *testing.T) {
				cluster := startTLSCluster(t, tc.shown)
				cfg := cluster.trusting(t, tc.inCAFile, host)
				for _, cfg.Options.HTTPClient = range []*http.Client{nil, {Transport: &http.Transport{}}} {
					err := updateOnNewConnection(t, Must(ontap.New(cfg)))
					if _, unverified := errors.AsType[*tls.CertificateVerificationError](err); tc.trusted {
						OK(t, err)
					} else {
						Ends(t, err, "none", "not trusted")
						Equal(t, unverified, true)
					}
				}
				Equal(t, cluster.updates.Load() == 2, tc.trusted)
				Equal(t, cfg.Options.TLS.InsecureSkipVerify, false) // so it is safe in any other transport
			})
		}
	}

	t.Run("the cluster changes its certificate", func(t *testing.T) {
		cluster := startTLSCluster(t, own)
		c := Must(ontap.New(cluster.trusting(t, own, "127.0.0.1")))
		var outcomes []string
		for _, shown := range []tls.Certificate{own, elsewhere, own, proper, own, trailing} {
			cluster.shown.Store(&shown)
			outcomes = append(outcomes, Kinds(updateOnNewConnection(t, c)))
		}
		Equal(t, outcomes, []string{"nil", "none", "nil", "nil", "nil", "none"})
		Equal(t, cluster.updates.Load(), 4)
	})
	t.Run("the caller's own check still runs", func(t *testing.T) {
		cfg := startTLSCluster(t, own).trusting(t, own, "127.0.0.1")
		cfg.Options.Retry.MaxAttempts = 1
		cfg.Options.TLS.VerifyConnection = func(tls.ConnectionState) error { return errors.New("revoked") }
		Ends(t, updateOnNewConnection(t, Must(ontap.New(cfg))), "none", "revoked")
	})
}
