package ontap_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestEndpointsAndHeaders(t *testing.T) {
	for typed, want := range map[string]string{"\tc.invalid\r\n": "c.invalid", "c.invalid:8443/": "c.invalid:8443", "https://c.invalid/api/": "c.invalid", "::1": "[::1]", "api": "api"} {
		cfg := scriptedConfig(t, Step{Check: func(r *http.Request) {
			Equal(t, r.URL.String(), "https://"+want+policies+"/P")
			Equal(t, r.Header, http.Header{
				"Accept": {"application/hal+json"}, "Authorization": {"Basic YWRtaW46aHVudGVyMg=="}, "User-Agent": {"mine"}, "X-Dot-Svm-Name": {"svm1"},
			})
			Equal(t, snapsdk.Operation(r.Context()), "DeletePolicy")
		}})
		cfg.Endpoint, cfg.SVM, cfg.Links, cfg.Options.UserAgent = typed, "svm1", true, "mine"
		OK(t, Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P"))
		Equal(t, cfg.Options.HTTPClient.CheckRedirect == nil, true) // the caller's client is unchanged
	}
}

func TestReplacedDefaultTransportIsUsed(t *testing.T) {
	cfg, stock := scriptedConfig(t, Step{Want: "DELETE " + policies + "/P"}), http.DefaultTransport
	defer func() { http.DefaultTransport = stock }()
	http.DefaultTransport, cfg.Options.HTTPClient = cfg.Options.HTTPClient.Transport, &http.Client{}
	OK(t, Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P"))
}

func TestEndpointThatIsNotTLS(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	c := Must(ontap.New(ontap.Config{Endpoint: server.Listener.Addr().String(), Username: "u", Password: "p"}))
	Ends(t, c.Policies.Delete(t.Context(), "P"), "none", "does not speak TLS")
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

func TestQueryEncoding(t *testing.T) {
	c := scripted(t, Step{Body: `{"records":[]}`, Check: func(r *http.Request) {
		Equal(t, r.URL.RawQuery, "comment=a%2Bb%20%26c%3Dd%23&fields=%2A&max_records=1000")
	}})
	Must(c.Snapshots.List("V", &ontap.ListSnapshotsParams{Comment: ontap.Is("a+b &c=d#")}).Collect(t.Context()))
}

func TestBadIDsSendNothing(t *testing.T) {
	c, ctx, in := scripted(t), t.Context(), ontap.SnapshotCreate{Name: "s"}
	for _, id := range []string{"", " ", ".", "..", "*", "a/b", `a\b`, "a\n", "a*", "a|b", "!a", ">0", "a..z"} {
		for _, err := range []error{
			c.Snapshots.Delete(ctx, "V", id), c.Snapshots.Delete(ctx, id, "S"), Err(c.Snapshots.Create(ctx, id, in)), Err(c.Snapshots.Ensure(ctx, id, in)),
			Err(c.Snapshots.List(id, nil).Collect(ctx)), Err(c.Snapshots.Count(ctx, id, nil)), c.Volumes.Restore(ctx, "V", id), c.Volumes.SetPolicy(ctx, "V", id),
			c.Volumes.RestoreFile(ctx, "V", id, ontap.FileRestore{Path: "f"}), c.Groups.Restore(ctx, "G", id), c.Groups.SetPolicy(ctx, "G", id),
			c.GroupSnapshots.Commit(ctx, ontap.PendingSnapshot{GroupUUID: "G", UUID: id}), c.Policies.RemoveSchedule(ctx, "P", id), c.Jobs.Cancel(ctx, id),
			c.CloneTokens.Delete(ctx, "N", id), Err(c.CloneTokens.Create(ctx, id, ontap.CloneTokenCreate{ReserveSize: 1})), Err(c.SplitStatus.Wait(ctx, id)),
			Err(c.Volumes.Clone(ctx, "V", id, ontap.VolumeClone{Name: "c"})), Err(c.Volumes.BeginClone(ctx, id, "S", ontap.VolumeClone{Name: "c"})),
			Err(c.Volumes.ListClones("V", id).Collect(ctx)), Err(c.Volumes.ListClones(id, "S").Count(ctx)),
			c.Volumes.Split(ctx, id), c.Volumes.WaitSplit(ctx, id), c.Volumes.Delete(ctx, id), c.Groups.Delete(ctx, id), c.Schedules.Delete(ctx, id),
			Err(c.Groups.Create(ctx, ontap.GroupCreate{Name: "g", Volumes: []ontap.Ref{{UUID: id}}})),
			c.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: id}, SourcePath: "a", DestinationPath: "b"}),
		} {
			Ends(t, err, "Invalid")
		}
	}
}

func TestMaxConcurrent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, _, vol := fakeVolume(t, ontaptest.Options{JobDuration: time.Second})
		cfg := srv.Config()
		cfg.Options.MaxConcurrent = 2
		c, start := Must(ontap.New(cfg)), time.Now()
		var deletes sync.WaitGroup
		for i := range 6 {
			snap := srv.AddSnapshot(vol, ontap.Snapshot{Name: fmt.Sprint("s", i)})
			deletes.Go(func() { OK(t, c.Snapshots.Delete(t.Context(), vol, snap.UUID)) })
		}
		deletes.Wait()
		Equal(t, time.Since(start), 3*time.Second)
	})
}

