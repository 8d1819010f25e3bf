package snapsdk

import (
	"crypto/tls"
	"io"
	"log/slog"
	"net/http"
	"time"
)

// Options tunes a client. The zero value is right for production.
type Options struct {
	// HTTPClient supplies the transport, as for tracing. It is copied and never
	// changed. Its redirect policy is ignored, and its Timeout caps AttemptTimeout.
	// By default the SDK has its own connection pool and obeys HTTPS_PROXY and NO_PROXY.
	HTTPClient *http.Client
	// TLS holds trusted CAs and a client certificate. If HTTPClient is set too, its
	// transport must be nil or an *http.Transport.
	TLS *tls.Config
	// AllowHTTP permits plain HTTP to hosts other than loopback, which sends
	// credentials in the clear.
	AllowHTTP bool
	// Retry limits how often and how long one request is retried.
	Retry Retry
	// AttemptTimeout limits one attempt, from dialling to the last byte of the
	// reply. The default is 60 s. It does not limit the wait for a job or snapshot;
	// give the context a deadline for that.
	AttemptTimeout time.Duration
	// MaxConcurrent limits the requests in flight, and the jobs that an ONTAP batch
	// runs at once. The default is 16. Two-phase snapshots are exempt, since the
	// application's writes are on hold while they run.
	MaxConcurrent int
	// MaxReplyBytes limits the size of one reply, after decompression. A longer one
	// gives [ErrLimit]. The default is 64 MiB. Once decoded, a reply may take 128 MiB
	// of memory, or twice this limit if that is more.
	MaxReplyBytes int64
	// Logger gets one record at debug level for each attempt, without headers,
	// queries or bodies. Nil is silent.
	Logger *slog.Logger
	// Debug gets each request and its reply as text, with headers and the first
	// 16 KiB of each body, for a bug report. Credentials and tokens are masked, but
	// names, ids and addresses are not. Each attempt is one Write, made when the
	// attempt ends, and Writes never overlap. The format may change.
	Debug io.Writer
	// UserAgent replaces the default, which is "snapsdk/" and the module's version.
	UserAgent string
}

// Retry limits how often and how long one request is retried. The backoff between
// attempts doubles, with jitter. If no field is set, an HTTP 429 without
// Retry-After is retried for three minutes, however many attempts that takes.
type Retry struct {
	// MaxAttempts counts the first attempt too, so 1 turns retries off. The default
	// is 4. One attempt with renewed credentials, after an HTTP 401, comes on top.
	MaxAttempts int
	// MinDelay is the first backoff. The default is 200 ms.
	MinDelay time.Duration
	// MaxDelay is the longest backoff. If the service asks for a longer one, the
	// call returns [ErrThrottled] at once. The default is 30 s.
	MaxDelay time.Duration
}
