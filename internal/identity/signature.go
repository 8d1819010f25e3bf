package identity

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

const (
	// algorithm is the access-key signature of Huawei-style API gateways.
	algorithm = "SDK-HMAC-SHA256"
	// DateHeader carries the time of signing, in DateLayout.
	DateHeader = "X-Sdk-Date"
	// DateLayout is a time in UTC.
	DateLayout = "20060102T150405Z"
)

// sign dates and signs req. It covers the host and the headers that decide what
// the request means, and no header that a proxy might rewrite.
func sign(req *http.Request, body []byte, accessKey, secretKey string, now time.Time) {
	req.Header.Set(DateHeader, now.UTC().Format(DateLayout))
	signed := slices.DeleteFunc(
		[]string{"host", "openstack-api-version", "x-project-id", "x-sdk-date", "x-security-token"},
		func(name string) bool { return headerValue(req, name) == "" })
	req.Header.Set("Authorization", Authorization(req, body, accessKey, secretKey, signed))
}

// Authorization returns the header that signs req with the named headers, which are in lower case and sorted.
func Authorization(req *http.Request, body []byte, accessKey, secretKey string, signed []string) string {
	var headers strings.Builder
	for _, name := range signed {
		headers.WriteString(name + ":" + headerValue(req, name) + "\n")
	}
	names := strings.Join(signed, ";")
	payload := cmp.Or(req.Header.Get("X-Sdk-Content-Sha256"), hash(body))
	request := strings.Join([]string{req.Method, canonicalPath(req.URL), canonicalQuery(req.URL), headers.String(), names, payload}, "\n")

	mac := hmac.New(sha256.New, []byte(secretKey))
	mac.Write([]byte(algorithm + "\n" + req.Header.Get(DateHeader) + "\n" + hash([]byte(request))))
	return fmt.Sprintf("%s Access=%s, SignedHeaders=%s, Signature=%x", algorithm, accessKey, names, mac.Sum(nil))
}

func headerValue(req *http.Request, name string) string {
	if name == "host" {
		return cmp.Or(req.Host, req.URL.Host)
	}
	return strings.TrimSpace(req.Header.Get(name))
}

func canonicalPath(u *url.URL) string {
	segments := strings.Split(strings.TrimSuffix(u.Path, "/"), "/")
	for i, segment := range segments {
		segments[i] = escape(segment)
	}
	return strings.Join(segments, "/") + "/"
}

// canonicalQuery sorts by decoded key and value, which is not the order of the finished pairs.
func canonicalQuery(u *url.URL) string {
	query := u.Query()
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(query)) {
		for _, value := range slices.Sorted(slices.Values(query[key])) {
			pairs = append(pairs, escape(key)+"="+escape(value))
		}
	}
	return strings.Join(pairs, "&")
}

func escape(s string) string { return strings.ReplaceAll(url.QueryEscape(s), "+", "%20") }

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}
