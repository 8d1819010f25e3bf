package evs_test

import (
	"context"
	"io"
	"net/http"
	"testing"
	"testing/iotest"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestOnlyTheServiceSaysThatSomethingIsGone(t *testing.T) {
	for body, own := range map[string]bool{
		`{"itemNotFound":{"code":404,"message":"m"}}`:        true,
		`{"itemNotFound":{"code":"EVS.5404","message":"m"}}`: true,
		`{"error":{"code":"EVS.5404","message":"m"}}`:        true,
		`{"error_code":"EVS.5404","error_msg":"m"}`:          true,
		`{"itemNotFound":{"message":"m"}}`:                   true,

		`{"itemNotFound":{"code":"APIG.0999","message":"m"}}`: false,
		`{"itemNotFound":{}}`:                        false,
		`{"itemNotFound":{"message":"m","code":[]}}`: false,
		`{"error_code":"EVS.5404","error_msg":[]}`:   false,
		``: false, `{}`: false, `{"message":"no route"}`: false, `{"itemNotFound":{"code":404,"mess`: false,
		`{"error":{"code":404,"message":"m"}}`:                  false,
		`{"error":{"code":"NotFound","message":"m"}}`:           false,
		`{"error":{"message":"m"}}`:                             false,
		`{"fault":{"code":404,"message":"m"}}`:                  false,
		`{"itemNotFound":{"code":404,"message":"m"},"via":"x"}`: false,
		`{"itemNotFound":{"code":500,"message":"m"}}`:           false,
		`{"computeFault":{"code":404,"message":"m"}}`:           false,
		`{"error":{"code":"EVS.2044","message":"KMS"}}`:         false,
		`{"error_code":"no_route","error_msg":"m"}`:             false,
		`{"error_code":"APIG.0101","error_msg":"m"}`:            false,
		`{"error_code":"APIGW.0999","error_msg":"m"}`:           false,
	} {
		Bubble(t, body, func(t *testing.T) {
			c := serving(t, map[string]func(*http.Request) Step{"DELETE /snapshots/S": inTurn(accepted), "GET /snapshots/S": inTurn(Step{Status: 404, Body: body})})
			Equal(t, Kinds(Err(c.Snapshots.Get(t.Context(), "S"))) == "NotFound", own)
			Ends(t, c.Snapshots.Delete(t.Context(), "S"), map[bool]string{true: "nil", false: "Unknown"}[own])
		})
	}
}

func TestAServerErrorIsDefiniteOnlyForAState(t *testing.T) {
	for body, kinds := range map[string]string{
		`{"error":{"code":"EVS.2019","message":"m"}}`: "WrongState", `{"error":{"code":"EVS.2020","message":"m"}}`: "WrongState",
		`{"error":{"code":"EVS.5500","message":"m"}}`: "Unknown", `{"error":{"code":"EVS.5404","message":"m"}}`: "Unknown",
		`{"error":{"code":"EVS.0002","message":"m"}}`: "Unknown", `{"error_code":"APIG.0308","error_msg":"m"}`: "Unknown",
		`{"error":{"code":500,"message":"m"}}`: "Unknown",
	} {
		Ends(t, scripted(t, Step{Status: 500, Body: body}).Snapshots.BeginDelete(t.Context(), "S"), kinds)
	}
}

func TestACodeCountsOnlyWithItsStatus(t *testing.T) {
	for _, tc := range []struct {
		status               int
		code, message, kinds string
	}{
		{400, "EVS.5404", "m", "Invalid"}, {404, "EVS.5404", "status must be", "NotFound"},
		{400, "EVS.2068", "status must be", "InUse"}, {403, "EVS.9999", "status must be", "Forbidden"}, {400, "EVS.9999", "status must be", "WrongState"},
		{404, "APIG.0999", "m", "Unsupported"}, {403, "APIG.0999", "m", "Forbidden"},
	} {
		reply := Step{Status: tc.status, Body: `{"error_code":"` + tc.code + `","error_msg":"` + tc.message + `"}`}
		Ends(t, scripted(t, reply).Snapshots.BeginDelete(t.Context(), "S"), tc.kinds)
	}
	for code, kinds := range map[string]string{"409": "WrongState", "APIG.0999": "Unknown"} {
		reply := Step{Status: 409, Body: `{"conflictingRequest":{"code":"` + code + `","message":"m"}}`}
		Ends(t, scripted(t, reply).Snapshots.BeginDelete(t.Context(), "S"), kinds)
	}
}

func TestEndingsOfALongWait(t *testing.T) {
	creating := inStatus("creating")
	for name, tc := range map[string]struct {
		// The reads give before until the time of the change, and then after.
		before, after Step
		change        time.Duration
		kinds         string
	}{
		"it never shows":                   {gone, gone, 0, "Unknown"},
		"it is deleted late":               {creating, gone, time.Minute, "Failed"},
		"it can no longer be read":         {creating, Step{Status: 403}, time.Minute, "Unknown"},
		"a gateway no longer finds it":     {creating, Step{Status: 404}, time.Minute, "Unknown"},
		"it is being deleted":              {creating, inStatus("deleting"), time.Minute, "Failed"},
		"an administrator sees it deleted": {creating, inStatus("deleted"), time.Minute, "Failed"},
		"it shows late":                    {gone, inStatus("available"), 7 * time.Second, "nil"},
	} {
		Bubble(t, name, func(t *testing.T) {
			ctx, start := within(t, time.Hour), time.Now()
			c := serving(t, map[string]func(*http.Request) Step{"GET /snapshots/S": func(*http.Request) Step {
				return map[bool]Step{true: tc.before, false: tc.after}[time.Since(start) < tc.change]
			}})
			Ends(t, Err(c.Snapshots.WaitAvailable(ctx, "S")), tc.kinds)
			OK(t, ctx.Err())
		})
	}
	for status, want := range map[string]string{"deleting": "nil", "available": "nil", "error": "Unknown"} {
		Bubble(t, "gone after long "+status, func(t *testing.T) {
			goneAt := time.Now().Add(map[bool]time.Duration{true: time.Minute, false: 20 * time.Second}[status == "deleting"])
			c := serving(t, map[string]func(*http.Request) Step{"GET /snapshots/S": func(*http.Request) Step {
				return map[bool]Step{true: inStatus(status), false: gone}[time.Now().Before(goneAt)]
			}})
			Ends(t, c.Snapshots.WaitDeleted(t.Context(), "S"), want)
		})
	}
}

func TestCinderRefusesADiskForItsState(t *testing.T) {
	for message, kinds := range map[string]string{
		"the volume is in error status.": "WrongState", "the volume is in maintenance mode.": "WrongState", "while volume is migrating.": "WrongState",
		"volume has not been scheduled to any host.": "WrongState", "Invalid filters status~ are found": "Invalid",
	} {
		c := scripted(t, Step{Status: 400, Body: `{"badRequest":{"code":400,"message":"Invalid volume: ` + message + `"}}`})
		Ends(t, Err(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: "V"})), kinds)
	}
}

