package wire_test

import (
	"math"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/internal/wire"
)

var times = map[string]string{ // "" is an error
	"2019-03-13T13:05:00-04:00":  "2019-03-13T17:05:00Z",
	"2016-02-16T16:54:14.981520": "2016-02-16T16:54:14.98152Z",
	"2016-02-16T16:54:14":        "2016-02-16T16:54:14Z",
	"2013-02-25t04:13:17.000000": "2013-02-25T04:13:17Z",
	"2016-03-08T07:40:13.219Z":   "2016-03-08T07:40:13.219Z",
	"2016-03-08T07:40:13+0530":   "2016-03-08T02:10:13Z",
	"2020-10-25 07:20:00 -0400":  "2020-10-25T11:20:00Z",
	"2/28/2024 10:11:10 +05:30":  "2024-02-28T04:41:10Z",
	"infinite":                   "9999-12-31T23:59:59Z",
	"2016-02-30T00:00:00":        "",
	"2016-02-16T16:54:14+24:00":  "",
	"yesterday":                  "",
}

func TestParseTime(t *testing.T) {
	for text, want := range times {
		got, err := wire.ParseTime(text)
		if (err != nil) != (want == "") || err == nil && got.UTC().Format(time.RFC3339Nano) != want {
			t.Errorf("%q: %v, %v; want %s", text, got, err, want)
		}
	}
}

// FuzzParseTime checks that whatever is read can be stored and read again.
func FuzzParseTime(f *testing.F) {
	for text := range times {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := wire.ParseTime(text); err == nil {
			Equal(t, Must(wire.ParseTime(string(Must(got.MarshalText())))), got)
		}
	})
}

var durations = map[string]time.Duration{ // 1 is an error
	"PT1H10M": 70 * time.Minute, "P1DT2H3M4S": 26*time.Hour + 184*time.Second, "4200": 70 * time.Minute, "PT0S": 0,
	"PT1.5S": 1500 * time.Millisecond, "-PT5M": -5 * time.Minute, "P1Y1M1W": 402 * 24 * time.Hour,
	"infinite": math.MaxInt64, "P99999999999999999999Y": math.MaxInt64,
	"": 1, "P": 1, "PT": 1, "P1H": 1, "1h": 1, "P1DT": 1,
}

func TestParseDuration(t *testing.T) {
	for text, want := range durations {
		if got, err := wire.ParseDuration(text); (err != nil) != (want == 1) || err == nil && got != want {
			t.Errorf("%q: %v, %v; want %v", text, got, err, want)
		}
	}
}

func FuzzParseDuration(f *testing.F) {
	for text := range durations {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := wire.ParseDuration(text); err == nil {
			Equal(t, got < 0 && !strings.HasPrefix(text, "-"), false)
			Equal(t, Must(wire.ParseDuration(wire.FormatDuration(got))), got.Truncate(time.Second))
		}
	})
}

func TestDecodingIsLenientButNotBlind(t *testing.T) {
	type model struct {
		Size    int64     `json:"size"`
		Count   int       `json:"count"`
		On      bool      `json:"on"`
		At      time.Time `json:"at"`
		Comment string    `json:"comment"`
	}
	for text, want := range map[string]model{
		`{"size":"122880","count":"5","on":"true","new":[{}]}`: {Size: 122880, Count: 5, On: true},
		`{"size":"4KB","on":1}`:                                {Size: 4096, On: true},
		`{"size":35184372088832,"on":"","at":""}`:              {Size: 32 << 40},
		`{"size":null,"at":null,"count":1,"count":2}`:          {Count: 2},
		"{\"comment\":\"a\xffb\"}":                             {Comment: "a\ufffdb"},
	} {
		var got model
		OK(t, wire.Unmarshal([]byte(text), &got))
		Equal(t, got, want)
	}
	for _, text := range []string{`{"size":1.5}`, `{"size":"9000000P"}`, `{"size":{}}`, `{"at":"soon"}`, `{"on":"maybe"}`, `{} x`, `{"size":1`} {
		if wire.Unmarshal([]byte(text), new(model)) == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}
