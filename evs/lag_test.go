package evs_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

const keyed = `{"id":"S","volume_id":"V","status":"available","metadata":{"snapsdk_ensure_key":"key"}}`

var (
	noSnapshots = Step{Body: `{"snapshots":[]}`}
	keyedOne    = Step{Body: `{"snapshot":` + keyed + `}`}
)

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

func TestOnlyAListThatBeganLateEnoughPermitsAnotherCreate(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		start := time.Now()
		c := serving(t, map[string]func(*http.Request) Step{
			"GET /snapshots": func(*http.Request) Step {
				switch age := time.Since(start); {
				case age > 100*time.Second:
					return Step{Body: `{"snapshots":[` + keyed + `]}`}
				case age > 80*time.Second:
					time.Sleep(50 * time.Second)
				}
				return noSnapshots
			},
			"GET /snapshots/S": inTurn(keyedOne), "POST /snapshots": inTurn(Step{Status: 504}, Step{Status: 400, Body: "a twin"}),
		})
		in := evs.SnapshotCreate{VolumeID: "V"}
		Ends(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)), "Unknown")
		OK(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)))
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

// Nobody but an administrator can delete such a snapshot, so it must not hold its key for ever.
func TestEnsureReplacesASnapshotThatCouldNotBeDeleted(t *testing.T) {
	const stuck = `{"id":"S","volume_id":"V","status":"error_deleting","metadata":{"snapsdk_ensure_key":"key"}}`
	for name, list := range map[string]Step{"listed": {Body: `{"snapshots":[` + stuck + `]}`}, "not listed yet": noSnapshots} {
		Bubble(t, name, func(t *testing.T) {
			c := serving(t, map[string]func(*http.Request) Step{
				"GET /snapshots": inTurn(noSnapshots, list), "GET /snapshots/S": inTurn(keyedOne, Step{Body: `{"snapshot":` + stuck + `}`}),
				"POST /snapshots":  inTurn(keyedOne, Step{Body: `{"snapshot":{"id":"N"}}`}),
				"GET /snapshots/N": inTurn(Step{Body: `{"snapshot":{"id":"N","status":"available"}}`}),
			})
			for _, want := range []string{"S", "N"} {
				snap, err := c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: "V"})
				Equal(t, Kinds(err)+" "+snap.ID, "nil "+want)
			}
		})
	}
}
