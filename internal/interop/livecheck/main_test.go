package main

import (
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func settingsOf(c cluster, e cloud) map[string]string {
	return map[string]string{
		"ONTAP_ENDPOINT": c.URL(), "ONTAP_USERNAME": ontaptest.Username, "ONTAP_PASSWORD": ontaptest.Password,
		"ONTAP_CA_FILE": string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Certificate().Raw})),
		"OS_AUTH_URL":   e.URL(), "OS_USERNAME": evstest.Username, "OS_PASSWORD": evstest.Password,
		"OS_USER_DOMAIN_NAME": evstest.DomainName, "OS_PROJECT_ID": evstest.ProjectID,
	}
}

func TestTheCommand(t *testing.T) {
	c, e := newCluster(t, ontaptest.Options{}), newCloud(t, evstest.Options{})
	setEnv(t, settingsOf(c, e))
	before := c.state() + e.state()

	command(t).has(t, exitOK, "ok ontap GetCluster", "ok evs GetQuota")
	for _, r := range append(c.Requests(), e.Requests()...) {
		if r.Method != http.MethodGet && r.Op != "SignIn" {
			t.Errorf("without a tour it sent %s", r.Op)
		}
	}
	command(t, "ontap", "-volume", c.volume, "evs", "-disk", e.disk).has(t, exitOK, "ok ontap delete the clone", "ok evs delete the copy")
	Equal(t, c.state()+e.state(), before)

	t.Setenv("SNAPSDK_LIVE", "evs")
	Equal(t, strings.Contains(command(t).out, "ontap"), false)
	t.Setenv("ONTAP_CA_FILE", "")
	command(t, "ontap").has(t, exitFindings, "FAILED ontap connect the certificate is not trusted")
	if r := command(t, "-v", "ontap"); !strings.Contains(r.log, "x509") || private.MatchString(r.out) {
		t.Errorf("-v must give the whole error, and not in the report: %+v", r)
	}
}

func TestUsage(t *testing.T) {
	setEnv(t, nil)
	command(t, "-h").has(t, exitOK, "Exit codes", "-volume volume")
	for want, args := range map[string][]string{
		"nothing to check":     {},
		`"nfs" is no service`:  {"nfs"},
		"not defined: -write":  {"-write"},
		"-volume: it is empty": {"-volume", "", "ontap"},
		"-volume is for ontap": {"-volume", "v", "evs"},
		"-disk is for evs":     {"-disk", "d", "ontap"},
		"-file needs -volume":  {"-file", "f", "ontap"},
		"names a folder":       {"-volume", "v", "-file", "/", "ontap"},
		"no specs":             {"-specs", "nowhere", "ontap"},
		"ONTAP_ENDPOINT":       {"ontap"},
	} {
		command(t, args...).has(t, exitUsage, want)
	}
}

func TestItTrustsAClustersOwnCertificate(t *testing.T) {
	pair := Certificate(x509.Certificate{Subject: pkix.Name{CommonName: "cluster1"}}, nil)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"name":"private","version":{"generation":9},"records":[],"num_records":0}`)
	}))
	server.TLS, server.Config.ErrorLog = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	certificate, _ := PEM(pair)
	setEnv(t, map[string]string{"ONTAP_ENDPOINT": server.URL, "ONTAP_TOKEN": "private", "ONTAP_CA_FILE": certificate})
	command(t).has(t, exitOK, "ok ontap ListNodes")
}
