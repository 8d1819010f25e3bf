package rest

import (
	"cmp"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"time"

	"github.com/snapsdk/snapsdk"
)

// pools holds two HTTP clients, because the connection cap of the normal one
// would make an urgent request queue.
type pools struct {
	normal, urgent *http.Client
	owned          []*Pinning
}

func newPools(o snapsdk.Options) (pools, error) {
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
	p := pools{normal: &normal, urgent: &urgent}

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
		return pools{}, errors.New("Options.TLS cannot be applied to the custom transport of Options.HTTPClient; " +
			"put it on the *http.Transport underneath and leave Options.TLS nil")
	}
	// The retry loop closes a client's idle connections after each failure, unless it cannot see how.
	normal.Transport, urgent.Transport = keepsConnections{normal.Transport}, keepsConnections{urgent.Transport}
	return p, nil
}

type keepsConnections struct{ http.RoundTripper }

func (p pools) pick(urgent bool) *http.Client {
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
		Proxy:               http.ProxyFromEnvironment,
		DialContext:         (&net.Dialer{Timeout: setUp}).DialContext,
		TLSClientConfig:     config,
		TLSHandshakeTimeout: setUp,
		MaxConnsPerHost:     maxConnections,
		MaxIdleConnsPerHost: o.MaxConcurrent,
		// ONTAP closes idle connections after 5 s. A write that met that close
		// would have an unknown outcome, so ours go first.
		IdleConnTimeout:        4 * time.Second,
		MaxResponseHeaderBytes: 1 << 20,
		ReadBufferSize:         256 << 10, // a page in a few system calls
	}
}

func (p pools) closeIdle() {
	for _, t := range p.owned {
		t.CloseIdleConnections()
	}
}