func TestOnlyTheWritesOwn202IsAnAcceptance(t *testing.T) {
	Bubble(t, "the sign-in's", func(t *testing.T) {
		c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Endpoint: "evs.invalid/v3/P", Username: "u", Password: "p", Options: Script(t, Step{Status: 202, Body: "{}"})}))
		Equal(t, c.Snapshots.BeginDelete(t.Context(), "S") != nil, true)
	})
	for _, body := range []string{`<html>Sign in</html>`, `{"error":{"code":"EVS.1047","message":"m"}}`} {
		Bubble(t, body, func(t *testing.T) {
			odd := Step{Status: 202, Body: body}
			Ends(t, scripted(t, odd).Snapshots.BeginDelete(t.Context(), "S"), "Unknown")
			OK(t, scripted(t, odd, gone).Snapshots.Delete(t.Context(), "S"))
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

func TestTheCodeDecidesTheKind(t *testing.T) {
	for kinds, codes := range map[string][]string{
		"Limit": {"EVS.1005", "EVS.2071"}, "Forbidden": {"EVS.1012", "EVS.2047", "EVS.2055"}, "Unsupported": {"EVS.2093"},
		"WrongState": {"EVS.1044", "EVS.1048", "EVS.1064", "EVS.1065", "EVS.2040"},
	} {
		for _, code := range codes {
			reply := Step{Status: 400, Body: `{"error":{"code":"` + code + `","message":"m"}}`}
			Ends(t, Err(scripted(t, reply).Volumes.Create(t.Context(), blank)), kinds, code)
		}
	}
}

// EVS answers 401 when a project has no agency for encryption.
func TestAMissingAgencyIsNoBadCredential(t *testing.T) {
	for _, way := range []string{"password", "access key"} {
		Bubble(t, way, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
			if way == "access key" {
				c = Must(evs.New(evs.Config{
					Endpoint: srv.URL(), ProjectID: evstest.ProjectID, AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, Options: srv.Config().Options,
				}))
			}
			Must(c.Volumes.Get(t.Context(), disk))
			before := len(srv.Requests())
			srv.Inject(snaptest.Fault{Op: "CreateVolume", Kind: snaptest.Refuse, Status: 401, Code: "EVS.2143", Times: -1})
			for range 5 {
				Ends(t, Err(c.Volumes.Create(t.Context(), blank)), "Forbidden")
				OK(t, Err(c.Volumes.Get(t.Context(), disk)))
			}
			Equal(t, len(srv.Requests())-before, 10) // no sign-in, no second attempt, and none held back
		})
	}
}
