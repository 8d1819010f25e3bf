package ontap_test

import (
	"context"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

func TestFileCloneRequests(t *testing.T) {
	cloneOf := func(in ontap.FileCloneCreate) call {
		return func(ctx context.Context, c *ontap.Client) error { return c.FileClones.Create(ctx, in) }
	}
	checkRequests(t, map[string]call{
		`POST ` + clone + `?return_timeout=5 {"destination_path":"f2_c1","source_path":"f1","volume":{"name":"vol1","uuid":"V"}}`: cloneOf(ontap.FileCloneCreate{
			Volume: ontap.Ref{Name: "vol1", UUID: "V", Links: ontap.Links{Self: ontap.Link{Href: "/api/x"}}}, SourcePath: "f1", DestinationPath: "f2_c1",
		}),
		`POST ` + clone + `?return_timeout=5 {"autodelete":true,"destination_path":"d/b","overwrite_destination":true,"range":["0:0:2","2:2:1"],"source_path":"./.snapshot/s/a","token_uuid":"T","volume":{"name":"vol1","uuid":"V"}}`: cloneOf(ontap.FileCloneCreate{
			Volume: ontap.Ref{Name: "vol1", UUID: "V"}, SourcePath: ontap.SnapshotPath("s", "a"), DestinationPath: "d/b", Autodelete: true, OverwriteDestination: true,
			TokenUUID: "T", Ranges: []ontap.BlockRange{{Count: 2}, {Source: 2, Destination: 2, Count: 1}},
		}),
	})
}

func TestFileCloneLooksUpItsVolume(t *testing.T) {
	post := Step{Want: `POST ` + clone + ` {"destination_path":"b","source_path":"a","volume":{"name":"db","uuid":"V"}}`, Status: 201}
	for given, read := range map[ontap.Ref]Step{
		{UUID: "V"}:  {Want: "GET /api/storage/volumes/V?fields=name", Body: `{"name":"db"}`},
		{Name: "db"}: {Want: "GET /api/storage/volumes?fields=name,uuid&max_records=1000&name=db", Body: `{"records":[{"name":"db","uuid":"V"}]}`},
	} {
		Must(scripted(t, read, post).FileClones.BeginCreate(t.Context(), ontap.FileCloneCreate{Volume: given, SourcePath: "a", DestinationPath: "b"}))
	}
	c := scripted(t, Step{Body: `{"records":[{"name":"db","uuid":"V"},{"name":"db","uuid":"W"}]}`})
	Ends(t, c.FileClones.Create(t.Context(), ontap.FileCloneCreate{Volume: ontap.Ref{Name: "db"}, SourcePath: "a", DestinationPath: "b"}), "Ambiguous")
}

func TestBadFileCloneInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	cloned := func(from, to string, backup bool, ranges ...ontap.BlockRange) error {
		return c.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: "V"}, SourcePath: from, DestinationPath: to, IsBackup: backup, Ranges: ranges})
	}
	blocks := func(from, to, n int64) ontap.BlockRange {
		return ontap.BlockRange{Source: from, Destination: to, Count: n}
	}
	checkInvalid(t, map[string][]error{
		"at least 1":         {cloned("a", "b", false, blocks(0, 0, 0))},
		"leading slash":      {cloned("/a", "b", false), cloned("a", "/b", false)},
		"names no":           {cloned("", "b", false), cloned(ontap.SnapshotPath("", "d/a"), "b", false)},
		"same file":          {cloned("a", "./a", false)},
		"at least one range": {cloned("a", "b", false, []ontap.BlockRange{}...)},
		"unset IsBackup":     {cloned("a", "b", true, blocks(0, 0, 1))},
		"the sources of":     {cloned("a", "b", false, blocks(9, 0, 1), blocks(0, 20, 10))},
		"the destinations o": {cloned("a", "b", false, blocks(0, 0, 2), blocks(5, 1, 2))},
		"within one file":    {cloned("a", "./a", false, blocks(0, 1, 2)), cloned("a", "a", false, blocks(0, 10, 2), blocks(11, 20, 1))},
		"out of bounds":      {cloned("a", "b", false, blocks(1<<63-1, 0, 2)), cloned("a", "b", false, blocks(0, -1, 2))},
	})
}
