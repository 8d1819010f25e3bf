package snapsdk

import (
	"crypto/tls"
	"log/slog"
	"net/http"
	"time"
)

// Options tunes a client. The zero value is right for production.
type Options struct {
	// HTTPClient supplies the transport. It is copied and never changed; its
	// redirect policy is ignored, and its Timeout caps AttemptTimeout. By
	// default the SDK has its own pool and obeys HTTPS_PROXY and NO_PROXY.
	HTTPClient *http.Client
	// TLS holds trusted CAs and a client certificate. Beside HTTPClient it
	// needs a transport that is nil or an *http.Transport.
	TLS *tls.Config
	// AllowHTTP permits plain HTTP to hosts other than loopback, which sends
	// credentials in the clear.
	AllowHTTP bool
	// Retry bounds the repetition of one request.
	Retry Retry
	// AttemptTimeout bounds one try, from dialling to the last byte of the
	// reply. The default is 60 s. It does not bound a wait for a job or snapshot;
	// give the context a deadline for that.
	AttemptTimeout time.Duration
	// MaxConcurrent bounds the requests in flight. The default is 16. Two-phase
	// snapshots are exempt, since writes are fenced while they run.
	MaxConcurrent int
	// MaxReplyBytes bounds one reply, after decompression. Decoding it may take
	// about twice as much memory, beyond which the call fails. The default is 64 MiB.
	MaxReplyBytes int64
	// Logger gets one debug record per try, without headers, queries or bodies.
	// Nil is silent.
	Logger *slog.Logger
	// UserAgent replaces the default, "snapsdk".
	UserAgent string
}

// Retry bounds the repetition of one request. Pauses double, with jitter. If no
// field is set, a 429 without Retry-After is retried for a minute, however many tries that takes.
type Retry struct {
	// MaxAttempts counts the first try too, so 1 turns retries off. The default
	// is 4. One try after a refused token is renewed comes on top.
	MaxAttempts int
	// MinDelay is the first pause. The default is 200 ms.
	MinDelay time.Duration
	// MaxDelay is the longest pause. If the service asks for a longer one, the
	// call returns [ErrThrottled] at once. The default is 30 s.
	MaxDelay time.Duration
}
