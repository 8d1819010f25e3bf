// Package spectest gives tests the specs in openapi/, and fails a test whose traffic departs from them.
package spectest

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	"github.com/snapsdk/snapsdk/internal/test/testkit"
)

// Load returns the specs of "ontap" or "evs", from the nearest openapi folder above the test.
func Load(t *testing.T, service string) speccheck.Spec {
	t.Helper()
	for dir := testkit.Must(os.Getwd()); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "openapi")); err == nil {
			spec, err := speccheck.Load(t.Context(), filepath.Join(dir, "openapi", service))
			testkit.OK(t, err)
			return spec
		}
	}
	t.Fatal("no folder above the test holds openapi/")
	return speccheck.Spec{}
}

// ErrorKinds returns the entries of errors.yaml, by error code.
func ErrorKinds(spec speccheck.Spec) map[string]any {
	kinds, _ := spec.Files["errors.yaml"].Components.Schemas["ErrorCode"].Value.Extensions["x-error-kinds"].(map[string]any)
	return kinds
}

// Audit fails the test on a departure from the spec, and notes which operations succeeded.
type Audit struct {
	// Spec is what the traffic is held to.
	Spec speccheck.Spec
	// Closed also refuses the keys of a read's reply that the spec lacks, which only a fake must not send.
	Closed bool

	t         *testing.T
	mu        sync.Mutex
	succeeded map[string]bool
}

// NewAudit returns an audit against the specs of "ontap" or "evs".
func NewAudit(t *testing.T, service string) *Audit {
	t.Helper()
	return &Audit{t: t, Spec: Load(t, service), succeeded: map[string]bool{}}
}

// Wrap returns options whose traffic is audited.
func (a *Audit) Wrap(options snapsdk.Options) snapsdk.Options {
	return a.Spec.Wrap(options, func(x speccheck.Exchange) {
		a.mu.Lock()
		defer a.mu.Unlock()
		if x.Departure != nil {
			a.t.Errorf("%s departs from the spec: %v", x.Op, x.Departure)
		}
		a.succeeded[x.Op] = a.succeeded[x.Op] || x.Status < http.StatusMultipleChoices
		if route := a.Spec.Operations[x.Op]; a.Closed && route.Method == http.MethodGet && x.Status == http.StatusOK {
			var body any
			testkit.OK(a.t, json.Unmarshal(x.Body, &body))
			a.checkKeys(x.Op, route.Operation.Responses.Status(x.Status).Value.Content.Get("application/json").Schema.Value, body)
		}
	})
}

func (a *Audit) checkKeys(where string, schema *openapi3.Schema, value any) {
	switch v := value.(type) {
	case []any:
		for _, element := range v {
			a.checkKeys(where, schema.Items.Value, element)
		}
	case map[string]any:
		for key, member := range v {
			if property := schema.Properties[key]; property == nil {
				a.t.Errorf("the spec lacks %s.%s", where, key)
			} else {
				a.checkKeys(where+"."+key, property.Value, member)
			}
		}
	}
}

// RequireAllExercised fails the test for each operation that has not succeeded.
func (a *Audit) RequireAllExercised() {
	for op := range a.Spec.Operations {
		if !a.succeeded[op] {
			a.t.Errorf("%s was not exercised", op)
		}
	}
}
