package rest

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	hostName  = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.-]*$`)
	zoneName  = regexp.MustCompile(`^[\w.-]*$`)
	unescaped = regexp.MustCompile(`[^\w/%!$&'()*+,;=:~.-]+`)
)

// ParseEndpoint reads an address as people type it, and returns it as a URL
// without a final slash. Its errors never repeat an address that may hold a secret.
func ParseEndpoint(setting, typed string, allowHTTP bool) (string, error) {
	fail := func(format string, args ...any) (string, error) {
		return "", fmt.Errorf(setting+" "+format, args...)
	}
	s := strings.TrimSpace(typed)
	switch {
	case s == "":
		return fail("is empty; give a host name or URL")
	case strings.Contains(s, "@"):
		return fail("holds a user name or password; give credentials in their own settings")
	case strings.ContainsAny(s, "?#"):
		return fail("holds a query or fragment; give only scheme, host, port and path")
	}
	scheme, rest, explicit := strings.Cut(s, "://")
	if !explicit {
		scheme, rest = "https", s
	}
	if scheme = strings.ToLower(scheme); scheme != "https" && scheme != "http" {
		return fail("%q has the scheme %q; use https", s, scheme)
	}
	host, path, _ := strings.Cut(rest, "/")
	if strings.EqualFold(host, "https") || strings.EqualFold(host, "http") {
		return fail("%q has a mistyped scheme; write https://", s)
	}
	if addr, err := netip.ParseAddr(host); err == nil && addr.Is6() {
		host = "[" + strings.Replace(host, "%", "%25", 1) + "]"
	}

	u, err := url.Parse(scheme + "://" + host + "/" + path)
	if err != nil {
		return fail("%q is not an address (%w); use host, host:port or [IPv6]:port", s, errors.Unwrap(err))
	}
	addr, notIP := netip.ParseAddr(u.Hostname())
	if notIP != nil && !hostName.MatchString(u.Hostname()) || !zoneName.MatchString(addr.Zone()) || strings.HasSuffix(u.Host, ":") {
		return fail("%q has no valid host; use host, host:port or [IPv6]:port", s)
	}
	if port, err := strconv.ParseUint(u.Port(), 10, 16); u.Port() != "" && (err != nil || port == 0) {
		return fail("%q has the port %s; use 1 to 65535", s, u.Port())
	}
	if segments := strings.Split(u.Path, "/"); slices.Contains(segments, "..") || slices.Contains(segments, ".") {
		return fail("%q has a dot segment in its path; remove it", s)
	}
	loopback := strings.EqualFold(u.Hostname(), "localhost") || notIP == nil && addr.Unmap().IsLoopback()
	if scheme == "http" && !loopback && !allowHTTP {
		return fail("%q would send credentials in the clear; use https, or set Options.AllowHTTP", s)
	}
	// Left to itself, net/url undoes the user's escapes, %2F too, if the path also holds a raw space or the like.
	u.RawPath = "/" + unescaped.ReplaceAllStringFunc(path, url.PathEscape)
	return strings.TrimRight(u.String(), "/"), nil
}

// Setting is a value and the name under which the user gave it.
type Setting struct{ Name, Value string }

// LoadTLS builds a TLS configuration from PEM files. It returns nil if nothing
// is set. Without a key file, the key is sought in the certificate's.
func LoadTLS(ca, cert, key Setting, insecure bool) (*tls.Config, error) {
	if ca.Value == "" && cert.Value == "" && key.Value == "" && !insecure {
		return nil, nil //nolint:nilnil // Nil is the default configuration.
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: insecure} //nolint:gosec // The user asked.
	if ca.Value != "" {
		pem, err := readPEM(ca)
		if err != nil {
			return nil, err
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s: %s holds no PEM certificate; export the CA in PEM (Base64) form", ca.Name, ca.Value)
		}
	}
	if cert.Value == "" {
		if key.Value != "" {
			return nil, fmt.Errorf("%s is set without %s; set both", key.Name, cert.Name)
		}
		return config, nil
	}
	certPEM, err := readPEM(cert)
	keyPEM := certPEM
	if err == nil && key.Value != "" {
		keyPEM, err = readPEM(key)
	}
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(certPEM, keyPEM)
	if err != nil {
		return nil, fmt.Errorf("%s and %s must name a matching PEM certificate and unencrypted key: %w", cert.Name, key.Name, err)
	}
	config.Certificates = []tls.Certificate{pair}
	return config, nil
}

func readPEM(file Setting) ([]byte, error) {
	data, err := os.ReadFile(file.Value)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	// PEM is ASCII, so dropping the other bytes undoes a byte-order mark and UTF-16.
	return slices.DeleteFunc(data, func(b byte) bool { return b == 0 || b > 0x7f }), nil
}

// ParseSwitch reads a yes-or-no setting. Empty is no.
func ParseSwitch(s Setting) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(s.Value)) {
	case "1", "true", "yes", "on":
		return true, nil
	case "", "0", "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s is %q; use true or false", s.Name, s.Value)
}
