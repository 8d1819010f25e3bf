package rest

import (
	"net/http"

	"github.com/snapsdk/snapsdk"
)

// evidence is all that is known of one attempt.
type evidence struct {
	write bool
	// link is how far the connection's trace got.
	link link
	// fault is what the transport's error says, if no status came.
	fault fault
	// stopped says that the attempt's context had ended. The transport then returns
	// the context's cause, which may be the fault of another request.
	stopped bool

	// status is 0 if no reply came.
	status int
	body   bodyForm
	// codeKind, definite and needsApproval are the service's reading of its error code.
	codeKind                error
	definite, needsApproval bool
	// retryLater says that the reply asks for a delay of more than zero.
	retryLater bool
}

type link int

const (
	untraced link = iota // the transport does not tell
	dialling
	connected
)

type fault int

const (
	otherFault fault = iota
	unreachable
	untrusted
	notTLS
	certificateRefused // our own, by an alert from the server
)

type bodyForm int

const (
	foreignBody bodyForm = iota // a gateway's, empty, or not what the operation returns
	ownBody                     // whole, and in the service's form
	cutBody
	hugeBody
)

type effect int

const (
	unknown effect = iota
	answered
	notDone
)

// outcome is how an attempt ended. The zero value is "unknown, and leave it at that".
type outcome struct {
	effect effect
	kind   error
	// repeat says that another attempt is safe and may succeed.
	repeat bool
}

// classify decides how an attempt ended. It is the only place that does.
func classify(e evidence) outcome {
	var v outcome
	switch {
	case e.status == 0:
		v = classifyNoReply(e)
	case e.needsApproval:
		v = outcome{effect: notDone, kind: e.codeKind}
	case e.status/100 == 2:
		v = classifySuccess(e)
	default:
		v = classifyErrorReply(e)
	}
	switch {
	case v.effect != unknown:
		return v
	case e.write:
		return outcome{kind: snapsdk.ErrOutcomeUnknown}
	}
	v.effect = notDone // a read changes nothing, whatever became of it
	return v
}

func classifyNoReply(e evidence) outcome {
	switch {
	case e.stopped && e.link == dialling:
		return outcome{effect: notDone, repeat: true}
	case e.stopped:
	case e.fault == certificateRefused: // TLS 1.3 tells only after the request has left, which the server never reads
		return outcome{effect: notDone, kind: snapsdk.ErrUnauthorized}
	case e.link == connected:
	case e.fault == untrusted, e.fault == notTLS:
		return outcome{effect: notDone}
	case e.fault == unreachable, e.link == dialling:
		return outcome{effect: notDone, repeat: true}
	}
	return outcome{repeat: true}
}

func classifySuccess(e evidence) outcome {
	switch {
	case e.body == hugeBody:
		return outcome{kind: snapsdk.ErrLimit}
	case e.body != ownBody:
		return outcome{repeat: e.body == cutBody}
	case !e.write, e.status <= http.StatusAccepted, e.status == http.StatusNoContent:
		return outcome{effect: answered} // after a 202, the caller still has to see the work end
	}
	return outcome{}
}

func classifyErrorReply(e evidence) outcome {
	if e.status == http.StatusRequestEntityTooLarge && e.retryLater { // Cinder's rate limiter; a quota asks for no delay
		e.status = http.StatusTooManyRequests
	}
	v := outcome{kind: e.codeKind}
	if v.kind == nil {
		v.kind = statusKinds[e.status]
	}
	own := e.body == ownBody
	// A gateway's 404, taken for the service's, would report a snapshot as gone.
	serviceUnsure := v.kind == snapsdk.ErrOutcomeUnknown        //nolint:errorlint // Kinds are never wrapped here.
	if serviceUnsure || v.kind == snapsdk.ErrNotFound && !own { //nolint:errorlint // The same.
		v.kind = nil
	}
	switch {
	case !e.write:
		v.repeat = transientStatus(e.status) || e.body == cutBody && e.status != http.StatusUnauthorized
	case serviceUnsure:
	case e.status == http.StatusTooManyRequests:
		v.effect, v.repeat = notDone, true
	case e.status == http.StatusUnauthorized:
		v.effect = notDone
	case e.body == cutBody: // it may have held a code by which the service itself cannot tell
	case rejectedByAnyone(e.status), own && rejectedByService(e.status, e.definite):
		v.effect = notDone
	}
	return v
}

// rejectedByAnyone reports the statuses that refuse a request as such, whoever sends them.
func rejectedByAnyone(status int) bool {
	switch status {
	case http.StatusMovedPermanently, http.StatusTemporaryRedirect, http.StatusPermanentRedirect,
		http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound, http.StatusMethodNotAllowed,
		http.StatusNotAcceptable, http.StatusProxyAuthRequired, http.StatusRequestEntityTooLarge,
		http.StatusRequestURITooLong, http.StatusUnsupportedMediaType, http.StatusRequestHeaderFieldsTooLarge:
		return true
	}
	return false
}

// rejectedByService reports the statuses that are a refusal when the body is the service's own.
func rejectedByService(status int, definite bool) bool {
	switch status {
	case http.StatusRequestTimeout:
		return false
	case http.StatusInternalServerError, http.StatusServiceUnavailable:
		return definite
	}
	return status/100 == 4 || status == http.StatusNotImplemented
}

func transientStatus(status int) bool {
	return status == http.StatusTooManyRequests || status >= http.StatusBadGateway && status <= http.StatusGatewayTimeout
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
