package rest

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

const password = `p&ss "wörd"/1+2`

var (
	read   = Call{Op: "Read", Method: http.MethodGet, Path: "/x"}
	remove = Call{Op: "Remove", Method: http.MethodDelete, Path: "/x"}
	create = Call{Op: "Create", Method: http.MethodPost, Path: "/x", Body: struct{}{}}
)

// testClient talks to a service whose own error bodies start with "own".
func testClient(base string, options snapsdk.Options) *Client {
	return Must(New(Service{
		Open: func(context.Context) (Session, error) {
			return Session{Base: cmp.Or(base, "http://service.invalid"), Sign: func(*http.Request, *Call, []byte) {}, Secrets: []string{password}}, nil
		},
		Explain: func(_ int, body []byte) ErrorReply {
			if message, own := strings.CutPrefix(string(body), "own"); own {
				return ErrorReply{Code: "1", Message: message, Own: true, Definite: true}
			}
			return ErrorReply{}
		},
	}, options))
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

func through(f roundTripper) snapsdk.Options {
	return snapsdk.Options{HTTPClient: &http.Client{Transport: f}}
}

func answer(status int, body string) (*http.Response, error) {
	return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(body))}, nil
}

func send(ctx context.Context, c *Client, call Call) error { return Err(c.Do(ctx, call, nil)) }

func TestAForeignCauseIsNoAnswer(t *testing.T) {
	for name, cause := range map[string]error{
		"a certificate":    &tls.CertificateVerificationError{Err: errors.New("unknown authority")},
		"a dial":           &net.OpError{Op: "dial", Err: errors.New("refused")},
		"an alert":         &net.OpError{Op: "remote error", Err: errors.New("tls: bad certificate")},
		"plain HTTP":       http.ErrSchemeMismatch,
		"a kind":           snapsdk.ErrNotFound,
		"a cancelled call": &snapsdk.Error{Kind: snapsdk.ErrThrottled, Err: context.Canceled},
	} {
		for _, traced := range both {
			t.Run(fmt.Sprint(name, traced), func(t *testing.T) {
				ctx, cancel := context.WithCancelCause(t.Context())
				defer cancel(nil)
				srv := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
					cancel(cause)
					<-r.Context().Done()
				}))
				defer srv.Close()
				var options snapsdk.Options
				if !traced {
					options = through(func(req *http.Request) (*http.Response, error) {
						cancel(cause)
						return nil, context.Cause(req.Context())
					})
				}
				c := testClient(srv.URL, options)
				err := send(ctx, c, remove)
				Ends(t, err, "Unknown")
				Equal(t, errors.Is(err, context.Canceled), true)
				Ends(t, send(ctx, c, remove), "none", "not sent")
			})
		}
	}
}

func TestOtherErrorsLendNoKind(t *testing.T) {
	Bubble(t, "a transport's", func(t *testing.T) {
		c := testClient("", through(func(*http.Request) (*http.Response, error) { return nil, snapsdk.ErrNotFound }))
		Ends(t, send(t.Context(), c, read), "none")
		Ends(t, send(t.Context(), c, remove), "Unknown")
	})
	for kind, want := range map[error]string{snapsdk.ErrNotFound: "none", snapsdk.ErrOutcomeUnknown: "none", snapsdk.ErrUnauthorized: "Unauthorized"} {
		c := Must(New(Service{Open: func(context.Context) (Session, error) {
			return Session{}, &snapsdk.Error{Kind: kind, StatusCode: http.StatusAccepted, Err: snapsdk.ErrExists}
		}}, snapsdk.Options{}))
		Equal(t, Ends(t, send(t.Context(), c, remove), want).StatusCode, 0)
	}
}

func TestARefusalThatBreaksOff(t *testing.T) {
	for call, want := range map[*Call]string{&remove: "Unknown 1", &read: "none 4"} {
		Bubble(t, call.Op, func(t *testing.T) {
			err := send(t.Context(), testClient("", through(func(*http.Request) (*http.Response, error) {
				body := io.MultiReader(strings.NewReader("own"), iotest.ErrReader(io.ErrUnexpectedEOF))
				return &http.Response{StatusCode: http.StatusNotFound, Body: io.NopCloser(body)}, nil
			})), *call)
			Equal(t, fmt.Sprint(Kinds(err), " ", Ends(t, err, Kinds(err)).Attempts), want)
		})
	}
}

