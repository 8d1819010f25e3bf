package speccheck

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
)

// ownWords is a departure whose text quotes nothing from the traffic.
type ownWords string

func (w ownWords) Error() string { return string(w) }

type unknownParameter string

func (p unknownParameter) Error() string {
	return fmt.Sprintf("the spec has no parameter %q", string(p))
}

// Describe words a departure without quoting the traffic: it names only what the specs name.
func (s Spec) Describe(departure error) string {
	if joined, ok := departure.(interface{ Unwrap() []error }); ok {
		var parts []string
		for _, err := range joined.Unwrap() {
			parts = append(parts, s.Describe(err))
		}
		return strings.Join(parts, "; ")
	}
	if words, ok := errors.AsType[ownWords](departure); ok {
		return string(words)
	}
	if name, ok := errors.AsType[unknownParameter](departure); ok {
		return unknownParameter(s.Field(string(name))).Error()
	}
	side := "the request"
	if _, ok := errors.AsType[*openapi3filter.ResponseError](departure); ok {
		side = "the reply"
	}
	if e, ok := errors.AsType[*openapi3filter.RequestError](departure); ok && e.Parameter != nil {
		side = "the parameter " + e.Parameter.Name
	}
	if e, ok := errors.AsType[*openapi3.SchemaError](departure); ok {
		return side + " breaks " + strings.Join(slices.Compact(slices.Sorted(slices.Values(s.brokenRules(e)))), ", ")
	}
	return side + " is not in a form that the spec allows"
}

func (s Spec) brokenRules(e *openapi3.SchemaError) (rules []string) {
	causes, _ := errors.AsType[openapi3.MultiError](e.Origin)
	for _, cause := range causes {
		if inner, ok := errors.AsType[*openapi3.SchemaError](cause); ok {
			rules = append(rules, s.brokenRules(inner)...)
		}
	}
	if len(rules) > 0 {
		return rules
	}
	return []string{fmt.Sprintf("%q at /%s", e.SchemaField, s.mask(e.JSONPointer(), "/"))}
}

// Field returns a dotted name with a * for each part that the specs do not have.
func (s Spec) Field(name string) string { return s.mask(strings.Split(name, "."), ".") }

func (s Spec) mask(parts []string, separator string) string {
	masked := slices.Clone(parts)
	for i, part := range parts {
		if !s.words[part] {
			masked[i] = "*"
		}
	}
	return strings.Join(masked, separator)
}

func (s Spec) learnWords(doc *openapi3.T) {
	learn := func(name string) {
		for part := range strings.SplitSeq(name, ".") {
			s.words[part] = true
		}
	}
	for _, item := range doc.Paths.Map() {
		for _, op := range item.Operations() {
			for _, parameter := range op.Parameters {
				learn(parameter.Value.Name)
			}
		}
	}
	if doc.Components == nil {
		return
	}
	for _, schema := range doc.Components.Schemas {
		_ = schema.WalkSubtree(func(_ string, inner *openapi3.SchemaRef) error { // fails only if this does
			for name := range inner.Value.Properties {
				learn(name)
			}
			return nil
		})
	}
}
