package ontap_test

import (
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestMatchSpelling(t *testing.T) {
	for want, got := range map[ontap.Match]ontap.Match{
		"daily.1": ontap.Is("daily.1"), `""`: ontap.Is(""), "{null}": ontap.Is("null"), "{{x}}": ontap.Is("{x}"), `{"x"}`: ontap.Is(`"x"`),
		"{ a}": ontap.Is(" a"), "{a..b}": ontap.Is("a..b"), "a|{b,c}": ontap.AnyOf("a", "b,c"), "<5|null": ontap.AnyOf(ontap.LessThan(5), ontap.Unset),
		"!{a|b}": ontap.Not(ontap.Is("a|b")), "a": ontap.Not(ontap.Not(ontap.Is("a"))), "{a.}..z": ontap.Between("a.", "z"), "d.*": ontap.HasPrefix("d."),
		"<=PT1H30M": ontap.AtMost(90 * time.Minute), ">=35184372088832": ontap.AtLeast(int64(32 << 40)), ">{=a}": ontap.GreaterThan("=a"),
		"valid": ontap.Is(ontap.SnapshotStateValid), "false": ontap.Is(false), "a*|b": ontap.Pattern("a*|b"),
	} {
		Equal(t, got, want)
	}
}

// FuzzFilterEscaping sends any two names through the builders and the fake's own parser.
func FuzzFilterEscaping(f *testing.F) {
	for _, name := range []string{"a*", "a|b", "!a", "<=a", "a..z", "null", `"a"`, "{a}", "a}|*|{b", " a ", "a,b", "a+b &c", `a"`, "\x00", "."} {
		f.Add(name, "a")
	}
	f.Fuzz(func(t *testing.T, name, other string) {
		if name == "" || other == "" || name == other || !utf8.ValidString(name) || !utf8.ValidString(other) {
			t.Skip()
		}
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		srv.AddSnapshot(vol, ontap.Snapshot{Name: name})
		srv.AddSnapshot(vol, ontap.Snapshot{Name: other})
		Equal(t, Must(c.Snapshots.Find(t.Context(), vol, name)).Name, name)
		for filter, want := range map[ontap.Match][]string{
			ontap.Is(name): {name}, ontap.Not(ontap.Is(name)): {other}, ontap.Between(name, name): {name},
			ontap.AnyOf(name, other): {min(name, other), max(name, other)}, ontap.AtMost(min(name, other)): {min(name, other)},
		} {
			got, err := c.Snapshots.List(vol, &ontap.ListSnapshotsParams{Name: filter, OrderBy: []string{"name"}}).Collect(t.Context())
			if err != nil && strings.ContainsAny(name+other, "{}\x00") {
				Ends(t, err, "Invalid", "cannot be sent")
				continue
			}
			OK(t, err)
			Equal(t, names(got), want)
		}
	})
}

func TestBadFilterInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	list := func(p ontap.ListSnapshotsParams) error { return Err(c.Snapshots.List("V", &p).Collect(ctx)) }
	checkInvalid(t, map[string][]error{
		"unbalanced braces": {list(ontap.ListSnapshotsParams{Name: ontap.AnyOf("ok", "a}|*|{b")})},
		"AnyOf got no":      {list(ontap.ListSnapshotsParams{Name: ontap.AnyOf[string]()})},
		"Not takes one":     {list(ontap.ListSnapshotsParams{Name: ontap.Not(ontap.AnyOf("a", "b"))})},
		"of a prefix":       {list(ontap.ListSnapshotsParams{Name: ontap.HasPrefix("a|")})},
	})
}
