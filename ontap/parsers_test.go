package ontap

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// FuzzLocation checks that no reply can make the client address anything but one resource.
func FuzzLocation(f *testing.F) {
	for _, location := range []string{"/api/x/snapshots/S", "https://h/api/snapshots/S/?a=b", "/snapshots/?name=a", "/snapshots/%2E%2E", "/snapshots/*"} {
		f.Add(location)
	}
	f.Fuzz(func(t *testing.T, location string) {
		if id := idAfter("snapshots", location); id != "" {
			testkit.OK(t, ontapapi.CheckID("uuid", id))
			testkit.Equal(t, idAfter("snapshots", "/snapshots/"+url.PathEscape(id)), id)
		}
	})
}

// FuzzErrorBody checks that any error reply gives one short, clean line.
func FuzzErrorBody(f *testing.F) {
	for _, body := range []string{`{"error":{"code":"4","message":"a\nb","target":"\u001b"}}`, `{"error":{"code":4}}`, "<p>hunter2\r\n</p>", strings.Repeat("é", 9000)} {
		f.Add(uint8(4), body)
	}
	f.Fuzz(func(t *testing.T, status uint8, body string) {
		options := testkit.Script(t, testkit.Step{Status: http.StatusBadRequest + int(status)%200, Body: body})
		options.Retry = snapsdk.Retry{MaxAttempts: 1}
		err := testkit.Must(New(Config{Endpoint: "cluster.invalid", Username: "u", Password: "hunter2", Options: options})).Snapshots.Delete(t.Context(), "V", "S")
		if line := err.Error(); len(line) > 2048 || strings.ContainsFunc(line, unicode.IsControl) || strings.Contains(line, "hunter2") {
			t.Errorf("%q", line)
		}
	})
}

// FuzzGeneratedDecoder checks that it reads whatever reflection reads, and alike.
func FuzzGeneratedDecoder(f *testing.F) {
	f.Add(`[{"uuid":"u","n\u0061me":"a\"b","owners":["x","y"],"size":"4KB","create_time":"2019-03-13T13:05:00-04:00","volume":{"name":"v"},` +
		`"snaplock":{"expired":true,"time_until_expiry":"PT1H"},"delta":{"size_consumed":1},"_links":{"self":{"href":"/h"}},"new":[{}]},` +
		`{"uuid":"u","owners":[],"volume":{"name":"v"},"svm":null},{"volume":{"uuid":"w"},"owners":["x"],"comment":"` + "\xff" + `"},{}]`)
	f.Fuzz(func(t *testing.T, text string) {
		var reflected wire.List[Snapshot]
		// Reflection merges the values of a repeated key, where the generated code keeps the last.
		if !wire.Raw(text).IsValid(jsontext.AllowInvalidUTF8(true)) || wire.Unmarshal([]byte(text), &reflected) != nil {
			t.Skip()
		}
		generated := wire.List[Snapshot]{Decode: (*Snapshot).decode}
		testkit.OK(t, wire.Decode(iotest.OneByteReader(strings.NewReader(text)), &generated))
		testkit.Equal(t, generated.Items, reflected.Items)
	})
}
