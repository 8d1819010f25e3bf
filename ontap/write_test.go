package ontap_test

import (
	"io"
	"net/http"
	"slices"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// The script fails on a surplus request, so each row also shows what is not sent again.
func TestOutcomesOfAWrite(t *testing.T) {
	for name, tc := range map[string]struct {
		steps []Step
		kinds string
	}{
		"200 without a body":            {[]Step{{}}, "nil"},
		"200 with a job is not polled":  {[]Step{{Body: accepted.Body}}, "nil"},
		"202 with nothing to follow":    {[]Step{{Status: 202, Body: "{}\n"}, errorReply(403, "6")}, "Unknown"},
		"202, and a read shows it gone": {[]Step{{Status: 202, Body: "{}"}, {Body: `{"uuid":"S"}`}, errorReply(404, "4")}, "nil"},
		"202, and then an empty 404":    {[]Step{{Status: 202}, {Status: 404}}, "Unknown"},
		"200 with an error as text":     {[]Step{{Body: `{"error":"expired"}`}}, "Unknown"},
		"200 with a gateway's message":  {[]Step{{Body: `{"message":"expired"}`}}, "Unknown"},
		"200 with null":                 {[]Step{{Body: `null`}}, "Unknown"},
		"an empty 404":                  {[]Step{{Status: 404}}, "none"},
		"a gateway's 404 in JSON":       {[]Step{errorReply(404, "404")}, "none"},
		"a code that is the status":     {[]Step{{Status: 503, Body: `{"error":{"code":503,"message":"x"}}`}}, "Unknown"},
		"a code that is a word":         {[]Step{errorReply(500, "Internal")}, "Unknown"},
		"a code of gRPC's":              {[]Step{{Status: 500, Body: `{"error":{"code":4,"message":"deadline"}}`}}, "Unknown"},
		"202 with a job":                {[]Step{accepted, jobEnds("J", `"running"`), jobEnds("J", `"success"`)}, "nil"},
		"202 with only a link":          {[]Step{{Status: 202, Body: `{"job":{"_links":{"self":{"href":"/api/cluster/jobs/J"}}}}`}, jobEnds("J", `"success"`)}, "nil"},
		"202 with jobs":                 {[]Step{{Status: 202, Body: `{"jobs":[{"uuid":"J"},{"uuid":"K"}]}`}, jobEnds("J", `"success"`), jobEnds("K", `"failure"`)}, "Failed"},
		"the first of two jobs fails":   {[]Step{{Status: 202, Body: `{"jobs":[{"uuid":"J"},{"uuid":"K"}]}`}, jobEnds("J", `"failure"`)}, "Unknown"},
		"202 with a nameless job":       {[]Step{{Status: 202, Body: `{"job":{}}`}}, "Unknown"},
		"a login page":                  {[]Step{{Body: "<html>Sign in</html>"}}, "Unknown"},
		"200 with an error":             {[]Step{errorReply(200, "4")}, "Unknown"},
		"a cut-off reply":               {[]Step{{Status: 202, Body: `{"job":{"uu`}}, "Unknown"},
		"a lost reply":                  {[]Step{{Err: io.EOF}}, "Unknown"},
		"no connection, then success":   {[]Step{dialFailure, dialFailure, {}}, "nil"},
		"no connection at all":          {slices.Repeat([]Step{dialFailure}, 4), "none"},
		"no connection, then lost":      {[]Step{dialFailure, {Err: io.EOF}}, "Unknown"},
		"throttled, then success":       {[]Step{errorReply(429, "262160"), {}}, "nil"},
		"throttled throughout":          {slices.Repeat([]Step{{Status: 429, Header: http.Header{"Retry-After": {"1"}}}}, 4), "Throttled"},
		"the code outranks a 500":       {[]Step{errorReply(500, "1638543")}, "InUse"},
		"the code outranks a 404":       {[]Step{errorReply(404, "2")}, "Invalid"},
		"a numeric code":                {[]Step{{Status: 400, Body: `{"error":{"code":1638600}}`}}, "NotFound"},
		"an unlisted code":              {[]Step{errorReply(403, "42")}, "Forbidden"},
		"ONTAP cannot tell":             {[]Step{errorReply(400, "1638538")}, "Unknown"},
		"an internal timeout":           {[]Step{errorReply(500, "65541")}, "Unknown"},
		"ONTAP's own 503":               {[]Step{errorReply(503, "7")}, "Throttled"},
		"a proxy's 500":                 {[]Step{{Status: 500, Body: "oops"}}, "Unknown"},
		"a proxy's 503":                 {[]Step{{Status: 503}}, "Unknown"},
		"a 502 whatever its body":       {[]Step{errorReply(502, "4")}, "Unknown"},
		"a proxy's 404 is not ONTAP's":  {[]Step{{Status: 404, Body: "<html>Not Found</html>"}}, "none"},
		"a wrong password is not tried": {[]Step{errorReply(401, "6691623")}, "Unauthorized"},
		"a redirect is not followed":    {[]Step{{Status: 307, Header: location("https://elsewhere.invalid/")}}, "none"},
		"see other":                     {[]Step{{Status: 303, Header: location("/api/x")}}, "Unknown"},
		"the job is gone":               {[]Step{accepted, errorReply(404, "4")}, "Unknown"},
	} {
		Bubble(t, name, func(t *testing.T) {
			if e := Ends(t, scripted(t, tc.steps...).Snapshots.Delete(t.Context(), "V", "S"), tc.kinds); tc.kinds != "nil" {
				Equal(t, e.Op, "DeleteSnapshot")
			}
		})
	}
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

func TestAMissingTagDoesNotProveADeletion(t *testing.T) {
	Bubble(t, "after a 202 without a job", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		volume := srv.AddVolume("svm1", "db").UUID
		snapshot := srv.AddSnapshot(volume, ontap.Snapshot{Name: "s"}).UUID
		srv.Inject(
			snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.AcceptedNotDone},
			snaptest.Fault{Op: "GetSnapshot", Kind: snaptest.Refuse, Status: http.StatusNotFound, Code: "1638473", Times: -1},
		)
		Ends(t, srv.Client().Snapshots.Delete(t.Context(), volume, snapshot), "Unknown")
	})
}

func TestAWriteThatAwaitsApprovalIsForbiddenAndSentOnce(t *testing.T) {
	for _, status := range []int{200, 202, 400, 403, 409, 429, 500, 503, 504} {
		Bubble(t, http.StatusText(status), func(t *testing.T) {
			c := scripted(t, Step{Body: `{"records":[]}`}, errorReply(status, "262325"))
			e := Ends(t, Err(c.Snapshots.Ensure(t.Context(), "V", ontap.SnapshotCreate{Name: "s"})), "Forbidden")
			Equal(t, []any{e.Code, e.StatusCode}, []any{"262325", status})
		})
	}
}
