package rest

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"regexp"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
)

// Refusal is a service's reading of an error reply.
type Refusal struct {
	Code, Message, Target, RequestID string
	// Kind is what the code stands for, or nil to go by the status.
	Kind error
	// Own says that the body is in one of the service's formats, not a proxy's.
	Own bool
	// Definite says that nothing was changed even if the status is 500 or 503.
	Definite bool
	// Hint tells the user what to do.
	Hint string
}

const maxErrorBytes = 64 << 10

// refused judges a reply whose status is not a success.
func (x *exchange) refused(resp *http.Response, session Session) outcome {
	status := resp.StatusCode
	body, readErr := io.ReadAll(io.LimitReader(resp.Body, maxErrorBytes))
	r := x.client.service.Explain(status, body)
	foreign := !r.Own && len(bytes.TrimSpace(body)) > 0
	if foreign {
		r.Message = plainText(scrub(string(body), session.Secrets))
	}
	clean := func(s string) string { return report.Clip(scrub(s, session.Secrets)) }
	e := &snapsdk.Error{
		Kind: cmp.Or(r.Kind, statusKinds[status]), Code: clean(r.Code), Target: clean(r.Target), RequestID: clean(r.RequestID),
		Message: cmp.Or(clean(r.Message), http.StatusText(status)), Err: readErr,
	}
	switch {
	case status/100 == 3:
		r.Hint = "redirects are not followed, so configure the final address as the endpoint"
	case status == http.StatusNotFound && (foreign || readErr != nil):
		// Taking a proxy's 404 for the service's would report a snapshot as gone.
		e.Kind, r.Hint = nil, "the service did not say that the resource is missing, so check the endpoint"
	}
	if r.Hint != "" {
		e.Message += "; " + r.Hint
	}

	result := outcome{err: e}
	if e.Is(snapsdk.ErrUnauthorized) {
		result.discardToken = session.Discard
	}
	if transientStatus(status) {
		e.RetryAfter = retryAfter(resp.Header)
	}
	switch {
	case !x.call.isWrite():
		result.repeatable = transientStatus(status) || readErr != nil && status != http.StatusUnauthorized
		if e.Is(snapsdk.ErrOutcomeUnknown) {
			e.Kind = nil
		}
	case e.Is(snapsdk.ErrOutcomeUnknown):
	case status == http.StatusTooManyRequests:
		result.repeatable = true
	case status == http.StatusUnauthorized:
	case readErr != nil || mayHaveRun(status, r): // a lost body may have held an "outcome unknown" code
		e.Kind, result.discardToken = snapsdk.ErrOutcomeUnknown, nil
	}
	return result
}

var statusKinds = map[int]error{
	http.StatusBadRequest:            snapsdk.ErrInvalid,
	http.StatusUnauthorized:          snapsdk.ErrUnauthorized,
	http.StatusForbidden:             snapsdk.ErrForbidden,
	http.StatusNotFound:              snapsdk.ErrNotFound,
	http.StatusMethodNotAllowed:      snapsdk.ErrUnsupported,
	http.StatusNotAcceptable:         snapsdk.ErrUnsupported,
	http.StatusConflict:              snapsdk.ErrWrongState,
	http.StatusRequestEntityTooLarge: snapsdk.ErrLimit,
	http.StatusRequestURITooLong:     snapsdk.ErrLimit,
	http.StatusTooManyRequests:       snapsdk.ErrThrottled,
	http.StatusNotImplemented:        snapsdk.ErrUnsupported,
	http.StatusServiceUnavailable:    snapsdk.ErrThrottled,
}

func transientStatus(status int) bool {
	return status == http.StatusTooManyRequests || status >= http.StatusBadGateway && status <= http.StatusGatewayTimeout
}

// mayHaveRun reports whether a write that got this error reply may still have been carried out.
func mayHaveRun(status int, r Refusal) bool {
	switch status {
	case http.StatusFound, http.StatusSeeOther, http.StatusRequestTimeout:
		return true
	case http.StatusNotImplemented:
		return false
	case http.StatusInternalServerError, http.StatusServiceUnavailable:
		return !r.Definite
	}
	return status >= http.StatusInternalServerError
}

// broken judges a try that ended without a whole reply.
func (x *exchange) broken(caller context.Context, err error, neverConnected bool) outcome {
	e := &snapsdk.Error{Err: transportFault{err}}
	lasting := true
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case untrusted:
		e.Message = "the server's certificate is not trusted; add its CA to Options.TLS.RootCAs " +
			"(ONTAP_CA_FILE, OS_CACERT) and use a host name that the certificate lists"
		e.Err, neverConnected = err, true
	case notTLS && neverConnected, errors.Is(err, http.ErrSchemeMismatch):
		e.Message, e.Err, neverConnected = "the server does not speak TLS; check the endpoint's scheme and port", err, true
	case refusesClientCertificate(err):
		e.Kind, e.Message = snapsdk.ErrUnauthorized, "the server wants another client certificate; check Options.TLS.Certificates"
		e.Err, neverConnected = err, true
	case caller.Err() != nil:
		e.Err = Stopped(caller)
	case neverConnected:
		e.Message, lasting = "cannot connect; check the endpoint and the network", false
	default:
		lasting = false
	}
	if x.call.isWrite() && !neverConnected {
		e.Kind = snapsdk.ErrOutcomeUnknown
		return outcome{err: e}
	}
	return outcome{err: e, repeatable: !lasting}
}

// isDialError recognises a failure to connect in a transport that has no tracing.
func isDialError(err error) bool {
	op, ok := errors.AsType[*net.OpError](err)
	_, dns := errors.AsType[*net.DNSError](err)
	return dns || ok && (op.Op == "dial" || op.Op == "proxyconnect")
}

// refusesClientCertificate recognises the alert that TLS 1.3 delivers only
// after the client has sent its request, which the server never read.
func refusesClientCertificate(err error) bool {
	op, ok := errors.AsType[*net.OpError](err)
	return ok && op.Op == "remote error" && strings.Contains(op.Err.Error(), "certificate")
}

var markup = regexp.MustCompile(`<[^<>]*>`)

// plainText reduces a proxy's error page to its words.
func plainText(page string) string {
	return strings.Join(strings.Fields(markup.ReplaceAllString(page, " ")), " ")
}

// scrub removes secrets that a server echoed. Very short ones would match ordinary words.
func scrub(s string, secrets []string) string {
	for _, secret := range secrets {
		if len(secret) >= 4 {
			s = strings.ReplaceAll(s, secret, report.Redacted)
		}
	}
	return s
}

// scrubbed returns err with a text that is short and free of secrets.
func scrubbed(err error, secrets []string) error {
	return reworded{report.Clip(scrub(err.Error(), secrets)), err}
}
