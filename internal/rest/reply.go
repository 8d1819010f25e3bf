package rest

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// ErrorReply is a service's reading of an error reply.
type ErrorReply struct {
	Code, Message, Target, RequestID string
	// Kind is what the code stands for, or nil to go by the status.
	Kind error
	// Own says that the body is in one of the service's formats, not a proxy's.
	Own bool
	// Definite says that nothing was changed even if the status is 500 or 503.
	Definite bool
	// NeedsApproval says that the request was not carried out, whatever the status, until someone approves it.
	NeedsApproval bool
	// Hint tells the user what to do.
	Hint string
}

const maxErrorBytes = 64 << 10

// settle classifies the evidence. Unless the attempt was answered, e becomes its error.
func (x *exchange) settle(seen evidence, e *snapsdk.Error) {
	a := x.attempt
	seen.write, seen.status, seen.link, seen.stopped = x.call.isWrite(), a.reply.Status, link(a.link.Load()), a.ctx.Err() != nil
	if v := classify(seen); v.effect != answered {
		e.Kind, e.StatusCode, a.err, a.repeat = v.kind, a.reply.Status, e, v.repeat
	}
}

// lost observes an attempt that got no reply.
func (x *exchange) lost(err error) {
	if wrapper, ok := err.(*url.Error); ok { //nolint:errorlint // Only the client's own wrapper.
		err = wrapper.Err // without the URL, whose query is the user's
	}
	x.client.secrets.Add(x.attempt.session.Secrets...) // newer tokens may have displaced them meanwhile
	e, f := &snapsdk.Error{Err: x.cause(err)}, faultOf(err)
	x.settle(evidence{fault: f}, e)
	if x.attempt.ctx.Err() != nil || e.Is(snapsdk.ErrOutcomeUnknown) {
		return
	}
	if e.Message = advice[f]; f == otherFault && link(x.attempt.link.Load()) == dialling {
		e.Message = advice[unreachable] // as when the caller's own transport meets a proxy's 403
	}
	if !x.attempt.repeat {
		e.Err = x.client.scrubbed(err) // no wait should take it for an outage
	}
}

var advice = map[fault]string{
	unreachable: "cannot connect; check the endpoint, the network and any proxy",
	untrusted: "the server's certificate is not trusted; add its CA to Options.TLS.RootCAs " +
		"(ONTAP_CA_FILE, OS_CACERT) and use a host name that the certificate lists",
	notTLS:             "the server does not speak TLS; check the endpoint's scheme and port",
	certificateRefused: "the server wants another client certificate; check Options.TLS.Certificates",
}

func faultOf(err error) fault {
	_, unverified := errors.AsType[*tls.CertificateVerificationError](err)
	_, garbled := errors.AsType[tls.RecordHeaderError](err)
	_, noName := errors.AsType[*net.DNSError](err)
	switch op, _ := errors.AsType[*net.OpError](err); {
	case unverified:
		return untrusted
	case garbled, errors.Is(err, http.ErrSchemeMismatch):
		return notTLS
	case noName, op != nil && (op.Op == "dial" || op.Op == "proxyconnect"):
		return unreachable
	case op != nil && op.Op == "remote error" && strings.Contains(op.Error(), "certificate"):
		return certificateRefused
	}
	return otherFault
}

// cause returns what to tell of a connection's error: the caller's own reason if the caller stopped it.
func (x *exchange) cause(err error) error {
	if x.ctx.Err() != nil {
		return Stopped(x.ctx)
	}
	return transportFault{x.client.scrubbed(cmp.Or(context.Cause(x.attempt.ctx), err))}
}

// receive is the loop's response handler. It reads the body within the attempt, so
// that one that breaks off counts as a failed attempt.
func (x *exchange) receive(resp *http.Response) error {
	defer resp.Body.Close() //nolint:errcheck // The reply has been classified by then.
	a := x.attempt
	x.client.secrets.Add(a.session.Secrets...) // as in lost
	if resp.StatusCode == http.StatusSwitchingProtocols {
		resp.Body = http.NoBody // it was the bare connection, whose reads no context ends
	}
	if x.client.options.Debug != nil {
		resp.Body = io.NopCloser(io.TeeReader(resp.Body, &a.received))
	}
	a.reply.Status, a.reply.Header = cmp.Or(resp.StatusCode, -1), resp.Header
	if resp.StatusCode/100 == 2 {
		x.settle(x.readSuccess(resp))
	} else {
		x.settle(x.readError(resp))
	}
	if a.err == nil {
		return nil
	}
	a.err.RequestID = x.client.Scrub(cmp.Or(a.err.RequestID,
		resp.Header.Get("X-Request-Id"), resp.Header.Get("X-Openstack-Request-Id"), resp.Header.Get("X-Compute-Request-Id")))
	if a.err.Is(snapsdk.ErrUnauthorized) && a.session.Who != "" {
		a.err.Message = "authentication failed for " + a.session.Who + ": " + a.err.Message
	}
	return a.err
}

