package rest

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// endings sends a write and a read, and spells how each ended: its kinds, its tries, and + if a wait would go on.
func endings(t *testing.T, options snapsdk.Options, decode Decoder, phrases ...string) string {
	t.Helper()
	return fmt.Sprint(Each([]Call{remove, read}, func(call Call) string {
		err := Err(testClient("", options).Do(t.Context(), call, decode))
		if err == nil {
			return "nil"
		}
		return fmt.Sprint(Kinds(err), Ends(t, err, Kinds(err), phrases...).Attempts, map[bool]string{true: "+"}[Transient(err)])
	}))
}

func TestWhatATransportsErrorShows(t *testing.T) {
	const unsure, unsent, hopeless = "[Unknown1+ none4+]", "[none4+ none4+]", "[none1 none1]"
	op := func(op, text string) error { return &net.OpError{Op: op, Err: errors.New(text)} }
	for want, faults := range map[string][]error{
		unsure:                          {io.EOF, op("read", "reset"), op("write", "certificate"), op("remote error", "tls: internal error")},
		unsent:                          {op("dial", "refused"), op("proxyconnect", "refused"), &net.DNSError{}},
		hopeless:                        {&tls.CertificateVerificationError{Err: io.EOF}, tls.RecordHeaderError{}, http.ErrSchemeMismatch},
		"[Unauthorized1 Unauthorized1]": {op("remote error", "tls: bad certificate")},
	} {
		for _, fault := range faults {
			Bubble(t, fault.Error(), func(t *testing.T) {
				Equal(t, endings(t, through(func(*http.Request) (*http.Response, error) { return nil, fault }), nil), want)
			})
		}
	}
}

func TestWhatABodyShows(t *testing.T) {
	const limit, broken, huge = 16, "[Unknown1+ none4+]", "[Unknown1 Limit1]"
	for name, tc := range map[string]struct {
		status       int
		body         string
		length       int64
		cut, decoded error
		want, phrase string
	}{
		"at the limit":            {200, `{"a":"12345678"}`, limit, nil, nil, "[nil nil]", ""},
		"over it":                 {200, `{"a":"123456789"}`, -1, nil, nil, huge, "exceeds 16 bytes"},
		"said to be over it":      {200, `{}`, limit + 1, nil, nil, huge, "exceeds"},
		"over it once decoded":    {200, `{}`, 2, nil, snapsdk.ErrLimit, huge, "once decoded"},
		"cut off":                 {200, `{}`, -1, io.ErrClosedPipe, nil, broken, "broke off"},
		"cut off by a limit":      {200, `{}`, -1, snapsdk.ErrLimit, nil, broken, "broke off"},
		"ending early":            {200, `{}`, -1, nil, io.ErrUnexpectedEOF, broken, "broke off"},
		"something else":          {200, `{}`, 2, nil, io.ErrNoProgress, "[Unknown1 none1]", "not what this operation returns"},
		"a status that says less": {203, `{}`, 2, nil, nil, "[Unknown1 nil]", "does not say"},
		"the service's 404":       {404, "own <b>", -1, nil, nil, "[NotFound1 NotFound1]", "<b> (HTTP"},
		"a gateway's 404":         {404, "<b>no</b>", -1, nil, nil, "[none1 none1]", "no; the service did not say"},
		"a gateway's 403":         {403, "", 0, nil, nil, "[Forbidden1 Forbidden1]", "Forbidden (HTTP"},
		"a redirect":              {307, "", 0, nil, nil, "[none1 none1]", "redirects are not followed"},
	} {
		Bubble(t, name, func(t *testing.T) {
			options := through(func(*http.Request) (*http.Response, error) {
				body := io.Reader(strings.NewReader(tc.body))
				if tc.cut != nil {
					body = io.MultiReader(body, iotest.ErrReader(tc.cut))
				}
				return &http.Response{StatusCode: tc.status, ContentLength: tc.length, Body: io.NopCloser(body)}, nil
			})
			options.MaxReplyBytes = limit
			Equal(t, endings(t, options, func(body io.Reader) error { return errors.Join(Err(io.ReadAll(body)), tc.decoded) }, tc.phrase), tc.want)
		})
	}
}

func TestOnlyARefusedTokenIsRenewed(t *testing.T) {
	refusedCertificate := Step{Err: &net.OpError{Op: "remote error", Err: errors.New("tls: bad certificate")}}
	for want, scripts := range map[string][][]Step{
		"nil":          {{{Status: 401}, {}}, {{Status: 401}, {Status: 429}, {}}},
		"Unauthorized": {{{Status: 401}, {Status: 401}}, {refusedCertificate}},
		"Throttled":    {{{Status: 401}, {Status: 429}, {Status: 429}}},
		"Unknown":      {{{Status: 502}}},
	} {
		for _, steps := range scripts {
			Bubble(t, want, func(t *testing.T) {
				options := Script(t, steps...)
				options.Retry.MaxAttempts = 2
				c := testClient("", options)
				session := Must(c.service.Open(t.Context()))
				session.Renew = func(context.Context) bool { return true }
				c.service.Open = func(context.Context) (Session, error) { return session, nil }
				Ends(t, send(t.Context(), c, remove), want)
			})
		}
	}
}

func TestEachAttemptHasTheWholeBody(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		OK(t, send(t.Context(), testClient("", Script(t, Step{Want: "POST /x {}", Status: 429}, Step{Want: "POST /x {}"})), create))
	})
}

func TestNoAttemptStartsTooLate(t *testing.T) {
	busy := func(seconds string) Step { return Step{Status: 429, Header: http.Header{"Retry-After": {seconds}}} }
	for name, tc := range map[string]struct {
		steps              []Step
		notAfter, deadline time.Duration
		want               string
		took               time.Duration
	}{
		"the longest pause":   {[]Step{busy("30"), {}}, time.Hour, time.Hour, "nil", 30 * time.Second},
		"a longer one":        {[]Step{busy("31")}, time.Hour, time.Hour, "Throttled", 0},
		"past the last try":   {[]Step{busy("2")}, time.Second, time.Hour, "Throttled", 0},
		"past the deadline":   {[]Step{busy("2")}, time.Hour, time.Second, "Throttled", 0},
		"nobody asked for it": {[]Step{{Err: &net.DNSError{}}}, time.Millisecond, time.Hour, "none", 0},
	} {
		Bubble(t, name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), tc.deadline)
			defer cancel()
			call, start := remove, time.Now()
			call.NotAfter = start.Add(tc.notAfter)
			Ends(t, send(ctx, testClient("", Script(t, tc.steps...)), call), tc.want)
			Equal(t, time.Since(start), tc.took)
		})
	}
}

func TestADecoderLearnsTheLimit(t *testing.T) {
	options := Script(t, Step{Body: `{}`})
	options.MaxReplyBytes = 1 << 30
	var limit int64
	Must(testClient("", options).Do(t.Context(), Call{Method: http.MethodGet, Path: "/x"}, func(body io.Reader) error {
		if limited, ok := body.(wire.Limited); ok {
			limit = limited.MaxBytes()
		}
		return nil
	}))
	Equal(t, limit, options.MaxReplyBytes)
}
