package wire_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// standard reads a page into the capacity of buffer, as a list of a caller's type does.
func standard[T any](t *testing.T, text string, buffer []T) []T {
	t.Helper()
	list := wire.List[T]{Items: buffer, Decode: wire.Standard[T]}
	OK(t, wire.Decode(strings.NewReader(text), &list))
	return list.Items
}

type shouted string

func (s *shouted) UnmarshalJSON(data []byte) error {
	*s = shouted(strings.ToUpper(string(data)))
	return nil
}

func TestStandardReadsACallersType(t *testing.T) {
	type Base struct{ UUID string }
	type lun struct {
		Base
		SerialNumber string `json:"SERIAL_number"`
		Size         int64
		Quoted       uint32 `json:"quoted,string"`
		Code         string
		Exact        json.Number
		Age          time.Duration
		Made         *time.Time
		Extra        any
		Own          shouted
		OSType       string
		Hidden       string `json:"-"`
	}
	got := standard[lun](t, `[{"uuid":"u","serial_number":"s","size":"4KB","quoted":"7","code":12,"exact":9007199254740993,"age":"PT1H",`+
		`"made":"2026-01-02T03:04:05","extra":{"a":[1,"b",true,null]},"own":["x"],"os_type":"no match","hidden":"h","new":{}}]`, nil)
	Equal(t, got, []lun{{
		Base: Base{"u"}, SerialNumber: "s", Size: 4096, Quoted: 7, Code: "12", Exact: "9007199254740993", Age: time.Hour,
		Made: new(time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)), Extra: map[string]any{"a": []any{1.0, "b", true, nil}}, Own: `["X"]`,
	}})
}

func TestKeptRecordsOutlastTheirBuffer(t *testing.T) {
	type tagged struct{ Tags []string }
	outlasts(t, json.RawMessage(`{"tags":["a"]}`), json.RawMessage(`{"x":1}`))
	outlasts(t, map[string]any{"tags": []any{"a"}}, map[string]any{"x": 1.0})
	outlasts(t, tagged{[]string{"a"}}, tagged{})
	outlasts(t, &tagged{[]string{"a"}}, &tagged{})
}

func outlasts[T any](t *testing.T, first, second T) {
	t.Helper()
	buffer := standard[T](t, `[{"tags":["a"]}]`, nil)
	kept := buffer[0]
	Equal(t, standard(t, `[{"x":1}]`, buffer), []T{second})
	Equal(t, kept, first)
}

func TestListJoinsItsChunksInOrder(t *testing.T) {
	for _, n := range []int{0, 1, 8, 9, 3000} {
		want := make([]int, n)
		for i := range want {
			want[i] = i
		}
		Equal(t, standard(t, string(Must(json.Marshal(want))), make([]int, 0, 5)), want)
	}
}

type limited struct{ io.Reader }

const limit = 4 << 20

func (limited) Limit() int64 { return limit }

type wide struct{ A, B, C, D, E, F time.Time }

type selfDecoding struct{ Items []wide }

func (s *selfDecoding) UnmarshalJSON(data []byte) error { return wire.Unmarshal(data, &s.Items) }

// generated does what a generated decoder does.
func generated(read func(*wire.Reader)) any {
	return &wire.List[int]{Decode: func(_ *int, r *wire.Reader) { read(r) }}
}

func TestTinyItemsCannotSwell(t *testing.T) {
	many := func(item string) string { return strings.Repeat(item+",", (limit-100)/(len(item)+1)) + item }
	var keys, objects strings.Builder
	for i := 0; objects.Len() < limit-100; i++ {
		fmt.Fprintf(&keys, `"%x":"",`, i)
		fmt.Fprintf(&objects, `{"%x":0},`, i)
	}
	for name, tc := range map[string]struct {
		text string
		into any
	}{
		"a list":                {"[" + many("{}") + "]", new(wire.List[wide])},
		"a slice":               {"[" + many("{}") + "]", new([]wide)},
		"pointers":              {"[" + many("{}") + "]", new([]*wide)},
		"strings, deep down":    {`[{"a":{"b":[` + many(`""`) + "]}}]", new([]map[string]map[string][]string)},
		"short slices":          {"[" + many("[{}]") + "]", new([][]wide)},
		"a map":                 {"{" + keys.String() + `"":""}`, new(map[string]string)},
		"anything":              {"[" + many("[]") + "]", new(any)},
		"raw values":            {"[" + many("0") + "]", new([]wire.Raw)},
		"raw records":           {"[" + many("{}") + "]", &wire.List[json.RawMessage]{Decode: wire.Standard[json.RawMessage]}},
		"one raw value":         {"[[" + many("{}") + "]]", new([]wire.Raw)},
		"map records":           {"[" + many(`{"":0}`) + "]", &wire.List[map[string]any]{Decode: wire.Standard[map[string]any]}},
		"self-decoding records": {"[" + many("["+strings.Repeat("{},", 100)+"{}]") + "]", new(wire.List[selfDecoding])},
		"generated strings":     {"[[" + many(`""`) + "]]", generated(func(r *wire.Reader) { r.Strings() })},
		"a generated map":       {"[{" + keys.String() + `"":""}]`, generated(func(r *wire.Reader) { r.StringMap() })},
		"generated maps":        {"[" + many(`{"":""}`) + "]", generated(func(r *wire.Reader) { r.StringMap() })},
		"bad UTF-8":             {"[" + many(`"`+strings.Repeat("\xff", 50)+`"`) + "]", generated(func(r *wire.Reader) { r.Text() })},
		"objects that never repeat": {"[" + objects.String() + "{}]", generated(func(r *wire.Reader) {
			wire.Repeated(r, func(_ *wide, r *wire.Reader) { r.Skip() })
		})},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := wire.Decode(limited{strings.NewReader(tc.text)}, tc.into)
		runtime.ReadMemStats(&after)
		if took := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, snapsdk.ErrLimit) || took > 2*limit {
			t.Errorf("%s took %.2f times the limit: %v", name, float64(took)/limit, err)
		}
	}
	Equal(t, errors.Is(wire.Unmarshal([]byte("["+many("{}")+"]"), new([]wide)), snapsdk.ErrLimit), true)
}