func TestASuccessThatComplains(t *testing.T) {
	for body, want := range map[string]string{
		``: "nil", "{}\n": "nil", `{"error":null,"errors":[]}`: "nil", `{"metadata":{"error":"mine"}}`: "nil",
		`{"error":"expired"}`: "Unknown", `{"error":{}}`: "Unknown", `{"errors":[{}]}`: "Unknown", `{"error_code":"APIG.0301"}`: "Unknown",
		`null`: "Unknown", `[]`: "Unknown", `OK`: "Unknown", `{`: "Unknown",
	} {
		t.Run(body, func(t *testing.T) {
			Ends(t, Err(testClient("", Script(t, Step{Body: body})).Do(t.Context(), remove, func(io.Reader) error { return nil })), want)
		})
	}
}

// resetEveryStream speaks just enough HTTP/2 to answer each whole request with PROTOCOL_ERROR,
// perhaps after an interim status.
func resetEveryStream(conn net.Conn, requests *atomic.Int32, interim bool) {
	const data, headers, reset, settings, endStream, endHeaders = 0, 1, 3, 4, 1, 4
	_, _ = io.CopyN(io.Discard, conn, int64(len("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n")))
	_, _ = conn.Write([]byte{0, 0, 0, settings, 0, 0, 0, 0, 0})
	for frame := make([]byte, 9); ; {
		if _, err := io.ReadFull(conn, frame); err != nil {
			return
		}
		_, _ = io.CopyN(io.Discard, conn, int64(binary.BigEndian.Uint32(frame)>>8))
		if frame[3] == headers {
			requests.Add(1)
		}
		if (frame[3] == data || frame[3] == headers) && frame[4]&endStream != 0 {
			if interim {
				_, _ = conn.Write(append(append([]byte{0, 0, 5, headers, endHeaders}, frame[5:]...), "\x08\x03102"...))
			}
			_, _ = conn.Write(append(append([]byte{0, 0, 4, reset, 0}, frame[5:]...), 0, 0, 0, 1))
		}
	}
}

func TestHTTP2SendsAWriteOnce(t *testing.T) {
	for i, call := range []Call{create, remove, create, remove} {
		var requests atomic.Int32
		srv := httptest.NewUnstartedServer(nil)
		srv.EnableHTTP2 = true
		srv.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){
			"h2": func(_ *http.Server, conn *tls.Conn, _ http.Handler) { resetEveryStream(conn, &requests, i >= 2) },
		}
		srv.StartTLS()
		wrapped := through(srv.Client().Transport.RoundTrip) // as instrumentation does
		wrapped.AttemptTimeout = 5 * time.Second
		Ends(t, send(t.Context(), testClient(srv.URL, wrapped), call), "Unknown", "kept from sending")
		srv.CloseClientConnections()
		srv.Close()
		Equal(t, requests.Load(), 1)
	}
}

// A transport that answers a challenge sends twice on purpose.
func TestHTTP2MayFollowAnAnswerUp(t *testing.T) {
	srv := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	srv.EnableHTTP2 = true
	srv.StartTLS()
	defer srv.Close()
	OK(t, send(t.Context(), testClient(srv.URL, through(func(req *http.Request) (*http.Response, error) {
		OK(t, Must(srv.Client().Transport.RoundTrip(req)).Body.Close())
		return srv.Client().Transport.RoundTrip(req)
	})), remove))
}

