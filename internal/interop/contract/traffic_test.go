package contract

import (
	"slices"
	"testing"

	"github.com/snapsdk/snapsdk/internal/interop/spectest"
)

// Unlike TestContract, this needs no samples.
func TestONTAPTrafficMatchesTheSpecs(t *testing.T) {
	a := spectest.NewAudit(t, "ontap")
	a.Closed = true
	for _, call := range slices.Concat(contractCalls, listCalls(a.Spec)) {
		for _, s := range scenarios {
			if s.jobless {
				continue
			}
			if err := call.play(t, "", s, a.Wrap); err != nil {
				t.Errorf("%s, when %s: %v", call.name, s.name, err)
			}
		}
	}
	a.RequireAllExercised()
}
