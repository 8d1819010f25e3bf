package evs_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"testing"
	"testing/iotest"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestOnlyTheWritesOwn202IsAnAcceptance(t *testing.T) {
	Bubble(t, "the sign-in's", func(t *testing.T) {
		c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Endpoint: "evs.invalid/v3/P", Username: "u", Password: "p", Options: Script(t, Step{Status: 202, Body: "{}"})}))
		Equal(t, c.Snapshots.BeginDelete(t.Context(), "S") != nil, true)
	})
	for _, body := range []string{`<html>Sign in</html>`, `{"error":{"code":"EVS.1047","message":"m"}}`} {
		Bubble(t, body, func(t *testing.T) {
			unexpected := Step{Status: 202, Body: body}
			Ends(t, scripted(t, unexpected).Snapshots.BeginDelete(t.Context(), "S"), "Unknown")
			OK(t, scripted(t, unexpected, gone).Snapshots.Delete(t.Context(), "S"))
		})
	}
	Bubble(t, "cut off", func(t *testing.T) {
		cut := transport(func(*http.Request) (*http.Response, error) {
			return &http.Response{StatusCode: http.StatusAccepted, Body: io.NopCloser(iotest.ErrReader(io.ErrUnexpectedEOF))}, nil
		})
		c := Must(evs.New(evs.Config{Endpoint: "evs.invalid/v3/P", Token: "secret-token", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: cut}}}))
		OK(t, c.Snapshots.BeginDelete(t.Context(), "S"))
	})
}

func TestA200InAnotherFormIsNoEvidence(t *testing.T) {
	for body, want := range map[string]string{
		``: "nil", `{}`: "nil", `{"message":"expired"}`: "Unknown", `{"badRequest":{"code":400,"message":"no"}}`: "Unknown",
	} {
		reply := Step{Body: body}
		Equal(t, fmt.Sprint(body, Kinds(scripted(t, reply).Metadata.DeleteKey(t.Context(), "S", "k"))), body+want)
		Equal(t, fmt.Sprint(body, Kinds(scripted(t, reply).Snapshots.BeginDelete(t.Context(), "S"))), body+want)
	}
}

func TestAChangeMustShow(t *testing.T) {
	want := evs.Metadata{"k": "new"}
	const (
		named, tagged = `{"snapshot":{"id":"S","name":"new"}}`, `{"metadata":{"k":"new"}}`
		old           = `{"snapshot":{"id":"S","name":"old"},"metadata":{"k":"old"},"meta":{"k":"old"}}`
	)
	for name, tc := range map[string]struct {
		write func(context.Context, *evs.Client) error
		// echo is the reply to a write that worked, and read what a read then gives.
		echo, read string
		// unshown are replies that the write may not take for its result.
		unshown []string
	}{
		"Update": {func(ctx context.Context, c *evs.Client) error {
			return Err(c.Snapshots.Update(ctx, "S", evs.SnapshotUpdate{Name: new(" new ")}))
		}, named, named, []string{old, "", "{}"}},
		"Merge": {func(ctx context.Context, c *evs.Client) error { return Err(c.Metadata.Merge(ctx, "S", want)) }, tagged, tagged, []string{old, "{}"}},
		"Replace": {func(ctx context.Context, c *evs.Client) error { return Err(c.Metadata.Replace(ctx, "S", want)) },
			`{"metadata":{"k":"new","__system__x":"1"}}`, tagged, []string{old, `{"metadata":{"k":"new","other":"1"}}`}},
		"Replace with none": {func(ctx context.Context, c *evs.Client) error { return Err(c.Metadata.Replace(ctx, "S", nil)) },
			`{"metadata":{}}`, `{"metadata":{}}`, []string{old, "{}"}},
		"SetKey":    {func(ctx context.Context, c *evs.Client) error { return c.Metadata.SetKey(ctx, "S", "k", "new") }, `{"meta":{"k":"new"}}`, tagged, []string{old, ""}},
		"DeleteKey": {func(ctx context.Context, c *evs.Client) error { return c.Metadata.DeleteKey(ctx, "S", "k") }, "", `{"metadata":{}}`, nil},
	} {
		Bubble(t, name, func(t *testing.T) {
			OK(t, tc.write(t.Context(), scripted(t, Step{Body: tc.echo})))
			replies := append(Each(tc.unshown, func(body string) Step { return Step{Body: body} }), accepted, Step{Status: 202, Body: tc.echo})
			for _, reply := range replies {
				for _, then := range []struct {
					read  Step
					kinds string
				}{{Step{Body: tc.read}, "nil"}, {Step{Body: old}, "Unknown"}, {gone, "Unknown"}} {
					read := inTurn(Step{Body: old}, then.read)
					c := serving(t, map[string]func(*http.Request) Step{"GET /snapshots/": read, "PUT /": inTurn(reply), "POST /": inTurn(reply), "DELETE /": inTurn(reply)})
					Ends(t, tc.write(t.Context(), c), then.kinds)
				}
			}
		})
	}
}