func TestThrottlingIsRiddenOutForThreeMinutes(t *testing.T) {
	for name, tc := range map[string]struct {
		lasts time.Duration
		retry snapsdk.Retry
		want  string
	}{
		"three minutes":         {3 * time.Minute, snapsdk.Retry{}, "nil"},
		"for ever":              {time.Hour, snapsdk.Retry{}, "Throttled"},
		"the caller's attempts": {10 * time.Second, snapsdk.Retry{MaxAttempts: 4}, "Throttled"},
	} {
		Bubble(t, name, func(t *testing.T) {
			start, tries := time.Now(), 0
			options := through(func(*http.Request) (*http.Response, error) {
				if tries++; time.Since(start) <= tc.lasts {
					return answer(http.StatusTooManyRequests, "")
				}
				return answer(http.StatusOK, "")
			})
			options.Retry = tc.retry
			Ends(t, send(t.Context(), testClient("", options), create), tc.want)
			Equal(t, tries <= 22 && time.Since(start) <= 211*time.Second, true)
		})
	}
}

func TestEchoedSecretsAreRemoved(t *testing.T) {
	for _, echo := range []string{
		password, url.QueryEscape(password), strings.ToLower(url.PathEscape(password)), strconv.QuoteToASCII(password),
		`p\u0026ss \"w\u00f6rd\"\/1+2`, base64.StdEncoding.EncodeToString([]byte(password)),
	} {
		for _, step := range []Step{
			{Status: 400, Body: "own: " + echo}, {Status: 400, Body: "<p>" + echo}, {Status: 400, Header: http.Header{"X-Request-Id": {echo}}}, {Err: errors.New(echo)},
		} {
			err := send(t.Context(), testClient("", Script(t, step)), remove)
			if text := err.Error(); !strings.Contains(text, "[redacted]") || strings.Contains(text, "ss") && strings.Contains(text, "1+2") {
				t.Errorf("%s: %v", echo, err)
			}
		}
	}
}

func TestALongRefusalKeepsBothEnds(t *testing.T) {
	err := send(t.Context(), testClient("", Script(t, Step{Status: 400, Body: "own: first" + strings.Repeat("é", 2000) + "the reason"})), remove)
	Equal(t, len(Ends(t, err, "Invalid", "first", "é...é", "the reason").Message) <= 512, true)
}

func TestQueriesStayText(t *testing.T) {
	call := Call{Method: http.MethodDelete, Path: "/x/{id}", IDs: []ID{{"id", "a b?#%"}}, Query: url.Values{"a&b=": {"1 +,&", "2"}, "none": nil}}
	OK(t, send(t.Context(), testClient("", through(func(req *http.Request) (*http.Response, error) {
		Equal(t, req.URL.RequestURI(), "/x/a%20b%3F%23%25?a%26b%3D=1%20%2B%2C%26&a%26b%3D=2")
		return answer(http.StatusOK, "{}")
	})), call))
}

func TestA413IsThrottlingOnlyIfItAsksForADelay(t *testing.T) {
	limited := func(seconds string) Step {
		return Step{Status: http.StatusRequestEntityTooLarge, Body: "own", Header: http.Header{"Retry-After": {seconds}}}
	}
	for _, call := range []Call{read, create} {
		Bubble(t, call.Op, func(t *testing.T) {
			start := time.Now()
			OK(t, Err(testClient("", Script(t, limited("6"), Step{})).Do(t.Context(), call, func(io.Reader) error { return nil })))
			Equal(t, time.Since(start), 6*time.Second)

			err := send(t.Context(), testClient("", Script(t, limited("60"))), call)
			Equal(t, []any{Ends(t, err, "Throttled").RetryAfter, Transient(err)}, []any{time.Minute, true})
			Ends(t, send(t.Context(), testClient("", Script(t, limited("0"))), call), "Limit")
		})
	}
}

func TestTheCallersOwnProxyIsSuspected(t *testing.T) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) }))
	defer proxy.Close()
	theirs := &http.Client{Transport: &http.Transport{Proxy: http.ProxyURL(Must(url.Parse(proxy.URL)))}}
	c := testClient("https://service.invalid", snapsdk.Options{HTTPClient: theirs, Retry: snapsdk.Retry{MaxAttempts: 1}})
	Ends(t, send(t.Context(), c, create), "none", "cannot connect", "proxy", "Forbidden")
}
