package settings

import (
	"fmt"
	"net/netip"
	"net/url"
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
// without a final slash. Its errors do not repeat what failed to parse, which
// may be a secret in the wrong place.
func ParseEndpoint(setting, typed string, allowHTTP bool) (string, error) {
	fail := func(problem string) (string, error) { return "", fmt.Errorf("%s %s", setting, problem) }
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
		return fail("has an unknown scheme; use https")
	}
	host, path, _ := strings.Cut(rest, "/")
	if strings.EqualFold(host, "https") || strings.EqualFold(host, "http") {
		return fail("has a mistyped scheme; write https://")
	}
	if addr, err := netip.ParseAddr(host); err == nil && addr.Is6() {
		host = "[" + strings.Replace(host, "%", "%25", 1) + "]"
	}

	u, err := url.Parse(scheme + "://" + host + "/" + path)
	if err != nil {
		return fail("is not an address; use host, host:port or [IPv6]:port")
	}
	addr, notIP := netip.ParseAddr(u.Hostname())
	if notIP != nil && !hostName.MatchString(u.Hostname()) || !zoneName.MatchString(addr.Zone()) || strings.HasSuffix(u.Host, ":") {
		return fail("has no valid host; use host, host:port or [IPv6]:port")
	}
	if port, err := strconv.ParseUint(u.Port(), 10, 16); u.Port() != "" && (err != nil || port == 0) {
		return fail("has a port out of range; use 1 to 65535")
	}
	if segments := strings.Split(u.Path, "/"); slices.Contains(segments, "..") || slices.Contains(segments, ".") {
		return fail("has a dot segment in its path; remove it")
	}
	loopback := strings.EqualFold(u.Hostname(), "localhost") || notIP == nil && addr.Unmap().IsLoopback()
	if scheme == "http" && !loopback && !allowHTTP {
		return fail("would send credentials to " + u.Host + " in the clear; use https, or set Options.AllowHTTP")
	}
	// Left to itself, net/url undoes the user's escapes, %2F too, if the path also holds a raw space or the like.
	u.RawPath = "/" + unescaped.ReplaceAllStringFunc(path, url.PathEscape)
	return strings.TrimRight(u.String(), "/"), nil
}