func (x *exchange) readSuccess(resp *http.Response) (evidence, *snapsdk.Error) {
	limit := x.client.options.MaxReplyBytes
	body := &replyBody{r: http.MaxBytesReader(nil, resp.Body, limit), limit: limit}
	var err error
	switch {
	case resp.ContentLength > limit:
		body.err = &http.MaxBytesError{Limit: limit}
	case x.call.isWrite():
		var data []byte
		if data, err = io.ReadAll(body); err != nil {
			break
		}
		if err = decodeWrite(data, x.decode); err != nil && x.client.service.Explain(resp.StatusCode, data).NeedsApproval {
			return x.explainError(resp, data, nil)
		}
	default:
		err = x.decode(body)
	}

	_, tooLong := errors.AsType[*http.MaxBytesError](body.err)
	switch {
	case tooLong:
		return evidence{body: hugeBody}, &snapsdk.Error{Message: fmt.Sprintf(
			"the reply exceeds %d bytes; ask for smaller pages or raise Options.MaxReplyBytes", limit)}
	case body.err == nil && errors.Is(err, snapsdk.ErrLimit):
		return evidence{body: hugeBody}, &snapsdk.Error{
			Message: "the reply takes too much memory once decoded; ask for smaller pages or raise Options.MaxReplyBytes"}
	case body.err != nil, errors.Is(err, io.ErrUnexpectedEOF):
		return evidence{body: cutBody}, &snapsdk.Error{Message: "the reply broke off", Err: x.cause(cmp.Or(body.err, err))}
	case err != nil:
		return evidence{}, &snapsdk.Error{Message: "the reply is not what this operation returns", Err: x.client.scrubbed(err)}
	}
	return evidence{body: ownBody}, &snapsdk.Error{Message: "the status does not say that the work was done"}
}

// decodeWrite refuses a body that takes back what its status says.
func decodeWrite(data []byte, decode Decoder) error {
	if data = bytes.TrimSpace(data); len(data) > 0 {
		var said struct {
			Error     wire.Raw `json:"error"`
			Errors    wire.Raw `json:"errors"`
			ErrorCode wire.Raw `json:"error_code"`
		}
		if err := wire.Unmarshal(data, &said); err != nil || data[0] != '{' {
			return cmp.Or(err, errors.New("it is no JSON object"))
		}
		for _, complaint := range []wire.Raw{said.Error, said.Errors, said.ErrorCode} {
			if s := string(complaint); s != "" && s != "null" && s != "[]" {
				return errors.New("it has a success status but holds an error: " + s)
			}
		}
	}
	return decode(&replyBody{r: bytes.NewReader(data), empty: len(bytes.Trim(data, "{} \t\r\n")) == 0})
}

var markup = regexp.MustCompile(`<[^<>]*>`)

func (x *exchange) readError(resp *http.Response) (evidence, *snapsdk.Error) {
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxErrorBytes))
	return x.explainError(resp, body, err)
}

func (x *exchange) explainError(resp *http.Response, body []byte, readErr error) (evidence, *snapsdk.Error) {
	status, scrub := resp.StatusCode, x.client.Scrub
	r := x.client.service.Explain(status, body)
	if !r.Own && r.Message == "" { // a proxy's page, reduced to its words
		r.Message = strings.Join(strings.Fields(markup.ReplaceAllString(x.client.Redact(string(body)), " ")), " ")
	}
	e := &snapsdk.Error{Code: scrub(r.Code), Target: scrub(r.Target), RequestID: r.RequestID, Message: cmp.Or(scrub(r.Message), http.StatusText(status))}
	seen := evidence{codeKind: r.Kind, definite: r.Definite, needsApproval: r.NeedsApproval}
	if readErr != nil {
		seen.body, e.Err = cutBody, x.cause(readErr)
	} else if r.Own {
		seen.body = ownBody
	}

	switch {
	case r.Hint != "":
		e.Message += "; " + r.Hint
	case status/100 == 3:
		e.Message += "; redirects are not followed, so configure the final address as the endpoint"
	case status == http.StatusNotFound && seen.body != ownBody:
		e.Message += "; the service did not say that the resource is missing, so check the endpoint"
	}
	if transientStatus(status) || status == http.StatusRequestEntityTooLarge && r.Kind == nil {
		e.RetryAfter = retryAfter(resp.Header)
	}
	seen.retryLater = e.RetryAfter > 0
	return seen, e
}

// replyBody remembers a read error, to tell a broken connection from bad JSON.
type replyBody struct {
	r     io.Reader
	limit int64
	empty bool // nothing, or {}; known only for a write
	err   error
}

// MaxBytes makes it a [wire.Limited].
func (b *replyBody) MaxBytes() int64 { return b.limit }

func (b *replyBody) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	if err != nil && err != io.EOF {
		b.err = err
	}
	return n, err
}
