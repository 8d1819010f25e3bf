package wire_test

import (
	"encoding/json"
	"errors"
	"io"
	"math"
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

type wide struct{ A, B, C, D, E, F, G, H, I, J, K, L time.Time }

const ceiling = 1 << 20

func array(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }

func TestTinyItemsCannotSwell(t *testing.T) {
	const n = 200_000
	for name, tc := range map[string]struct {
		text string
		into any
	}{
		"a list":              {array("{}", n), new(wire.List[wide])},
		"a generated decoder": {array("{}", n), &wire.List[wide]{Decode: func(_ *wide, r *wire.Reader) { r.Skip() }}},
		"a slice":             {array("{}", n), new([]wide)},
		"pointers":            {array("{}", n), new([]*wide)},
		"short slices":        {array("[{}]", n), new([][]wide)},
		"deep down":           {`{"a":{"b":` + array("{}", n) + "}}", new(map[string]map[string][]wide)},
		"map records":         {array(`{"":0}`, n), &wire.List[map[string]any]{Decode: wire.Standard[map[string]any]}},
		"anything":            {array(`{"":0}`, n), new(any)},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := wire.DecodeWithCeiling(tc.text, tc.into, ceiling)
		runtime.ReadMemStats(&after)
		// The total includes garbage, of which a growing slice leaves several times its size.
		if took := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, snapsdk.ErrLimit) || took > 10*ceiling {
			t.Errorf("%s took %.2f times the ceiling: %v", name, float64(took)/ceiling, err)
		}
	}
}

type limited struct {
	io.Reader

	maxBytes int64
}

func (l limited) MaxBytes() int64 { return l.maxBytes }

func TestTheCeilingFollowsALargeLimit(t *testing.T) {
	for maxBytes, want := range map[int64]int64{1 << 20: 128 << 20, 100 << 20: 200 << 20, math.MaxInt64: math.MaxInt64 - 1} {
		Equal(t, wire.CeilingOf(limited{maxBytes: maxBytes}), want)
	}
	Equal(t, wire.CeilingOf(strings.NewReader("")), 128<<20)
}

// These items swell far less than wide ones, but there are many.
func TestTheCeilingDoesNotGrowWithTheReply(t *testing.T) {
	if err := wire.DecodeWithCeiling(array("{}", 100_000), new([]struct{ A, B, C, D string }), ceiling); !errors.Is(err, snapsdk.ErrLimit) {
		t.Errorf("got %v, want ErrLimit", err)
	}
}

func TestAGrowingSliceCountsTwice(t *testing.T) {
	const fits = ceiling / 1024
	for n, want := range map[int]error{fits / 3: nil, fits * 2 / 3: snapsdk.ErrLimit} {
		if err := wire.DecodeWithCeiling(array("{}", n), new([]struct{ A [1024]byte }), ceiling); !errors.Is(err, want) {
			t.Errorf("%d items: got %v, want %v", n, err, want)
		}
	}
}
