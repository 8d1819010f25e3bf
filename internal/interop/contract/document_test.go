package contract

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// apiDocument is NetApp's description of one ONTAP release.
type apiDocument struct {
	release string
	paths   map[string]*openapi3.PathItem
}

var apiDocuments sync.Map // by release, since parsing one takes longer than checking against it

func loadAPIDocument(t *testing.T, release string) apiDocument {
	t.Helper()
	if doc, ok := apiDocuments.Load(release); ok {
		return doc.(apiDocument)
	}
	doc := apiDocument{release, Must(openapi3.NewLoader().LoadFromData([]byte(Sample(t, "ontap-api/"+release)))).Paths.Map()}
	apiDocuments.Store(release, doc)
	return doc
}

// reaches reports whether the document's release is the given one or later. Every release reaches "".
func (d apiDocument) reaches(release string) bool { return majorOf(d.release) >= majorOf(release) }

func majorOf(release string) int {
	major, _ := strconv.Atoi(strings.TrimPrefix(release, "9."))
	return major
}

// operation returns what serves a path below /api, or nil.
func (d apiDocument) operation(method, path string) *openapi3.Operation {
	fits := func(pattern, segment string) bool { return pattern == segment || strings.HasPrefix(pattern, "{") }
	for pattern, item := range d.paths {
		if slices.EqualFunc(strings.Split(pattern, "/"), strings.Split(path, "/"), fits) {
			return item.GetOperation(method)
		}
	}
	return nil
}

// checkRequest returns the ways in which a request departs from its operation.
func checkRequest(op *openapi3.Operation, query url.Values, body []byte) (departures []string) {
	for name := range query {
		if !takesParameter(op, name) && !speccheck.IsCursor(query, name) {
			departures = append(departures, "query "+name)
		}
	}
	for _, parameter := range []string{"fields", "order_by"} {
		for entry := range strings.SplitSeq(query.Get(parameter), ",") {
			name, _, _ := strings.Cut(entry, " ") // "name desc"
			if strings.Trim(name, "*") != "" && fieldAt(recordSchema(op), name) == nil {
				departures = append(departures, parameter+" "+name)
			}
		}
	}
	return append(departures, checkJSON("body", requestSchema(op), body)...)
}

// checkReply returns the ways in which a reply departs from its operation. The documents describe no error replies.
func checkReply(op *openapi3.Operation, status int, body []byte) []string {
	switch {
	case status/100 != 2:
		return nil
	case op.Responses.Status(status) == nil:
		return []string{fmt.Sprint("status ", status)}
	}
	return checkJSON("reply", replySchema(op, status), body)
}

// checkJSON checks a "body" or a "reply". A nil schema allows only an empty object.
func checkJSON(part string, schema *openapi3.Schema, data []byte) (departures []string) {
	if len(data) == 0 {
		return nil
	}
	depart := func(path, rule string) {
		departures = append(departures, fmt.Sprintf("%s %s: %s", part, strings.TrimPrefix(path, "."), rule))
	}
	var visit func(path string, schema *openapi3.Schema, value any)
	visit = func(path string, schema *openapi3.Schema, value any) {
		object, isObject := value.(map[string]any)
		array, isArray := value.([]any)
		switch {
		case schema.ReadOnly && part == "body":
			depart(path, "read-only")
		case isObject && schema.Type.Is("object"):
			for _, name := range schema.Required {
				if object[name] == nil {
					depart(path+"."+name, "required")
				}
			}
			for name, member := range object {
				if property := schema.Properties[name]; property == nil {
					depart(path+"."+name, "unknown")
				} else {
					visit(path+"."+name, property.Value, member)
				}
			}
		case isArray && schema.Type.Is("array"):
			for _, element := range array {
				visit(path, schema.Items.Value, element)
			}
		default:
			if broken, ok := errors.AsType[*openapi3.SchemaError](schema.VisitJSON(value)); ok {
				depart(path, broken.SchemaField)
			}
		}
	}
	var value any
	if err := json.Unmarshal(data, &value); err != nil {
		return []string{part + " is not JSON"}
	}
	visit("", cmp.Or(schema, openapi3.NewObjectSchema()), value)
	return departures
}

func takesParameter(op *openapi3.Operation, name string) bool {
	names, _ := op.Extensions["x-query"].([]any)
	return slices.Contains(names, any(name))
}

func requestSchema(op *openapi3.Operation) *openapi3.Schema {
	if op.RequestBody == nil {
		return nil
	}
	return op.RequestBody.Value.Content.Get("application/json").Schema.Value
}

func replySchema(op *openapi3.Operation, status int) *openapi3.Schema {
	reply := op.Responses.Status(status)
	if reply == nil || len(reply.Value.Content) == 0 {
		return nil
	}
	return reply.Value.Content.Get("application/json").Schema.Value
}

// recordSchema returns the schema of the resource that a GET reads, alone or in a list.
func recordSchema(op *openapi3.Operation) *openapi3.Schema {
	reply := replySchema(op, http.StatusOK)
	return cmp.Or(fieldAt(reply, "records"), reply)
}

// fieldAt returns the schema of a dotted field, or nil. That of an array is that of its elements.
func fieldAt(schema *openapi3.Schema, path string) *openapi3.Schema {
	for name := range strings.SplitSeq(path, ".") {
		if schema == nil || schema.Properties[name] == nil {
			return nil
		}
		if schema = schema.Properties[name].Value; schema.Items != nil {
			schema = schema.Items.Value
		}
	}
	return schema
}
