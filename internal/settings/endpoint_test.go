package settings

import (
	"net/url"
	"strings"
	"testing"
)

var endpoints = map[string]string{ // a URL, or a phrase of the error
	"cluster.example.com":           "https://cluster.example.com",
	"  cluster:8443/ \r\n":          "https://cluster:8443",
	"HTTPS://cluster/api/":          "https://cluster/api",
	"10.0.0.1":                      "https://10.0.0.1",
	"2001:db8::1":                   "https://[2001:db8::1]",
	"2001:db8::1/api":               "https://[2001:db8::1]/api",
	"[2001:db8::1]:8443":            "https://[2001:db8::1]:8443",
	"fe80::1%eth0":                  "https://[fe80::1%25eth0]",
	"https://proxy/ontap one":       "https://proxy/ontap%20one",
	"proxy/%40 0":                   "https://proxy/%40%200",
	"proxy/a%2Fb é;v=1":             "https://proxy/a%2Fb%20%C3%A9;v=1",
	"http://localhost:80":           "http://localhost:80",
	"http://[::1]:80":               "http://[::1]:80",
	"":                              "is empty",
	"http://cluster":                "Options.AllowHTTP",
	"http://127.0.0.1.example.com":  "Options.AllowHTTP",
	"ftp://cluster":                 "use https",
	"https://admin:hunter2@cluster": "their own settings",
	"cluster?token=hunter2":         "query or fragment",
	"admin:hunter2":                 "not an address",
	"cluster admin hunter2":         "not an address",
	"hunter2://cluster":             "use https",
	"hunter2!":                      "no valid host",
	"cluster:99999":                 "1 to 65535",
	"cluster:http":                  "host:port",
	"::%\xaf":                       "no valid host",
	"cluster:":                      "no valid host",
	"https://":                      "no valid host",
	"https//cluster":                "scheme",
	"https:/cluster":                "no valid host",
	"two words":                     "not an address",
	"cluster/a/../b":                "dot segment",
}

func TestParseEndpoint(t *testing.T) {
	for typed, want := range endpoints {
		got, err := ParseEndpoint("Endpoint", typed, false)
		if err == nil && got != want || err != nil && (!strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2")) {
			t.Errorf("%q: %q, %v; want %q", typed, got, err, want)
		}
	}
}

// FuzzParseEndpoint checks that a result is stable, and that appending a path cannot change its host.
func FuzzParseEndpoint(f *testing.F) {
	for typed := range endpoints {
		f.Add(typed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		base, err := ParseEndpoint("Endpoint", typed, false)
		if err != nil {
			return
		}
		again, err := ParseEndpoint("Endpoint", base, false)
		u, urlErr := url.Parse(base + "/x")
		if err != nil || again != base || urlErr != nil || u.User != nil || u.Hostname() == "" || !strings.HasSuffix(u.Path, "/x") {
			t.Errorf("%q gave %q, then %q (%v, %v)", typed, base, again, err, urlErr)
		}
	})
}
