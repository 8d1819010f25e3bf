package ontap_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

var (
	dialFailure = Step{Err: &net.OpError{Op: "dial", Err: errors.New("connection refused")}}
	accepted    = Step{Status: 202, Body: `{"job":{"uuid":"J"}}`}
)

func jobEnds(uuid, state string) Step {
	return Step{Want: "GET /api/cluster/jobs/" + uuid, Body: `{"state":` + state + `}`}
}

// The script fails on a surplus request, so each row also shows what is not sent again.
func TestEndingsOfAWrite(t *testing.T) {
	for name, tc := range map[string]struct {
		steps []Step
		kinds string
	}{
		"200 without a body":            {[]Step{{}}, "nil"},
		"200 with a job is not polled":  {[]Step{{Body: accepted.Body}}, "nil"},
		"202 with nothing to follow":    {[]Step{{Status: 202, Body: "{}\n"}, refusal(403, "6")}, "Unknown"},
		"202, and a read shows it gone": {[]Step{{Status: 202, Body: "{}"}, {Body: `{"uuid":"S"}`}, refusal(404, "4")}, "nil"},
		"202, and then an empty 404":    {[]Step{{Status: 202}, {Status: 404}}, "Unknown"},
		"200 with an error as text":     {[]Step{{Body: `{"error":"expired"}`}}, "Unknown"},
		"200 with a gateway's message":  {[]Step{{Body: `{"message":"expired"}`}}, "Unknown"},
		"200 with null":                 {[]Step{{Body: `null`}}, "Unknown"},
		"an empty 404":                  {[]Step{{Status: 404}}, "none"},
		"a gateway's 404 in JSON":       {[]Step{refusal(404, "404")}, "none"},
		"a code that is the status":     {[]Step{{Status: 503, Body: `{"error":{"code":503,"message":"x"}}`}}, "Unknown"},
		"a code that is a word":         {[]Step{refusal(500, "Internal")}, "Unknown"},
		"a code of gRPC's":              {[]Step{{Status: 500, Body: `{"error":{"code":4,"message":"deadline"}}`}}, "Unknown"},
		"202 with a job":                {[]Step{accepted, jobEnds("J", `"running"`), jobEnds("J", `"success"`)}, "nil"},
		"202 with only a link":          {[]Step{{Status: 202, Body: `{"job":{"_links":{"self":{"href":"/api/cluster/jobs/J"}}}}`}, jobEnds("J", `"success"`)}, "nil"},
		"202 with jobs":                 {[]Step{{Status: 202, Body: `{"jobs":[{"uuid":"J"},{"uuid":"K"}]}`}, jobEnds("J", `"success"`), jobEnds("K", `"failure"`)}, "Failed"},
		"the first of two jobs fails":   {[]Step{{Status: 202, Body: `{"jobs":[{"uuid":"J"},{"uuid":"K"}]}`}, jobEnds("J", `"failure"`)}, "Unknown"},
		"202 with a nameless job":       {[]Step{{Status: 202, Body: `{"job":{}}`}}, "Unknown"},
		"a login page":                  {[]Step{{Body: "<html>Sign in</html>"}}, "Unknown"},
		"200 with an error":             {[]Step{refusal(200, "4")}, "Unknown"},
		"a cut-off reply":               {[]Step{{Status: 202, Body: `{"job":{"uu`}}, "Unknown"},
		"a lost reply":                  {[]Step{{Err: io.EOF}}, "Unknown"},
		"no connection, then success":   {[]Step{dialFailure, dialFailure, {}}, "nil"},
		"no connection at all":          {slices.Repeat([]Step{dialFailure}, 4), "none"},
		"no connection, then lost":      {[]Step{dialFailure, {Err: io.EOF}}, "Unknown"},
		"throttled, then success":       {[]Step{refusal(429, "262160"), {}}, "nil"},
		"throttled throughout":          {slices.Repeat([]Step{{Status: 429, Header: http.Header{"Retry-After": {"1"}}}}, 4), "Throttled"},
		"the code outranks a 500":       {[]Step{refusal(500, "1638543")}, "InUse"},
		"the code outranks a 404":       {[]Step{refusal(404, "2")}, "Invalid"},
		"a numeric code":                {[]Step{{Status: 400, Body: `{"error":{"code":1638600}}`}}, "NotFound"},
		"an unlisted code":              {[]Step{refusal(403, "42")}, "Forbidden"},
		"ONTAP cannot tell":             {[]Step{refusal(400, "1638538")}, "Unknown"},
		"an internal timeout":           {[]Step{refusal(500, "65541")}, "Unknown"},
		"ONTAP's own 503":               {[]Step{refusal(503, "7")}, "Throttled"},
		"a proxy's 500":                 {[]Step{{Status: 500, Body: "oops"}}, "Unknown"},
		"a proxy's 503":                 {[]Step{{Status: 503}}, "Unknown"},
		"a 502 whatever its body":       {[]Step{refusal(502, "4")}, "Unknown"},
		"a proxy's 404 is not ONTAP's":  {[]Step{{Status: 404, Body: "<html>Not Found</html>"}}, "none"},
		"a wrong password is not tried": {[]Step{refusal(401, "6691623")}, "Unauthorized"},
		"a redirect is not followed":    {[]Step{{Status: 307, Header: location("https://elsewhere.invalid/")}}, "none"},
		"see other":                     {[]Step{{Status: 303, Header: location("/api/x")}}, "Unknown"},
		"the job is gone":               {[]Step{accepted, refusal(404, "4")}, "Unknown"},
	} {
		Bubble(t, name, func(t *testing.T) {
			if e := Ends(t, scripted(t, tc.steps...).Snapshots.Delete(t.Context(), "V", "S"), tc.kinds); tc.kinds != "nil" {
				Equal(t, e.Op, "DeleteSnapshot")
			}
		})
	}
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
	Bubble(t, "in a pause", func(t *testing.T) {
		ends(t, scripted(t, refusal(429, "7")).Snapshots.Delete(cancelAfter(t, time.Millisecond), "V", "S"), "Throttled")
	})
	for _, after := range []time.Duration{time.Second, time.Minute} { // while the reply is held, and while polling
		Bubble(t, "under way", func(t *testing.T) {
			_, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: time.Hour})
			ends(t, Err(c.Snapshots.Create(cancelAfter(t, after), vol, ontap.SnapshotCreate{Name: "s"})), "Unknown")
		})
	}
}

