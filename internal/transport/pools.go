// Package transport builds the HTTP clients that carry a client's requests: their
// connection pools, proxies and certificate pinning.
package transport

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/snapsdk/snapsdk"
)

// Pools holds two HTTP clients, because the connection cap of the normal one
// would make an urgent request queue.
type Pools struct {
	normal, urgent *http.Client
	owned          []*Pinning
}

// NewPools takes options whose defaults are filled in. It never changes the caller's HTTP client.
func NewPools(o snapsdk.Options) (Pools, error) {
	var template http.Client
	if o.HTTPClient != nil {
		template = *o.HTTPClient
		// Whoever replaced the default transport, as mocks do, expects a bare client to use it.
		if _, stock := http.DefaultTransport.(*http.Transport); !stock && template.Transport == nil {
			template.Transport = http.DefaultTransport
		}
	}
	template.Timeout = 0 // folded into AttemptTimeout
	// A redirect would carry credentials elsewhere, or turn a DELETE into a GET that succeeds.
	template.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	normal, urgent := template, template
	p := Pools{normal: &normal, urgent: &urgent}

	switch theirs, isStandard := template.Transport.(*http.Transport); {
	case template.Transport == nil:
		p.owned = []*Pinning{NewPinning(newTransport(o, o.MaxConcurrent)), NewPinning(newTransport(o, 0))}
		normal.Transport, urgent.Transport = p.owned[0], p.owned[1]
	case o.TLS == nil:
	case isStandard:
		clone := theirs.Clone()
		clone.TLSClientConfig = o.TLS.Clone()
		p.owned = []*Pinning{NewPinning(clone)}
		normal.Transport, urgent.Transport = p.owned[0], p.owned[0]
	default:
		return Pools{}, errors.New("Options.TLS cannot be applied to the custom transport of Options.HTTPClient; " +
			"put it on the *http.Transport underneath and leave Options.TLS nil")
	}
	// The retry loop closes a client's idle connections after each failure, unless it cannot see how.
	normal.Transport, urgent.Transport = keepsConnections{normal.Transport}, keepsConnections{urgent.Transport}
	return p, nil
}

type keepsConnections struct{ http.RoundTripper }

// Client returns the HTTP client for a request.
func (p Pools) Client(urgent bool) *http.Client {
	if urgent {
		return p.urgent
	}
	return p.normal
}

func newTransport(o snapsdk.Options, maxConnections int) *http.Transport {
	config := cmp.Or(o.TLS, &tls.Config{MinVersion: tls.VersionTLS12}).Clone()
	config.NextProtos = nil // this transport speaks HTTP/1.1 only
	// A connection goes on being set up after its call has ended, and holds a place in the pool meanwhile.
	setUp := min(o.AttemptTimeout, 10*time.Second)
	return &http.Transport{
		Proxy:                  http.ProxyFromEnvironment,
		OnProxyConnectResponse: nameProxy,
		DialContext:            (&net.Dialer{Timeout: setUp}).DialContext,
		TLSClientConfig:        config,
		TLSHandshakeTimeout:    setUp,
		MaxConnsPerHost:        maxConnections,
		MaxIdleConnsPerHost:    o.MaxConcurrent,
		// ONTAP closes idle connections after 5 s. A write that met that close
		// would have an unknown outcome, so ours go first.
		IdleConnTimeout:        4 * time.Second,
		MaxResponseHeaderBytes: 1 << 20,
		ReadBufferSize:         256 << 10, // a page in a few system calls
	}
}

// CloseIdleConnections closes those of the transports that NewPools made.
func (p Pools) CloseIdleConnections() {
	for _, t := range p.owned {
		t.CloseIdleConnections()
	}
}

// nameProxy replaces net/http's error for a failed CONNECT, which is only the status's text.
func nameProxy(_ context.Context, proxy *url.URL, req *http.Request, resp *http.Response) error {
	if resp.StatusCode == http.StatusOK {
		return nil
	}
	return &net.OpError{Op: "proxyconnect", Net: "tcp", Err: fmt.Errorf("the proxy %s answered CONNECT %s with %s", proxy.Host, req.Host, resp.Status)}
}
