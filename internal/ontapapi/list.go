package ontapapi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/source"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// defaultPageSize keeps a page near a megabyte; ONTAP's own default is ten times that.
const defaultPageSize = "1000"

// List returns the pager of a collection. Unless the call names its fields it
// asks for defaultFields, since ONTAP would send only names and ids. The
// decoder may be nil.
func List[T any](client *rest.Client, call rest.Call, defaultFields string, decode wire.RecordDecoder[T]) *paging.Pager[T] {
	if patience, err := time.ParseDuration(call.Query.Get("return_timeout") + "s"); err == nil {
		call.ExtraTime = patience
	}
	return (*paging.Pager[T])(source.NewHandle[T](&list[T]{client, call, defaultFields, decode}))
}

// list follows _links.next. A position is a link's path below /api, with its query.
type list[T any] struct {
	client        *rest.Client
	call          rest.Call
	defaultFields string
	decode        wire.RecordDecoder[T]
}

// page is the envelope that all the *Page schemas share.
type page[T any] struct {
	Records    wire.List[T]  `json:"records"`
	NumRecords *int          `json:"num_records"`
	Errors     []errorDetail `json:"errors"`
	Links      struct {
		Next *struct {
			Href string `json:"href"`
		} `json:"next"`
	} `json:"_links"`
}

func (l *list[T]) Op() string { return l.call.Op }

func (l *list[T]) Identity() string { return l.call.Identity("max_records", "return_timeout") }

func (l *list[T]) Fetch(ctx context.Context, position string, buffer []T) ([]T, string, error) {
	call := l.call
	call.SetDefault("fields", l.defaultFields)
	call.SetDefault("max_records", defaultPageSize)
	p, next, err := l.read(ctx, call, position, buffer, true)
	return p.Records.Items, next, err
}

// Count adds up the pages, because ONTAP pages a count too.
func (l *list[T]) Count(ctx context.Context) (int, error) {
	call := l.call
	call.Set("return_records", "false") // copies the query
	call.Query.Del("fields")
	call.Query.Del("order_by")
	total, visited := 0, map[string]bool{}
	for position := ""; !visited[position]; {
		visited[position] = true
		p, next, err := l.read(ctx, call, position, nil, false)
		if err != nil {
			return 0, err
		}
		if p.NumRecords != nil {
			total += *p.NumRecords
		} else {
			total += len(p.Records.Items)
		}
		if position = next; next == "" {
			return total, nil
		}
	}
	return 0, source.Stuck(call.Op)
}

func (l *list[T]) read(ctx context.Context, call rest.Call, position string, buffer []T, wantRecords bool) (p page[T], next string, err error) {
	call.Link = position
	_, err = l.client.Do(ctx, call, func(body io.Reader) (err error) {
		p, next = page[T]{Records: wire.List[T]{Items: buffer, Decode: l.decode}}, ""
		switch err = wire.Decode(body, &p); {
		case err != nil:
			return err
		case len(p.Errors) > 0:
			return fmt.Errorf("ONTAP says that the list is incomplete: %s (code %s)", p.Errors[0].Message, p.Errors[0].Code)
		case !p.Records.Present && p.NumRecords == nil && p.Links.Next == nil:
			return errors.New("it is not a list")
		case wantRecords && p.NumRecords != nil && *p.NumRecords > 0 && len(p.Records.Items) == 0:
			return fmt.Errorf("it counts %d records but holds none", *p.NumRecords)
		case p.Links.Next != nil:
			next, err = positionOf(p.Links.Next.Href)
		}
		return err
	})
	// The first page has no position that a walk could recognise, so a link back to it is caught here.
	if _, query, _ := strings.Cut(next, "?"); err == nil && next != "" && sameQuery(query, call.Query) {
		err = source.Stuck(call.Op)
	}
	return p, next, err
}

func sameQuery(encoded string, query url.Values) bool {
	parsed, err := url.ParseQuery(encoded)
	return err == nil && parsed.Encode() == query.Encode()
}

// positionOf keeps the path and query of a link as they are, and drops any host.
func positionOf(href string) (string, error) {
	u, err := url.Parse(href)
	if err == nil && strings.HasPrefix(u.EscapedPath(), "/api/") && path.Clean(u.Path) == strings.TrimSuffix(u.Path, "/") {
		return strings.TrimPrefix(u.EscapedPath(), "/api") + "?" + strings.ReplaceAll(u.RawQuery, " ", "%20"), nil
	}
	return "", fmt.Errorf("its next link %.200q leads outside the API", href)
}

// CheckPosition keeps a forged cursor from reading another collection.
func (l *list[T]) CheckPosition(position string) error {
	collection := func(escaped string) string {
		plain, _ := url.PathUnescape(escaped)
		return strings.TrimSuffix(plain, "/")
	}
	linkPath, _, _ := strings.Cut(position, "?")
	if clean, err := positionOf("/api" + position); err != nil || clean != position || collection(linkPath) != collection(l.call.FilledPath()) {
		return errors.New("the cursor leads outside this list; start again with an empty one")
	}
	return nil
}
