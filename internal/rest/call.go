package rest

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/oapi-codegen/runtime"
)

// Call describes one operation. Generated code fills in what the spec knows.
type Call struct {
	Op     string
	Method string
	Path   string // with {placeholders}
	IDs    []ID
	Query  url.Values
	Body   any

	// Microversion is the minor version of the Cinder API that the call needs, or 0.
	Microversion int
	// Link is an encoded path and query that stands in for Path and Query.
	Link string
	// ReadOnly marks a call that changes nothing although it is no GET.
	ReadOnly bool
	// NotAfter, if set, forbids any attempt that would start later.
	NotAfter time.Time
	// NoRetry allows one attempt only.
	NoRetry bool
	// ExtraTime lengthens each attempt by what the server was told that it may take.
	ExtraTime time.Duration
	// BeforeAttempt may add parameters that depend on how long the attempt can last.
	BeforeAttempt func(query url.Values, budget time.Duration)

	problem error
}

// ID is the value of one path placeholder.
type ID struct{ Name, Value string }

// Refuse records bad input, if problem is not nil. The call then fails with
// ErrInvalid before any I/O.
func (c *Call) Refuse(problem error) { c.problem = cmp.Or(c.problem, problem) }

// Set sets a query parameter, leaving earlier copies of the call unchanged.
func (c *Call) Set(name, value string) {
	query := url.Values{name: nil}
	maps.Copy(query, c.Query)
	query.Set(name, value)
	c.Query = query
}

// SetDefault sets a query parameter unless it is set, or value is empty.
func (c *Call) SetDefault(name, value string) {
	if !c.Query.Has(name) && value != "" {
		c.Set(name, value)
	}
}

// Param adds a query parameter unless it is zero, and reports whether it did.
func Param[T comparable](c *Call, name string, value T) bool {
	var zero T
	if value == zero {
		return false
	}
	c.Set(name, fmt.Sprint(value))
	return true
}

// ListParam adds a comma-separated query parameter unless it is empty.
func ListParam(c *Call, name string, values []string) {
	for _, v := range values {
		if strings.TrimSpace(v) == "" {
			c.Refuse(fmt.Errorf("%s has an empty entry; remove it", name))
		}
	}
	if len(values) > 0 {
		c.Set(name, strings.Join(values, ","))
	}
}

// RangeParam is [Param] for a number with bounds.
func RangeParam[T int | int64](c *Call, name string, value T, least, most int64) {
	switch n := int64(value); {
	case n == 0:
	case n < least:
		c.Refuse(fmt.Errorf("%s is %d; it must be at least %d", name, n, least))
	case n > most:
		c.Refuse(fmt.Errorf("%s is %d; it must be from %d to %d", name, n, least, most))
	default:
		Param(c, name, n)
	}
}

// SecondsParam is [RangeParam] for a duration that travels as whole seconds.
func SecondsParam(c *Call, name string, value time.Duration, least, most int64) {
	low, high := time.Duration(max(least, 1))*time.Second, time.Duration(most)*time.Second
	if value != 0 && (value < low || value > high) {
		c.Refuse(fmt.Errorf("%s is %v; it must be from %d to %d s, or zero for the default", name, value, low/time.Second, most))
	}
	Param(c, name, int64(value/time.Second))
}

// CheckID refuses an id that a server could read as another path: ".." would
// turn a snapshot's DELETE into its volume's, and "" or "*" into every snapshot's.
func CheckID(name, value string) error {
	trimmed := strings.TrimSpace(value)
	switch {
	case trimmed == "":
		return fmt.Errorf("%s is empty; pass an id from List or Find", name)
	case trimmed == "*":
		return fmt.Errorf(`%s is "*"; pass one id, or use ListAll to list across parents`, name)
	case trimmed == "." || trimmed == ".." || strings.ContainsAny(value, `/\`):
		return fmt.Errorf("%s %.80q would address another resource; pass an id from List or Find", name, value)
	case strings.ContainsFunc(value, unicode.IsControl):
		return fmt.Errorf("%s %.80q holds a control character; trim it", name, value)
	}
	return nil
}

func (c *Call) check() error {
	var problems []error
	for _, id := range c.IDs {
		problems = append(problems, CheckID(id.Name, id.Value))
	}
	return cmp.Or(append(problems, c.problem)...)
}

// FilledPath returns Path with the ids escaped into it.
func (c *Call) FilledPath() string {
	path := c.Path
	for _, id := range slices.Backward(c.IDs) { // a user's own {project_id} must not fill the service's
		if i := strings.LastIndex(path, "{"+id.Name+"}"); i >= 0 {
			path = path[:i] + styled(id.Name, id.Value, runtime.ParamLocationPath) + path[i+len(id.Name)+len("{}"):]
		}
	}
	return path
}

// Identity names the list that c asks for, ignoring the given parameters.
// Stored cursors hold its hash, so its form must never change.
func (c *Call) Identity(ignore ...string) string {
	query := maps.Clone(c.Query)
	for _, name := range ignore {
		delete(query, name)
	}
	return c.FilledPath() + "?" + query.Encode()
}

// target returns the encoded path and query of one attempt.
func (c *Call) target(project string, budget time.Duration) string {
	if c.Link != "" {
		return c.Link
	}
	project = styled("project_id", project, runtime.ParamLocationPath)
	path := strings.NewReplacer("{project_id}", project, "{target_project_id}", project).Replace(c.FilledPath())
	query := url.Values{}
	maps.Copy(query, c.Query)
	if c.BeforeAttempt != nil {
		c.BeforeAttempt(query, budget)
	}
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(query)) {
		for _, value := range query[name] {
			pairs = append(pairs, styled(name, value, runtime.ParamLocationQuery))
		}
	}
	if len(pairs) == 0 {
		return path
	}
	// %20 is a space to every reader, while EVS's gateway may take + literally.
	return path + "?" + strings.ReplaceAll(strings.Join(pairs, "&"), "+", "%20")
}

// styled writes a parameter in the style that the specs give its location.
func styled(name, value string, in runtime.ParamLocation) string {
	style := "form"
	if in == runtime.ParamLocationPath {
		style = "simple"
	}
	text, _ := runtime.StyleParamWithLocation(style, false, name, in, value) // a string cannot fail
	return text
}

func (c *Call) isWrite() bool { return c.Method != http.MethodGet && !c.ReadOnly }

// resourceID returns the id of what the call acts on, as opposed to its parent's. Both vendors
// mark that by name: it is "uuid" or ends in "_id", while a parent's on ONTAP is like "volume.uuid".
// Under any other name, it is the id that ends the path.
func (c *Call) resourceID() string {
	for _, id := range slices.Backward(c.IDs) {
		if id.Name == "uuid" || strings.HasSuffix(id.Name, "_id") {
			return id.Value
		}
	}
	if n := len(c.IDs); n > 0 && strings.HasSuffix(c.Path, "{"+c.IDs[n-1].Name+"}") {
		return c.IDs[n-1].Value
	}
	return ""
}

// RequireChange refuses an update whose body sets no field.
func RequireChange(call Call) Call {
	if reflect.Indirect(reflect.ValueOf(call.Body)).IsZero() {
		call.Refuse(errors.New("the update changes nothing; set at least one field"))
	}
	return call
}

// Params returns what p points to, or the zero value for nil.
func Params[P any](p *P) (value P) {
	if p != nil {
		value = *p
	}
	return value
}