func TestCreate(t *testing.T) {
	in := ontap.SnapshotCreate{Name: "s"}
	Bubble(t, "a quick job needs no poll", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: 300 * time.Millisecond})
		start := time.Now()
		snap := Must(c.Snapshots.Create(t.Context(), vol, in))
		Equal(t, snap.UUID, srv.Snapshots(vol)[0].UUID)
		Equal(t, len(srv.Requests()) == 2 && time.Since(start) == 300*time.Millisecond && !snap.CreateTime.IsZero(), true)
	})
	for lag, kinds := range map[time.Duration]string{5 * time.Second: "nil", time.Minute: "Unknown"} {
		Bubble(t, "the record lags", func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			srv.Inject(snaptest.Fault{Kind: snaptest.LagRead, Delay: lag})
			if e := Ends(t, Err(c.Snapshots.Create(t.Context(), vol, in)), kinds); kinds != "nil" {
				Equal(t, e.JobUUID != "", true)
			}
		})
	}
	for _, options := range []ontaptest.Options{{}, {JobDuration: time.Minute}, {JobDuration: time.Minute, Version: "9.8"}} {
		Bubble(t, "a taken name has one kind", func(t *testing.T) {
			srv, c, vol := fakeVolume(t, options)
			srv.AddSnapshot(vol, ontap.Snapshot{Name: "s"})
			kinds := "Exists"
			if options.JobDuration > 0 {
				kinds += " Failed"
			}
			Equal(t, Ends(t, Err(c.Snapshots.Create(t.Context(), vol, in)), kinds).Code, "525059")
		})
	}
}

