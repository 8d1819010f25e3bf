package model

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"time"

	"pgregory.net/rapid"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/snaptest"
)

var commonKinds = []snaptest.Kind{
	snaptest.ResetBefore, snaptest.ResetAfter, snaptest.CutBody, snaptest.StallBody, snaptest.BadGateway, snaptest.GatewayTimeout,
	snaptest.GatewayErrorBefore, snaptest.GatewayErrorAfter, snaptest.EmptyNotFound, snaptest.OKWithError,
	snaptest.AcceptedNotDone, snaptest.AcceptedDone, snaptest.CancelBefore, snaptest.CancelAfter,
	snaptest.Throttle, snaptest.ThrottleUntil, snaptest.ExpireToken, snaptest.Refuse, snaptest.FailLater, snaptest.LagRead,
	snaptest.EmptyPage, snaptest.LoopLink,
}

// foreignCauses end a context. Each would be evidence, were it the request's own error.
var foreignCauses = []error{
	&tls.CertificateVerificationError{Err: x509.UnknownAuthorityError{}},
	&net.OpError{Op: "dial", Net: "tcp", Err: errors.New("connection refused")},
	&snapsdk.Error{Op: "Sibling", Kind: snapsdk.ErrNotFound, StatusCode: 404},
	&snapsdk.Error{Op: "Sibling", Kind: snapsdk.ErrExists, StatusCode: 409},
	&snapsdk.Error{Op: "Sibling", Kind: snapsdk.ErrUnauthorized, StatusCode: 401},
}

// troubled calls do under up to three faults, and perhaps a deadline.
func (w *world) troubled(do func(context.Context) error) error {
	ctx, cancel := snaptest.WithCancel(context.Background(), pickEvenly(w, "cause", foreignCauses...))
	for range rapid.IntRange(0, 3).Draw(w.T, "faults") {
		w.fake.Inject(w.drawFault(cancel))
	}
	defer w.fake.ClearFaults()
	ctx, stop := context.WithTimeout(ctx, pick(w, "deadline", time.Hour, time.Hour, time.Hour, 3*time.Second, 50*time.Millisecond))
	defer stop()
	start := time.Now()
	err := do(ctx)
	if time.Since(start) >= time.Hour {
		w.violated("it would have waited for ever: %v", err)
	}
	return err
}

func (w *world) drawFault(cancel *snaptest.Canceler) snaptest.Fault {
	f := snaptest.Fault{Kind: pickEvenly(w, "kind", w.kinds...), Skip: pick(w, "skip", 0, 0, 1, 2, 3, 5), Times: pick(w, "times", 1, 1, 2, 6), Cancel: cancel}
	switch f.Kind {
	case snaptest.Refuse: // no 404: from the service itself, that would be a lie about something that exists
		f.Status = pick(w, "status", 403, 500, 503, 400, 413)
	case snaptest.GatewayErrorBefore, snaptest.GatewayErrorAfter:
		f.Status, f.Code = pick(w, "status", 503, 500, 502), pick(w, "code", "", "Internal")
	case snaptest.Throttle, snaptest.ThrottleUntil, snaptest.LagRead:
		f.Delay = pick(w, "delay", time.Second, 5*time.Second, 45*time.Second)
	case snaptest.ExpireToken:
		w.lockedOut = true
	}
	return f
}

// settle lets all work, lags and fences end, and the pause by which a client spares an account.
func (w *world) settle() {
	time.Sleep(5 * time.Minute)
	if w.lockedOut {
		w.lockedOut = false
		time.Sleep(time.Hour)
	}
}
