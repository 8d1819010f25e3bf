package ontapapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// defaultPageSize keeps a page near a megabyte; ONTAP's own default is ten times that.
const defaultPageSize = "1000"

// List returns the pager of a collection. Unless the call names its fields it
// asks for the first of fieldSets that the release takes, since ONTAP would send
// only names and ids. Without a decoder, records are read by the rules of
// encoding/json, so T may be a caller's own type.
func List[T any](client *rest.Client, call rest.Call, decode wire.RecordDecoder[T], fieldSets ...string) *paging.Pager[T] {
	if timeout, err := time.ParseDuration(call.Query.Get("return_timeout") + "s"); err == nil {
		call.ExtraTime = timeout
	}
	if decode == nil {
		decode = wire.Standard[T]
	}
	if call.Query.Has("fields") {
		fieldSets = nil
	}
	return listing.Hold[T](new(paging.Pager[T]), &list[T]{client, call, fieldSets, decode})
}

type list[T any] struct {
	client    *rest.Client
	call      rest.Call
	fieldSets []string
	decode    wire.RecordDecoder[T]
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

func (l *list[T]) Identity(context.Context, int) (string, error) {
	return l.call.Identity("max_records", "return_timeout"), nil
}

// Iterate takes a link's path below /api, with its query, as a version 1 position.
// Versions 2 and 3 are those of sorted lists.
func (l *list[T]) Iterate(from listing.Position) (listing.Iterator[T], error) {
	call := l.call
	var recent []uint64
	if from.Version != 0 {
		call.Link, recent = parsePosition(from)
		if clean, err := l.linkOf("/api" + call.Link); err != nil || clean != call.Link {
			return nil, rest.Invalid(call.Op, errors.New("the cursor leads outside this list; start again with an empty one"))
		}
		if size := call.Query.Get("max_records"); size != "" {
			call.Link = withParameter(call.Link, "max_records", size)
		}
	}
	call.SetDefault("fields", cmp.Or(l.fieldSets...))
	call.SetDefault("max_records", defaultPageSize)
	it := l.newIterator(call)
	if !call.Query.Has("order_by") || call.Query.Has("offset") {
		return it, nil
	}
	return newSortedIterator(it, recent), nil
}

// Count adds up the pages, because ONTAP pages a count too.
func (l *list[T]) Count(ctx context.Context) (int, error) {
	call := l.call
	call.Set("return_records", "false") // copies the query
	call.Query.Del("fields")
	call.Query.Del("order_by")
	for it, total := l.newIterator(call), 0; ; {
		p, err := it.read(ctx, nil)
		if err != nil {
			return 0, err
		}
		if p.NumRecords != nil {
			total += *p.NumRecords
		} else {
			total += len(p.Records.Items)
		}
		if it.next.Link == "" {
			return total, nil
		}
	}
}

// iterator follows _links.next.
type iterator[T any] struct {
	*list[T]
	next rest.Call
	// visited holds a hash of each link so far.
	visited map[uint64]bool
	// ids has an entry for each record of the last page, if recordsIDs is set.
	recordsIDs bool
	ids        []uint64
}

var linkSeed = maphash.MakeSeed()

func (l *list[T]) newIterator(first rest.Call) *iterator[T] {
	return &iterator[T]{list: l, next: first, visited: map[uint64]bool{}}
}

func (it *iterator[T]) Position() listing.Position {
	return listing.Position{Version: 1, Text: it.next.Link}
}

func (it *iterator[T]) Next(ctx context.Context, buffer []T) ([]T, bool, error) {
	p, err := it.read(ctx, buffer)
	for _, fields := range it.fieldSets[slices.Index(it.fieldSets, it.next.Query.Get("fields"))+1:] {
		if !RefusesField(err) {
			break
		}
		if it.next.Set("fields", fields); it.next.Link != "" {
			it.next.Link = withParameter(it.next.Link, "fields", fields)
		}
		p, err = it.read(ctx, buffer)
	}
	return p.Records.Items, it.next.Link != "", err
}

// RefusesField reports whether ONTAP does not know, or cannot read, a field that was asked for.
func RefusesField(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.Code == "262197" || e.Code == "262249" || e.Is(snapsdk.ErrInvalid) && e.Target == "fields")
}

// read reads a page and moves on. It withholds one that leads back to an
// earlier page, since its records are probably repeats.
func (it *iterator[T]) read(ctx context.Context, buffer []T) (p page[T], err error) {
	var link string
	wantsRecords := it.next.Query.Get("return_records") != "false"
	_, err = it.client.Do(ctx, it.next, func(body io.Reader) (err error) {
		p, link = page[T]{Records: wire.List[T]{Items: buffer, Decode: it.decode}}, ""
		if it.ids = it.ids[:0]; it.recordsIDs {
			p.Records.Decode = it.decodeWithID
		}
		switch err = wire.Decode(body, &p); {
		case err != nil:
			return err
		case len(p.Errors) > 0:
			return fmt.Errorf("ONTAP says that the list is incomplete: %s (code %s)", p.Errors[0].Message, p.Errors[0].Code)
		case !p.Records.Present && p.NumRecords == nil && p.Links.Next == nil:
			return errors.New("it is not a list")
		case it.recordsIDs && len(it.ids) != len(p.Records.Items):
			return errors.New("it holds two lists")
		case wantsRecords && p.NumRecords != nil && *p.NumRecords > 0 && len(p.Records.Items) == 0:
			return fmt.Errorf("it counts %d records but holds none", *p.NumRecords)
		case p.Links.Next != nil:
			link, err = it.linkOf(p.Links.Next.Href)
		}
		return err
	})
	if err != nil {
		return p, err
	}
	it.visited[maphash.String(linkSeed, it.next.Link)] = true
	// The first page has no link, so one back to it is known by its query.
	if _, query, _ := strings.Cut(link, "?"); link != "" && (it.visited[maphash.String(linkSeed, link)] || sameQuery(query, it.next.Query)) {
		return p, listing.NoProgress(it.call.Op)
	}
	it.next.Link = link
	return p, nil
}

func sameQuery(encoded string, query url.Values) bool {
	parsed, err := url.ParseQuery(encoded)
	return err == nil && parsed.Encode() == query.Encode()
}

// linkOf keeps the path and query of an address as they are, and drops any
// host. It refuses one whose records would be another collection's.
func (l *list[T]) linkOf(href string) (string, error) {
	u, err := url.Parse(href)
	if err != nil || !strings.HasPrefix(u.EscapedPath(), "/api/") || strings.Contains(u.Path+"/", "/../") {
		return "", fmt.Errorf("its next link %.200q leads outside the API", href)
	}
	if own, _ := url.PathUnescape(l.call.FilledPath()); !strings.EqualFold(strings.TrimRight(u.Path, "/"), strings.TrimRight("/api"+own, "/")) {
		return "", fmt.Errorf("its next link %.200q leads outside this list", href)
	}
	return strings.TrimPrefix(u.EscapedPath(), "/api") + "?" + strings.ReplaceAll(u.RawQuery, " ", "%20"), nil
}

// withParameter sets one parameter of a link, and leaves the others as ONTAP spelled them.
func withParameter(link, name, value string) string {
	collection, query, _ := strings.Cut(link, "?")
	pairs := strings.FieldsFunc(query, func(r rune) bool { return r == '&' })
	if i := slices.IndexFunc(pairs, func(pair string) bool { return strings.HasPrefix(pair, name+"=") }); i >= 0 {
		pairs[i] = name + "=" + value
	} else {
		pairs = append(pairs, name+"="+value)
	}
	return collection + "?" + strings.Join(pairs, "&")
}
