package evs_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

type outcome struct {
	polls        []Step
	kinds, state string
}

func (want outcome) check(t *testing.T, err error) {
	t.Helper()
	if e := Ends(t, err, want.kinds); want.kinds != "nil" {
		Equal(t, []string{e.ResourceID, e.State}, []string{"S", want.state})
	}
}

func TestOutcomesOfACreate(t *testing.T) {
	created := Step{Status: 202, Body: inStatus("creating").Body}
	for name, tc := range map[string]outcome{
		"available":       {[]Step{inStatus("creating"), inStatus("novel"), inStatus("available")}, "nil", ""},
		"shows late":      {[]Step{gone, gone, inStatus("available")}, "nil", ""},
		"error":           {[]Step{inStatus("error")}, "Failed", "error"},
		"error_deleting":  {[]Step{inStatus("error_deleting")}, "Failed", "error_deleting"},
		"may not be read": {[]Step{{Status: 403}}, "Unknown", "creating"},
	} {
		Bubble(t, name, func(t *testing.T) {
			tc.check(t, Err(scripted(t, append([]Step{created}, tc.polls...)...).Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: "V"})))
		})
	}
	Bubble(t, "vanishes", func(t *testing.T) {
		c := serving(t, map[string]func(*http.Request) Step{"GET /snapshots/S": inTurn(inStatus("creating"), gone)})
		outcome{nil, "Failed", "deleted"}.check(t, Err(c.Snapshots.WaitAvailable(within(t, 2*time.Second), "S")))
	})
	for _, body := range []string{"", "{}", `{"snapshot":{"status":"creating"}}`} {
		Ends(t, Err(scripted(t, Step{Status: 202, Body: body}).Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: "V"})), "Unknown")
	}
}

func TestOutcomesOfADelete(t *testing.T) {
	deleting := inStatus("deleting")
	for name, tc := range map[string]outcome{
		"gone":                {[]Step{deleting, gone}, "nil", ""},
		"a stale available":   {[]Step{inStatus("available"), deleting, gone}, "nil", ""},
		"a stale error":       {[]Step{inStatus("error"), gone}, "nil", ""},
		"error_deleting":      {[]Step{inStatus("error_deleting")}, "Failed", "error_deleting"},
		"error":               {[]Step{deleting, inStatus("error")}, "Failed", "error"},
		"back to available":   {[]Step{deleting, inStatus("available")}, "Failed", "available"},
		"the gateway's 404":   {[]Step{deleting, noRoute}, "Unknown", "deleting"},
		"a proxy's 404":       {[]Step{deleting, {Status: 404, Body: "<html>"}}, "Unknown", "deleting"},
		"an outage, then 404": {append(slices.Repeat([]Step{{Status: 502}}, 9), gone), "nil", ""},
	} {
		Bubble(t, name, func(t *testing.T) {
			tc.check(t, scripted(t, append([]Step{accepted}, tc.polls...)...).Snapshots.Delete(t.Context(), "S"))
		})
	}
	Bubble(t, "given up unseen", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 1)
		srv.Inject(snaptest.Fault{Kind: snaptest.FailLater, Code: "available"})
		Ends(t, c.Snapshots.Delete(t.Context(), srv.Snapshots(disk)[0].ID), "Unknown", "no deletion has shown")
	})
	Bubble(t, "abandoned", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Hour}, 1)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		id := srv.Snapshots(disk)[0].ID
		Ends(t, c.Snapshots.Delete(ctx, id), "Unknown", id, "last state deleting", "deadline exceeded")
		OK(t, c.Snapshots.WaitDeleted(t.Context(), id))
	})
}

func TestOutcomesOfALongWait(t *testing.T) {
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

// Behind a load balancer, a read that shows a write can be followed by one that does not yet.
func TestALaggingReadAfterAFreshOne(t *testing.T) {
	in := evs.SnapshotCreate{VolumeID: "V"}
	made := Step{Status: 202, Body: inStatus("creating").Body}
	Bubble(t, "makes no twin", func(t *testing.T) {
		c := serving(t, map[string]func(*http.Request) Step{
			"GET /snapshots": inTurn(noSnapshots), "GET /snapshots/S": inTurn(keyedOne, gone, gone, keyedOne),
			"POST /snapshots": inTurn(made, Step{Status: 400, Body: "a twin"}),
		})
		Must(c.Snapshots.Ensure(t.Context(), "key", in))
		OK(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)))
	})
	Bubble(t, "fails no create", func(t *testing.T) {
		OK(t, Err(scripted(t, made, inStatus("creating"), gone, gone, inStatus("available")).Snapshots.Create(t.Context(), in)))
	})
	for statuses, want := range map[string]string{
		"deleting@2 available@1 deleted@3": "nil", "deleting@2 error@1 deleted@3": "nil",
		"deleting@2 available@2 deleted@3":                           "nil", // in whole seconds
		"deleting@2 " + strings.Repeat("novel@2 ", 50) + "deleted@3": "nil",
		"deleting@2 available@2":                                     "Failed", "deleting@2 available@1": "Failed", // the servers' clocks may differ
	} {
		Bubble(t, fmt.Sprintf("%.40s", statuses), func(t *testing.T) {
			c := serving(t, map[string]func(*http.Request) Step{
				"DELETE /snapshots/S": inTurn(accepted), "GET /snapshots/S": inTurn(readings(snapshotReply, statuses)...),
			})
			Ends(t, c.Snapshots.Delete(within(t, time.Hour), "S"), want)
		})
	}
}
