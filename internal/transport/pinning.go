package transport

import (
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"net/http"
	"slices"
	"sync"
)

// Pinning is a transport that also trusts a certificate without a SAN, such as
// ONTAP makes for itself, if RootCAs holds that very certificate.
//
// crypto/tls can waive the host's name only together with every other check, and
// does not tell a callback which IP address was dialled. So its verification
// stays on, and a host that shows such a certificate is moved to a second pool,
// which accepts nothing else.
type Pinning struct {
	verifying, pinned *http.Transport
	pinnedHosts       sync.Map
}

var errNotPinned = errors.New("the server no longer shows the certificate that RootCAs holds")

// NewPinning wraps a transport that is not yet in use.
func NewPinning(verifying *http.Transport) *Pinning {
	p := &Pinning{verifying: verifying}
	strict := verifying.TLSClientConfig
	if strict == nil || strict.RootCAs == nil || strict.InsecureSkipVerify {
		return p
	}
	p.pinned = verifying.Clone()
	p.pinned.TLSClientConfig.InsecureSkipVerify = true
	p.pinned.TLSClientConfig.VerifyConnection = func(state tls.ConnectionState) error {
		if !isPinned(strict, state.PeerCertificates[0]) {
			return &tls.CertificateVerificationError{UnverifiedCertificates: state.PeerCertificates, Err: errNotPinned}
		}
		if strict.VerifyConnection != nil {
			return strict.VerifyConnection(state)
		}
		return nil
	}
	return p
}

// RoundTrip implements [http.RoundTripper].
func (p *Pinning) RoundTrip(req *http.Request) (*http.Response, error) {
	_, pinned := p.pinnedHosts.Load(req.URL.Host)
	resp, err := p.pool(pinned).RoundTrip(req)
	refused, ok := errors.AsType[*tls.CertificateVerificationError](err)
	if !ok || p.pinned == nil || req.Context().Err() != nil || len(refused.UnverifiedCertificates) == 0 ||
		isPinned(p.verifying.TLSClientConfig, refused.UnverifiedCertificates[0]) == pinned {
		return resp, err
	}

	// The certificate is the other pool's to judge, and nothing has been sent.
	if pinned {
		p.pinnedHosts.Delete(req.URL.Host)
	} else {
		p.pinnedHosts.Store(req.URL.Host, true)
	}
	again := *req
	if req.GetBody != nil {
		if again.Body, err = req.GetBody(); err != nil {
			return nil, err
		}
	}
	return p.pool(!pinned).RoundTrip(&again)
}

func (p *Pinning) pool(pinned bool) *http.Transport {
	if pinned {
		return p.pinned
	}
	return p.verifying
}

// CloseIdleConnections closes those of both pools.
func (p *Pinning) CloseIdleConnections() {
	p.verifying.CloseIdleConnections()
	if p.pinned != nil {
		p.pinned.CloseIdleConnections()
	}
}

var subjectAltName = asn1.ObjectIdentifier{2, 5, 29, 17}

// isPinned reports whether cert names no host, is itself one of the roots, and is valid for a server now.
func isPinned(config *tls.Config, cert *x509.Certificate) bool {
	if slices.ContainsFunc(cert.Extensions, func(e pkix.Extension) bool { return e.Id.Equal(subjectAltName) }) {
		return false
	}
	options := x509.VerifyOptions{Roots: config.RootCAs}
	if config.Time != nil {
		options.CurrentTime = config.Time()
	}
	chains, err := cert.Verify(options)
	return err == nil && len(chains[0]) == 1
}
