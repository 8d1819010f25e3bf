// Package snaptest holds the types that the two fakes, ontaptest and evstest,
// share: the faults that a test can script, and the entries of the request log.
package snaptest

import (
	"context"
	"net/http"
	"net/url"
	"time"
)

// Fault is a scripted mishap. Each request meets the first fault that fits it.
type Fault struct {
	// Op is the request to hit, as [Request.Op] names it: an operation of the
	// service, such as "CreateSnapshot", or the pattern of an added handler. Empty
	// hits every request that Kind applies to. Not every snapsdk.Error.Op is one:
	// a method that makes several requests, or waits, may report its own name.
	Op string
	// Kind is what happens.
	Kind Kind
	// Skip is how many such requests pass before the fault begins.
	Skip int
	// Times is how many it hits. Zero means one, and a negative number all.
	Times int
	// Status is the HTTP status of a [Refuse], 400 by default, or of a
	// [GatewayErrorBefore] or [GatewayErrorAfter], 503 by default.
	Status int
	// Code is the service's error code of a [Refuse] or [FailLater]. In a
	// gateway's error it is the gateway's, which by default repeats the status.
	Code string
	// Delay is the pause that a [Throttle] asks for, or the length of a
	// [LagRead]. The default is one second.
	Delay time.Duration
	// Cancel is what a [CancelBefore] or [CancelAfter] sets off. They need one.
	Cancel *Canceler
}

// Canceler lets a fault cancel the caller's context. [WithCancel] makes one.
type Canceler struct{ cancel func() }

// WithCancel returns a context that ends with the given cause when a fault that
// holds the Canceler strikes. So a test plays Ctrl-C, or an errgroup whose other
// goroutine failed, at the very moment when a request has reached the service.
func WithCancel(parent context.Context, cause error) (context.Context, *Canceler) {
	ctx, cancel := context.WithCancelCause(parent)
	return ctx, &Canceler{func() { cancel(cause) }}
}

// Cancel ends the context now.
func (c *Canceler) Cancel() { c.cancel() }

// Kind is a sort of fault.
type Kind string

// These faults strike before the request has any effect.
const (
	ResetBefore   Kind = "ResetBefore"   // the connection is closed without a reply
	BadGateway    Kind = "BadGateway"    // a proxy answers 502 in HTML
	Throttle      Kind = "Throttle"      // 429, with Retry-After in seconds
	ThrottleUntil Kind = "ThrottleUntil" // 429, with Retry-After as a date
	ExpireToken   Kind = "ExpireToken"   // the credentials are refused, and a token stays revoked
	Refuse        Kind = "Refuse"        // the service answers with Status and Code

	EmptyNotFound      Kind = "EmptyNotFound"      // 404 without a body, as from a proxy that has no route
	GatewayErrorBefore Kind = "GatewayErrorBefore" // a gateway answers {"error":{"code":503,"message":"..."}}, much as a service would
	OKWithError        Kind = "OKWithError"        // 200 with {"error":"expired"}, as from a sign-on portal
	AcceptedNotDone    Kind = "AcceptedNotDone"    // a write gets 202 with {}, so no job or record, and is never carried out
	CancelBefore       Kind = "CancelBefore"       // the request has arrived, Cancel ends the caller's context, and no reply comes
)

// These faults strike after the request has had its effect.
const (
	ResetAfter     Kind = "ResetAfter"     // the connection is closed without a reply
	GatewayTimeout Kind = "GatewayTimeout" // a proxy answers 504 in HTML
	CutBody        Kind = "CutBody"        // the reply ends half-way
	StallBody      Kind = "StallBody"      // the reply stops half-way until the client gives up

	GatewayErrorAfter Kind = "GatewayErrorAfter" // the reply of [GatewayErrorBefore]
	AcceptedDone      Kind = "AcceptedDone"      // the reply of [AcceptedNotDone], unless the service refuses the write
	CancelAfter       Kind = "CancelAfter"       // Cancel ends the caller's context, and no reply comes
)

// These faults apply to a write that finishes in the background. Name the write in Op.
const (
	FailLater Kind = "FailLater" // it is accepted, then its job fails or it ends in an error status
	LagRead   Kind = "LagRead"   // it is carried out, but reads miss a new snapshot or status for Delay
	VanishJob Kind = "VanishJob" // it is carried out, but its job gives 404; ONTAP only
	ForbidJob Kind = "ForbidJob" // it is carried out, but its job gives 403; ONTAP only
)

// These faults apply to a list.
const (
	EmptyPage Kind = "EmptyPage" // a page has no records, and a link to more
	LoopLink  Kind = "LoopLink"  // on ONTAP a page links to itself; on EVS, whose links are not followed, the marker is ignored
)

// Request is an entry of a fake's log.
type Request struct {
	// Op is the service's operation, or the pattern of an added handler that
	// stands in for none, or "" for a path that the fake does not know.
	Op string
	// Method and Path are those of the request.
	Method, Path string
	// Query is the decoded query.
	Query url.Values
	// Header holds all headers, credentials included.
	Header http.Header
	// Body is the request's body.
	Body string
	// Status is that of the reply, or 0 if none was sent.
	Status int
}

// TB is the part of [testing.TB] that the fakes use.
type TB interface {
	Cleanup(func())
}
