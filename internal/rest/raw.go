package rest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/wire"
)

var (
	placeholder    = regexp.MustCompile(`^\{[\w.-]+\}$`)
	literalSegment = regexp.MustCompile(`^(?:[\w.~:@*,=+-]|%[[:xdigit:]]{2})+$`)
)

// RawCall describes a user's own request, whose reply is to fill out.
func RawCall(op string, r snapsdk.Request, out any) Call {
	c := Call{Op: op, Method: cmp.Or(strings.ToUpper(r.Method), http.MethodGet), Path: r.Path, Query: url.Values{}, Microversion: r.Microversion}
	for name, values := range r.Query {
		c.Query[name] = slices.Clone(values)
	}
	if !slices.Contains([]string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}, c.Method) {
		c.Refuse(fmt.Errorf("the method is %.20q; use GET, POST, PUT, PATCH or DELETE", r.Method))
	}
	if v := reflect.ValueOf(out); out != nil && (v.Kind() != reflect.Pointer || v.IsNil()) {
		c.Refuse(fmt.Errorf("out is a %T that cannot be filled; pass a pointer, or nil", out))
	}
	if r.Microversion < 0 {
		c.Refuse(errors.New("the microversion is negative; give 45 for 3.45"))
	}
	c.Refuse(c.bindPath(r.IDs))
	c.Refuse(c.bindBody(r.Body))
	return c
}

// bindPath gives each placeholder its id. Its errors do not repeat the path, which may be a URL with a secret.
func (c *Call) bindPath(ids []string) error {
	segments := strings.Split(c.Path, "/")
	if len(segments) < 2 || segments[0] != "" || segments[1] == "" {
		return errors.New("the path must start with one slash, and name no host")
	}
	for i, segment := range segments[1:] {
		parts := partsOf(segment)
		switch {
		case placeholder.MatchString(segment) && len(c.IDs) < len(ids):
			c.IDs = append(c.IDs, ID{strings.Trim(segment, "{}"), ids[len(c.IDs)]})
		case placeholder.MatchString(segment):
			return fmt.Errorf("the path's %s has no id; give one in IDs", segment)
		case !literalSegment.MatchString(segment):
			return fmt.Errorf("segment %d of the path is empty or needs escaping; put ids in IDs, and parameters in Query", i+1)
		case slices.ContainsFunc(parts, isDotSegment):
			return fmt.Errorf("segment %d of the path could lead outside the API; remove its dots", i+1)
		case c.isWrite() && !namesOne(strings.Join(parts, "")):
			return fmt.Errorf("segment %d of the path could match many resources; write to one at a time", i+1)
		}
	}
	if len(c.IDs) < len(ids) {
		return fmt.Errorf("there are %d IDs for the path's %d placeholders; make them agree", len(ids), len(c.IDs))
	}
	return nil
}

// partsOf returns the segments that a server could see in one, if it unescaped it repeatedly.
func partsOf(segment string) []string {
	if plain, err := url.PathUnescape(segment); err == nil && plain != segment {
		return partsOf(plain)
	}
	parts := strings.Split(strings.ReplaceAll(segment, `\`, "/"), "/")
	for i := range parts {
		parts[i], _, _ = strings.Cut(parts[i], ";")
	}
	return parts
}

func isDotSegment(part string) bool {
	return strings.Trim(part, ". ") == "" && strings.Count(part, ".") > 1 || strings.ContainsFunc(part, unicode.IsControl)
}

// namesOne reports whether a segment is neither a filter, nor so empty that it leaves the collection's path.
func namesOne(segment string) bool {
	return strings.Trim(segment, ". ") != "" && !strings.ContainsAny(segment, "*,|")
}

func (c *Call) bindBody(body any) error {
	if _, isBytes := body.([]byte); isBytes {
		return errors.New("the body is a []byte, which would be sent in Base64; make it a json.RawMessage")
	}
	switch data, err := json.Marshal(body); {
	case err != nil:
		return err
	case string(data) == "null":
	case c.Method == http.MethodGet:
		return errors.New("a GET has no body; set Method")
	default:
		c.Body = wire.Raw(data)
	}
	return nil
}

// DoRaw sends a [RawCall], and returns its reply's body, which for a write may be empty.
func (c *Client) DoRaw(ctx context.Context, call Call) (Reply, wire.Raw, error) {
	var body wire.Raw
	reply, err := c.Do(ctx, call, IntoOptional(&body))
	return reply, body, err
}

// Fill decodes the body that [Client.DoRaw] returned into out, unless either is missing.
func (c *Client) Fill(call Call, body wire.Raw, out any) error {
	if out == nil || len(body) == 0 {
		return nil
	}
	err := wire.DecodeStandard(&replyBody{r: bytes.NewReader(body), limit: c.options.MaxReplyBytes}, out)
	if err == nil {
		return nil
	}
	e := &snapsdk.Error{Op: call.Op, Message: fmt.Sprintf("the reply does not fit a %T", out), Err: c.scrubbed(err)}
	if errors.Is(err, snapsdk.ErrLimit) {
		e.Kind, e.Message = snapsdk.ErrLimit, "ask for smaller pages or raise Options.MaxReplyBytes"
	}
	if call.isWrite() { // any other error would say that it was not done
		e.Kind = snapsdk.ErrOutcomeUnknown
	}
	return e
}
