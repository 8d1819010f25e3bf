package main

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// intercept answers the requests for op whose query or body holds the text.
func intercept(op, text string, status int, body string) meddler {
	return func(req *http.Request, next http.RoundTripper) (*http.Response, error) {
		var sent []byte
		if req.Body != nil {
			sent = Must(io.ReadAll(req.Body))
			req.Body = io.NopCloser(bytes.NewReader(sent))
		}
		if snapsdk.Operation(req.Context()) == op && strings.Contains(req.URL.RawQuery+string(sent), text) {
			return reply(status, "application/json", body)
		}
		return next.RoundTrip(req)
	}
}

func TestTheOpenQuestionsOnTheFake(t *testing.T) {
	Bubble(t, "9.17", func(t *testing.T) {
		c := newCluster(t, ontaptest.Options{InMemory: true})
		onONTAP(t, c.Config(), withFile).finish(t.Context()).has(t, exitOK,
			"answer ontap is_all_flash fields accepted", "snaplock_expiry_time filter accepted", "snaplock.expiry_time filter accepted",
			"empty snapshot label accepted", "empty schedule label accepted", "ok ontap delete the policy", "extend a token accepted",
			"status of the grouping HTTP 201; a job: yes", "group snapshot's body understood (unsupported, HTTP 500, code 53412017)")
		Equal(t, Must(c.Client().CloneTokens.List(nil).Count(t.Context())), 0)
	})
	Bubble(t, "9.12", func(t *testing.T) {
		c := newCluster(t, ontaptest.Options{InMemory: true, Version: "9.12.1"})
		onONTAP(t, c.Config(), withFile).finish(t.Context()).has(t, exitOK, "snaplock.expiry_time filter rejected", "group snapshot's body rejected")
	})
}

func TestTheOpenQuestionsFollowTheCluster(t *testing.T) {
	const invalid, forbidden, emptyLabel = `{"error":{"code":"262179"}}`, `{"error":{"code":"6"}}`, `"snapmirror_label":""`
	for _, tc := range []struct {
		want   string
		code   int
		meddle meddler
	}{
		{"answer ontap is_all_flash fields rejected", exitOK, intercept("ListNodes", "is_all_flash", 400, invalid)},
		{"answer ontap snaplock_expiry_time filter rejected", exitOK, intercept("ListSnapshots", "snaplock_expiry_time", 400, invalid)},
		{"DEPARTS ontap empty snapshot label rejected", exitFindings, intercept("UpdateSnapshot", emptyLabel, 400, invalid)},
		{"DEPARTS ontap empty snapshot label it was accepted, but", exitFindings, intercept("UpdateSnapshot", emptyLabel, 200, "{}")},
		{"DEPARTS ontap empty schedule label rejected", exitFindings, intercept("UpdatePolicySchedule", emptyLabel, 400, invalid)},
		{"DEPARTS ontap empty schedule label it was accepted, but", exitFindings, intercept("UpdatePolicySchedule", emptyLabel, 200, "{}")},
		{"skipped ontap make a policy forbidden", exitOK, intercept("CreatePolicy", "", 403, forbidden)},
		{"DEPARTS ontap extend a token rejected", exitFindings, intercept("UpdateCloneToken", "", 400, invalid)},
		{"skipped ontap extend a token no node", exitOK, intercept("ListNodes", "", 403, forbidden)},
	} {
		Bubble(t, tc.want, func(t *testing.T) {
			c := newCluster(t, ontaptest.Options{InMemory: true})
			before, cfg := c.state(), c.Config()
			tc.meddle.in(&cfg.Options)
			onONTAP(t, cfg, withFile).finish(t.Context()).has(t, tc.code, tc.want)
			Equal(t, c.state(), before)
		})
	}
}
