package cli

import (
	"errors"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // for machines without zone files
)

// Zone returns the function of a flag that takes a time zone.
func Zone(into **time.Location) func(string) error {
	return func(name string) (err error) {
		if *into, err = time.LoadLocation(name); err != nil || name == "" { // an empty name would mean UTC, but is more likely an unset variable
			return errors.New("use a zone such as UTC or Europe/Berlin")
		}
		return nil
	}
}

// Pattern compiles a pattern with * and ?. With path.Match, a star would miss the disks that have a slash in their name.
func Pattern(pattern string) (*regexp.Regexp, error) {
	return regexp.Compile("(?s)^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern)) + "$")
}
