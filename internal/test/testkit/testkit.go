// Package testkit is what this module's tests share.
package testkit

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/jarcoal/httpmock"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/snaptest"
)

// Step is one expected request and its answer.
type Step struct {
	// Want is "METHOD /path?query body", with the query decoded. Empty accepts any request.
	Want   string
	Status int // 200 by default
	Body   string
	Header http.Header
	Err    error
	// Check, if set, inspects the request further.
	Check func(*http.Request)
}

// Script returns options whose transport, under the retry layer, expects exactly these requests.
func Script(t *testing.T, steps ...Step) snapsdk.Options {
	t.Helper()
	var mu sync.Mutex
	transport := httpmock.NewMockTransport()
	transport.RegisterNoResponder(func(req *http.Request) (*http.Response, error) {
		mu.Lock()
		defer mu.Unlock()
		got := describe(req)
		if len(steps) == 0 {
			t.Errorf("surplus request: %s", got)
			return httpmock.NewStringResponse(http.StatusTeapot, ""), nil
		}
		step := steps[0]
		if steps = steps[1:]; step.Want != "" && got != step.Want {
			t.Errorf("wrong request\n got: %s\nwant: %s", got, step.Want)
		}
		if step.Check != nil {
			step.Check(req)
		}
		if step.Err != nil {
			return nil, step.Err
		}
		resp := httpmock.NewStringResponse(cmp.Or(step.Status, http.StatusOK), step.Body)
		for name := range step.Header {
			resp.Header.Set(name, step.Header[name][0])
		}
		return resp, nil
	})
	t.Cleanup(func() {
		if len(steps) > 0 {
			t.Errorf("%d requests were not sent, the first being %q", len(steps), steps[0].Want)
		}
	})
	return snapsdk.Options{HTTPClient: &http.Client{Transport: transport}}
}

func describe(req *http.Request) string {
	s := req.Method + " " + req.URL.EscapedPath()
	if query, _ := url.QueryUnescape(req.URL.RawQuery); query != "" {
		s += "?" + query
	}
	if req.Body != nil {
		body, _ := io.ReadAll(req.Body)
		s = strings.TrimSpace(s + " " + string(body))
	}
	return s
}

// Sample returns a vendor's reply from the folder that SNAPSDK_SAMPLES names.
// The samples are not ours to publish, so the test is skipped without them.
func Sample(t *testing.T, name string) string {
	t.Helper()
	dir := os.Getenv("SNAPSDK_SAMPLES")
	if dir == "" {
		t.Skip("SNAPSDK_SAMPLES is not set")
	}
	data, err := os.ReadFile(filepath.Join(dir, name+".json")) //nolint:gosec // The developer's own folder.
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Kinds names every kind that err matches, such as "Exists Failed". It is "nil" for nil and "none" for no kind.
func Kinds(err error) string {
	if err == nil {
		return "nil"
	}
	var names []string
	for _, kind := range []struct {
		name string
		err  error
	}{
		{"Invalid", snapsdk.ErrInvalid}, {"NotFound", snapsdk.ErrNotFound}, {"Exists", snapsdk.ErrExists}, {"InUse", snapsdk.ErrInUse},
		{"WrongState", snapsdk.ErrWrongState}, {"Limit", snapsdk.ErrLimit}, {"Ambiguous", snapsdk.ErrAmbiguous},
		{"Unauthorized", snapsdk.ErrUnauthorized}, {"Forbidden", snapsdk.ErrForbidden}, {"Throttled", snapsdk.ErrThrottled},
		{"Unsupported", snapsdk.ErrUnsupported}, {"Failed", snapsdk.ErrFailed}, {"Unknown", snapsdk.ErrOutcomeUnknown},
	} {
		if errors.Is(err, kind.err) {
			names = append(names, kind.name)
		}
	}
	return cmp.Or(strings.Join(names, " "), "none")
}

// Ends fails the test unless err has exactly the given [Kinds] and mentions each phrase. It returns the details.
func Ends(t testing.TB, err error, kinds string, phrases ...string) snapsdk.Error {
	t.Helper()
	if got := Kinds(err); got != kinds {
		t.Fatalf("kinds are %s, want %s; the error is: %v", got, kinds, err)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error lacks %q: %v", phrase, err)
		}
	}
	e, ok := errors.AsType[*snapsdk.Error](err)
	if ok {
		return *e
	}
	if err != nil {
		t.Fatalf("%T is not a *snapsdk.Error: %v", err, err)
	}
	return snapsdk.Error{}
}

// OK fails the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	Ends(t, err, "nil")
}

// Must returns v, and panics on an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Err drops a call's result.
func Err[T any](_ T, err error) error { return err }

// Equal fails the test unless got equals want.
func Equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := gocmp.Diff(want, got, gocmp.Exporter(func(reflect.Type) bool { return true })); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

// Decoded is [Equal] for a model, which must also survive a round trip through encoding/json.
func Decoded[T any](t testing.TB, got, want T) {
	t.Helper()
	Equal(t, got, want)
	var back T
	OK(t, json.Unmarshal(Must(json.Marshal(got)), &back))
	Equal(t, back, want)
}

// Sent counts the requests for op in a fake's log.
func Sent(log []snaptest.Request, op string) (n int) {
	for _, r := range log {
		if r.Op == op {
			n++
		}
	}
	return n
}

// Each maps a slice.
func Each[T, U any](items []T, f func(T) U) (out []U) {
	for _, item := range items {
		out = append(out, f(item))
	}
	return out
}

// Bubble runs a subtest on the fake clock of testing/synctest.
func Bubble(t *testing.T, name string, test func(*testing.T)) {
	t.Helper()
	t.Run(name, func(t *testing.T) { synctest.Test(t, test) })
}

// Long skips a test of sheer size under -short, which the race detector and the emulator would make ten times slower.
func Long(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("a long test")
	}
}
