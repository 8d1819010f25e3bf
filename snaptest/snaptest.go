// Package snaptest holds the types that the two fakes, ontaptest and evstest,
// share: the faults that a test can script, and the entries of the request log.
package snaptest

import (
	"context"
	"net/http"
	"net/url"
	"time"
)

// Fault is a failure that a test scripts with a fake's Inject method. If several
// faults match a request, the first one applies.
type Fault struct {
	// Op selects the requests, as [Request.Op] names them: an operation of the
	// service, such as "CreateSnapshot", or the pattern of an added handler. Empty
	// selects every request that Kind applies to. It can differ from
	// snapsdk.Error.Op, which can also name a whole method or a wait.
	Op string
	// Kind is what happens.
	Kind Kind
	// Skip is how many matching requests succeed before the fault begins.
	Skip int
	// Times is how many requests the fault applies to. Zero means one, and a negative number all.
	Times int
	// Status is the HTTP status of a [Refuse], 400 by default, or of a
	// [GatewayErrorBefore] or [GatewayErrorAfter], 503 by default.
	Status int
	// Code is the service's error code of a [Refuse] or [FailLater]. For a
	// gateway's error it is the gateway's code, by default the status.
	Code string
	// Delay is the Retry-After of a [Throttle], or the length of a
	// [LagRead]. The default is one second.
	Delay time.Duration
	// Cancel is the context to cancel. [CancelBefore] and [CancelAfter] require it.
	Cancel *Canceler
}

// Canceler lets a fault cancel the caller's context. [WithCancel] makes one.
type Canceler struct{ cancel func() }

// WithCancel returns a context that ends with the given cause when a fault that
// holds the Canceler applies. Use it to simulate Ctrl-C, or a failure elsewhere in
// an errgroup, just after a request has reached the service.
func WithCancel(parent context.Context, cause error) (context.Context, *Canceler) {
	ctx, cancel := context.WithCancelCause(parent)
	return ctx, &Canceler{func() { cancel(cause) }}
}

// Cancel ends the context now.
func (c *Canceler) Cancel() { c.cancel() }

// Kind says what a fault does.
type Kind string

// These faults happen before the request has any effect.
const (
	ResetBefore   Kind = "ResetBefore"   // the connection is closed without a reply
	BadGateway    Kind = "BadGateway"    // a proxy answers 502 in HTML
	Throttle      Kind = "Throttle"      // 429, with Retry-After in seconds
	ThrottleUntil Kind = "ThrottleUntil" // 429, with Retry-After as a date
	ExpireToken   Kind = "ExpireToken"   // authentication fails, and the token stays revoked
	Refuse        Kind = "Refuse"        // the service sends an error reply with Status and Code

	EmptyNotFound      Kind = "EmptyNotFound"      // 404 without a body, as from a proxy that has no route
	GatewayErrorBefore Kind = "GatewayErrorBefore" // a gateway answers {"error":{"code":503,"message":"..."}}, much as a service would
	OKWithError        Kind = "OKWithError"        // 200 with {"error":"expired"}, as from a sign-on portal
	AcceptedNotDone    Kind = "AcceptedNotDone"    // a write gets 202 with {}, so no job or record, and is never carried out
	CancelBefore       Kind = "CancelBefore"       // the request has arrived, Cancel ends the caller's context, and no reply comes
)

// These faults happen after the request has had its effect.
const (
	ResetAfter     Kind = "ResetAfter"     // the connection is closed without a reply
	GatewayTimeout Kind = "GatewayTimeout" // a proxy answers 504 in HTML
	CutBody        Kind = "CutBody"        // the reply ends half-way
	StallBody      Kind = "StallBody"      // the reply stops half-way until the client gives up

	GatewayErrorAfter Kind = "GatewayErrorAfter" // the reply of [GatewayErrorBefore]
	AcceptedDone      Kind = "AcceptedDone"      // a write that is carried out gets 202 with {}, so no job or record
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

// Request is an entry in a fake's request log.
type Request struct {
	// Op is the service's operation, such as "CreateSnapshot". It is the pattern for a
	// route without a name, such as one that Handle added, and "" for a path that the fake does not model.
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
