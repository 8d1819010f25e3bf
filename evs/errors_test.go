package evs_test

import (
	"net/http"
	"strings"
	"testing"
	"unicode"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

// Each is the answer to a write, and the script shows that none is sent again.
func TestErrorEnvelopes(t *testing.T) {
	for _, tc := range []struct {
		status            int
		body, kinds, code string
	}{
		{400, `{"error":{"code":"EVS.1047","message":"m"}}`, "WrongState", "EVS.1047"},
		{400, `{"badRequest":{"code":400,"message":"Invalid snapshot: Snapshot status must be available or error"}}`, "WrongState", "400"},
		{400, `{"badRequest":{"code":400,"message":"Invalid filters status~ are found"}}`, "Invalid", "400"},
		{400, `{"error":{"code":"Common.0013","message":"secret-token expired"}}`, "Unauthorized", "Common.0013"},
		{401, `{"error":{"code":401,"title":"Unauthorized","message":"m"}}`, "Unauthorized", "401"},
		{401, `Authentication required`, "Unauthorized", ""},
		{404, gone.Body, "NotFound", "404"},
		{404, `{"error_code":"EVS.5404","error_msg":"m"}`, "NotFound", "EVS.5404"},
		{404, noRoute.Body, "Unsupported", "APIGW.0101"},
		{404, `<html>404</html>`, "none", ""},
		{404, `{"error":{"code":404,"title":"Not Found","message":"m"}}`, "none", "404"},
		{406, `{"computeFault":{"code":406,"message":"m"}}`, "Unsupported", "406"},
		{409, `{"conflictingRequest":{"code":409,"message":"m"}}`, "WrongState", "409"},
		{413, `{"overLimit":{"code":413,"message":"m","retryAfter":"0"}}`, "Limit", "413"},
		{500, `{"error":{"code":"EVS.2019","message":"m"}}`, "WrongState", "EVS.2019"},
		{500, `{"computeFault":{"code":500,"message":"m"}}`, "Unknown", "500"},
		{504, `{"error_code":"APIG.0203","error_msg":"m"}`, "Unknown", "APIG.0203"},
	} {
		c := scripted(t, Step{Status: tc.status, Body: tc.body, Header: http.Header{"Retry-After": {"0"}, "X-Openstack-Request-Id": {"req-1"}}})
		e := Ends(t, c.Snapshots.Delete(t.Context(), "S"), tc.kinds)
		Equal(t, []string{e.Code, e.RequestID, e.ResourceID}, []string{tc.code, "req-1", "S"})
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

func TestCinderRejectsADiskForItsState(t *testing.T) {
	for message, kinds := range map[string]string{
		"the volume is in error status.": "WrongState", "the volume is in maintenance mode.": "WrongState", "while volume is migrating.": "WrongState",
		"volume has not been scheduled to any host.": "WrongState", "Invalid filters status~ are found": "Invalid",
	} {
		c := scripted(t, Step{Status: 400, Body: `{"badRequest":{"code":400,"message":"Invalid volume: ` + message + `"}}`})
		Ends(t, Err(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: "V"})), kinds)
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

func TestAMissingCinderServiceIsNotAMissingBackup(t *testing.T) {
	remove := snapsdk.Request{Method: "DELETE", Path: "/backups/{id}", IDs: []string{"B"}}
	for message, kinds := range map[string]string{"Service cinder-backup could not be found.": "Unsupported", "Backup B could not be found.": "NotFound"} {
		reply := Step{Status: 404, Body: `{"itemNotFound":{"code":404,"message":"` + message + `"}}`}
		Ends(t, scripted(t, reply).Do(t.Context(), remove, nil), kinds, message)
	}
}

func FuzzErrorBody(f *testing.F) {
	for _, body := range []string{gone.Body, noRoute.Body, `{"a":{"message":"secret-token\n"},"b":1}`, `{"error_code":"\u001b"}`} {
		f.Add(uint8(4), body)
	}
	f.Fuzz(func(t *testing.T, status uint8, body string) {
		options := Script(t, Step{Status: http.StatusBadRequest + int(status)%200, Body: body})
		options.Retry.MaxAttempts = 1
		err := Must(evs.New(evs.Config{Endpoint: "evs.invalid/v3/P", Token: "secret-token", Options: options})).Snapshots.Delete(t.Context(), "S")
		if line := err.Error(); len(line) > 2048 || strings.ContainsFunc(line, unicode.IsControl) || strings.Contains(line, "secret-token") {
			t.Errorf("%q", line)
		}
	})
}
