package contract

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/snapsdk/snapsdk/internal/interop/spectest"
)

// checkMarks compares our specs with the document. An operation, parameter or field
// must be in the release if its x-since mark says so, and only then.
func (c *contract) checkMarks() {
	for name, route := range c.spec.Operations {
		ours, theirs := route.Operation, c.doc.operation(route.Method, route.Path)
		if !c.compareMark(name, "the operation", ours.Extensions, theirs != nil) {
			continue
		}
		for _, p := range slices.Concat(route.PathItem.Parameters, ours.Parameters) {
			if p.Value.In == openapi3.ParameterInQuery {
				c.compareMark(name, "query "+p.Value.Name, p.Value.Extensions, takesParameter(theirs, p.Value.Name))
			}
		}
		c.compareFields(name, "body ", requestSchema(ours), requestSchema(theirs))
		if route.Method == http.MethodGet {
			c.compareFields(name, "reply ", recordSchema(ours), recordSchema(theirs))
		}
	}
}

// compareMark reports whether both sides have the thing.
func (c *contract) compareMark(op, what string, marks map[string]any, documented bool) bool {
	marked := c.doc.reaches(sinceOf(marks))
	switch {
	case marked && !documented:
		c.depart(op, "spec has "+what, "our specs")
	case !marked && documented:
		c.depart(op, "spec denies "+what, "our specs")
	}
	return marked && documented
}

func sinceOf(marks map[string]any) string {
	since, _ := marks["x-since"].(string)
	return since
}

func (c *contract) compareFields(op, prefix string, ours, theirs *openapi3.Schema) {
	if ours == nil {
		return
	}
	for name, property := range ours.Properties {
		marks := property.Value.Extensions
		if name == "_links" || marks["x-go-omit"] == true { // the models take no part of these
			continue
		}
		field := fieldAt(theirs, name)
		documented := field != nil && (!field.ReadOnly || strings.HasPrefix(prefix, "reply"))
		// Ref is one type for all references, though some have only a name or a UUID. The calls check those that are sent.
		if c.compareMark(op, prefix+name, marks, documented) && !isRef(property) {
			c.compareFields(op, prefix+name+".", fieldAt(ours, name), field)
		}
	}
}

func isRef(property *openapi3.SchemaRef) bool {
	return strings.HasSuffix(cmp.Or(property.Value.Items, property).Ref, "/Ref")
}

// These operations share an endpoint with provisioning, tiering, encryption and more, so most of their codes cannot occur.
var sharedEndpoints = []string{"CloneVolume", "UpdateVolume", "CreateGroup", "UpdateGroup"}

func TestContractErrorCodesAreKnown(t *testing.T) {
	spec := spectest.Load(t, "ontap")
	known := spectest.ErrorKinds(spec)
	for _, release := range documentedReleases {
		doc := loadAPIDocument(t, release)
		for name, route := range spec.Operations {
			op := doc.operation(route.Method, route.Path)
			if op == nil || slices.Contains(sharedEndpoints, name) {
				continue
			}
			codes, _ := op.Extensions["x-error-codes"].([]any)
			for _, code := range codes {
				if known[fmt.Sprint(code)] == nil {
					t.Errorf("%s %s: errors.yaml lacks the code %v", release, name, code)
				}
			}
		}
	}
}
