package ontap_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
)

// answering is a server in one function, which shares nothing with the fake.
type answering func(*http.Request) Step

func (f answering) RoundTrip(req *http.Request) (*http.Response, error) {
	step := f(req)
	return &http.Response{StatusCode: max(step.Status, http.StatusOK), Header: step.Header, Body: io.NopCloser(strings.NewReader(step.Body))}, nil
}

func (f answering) config() ontap.Config {
	return ontap.Config{Endpoint: "cluster.invalid", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: f}},
		TokenSource: func(context.Context) (string, error) { return "hunter2", nil }}
}

func TestA200InAnotherFormIsNoEvidence(t *testing.T) {
	for body, want := range map[string]string{
		``: "nil", "{ }\n": "nil", `{"num_records":0}`: "nil", `{"records":[]}`: "nil", `{"_links":{}}`: "nil", `{"job":{"uuid":"J"},"new":1}`: "nil",
		`{"message":"expired"}`: "Unknown", `{"success":false}`: "Unknown", `{"code":401,"msg":"sign in"}`: "Unknown", `{"status":"pending"}`: "Unknown",
	} {
		t.Run(body, func(t *testing.T) {
			c := Must(ontap.New(answering(func(*http.Request) Step { return Step{Body: body} }).config()))
			Equal(t, Each([]error{
				c.Volumes.Restore(t.Context(), "V", "S"),
				c.GroupSnapshots.Commit(t.Context(), ontap.PendingSnapshot{GroupUUID: "G", UUID: "S"}),
				c.Jobs.Cancel(t.Context(), "J"),
			}, Kinds), []string{want, want, want})
		})
	}
}

func TestANamesakeWithoutTheLockIsNoEvidence(t *testing.T) {
	until := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	for field, in := range map[string]ontap.SnapshotCreate{
		"expiry_time": {Name: "s", ExpiryTime: until}, "snaplock_expiry_time": {Name: "s", SnaplockExpiryTime: until},
	} {
		for record, want := range map[string]string{`{"name":"s"}`: "Unknown", `{"name":"s","` + field + `":"2030-01-01T00:00:00Z"}`: "nil"} {
			Ends(t, Err(scripted(t, Step{Status: 202}, Step{Body: `{"records":[` + record + `]}`}).Snapshots.Create(t.Context(), "V", in)), want)
		}
	}
}

func TestASlowCallbackCommitsNothing(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		pending := ontap.PendingSnapshot{GroupUUID: "G", UUID: "S", Deadline: time.Now().Add(time.Minute)}
		c := Must(ontap.New(answering(func(*http.Request) Step {
			if time.Now().After(pending.Deadline) {
				return refusal(404, "4")
			}
			return Step{Body: `{"uuid":"S"}`}
		}).config()))
		ctx := snapsdk.WithProgress(t.Context(), func(snapsdk.Progress) { time.Sleep(11 * time.Second) })
		Ends(t, c.GroupSnapshots.WaitCommitted(ctx, pending), "Failed")
	})
}

func TestARefusedStartDoesNotHideItsRival(t *testing.T) {
	for name, delays := range map[string][2]time.Duration{"refused first": {time.Second, 2 * time.Second}, "refused last": {2 * time.Second, time.Second}} {
		for refused := range int32(2) {
			Bubble(t, fmt.Sprint(name, refused), func(t *testing.T) {
				var starts atomic.Int32
				c := Must(ontap.New(answering(func(req *http.Request) Step {
					switch {
					case req.Method != http.MethodPost:
						return Step{Body: `{"records":[{"uuid":"S","name":"app"}]}`}
					case starts.Add(1)-1 == refused:
						time.Sleep(delays[0])
						return refusal(400, "53411918")
					}
					time.Sleep(delays[1])
					return Step{Status: 201, Header: location(groupSnapshots + "/S")}
				}).config()))
				var rivals sync.WaitGroup
				for range 2 {
					rivals.Go(func() { _, _ = c.GroupSnapshots.Start(t.Context(), "G", app, 0) })
					time.Sleep(time.Millisecond)
				}
				rivals.Wait()
				Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), "G", app)), "WrongState")
				OK(t, c.GroupSnapshots.Commit(t.Context(), ontap.PendingSnapshot{GroupUUID: "G", UUID: "S"}))
				OK(t, Err(c.GroupSnapshots.Ensure(t.Context(), "G", app)))
			})
		}
	}
}

// Go hands over the connection as the body of a 101, and no context ends a read of it.
func TestASwitchOfProtocolsDoesNotHang(t *testing.T) {
	srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		conn, _, err := http.NewResponseController(w).Hijack()
		OK(t, err)
		defer conn.Close() //nolint:errcheck // The client has hung up.
		OK(t, conn.SetDeadline(time.Now().Add(10*time.Second)))
		Must(io.WriteString(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n"))
		_, _ = io.Copy(io.Discard, conn)
	}))
	defer srv.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 9*time.Second)
	defer cancel()
	Ends(t, Must(ontap.New(ontap.Config{Endpoint: srv.URL, Username: "admin", Password: "hunter2"})).Snapshots.Delete(ctx, "V", "S"), "Unknown")
	OK(t, ctx.Err())
}

func TestNoJobHoldsASecret(t *testing.T) {
	const job = `{"uuid":"J","state":"failure","description":"as hunter2","message":"hunter2","error":{"code":"hunter2","message":"hunter2"}}`
	c := Must(ontap.New(answering(func(req *http.Request) Step {
		if strings.HasSuffix(req.URL.Path, "/jobs") {
			return Step{Body: `{"records":[` + job + `]}`}
		}
		return Step{Body: job}
	}).config()))
	ended, err := c.Jobs.Wait(t.Context(), jobs.Job{UUID: "J"})
	if text := fmt.Sprint(ended, err, Must(c.Jobs.Get(t.Context(), "J")), Must(c.Jobs.List(nil).Collect(t.Context()))); strings.Contains(text, "hunter2") {
		t.Error(text)
	}
}

func TestASlowRefusalEchoesNoToken(t *testing.T) {
	var c *ontap.Client
	cfg := answering(func(req *http.Request) Step {
		if req.Method == http.MethodGet {
			return Step{Body: `{"uuid":"S"}`}
		}
		for range 100 { // other calls come and go meanwhile
			Must(c.Snapshots.Get(t.Context(), "V", "S"))
		}
		return Step{Status: 403, Body: "not for " + req.Header.Get("Authorization")}
	}).config()
	minted := 0
	cfg.TokenSource = func(context.Context) (string, error) { minted++; return fmt.Sprintf("token%04d", minted), nil }
	c = Must(ontap.New(cfg))
	Ends(t, c.Snapshots.Delete(t.Context(), "V", "S"), "Forbidden", "Bearer [redacted]")
}
