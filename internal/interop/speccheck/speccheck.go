// Package speccheck holds HTTP traffic against the specs in openapi/.
package speccheck

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/transport"
)

// Spec is all the files of one service.
type Spec struct {
	// Operations is keyed by the name that snapsdk.Operation gives.
	Operations map[string]*routers.Route
	// Files is keyed by base name.
	Files map[string]*openapi3.T

	// words holds the name of every field and parameter.
	words map[string]bool
}

// Load reads and validates the specs in a folder.
func Load(ctx context.Context, dir string) (Spec, error) {
	spec := Spec{Operations: map[string]*routers.Route{}, Files: map[string]*openapi3.T{}, words: map[string]bool{}}
	files, _ := filepath.Glob(filepath.Join(dir, "*.yaml")) // the pattern is well formed
	if len(files) == 0 {
		return spec, fmt.Errorf("there are no specs in %s", dir)
	}
	for _, file := range files {
		loader := openapi3.NewLoader()
		loader.IsExternalRefsAllowed = true
		doc, err := loader.LoadFromFile(file)
		if err == nil {
			err = doc.Validate(ctx)
		}
		if err != nil {
			return spec, fmt.Errorf("%s: %w", file, err)
		}
		spec.Files[filepath.Base(file)] = doc
		spec.learnWords(doc)
		for path, item := range doc.Paths.Map() {
			for method, op := range item.Operations() {
				name := strings.ToUpper(op.OperationID[:1]) + op.OperationID[1:]
				if spec.Operations[name] != nil {
					return spec, fmt.Errorf("%s: the operation %s is defined twice", file, name)
				}
				spec.Operations[name] = &routers.Route{Spec: doc, Path: path, PathItem: item, Method: method, Operation: op}
			}
		}
	}
	return spec, nil
}

// Exchange is one request that was checked.
type Exchange struct {
	Op     string
	Status int
	Header http.Header
	Body   []byte
	// Departure says how the request or its reply departs from the spec, or is nil.
	Departure error
}

// Transport checks all that passes through Base, and tells Report. Only the calls
// of Do, BeginDo and List, which no spec describes, pass unchecked.
type Transport struct {
	Spec   Spec
	Base   http.RoundTripper
	Report func(Exchange)
}

// RoundTrip implements [http.RoundTripper].
func (t *Transport) RoundTrip(req *http.Request) (*http.Response, error) {
	op := snapsdk.Operation(req.Context())
	if op == "Do" || op == "BeginDo" || op == "List" {
		return t.Base.RoundTrip(req)
	}
	route := t.Spec.Operations[op]
	if route == nil {
		return nil, fmt.Errorf("the spec has no operation %q", op)
	}
	// A failure's message must not quote the value, which may be a password.
	options := &openapi3filter.Options{AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, IncludeResponseStatus: true, SkipSettingDefaults: true}
	options.WithCustomSchemaErrorFunc(func(err *openapi3.SchemaError) string {
		return "/" + strings.Join(err.JSONPointer(), "/") + ": " + err.Reason
	})
	req = req.Clone(req.Context()) // validation replaces the body
	input := &openapi3filter.RequestValidationInput{Request: req, Route: route, Options: options}
	requestErr := checkRequest(input)

	resp, err := t.Base.RoundTrip(req)
	if err != nil {
		return nil, err
	}
	body, err := io.ReadAll(resp.Body)
	if err := errors.Join(err, resp.Body.Close()); err != nil {
		return nil, err
	}
	resp.Body = io.NopCloser(bytes.NewReader(body))
	replyErr := openapi3filter.ValidateResponse(req.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input, Status: resp.StatusCode, Header: resp.Header, Body: io.NopCloser(bytes.NewReader(body)), Options: options,
	})
	if resp.StatusCode < http.StatusMultipleChoices && route.Operation.Responses.Status(resp.StatusCode) == nil {
		replyErr = ownWords(fmt.Sprintf("the spec has no status %d", resp.StatusCode))
	}
	t.Report(Exchange{Op: op, Status: resp.StatusCode, Header: resp.Header, Body: body, Departure: errors.Join(requestErr, replyErr)})
	return resp, nil
}

var placeholder = regexp.MustCompile(`\{([^}]+)\}`)

// checkRequest adds what kin-openapi leaves out: the method, the path, and parameters that the spec lacks.
func checkRequest(input *openapi3filter.RequestValidationInput) error {
	req, route := input.Request, input.Route
	pattern := placeholder.ReplaceAllString(strings.ReplaceAll(route.Path, "*", `\*`), `([^/]+)`) + "/?$"
	values := regexp.MustCompile(pattern).FindStringSubmatch(req.URL.EscapedPath())
	if values == nil || req.Method != route.Method {
		return fmt.Errorf("%s %s is not %s %s", req.Method, req.URL.Path, route.Method, route.Path)
	}
	input.PathParams = map[string]string{}
	for i, name := range placeholder.FindAllStringSubmatch(route.Path, -1) {
		input.PathParams[name[1]], _ = url.PathUnescape(values[i+1]) // net/url escaped it
	}
	for name := range req.URL.Query() {
		if route.Operation.Parameters.GetByInAndName("query", name) == nil && route.PathItem.Parameters.GetByInAndName("query", name) == nil && !IsCursor(req.URL.Query(), name) {
			return unknownParameter(name)
		}
	}
	return openapi3filter.ValidateRequest(req.Context(), input)
}

// IsCursor reports whether a parameter is one by which ONTAP's next links resume a list. No spec lists those.
func IsCursor(query url.Values, name string) bool {
	return strings.HasPrefix(name, "start.") || name == "offset" && query.Has("order_by")
}

// Wrap returns options whose traffic is checked.
func (s Spec) Wrap(options snapsdk.Options, report func(Exchange)) snapsdk.Options {
	// Like the SDK's own, it trusts a pinned certificate and closes idle connections before ONTAP does.
	var base http.RoundTripper = transport.NewPinning(&http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: options.TLS, IdleConnTimeout: 4 * time.Second})
	if options.HTTPClient != nil {
		base = options.HTTPClient.Transport
	}
	options.HTTPClient, options.TLS = &http.Client{Transport: &Transport{Spec: s, Base: base, Report: report}}, nil
	return options
}