func TestEnsure(t *testing.T) {
	for kind, creates := range map[snaptest.Kind]int{
		snaptest.ResetAfter: 1, snaptest.GatewayTimeout: 1, snaptest.CutBody: 1, snaptest.StallBody: 1, snaptest.VanishJob: 1,
		snaptest.ForbidJob: 1, snaptest.LagRead: 1, snaptest.ResetBefore: 2, snaptest.BadGateway: 2,
	} {
		Bubble(t, string(kind), func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: kind})
			for range 2 {
				snap := Must(c.Snapshots.Ensure(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
				Equal(t, snap.UUID, srv.Snapshots(vol)[0].UUID)
			}
			Equal(t, Sent(srv.Requests(), "CreateSnapshot"), creates)
		})
	}
	Bubble(t, "rivals", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: time.Second})
		group := srv.AddGroup("g", srv.AddVolume("svm1", "other").UUID).UUID
		var rivals sync.WaitGroup
		for range 5 {
			rivals.Go(func() {
				snap := Must(c.Snapshots.Ensure(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
				groupSnap := Must(c.GroupSnapshots.Ensure(t.Context(), group, ontap.GroupSnapshotCreate{Name: "s"}))
				Equal(t, []string{snap.UUID, groupSnap.UUID}, []string{srv.Snapshots(vol)[0].UUID, srv.GroupSnapshots(group)[0].UUID})
			})
		}
		rivals.Wait()
	})
	Bubble(t, "a later refusal does not end an earlier doubt", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: time.Minute})
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.ResetAfter}, snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 403})
		Ends(t, Err(c.Snapshots.Ensure(t.Context(), vol, ontap.SnapshotCreate{Name: "s"})), "Unknown")
	})
	Bubble(t, "a group's general failure is not a duplicate", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		srv.Inject(snaptest.Fault{Kind: snaptest.FailLater, Code: "53411921"})
		Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), srv.AddGroup("g", vol).UUID, ontap.GroupSnapshotCreate{Name: "s"})), "Failed")
	})
}

func TestCreateManyKeepsToItsConnections(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{})
	var volumes []string
	for i := range 200 {
		volumes = append(volumes, srv.AddVolume("svm1", fmt.Sprint("v", i)).UUID)
	}
	srv.AddSnapshot(volumes[7], ontap.Snapshot{Name: "s"})
	srv.Inject(snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.BadGateway, Skip: 20, Times: 3})
	cfg := srv.Config()
	cfg.Options.MaxConcurrent, cfg.Options.Retry.MinDelay = 4, time.Millisecond

	var mu sync.Mutex
	connections, mostOpen := map[net.Conn]bool{}, 0
	ctx := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) {
		mu.Lock()
		defer mu.Unlock()
		connections[info.Conn] = true
		open := 0
		for conn := range connections {
			if conn.SetDeadline(time.Time{}) == nil { // which fails once it is closed
				open++
			}
		}
		mostOpen = max(mostOpen, open)
	}})
	results, err := Must(ontap.New(cfg)).Snapshots.CreateMany(ctx, volumes, ontap.SnapshotCreate{Name: "s"})
	Ends(t, err, "Exists", "1 of 200 volumes")
	for i, r := range results {
		Equal(t, r.VolumeUUID, volumes[i])
		Equal(t, r.Err == nil && r.Snapshot.Volume.UUID == volumes[i], i != 7)
	}
	Equal(t, mostOpen >= 1 && mostOpen <= 4, true)
	// On a busy machine net/http replaces a few, but 200 requests must not take one each.
	Equal(t, len(connections) <= 20, true)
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

func TestWhatBlocksDeletion(t *testing.T) {
	now := time.Now()
	past, future := now.Add(-time.Hour), now.Add(time.Hour)
	for name, tc := range map[string]struct {
		snap          ontap.Snapshot
		owned, locked bool
	}{
		"nothing":                 {},
		"a dependent owner":       {ontap.Snapshot{Owners: []string{"snapmirror_dependent"}}, true, false},
		"an old expiry":           {ontap.Snapshot{ExpiryTime: past}, false, false},
		"an expiry":               {ontap.Snapshot{ExpiryTime: future, Snaplock: ontap.Snaplock{Expired: true}}, false, true},
		"SnapLock before 9.15":    {ontap.Snapshot{SnaplockExpiryTime: future}, false, true},
		"a slow compliance clock": {ontap.Snapshot{Snaplock: ontap.Snaplock{ExpiryTime: past, TimeUntilExpiry: time.Minute}}, false, true},
		"a fast compliance clock": {ontap.Snapshot{Snaplock: ontap.Snaplock{ExpiryTime: future, Expired: true}}, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			Equal(t, []bool{tc.snap.Owned(), tc.snap.Locked(now), tc.snap.Deletable(now)}, []bool{tc.owned, tc.locked, !tc.owned && !tc.locked})
		})
	}
}
