package evs

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// firstFuzzyMicroversion is the first at which Cinder applies a fuzzy filter or
// refuses it. Below it, the filter is dropped and every snapshot comes back.
const firstFuzzyMicroversion = 31

// fuzzyCheck returns a check that p's fuzzy filters were applied, or nil if it
// has none. A proxy can strip the version header and a service can ignore it,
// so neither asking nor its echo is enough.
func (p ListSnapshotsParams) fuzzyCheck(op string) func(rest.Reply, []Snapshot) error {
	if p.NameLike == "" && p.StatusLike == "" && p.VolumeIDLike == "" {
		return nil
	}
	name, status, volume := like(p.NameLike), like(p.StatusLike), like(p.VolumeIDLike)
	ignored := &snapsdk.Error{Op: op, Kind: snapsdk.ErrUnsupported,
		Message: "the service ignored a fuzzy filter, perhaps because a proxy drops the " + microversionHeader + " header; list without it and compare the records"}
	return func(reply rest.Reply, records []Snapshot) error {
		var used int
		if _, err := fmt.Sscanf(reply.Header.Get(microversionHeader), "volume 3.%d", &used); err == nil && used < firstFuzzyMicroversion {
			return ignored
		}
		for _, s := range records {
			if !name.MatchString(s.Name) || !status.MatchString(string(s.Status)) || !volume.MatchString(s.VolumeID) {
				return ignored
			}
		}
		return nil
	}
}

// like matches at least what SQL's LIKE '%part%' does, which may ignore case and accents.
func like(part string) *regexp.Regexp {
	pattern := "(?is)"
	for _, r := range strings.ToValidUTF8(part, "%") {
		switch {
		case !unicode.Is(unicode.Latin, r):
			pattern += cmp.Or(map[rune]string{'%': ".*", '_': ".", '\\': `\\?`}[r], regexp.QuoteMeta(string(r)))
		case r > unicode.MaxASCII:
			pattern += `\p{Latin}`
		default:
			pattern += "(?:" + string(r) + `|[^\P{Latin}[:ascii:]])`
		}
	}
	return regexp.MustCompile(pattern)
}
