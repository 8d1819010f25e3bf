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

type ending int

const (
	unknown ending = iota
	answered
	notDone
)

// verdict is how an attempt ended. The zero value is "unknown, and leave it at that".
type verdict struct {
	ending ending
	kind   error
	// repeat says that another attempt is safe and may succeed.
	repeat bool
}

// judge decides how an attempt ended. It is the only place that does.
func judge(e evidence) verdict {
	var v verdict
	switch {
	case e.status == 0:
		v = judgeSilence(e)
	case e.needsApproval:
		v = verdict{ending: notDone, kind: e.codeKind}
	case e.status/100 == 2:
		v = judgeSuccess(e)
	default:
		v = judgeRefusal(e)
	}
	switch {
	case v.ending != unknown:
		return v
	case e.write:
		return verdict{kind: snapsdk.ErrOutcomeUnknown}
	}
	v.ending = notDone // a read changes nothing, whatever became of it
	return v
}

func judgeSilence(e evidence) verdict {
	switch {
	case e.stopped && e.link == dialling:
		return verdict{ending: notDone, repeat: true}
	case e.stopped:
	case e.fault == certificateRefused: // TLS 1.3 tells only after the request has left, which the server never reads
		return verdict{ending: notDone, kind: snapsdk.ErrUnauthorized}
	case e.link == connected:
	case e.fault == untrusted, e.fault == notTLS:
		return verdict{ending: notDone}
	case e.fault == unreachable, e.link == dialling:
		return verdict{ending: notDone, repeat: true}
	}
	return verdict{repeat: true}
}

func judgeSuccess(e evidence) verdict {
	switch {
	case e.body == hugeBody:
		return verdict{kind: snapsdk.ErrLimit}
	case e.body != ownBody:
		return verdict{repeat: e.body == cutBody}
	case !e.write, e.status <= http.StatusAccepted, e.status == http.StatusNoContent:
		return verdict{ending: answered} // after a 202, the caller still has to see the work end
	}
	return verdict{}
}

func judgeRefusal(e evidence) verdict {
	if e.status == http.StatusRequestEntityTooLarge && e.retryLater { // Cinder's rate limiter; a quota asks for no delay
		e.status = http.StatusTooManyRequests
	}
	v := verdict{kind: e.codeKind}
	if v.kind == nil {
		v.kind = statusKinds[e.status]
	}
	own := e.body == ownBody
	// A gateway's 404, taken for the service's, would report a snapshot as gone.
	doubted := v.kind == snapsdk.ErrOutcomeUnknown        //nolint:errorlint // Kinds are never wrapped here.
	if doubted || v.kind == snapsdk.ErrNotFound && !own { //nolint:errorlint // The same.
		v.kind = nil
	}
	switch {
	case !e.write:
		v.repeat = transientStatus(e.status) || e.body == cutBody && e.status != http.StatusUnauthorized
	case doubted:
	case e.status == http.StatusTooManyRequests:
		v.ending, v.repeat = notDone, true
	case e.status == http.StatusUnauthorized:
		v.ending = notDone
	case e.body == cutBody: // it may have held a code by which the service itself cannot tell
	case turnedAway(e.status), own && refusedByService(e.status, e.definite):
		v.ending = notDone
	}
	return v
}

// turnedAway reports the statuses that refuse a request as such, whoever sends them.
func turnedAway(status int) bool {
	switch status {
	case http.StatusMovedPermanently, http.StatusTemporaryRedirect, http.StatusPermanentRedirect,
		http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound, http.StatusMethodNotAllowed,
		http.StatusNotAcceptable, http.StatusProxyAuthRequired, http.StatusRequestEntityTooLarge,
		http.StatusRequestURITooLong, http.StatusUnsupportedMediaType, http.StatusRequestHeaderFieldsTooLarge:
		return true
	}
	return false
}

// refusedByService reports the statuses that are a refusal when the body is the service's own.
func refusedByService(status int, definite bool) bool {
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
