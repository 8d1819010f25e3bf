package rest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// letter spells an outcome: A is answered, N not done and ? unknown; + adds that another attempt may follow.
func letter(v outcome) string {
	s := map[effect]string{answered: "A", notDone: "N", unknown: "?"}[v.effect]
	if v.repeat {
		s += "+"
	}
	return s
}

var (
	allLinks  = []link{untraced, dialling, connected}
	allFaults = []fault{otherFault, unreachable, untrusted, notTLS, certificateRefused}
	allBodies = []bodyForm{ownBody, foreignBody, cutBody} // an empty body is a foreign one
	both      = []bool{false, true}
)

func TestOutcomesWithoutAReply(t *testing.T) {
	for _, row := range []struct {
		link    link
		stopped bool
		// Each has a column for: another fault, unreachable, untrusted, not TLS, our certificate refused.
		write, read string
	}{
		{untraced, false, "[? N+ N N N]", "[N+ N+ N N N]"},
		{dialling, false, "[N+ N+ N N N]", "[N+ N+ N N N]"},
		{connected, false, "[? ? ? ? N]", "[N+ N+ N+ N+ N]"},
		// Once the context has ended, the error may be another request's, so only the trace counts.
		{untraced, true, "[? ? ? ? ?]", "[N+ N+ N+ N+ N+]"},
		{dialling, true, "[N+ N+ N+ N+ N+]", "[N+ N+ N+ N+ N+]"},
		{connected, true, "[? ? ? ? ?]", "[N+ N+ N+ N+ N+]"},
	} {
		for write, want := range map[bool]string{true: row.write, false: row.read} {
			got := fmt.Sprint(Each(allFaults, func(f fault) string {
				return letter(classify(evidence{write: write, link: row.link, stopped: row.stopped, fault: f}))
			}))
			if got != want {
				t.Errorf("link %d, stopped %t, write %t: got %s, want %s", row.link, row.stopped, write, got, want)
			}
		}
	}
}

func TestOutcomesOfReplies(t *testing.T) {
	type row struct {
		statuses []int
		// Each has a column for: the service's body, a gateway's or none, one cut off.
		write, read string
	}
	rows := []row{
		{[]int{200, 201, 202, 204}, "[A ? ?]", "[A N N+]"},
		{[]int{301, 307, 308, 400, 403, 404, 405, 406, 407, 413, 414, 415, 431}, "[N N ?]", "[N N N+]"},
		{[]int{401}, "[N N N]", "[N N N]"},
		{[]int{429}, "[N+ N+ N+]", "[N+ N+ N+]"},
		{[]int{408}, "[? ? ?]", "[N N N+]"},
		{[]int{500, 501}, "[N ? ?]", "[N N N+]"},
		{[]int{503}, "[N ? ?]", "[N+ N+ N+]"},
		{[]int{502, 504}, "[? ? ?]", "[N+ N+ N+]"},
	}
	others := map[int]row{1: {nil, "[? ? ?]", "[N N N+]"}, 2: {nil, "[? ? ?]", "[A N N+]"}, 4: {nil, "[N ? ?]", "[N N N+]"}}
	others[3], others[5] = others[1], others[1]
	for status := 100; status < 600; status++ {
		want := others[status/100]
		if i := slices.IndexFunc(rows, func(r row) bool { return slices.Contains(r.statuses, status) }); i >= 0 {
			want = rows[i]
		}
		// A reply speaks for itself, whatever else is known.
		for e := range everyCircumstance {
			got := fmt.Sprint(Each(allBodies, func(body bodyForm) string {
				e.status, e.body, e.definite = status, body, true
				return letter(classify(e))
			}))
			if got != map[bool]string{true: want.write, false: want.read}[e.write] {
				t.Fatalf("%+v: got %s", e, got)
			}
		}
	}
}

func everyCircumstance(yield func(evidence) bool) {
	for _, write := range both {
		for _, stopped := range both {
			for _, l := range allLinks {
				for _, f := range allFaults {
					if !yield(evidence{write: write, stopped: stopped, link: l, fault: f}) {
						return
					}
				}
			}
		}
	}
}

func TestKindsOfOutcomes(t *testing.T) {
	for name, tc := range map[string]struct {
		seen        evidence
		write, read error
	}{
		"nothing known":                  {evidence{}, snapsdk.ErrOutcomeUnknown, nil},
		"our certificate refused":        {evidence{fault: certificateRefused}, snapsdk.ErrUnauthorized, snapsdk.ErrUnauthorized},
		"the service's 404":              {evidence{status: 404, body: ownBody}, snapsdk.ErrNotFound, snapsdk.ErrNotFound},
		"a gateway's 404":                {evidence{status: 404}, nil, nil},
		"a 404 cut off after its code":   {evidence{status: 404, body: cutBody, codeKind: snapsdk.ErrNotFound}, snapsdk.ErrOutcomeUnknown, nil},
		"a gateway's 403":                {evidence{status: 403}, snapsdk.ErrForbidden, snapsdk.ErrForbidden},
		"the code outranks the status":   {evidence{status: 404, body: ownBody, codeKind: snapsdk.ErrInUse}, snapsdk.ErrInUse, snapsdk.ErrInUse},
		"a 500 with an unlisted code":    {evidence{status: 500, body: ownBody}, snapsdk.ErrOutcomeUnknown, nil},
		"a 503 with an unlisted code":    {evidence{status: 503, body: ownBody}, snapsdk.ErrOutcomeUnknown, snapsdk.ErrThrottled},
		"a 501 needs no listed code":     {evidence{status: 501, body: ownBody}, snapsdk.ErrUnsupported, snapsdk.ErrUnsupported},
		"the service itself cannot tell": {evidence{status: 429, body: ownBody, codeKind: snapsdk.ErrOutcomeUnknown}, snapsdk.ErrOutcomeUnknown, nil},
		"a reply that is too large":      {evidence{status: 200, body: hugeBody}, snapsdk.ErrOutcomeUnknown, snapsdk.ErrLimit},
	} {
		for write, want := range map[bool]error{true: tc.write, false: tc.read} {
			tc.seen.write = write
			if got := classify(tc.seen).kind; got != want { //nolint:errorlint // Kinds are never wrapped here.
				t.Errorf("%s, write %t: got %v, want %v", name, write, got, want)
			}
		}
	}
}