func TestRetryAfter(t *testing.T) {
	throttled := func(value string) Step {
		return Step{Status: 429, Header: http.Header{"Retry-After": {value}, "Date": {"Mon, 01 Jan 2024 00:00:00 GMT"}}}
	}
	for _, value := range []string{"20", "Mon, 01 Jan 2024 00:00:20 GMT"} {
		Bubble(t, "obeyed", func(t *testing.T) {
			start := time.Now()
			OK(t, scripted(t, throttled(value), Step{}).Snapshots.Delete(t.Context(), "V", "S"))
			Equal(t, time.Since(start), 20*time.Second)
		})
	}
	for value, deadline := range map[string]time.Duration{"86400": 48 * time.Hour, "99999999999999999999": 48 * time.Hour, "20": 10 * time.Second} {
		Bubble(t, "too long", func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), deadline)
			defer cancel()
			start := time.Now()
			e := Ends(t, Err(scripted(t, throttled(value)).Snapshots.Get(ctx, "V", "S")), "Throttled")
			Equal(t, e.RetryAfter >= 20*time.Second && time.Since(start) == 0, true)
		})
	}
}

func TestCancellation(t *testing.T) {
	cancelAfter := func(t *testing.T, d time.Duration) context.Context {
		t.Helper()
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(d, cancel)
		return ctx
	}
	ends := func(t *testing.T, err error, kinds string) {
		t.Helper()
		Ends(t, err, kinds)
		Equal(t, errors.Is(err, context.Canceled), true)
	}
	Bubble(t, "before sending", func(t *testing.T) {
		ctx := cancelAfter(t, 0)
		<-ctx.Done()
		ends(t, scripted(t).Snapshots.Delete(ctx, "V", "S"), "none")
	})
	Bubble(t, "during backoff", func(t *testing.T) {
		ends(t, scripted(t, errorReply(429, "7")).Snapshots.Delete(cancelAfter(t, time.Millisecond), "V", "S"), "Throttled")
	})
	for _, after := range []time.Duration{time.Second, time.Minute} { // while the reply is held, and while polling
		Bubble(t, "under way", func(t *testing.T) {
			_, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: time.Hour})
			ends(t, Err(c.Snapshots.Create(cancelAfter(t, after), vol, ontap.SnapshotCreate{Name: "s"})), "Unknown")
		})
	}
}

func TestReplySizeCountsAfterDecompression(t *testing.T) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	Must(io.WriteString(w, `{"records":[],"x":"`+strings.Repeat("a", 1<<20)+`"}`))
	OK(t, w.Close())
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		_, _ = w.Write(zipped.Bytes())
	}))
	defer server.Close()

	cfg := ontap.Config{Endpoint: server.URL, Username: "u", Password: "p"}
	Must(Must(ontap.New(cfg)).Snapshots.List("V", nil).Collect(t.Context()))
	cfg.Options.MaxReplyBytes = 1 << 16
	c := Must(ontap.New(cfg))
	Equal(t, Ends(t, Err(c.Snapshots.List("V", nil).Collect(t.Context())), "Limit", "MaxReplyBytes").Attempts, 1)
	Ends(t, c.Snapshots.Delete(t.Context(), "V", "S"), "Unknown")
}

func TestSecretsStaySecret(t *testing.T) {
	var out strings.Builder
	cfg := scriptedConfig(t, Step{Status: 400, Body: "Authorization: Basic YWRtaW46aHVudGVyMg== (admin:hunter2)"})
	cfg.Options.Logger = slog.New(slog.NewJSONHandler(&out, &slog.HandlerOptions{Level: slog.LevelDebug}))
	c := Must(ontap.New(cfg))
	err := c.Policies.Delete(t.Context(), "P")
	inURL := ontap.Config{Endpoint: "https://admin:hunter2@cluster", Username: "admin:hunter2"}
	for _, v := range []any{cfg, &cfg, []ontap.Config{cfg}, c, *c, *c.Snapshots, *c.Jobs, c.Snapshots.List("V", nil), err, inURL, Err(ontap.New(inURL))} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d"} {
			fmt.Fprintf(&out, verb, v)
		}
		cfg.Options.Logger.Info("value", "v", v)
	}
	out.Write(Must(json.Marshal(cfg)))
	if text := out.String(); strings.Contains(text, "hunter2") || strings.Contains(text, "YWRtaW46") || !strings.Contains(text, `"op":"DeletePolicy"`) {
		t.Error(text)
	}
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

func TestAFailedJobEchoesNoSecret(t *testing.T) {
	ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) { Equal(t, p.Message, "as [redacted]") })
	failed := jobEnds("J", `"failure","message":"as hunter2","error":{"code":"2","message":"not hunter2"}`)
	Ends(t, scripted(t, accepted, failed).Snapshots.Delete(ctx, "V", "S"), "Invalid Failed", "not [redacted]")
}
