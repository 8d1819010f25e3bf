package ontap

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// Retention is how long SnapLock keeps a scheduled snapshot from being deleted. Make
// one with [RetainDays] or a similar function; ONTAP takes only one unit at a time.
// The zero value is no retention, and a policy's "PT0S" is read as that. Values
// can be compared with ==.
type Retention struct{ period string }

// RetainYears returns a retention of n years.
func RetainYears(n uint) Retention { return retain("P", n, "Y") }

// RetainMonths returns a retention of n months.
func RetainMonths(n uint) Retention { return retain("P", n, "M") }

// RetainDays returns a retention of n days.
func RetainDays(n uint) Retention { return retain("P", n, "D") }

// RetainHours returns a retention of n hours.
func RetainHours(n uint) Retention { return retain("PT", n, "H") }

// RetainMinutes returns a retention of n minutes.
func RetainMinutes(n uint) Retention { return retain("PT", n, "M") }

// RetainSeconds returns a retention of n seconds.
func RetainSeconds(n uint) Retention { return retain("PT", n, "S") }

// RetainForever returns a retention without end. Such snapshots can never be deleted.
func RetainForever() Retention { return Retention{"infinite"} }

// RetainNone removes a retention in a [PolicyScheduleUpdate], where the zero value leaves it alone.
func RetainNone() Retention { return RetainSeconds(0) }

func retain(prefix string, n uint, unit string) Retention {
	return Retention{prefix + strconv.FormatUint(uint64(n), 10) + unit}
}

// ParseRetention reads the form that [Retention.String] writes.
func ParseRetention(s string) (Retention, error) {
	r := Retention{s}
	if err := r.check(); err != nil {
		return Retention{}, rest.Invalid("ParseRetention", err)
	}
	return r, nil
}

var retentionForm = regexp.MustCompile(`^(P\d+[YMD]|PT\d+[HMS]|infinite|)$`)

func (r Retention) check() error {
	if !retentionForm.MatchString(r.period) {
		return fmt.Errorf("%.40q is not a retention; use one unit, as in P1Y, P6M, P30D, PT12H, PT20M or PT30S, or infinite", r.period)
	}
	return nil
}

// String returns ONTAP's form, such as "P30D", "PT20M" or "infinite", or "" for the zero value.
func (r Retention) String() string { return r.period }

// IsZero reports whether r is no retention: the zero value, or a period of no length.
func (r Retention) IsZero() bool { return r.length() == retentionLength{} }

// retentionLength is the same for equal retentions in other units, such as P1Y and P12M.
type retentionLength struct {
	months, seconds uint64
	other           string
}

// anyPeriod is wider than retentionForm, in case a cluster reports a retention in other units than it was given.
var anyPeriod = regexp.MustCompile(`^P(?:(\d{1,10})Y)?(?:(\d{1,10})M)?(?:(\d{1,10})W)?(?:(\d{1,10})D)?(?:T(?:(\d{1,10})H)?(?:(\d{1,10})M)?(?:(\d{1,10})S)?)?$`)

func (r Retention) length() retentionLength {
	match := anyPeriod.FindStringSubmatch(r.period)
	if match == nil {
		return retentionLength{other: r.period}
	}
	var n [7]uint64
	for i, digits := range match[1:] {
		n[i], _ = strconv.ParseUint(digits, 10, 64) // a unit that is left out counts 0
	}
	years, months, weeks, days, hours, minutes, seconds := n[0], n[1], n[2], n[3], n[4], n[5], n[6]
	return retentionLength{months: 12*years + months, seconds: (((7*weeks+days)*24+hours)*60+minutes)*60 + seconds}
}

// MarshalText returns [Retention.String].
func (r Retention) MarshalText() ([]byte, error) { return []byte(r.period), nil }

// UnmarshalText keeps whatever a cluster reports, so that an odd value cannot
// fail a list. Such a value is refused if sent. To check input, use [ParseRetention].
func (r *Retention) UnmarshalText(text []byte) error {
	if r.period = string(text); r.period == "-" {
		r.period = ""
	}
	return nil
}
