package main

// NetApp does not say how a list with order_by resumes. If it is by key, the SDK need not overlap its pages.

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
)

const (
	sortedVolumes   = "sorted volumes"
	sortedSnapshots = "sorted snapshots"
)

// sortedList reads the pages of one collection directly, since the SDK's lists hide how they resume.
type sortedList struct {
	client *ontap.Client
	path   string
	ids    []string
}

// sortedPage is the part of a page that shows how its list resumes.
type sortedPage struct {
	Records []ontap.Ref `json:"records"`
	Links   struct {
		Next struct {
			Href string `json:"href"`
		} `json:"next"`
	} `json:"_links"`
}

func (p sortedPage) startsWith(record ontap.Ref) bool {
	return len(p.Records) > 0 && p.Records[0].UUID == record.UUID
}

// resumption is how a list finds the start of its next page.
type resumption string

const (
	byKey      resumption = "it resumes by key"
	byOffset   resumption = "it resumes by offset"
	byPosition resumption = "it resumes by position, but its link has no offset by which the SDK could overlap the pages"
)

// askResumption says how a sorted list resumes, or why it cannot tell. An error is no
// failure here, since ONTAP may refuse to sort or to take a filter on a next link.
func (c *check) askResumption(ctx context.Context, name string, list sortedList) line {
	found, err := list.resumption(ctx)
	switch {
	case err != nil:
		return line{skipped, name, "cannot tell how it resumes: " + c.explain(name, err)}
	case found == byPosition:
		return line{departs, name, string(found)}
	}
	return line{answered, name, string(found)}
}

// resumption reads a page of one record, and follows its link with a filter that hides that record, as a
// deletion would. A list that resumes by key goes on with the second record, and one that counts skips it.
func (l sortedList) resumption(ctx context.Context) (resumption, error) {
	head, err := l.read(ctx, newestFirst(3))
	if err != nil {
		return "", err
	}
	if len(head.Records) < 3 {
		return "", surprise("it gave fewer than three records")
	}
	first, second, third := head.Records[0], head.Records[1], head.Records[2]
	link, err := l.linkAfter(ctx, first)
	if err != nil {
		return "", err
	}

	var asItIs, withoutFirst, withoutSecond, headAgain sortedPage
	for _, step := range []struct {
		page  *sortedPage
		query url.Values
	}{{&asItIs, link}, {&withoutFirst, hiding(first, link)}, {&withoutSecond, hiding(second, link)}, {&headAgain, newestFirst(3)}} {
		if *step.page, err = l.read(ctx, step.query); err != nil {
			return "", err
		}
	}

	skipsOne, hasOffset := withoutFirst.startsWith(third), link.Has("offset")
	linkIsKey := !hasOffset && resumesAt(link, first, second)
	switch {
	case !slices.Equal(head.Records, headAgain.Records):
		return "", surprise("it changed meanwhile")
	case !asItIs.startsWith(second):
		return "", surprise("its link does not lead to the next record")
	case !withoutSecond.startsWith(third):
		return "", surprise("its link does not honour a filter")
	case skipsOne && hasOffset:
		return byOffset, nil
	case skipsOne:
		return byPosition, nil
	case withoutFirst.startsWith(second) && linkIsKey:
		return byKey, nil
	}
	return "", surprise("its link and its pages fit neither a key nor an offset")
}

// linkAfter returns the query of the link that follows a page of only the first record.
func (l sortedList) linkAfter(ctx context.Context, first ontap.Ref) (url.Values, error) {
	page, err := l.read(ctx, newestFirst(1))
	if err != nil {
		return nil, err
	}
	if !slices.Equal(page.Records, []ontap.Ref{first}) {
		return nil, surprise("a page of one record did not hold just the first")
	}
	_, encoded, _ := strings.Cut(page.Links.Next.Href, "?")
	query, err := url.ParseQuery(encoded)
	return query, expect(err == nil && len(query) > 0, "its first page has no usable link")
}

func (l sortedList) read(ctx context.Context, query url.Values) (page sortedPage, err error) {
	err = l.client.Do(ctx, snapsdk.Request{Path: l.path, IDs: l.ids, Query: query}, &page)
	return page, err
}

// newestFirst sorts by a field that is no key of the collection, as most callers do.
func newestFirst(records int) url.Values {
	return url.Values{"order_by": {"create_time desc"}, "fields": {"uuid,name"}, "max_records": {strconv.Itoa(records)}}
}

func hiding(record ontap.Ref, link url.Values) url.Values {
	query := maps.Clone(link)
	query.Set("uuid", "!"+record.UUID)
	return query
}

// resumesAt reports whether a cursor in the link holds the UUID or name of one of the records.
// The pages alone cannot show a key, since a position might be counted before the filter is applied.
func resumesAt(link url.Values, records ...ontap.Ref) bool {
	for parameter := range link {
		value := link.Get(parameter)
		holds := func(record ontap.Ref) bool { return strings.Contains(value, record.UUID) || value == record.Name }
		if strings.HasPrefix(parameter, "start.") && slices.ContainsFunc(records, holds) {
			return true
		}
	}
	return false
}
