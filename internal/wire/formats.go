package wire

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Forever stands for a time given as "infinite".
var Forever = time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC)

// ParseTime reads RFC 3339 and the services' departures from it: no zone
// (meaning UTC), a lower-case t, and the forms that ONTAP's manuals print.
func ParseTime(s string) (time.Time, error) { return parseTime([]byte(s)) }

func parseTime(b []byte) (time.Time, error) {
	// The two common forms take time's RFC 3339 fast path, which does not allocate.
	const dateAndTime = len("2006-01-02T15:04:05")
	zoned := b
	if n := len(b); n >= dateAndTime && b[n-1] != 'Z' && b[n-len("+00:00")] != '+' && b[n-len("+00:00")] != '-' {
		zoned = append(append(make([]byte, 0, len(time.RFC3339Nano)), b...), 'Z')
	}
	if t := (time.Time{}); t.UnmarshalText(zoned) == nil && inRange(t) {
		return t, nil
	}

	s := strings.ToUpper(string(b))
	if s == "INFINITE" {
		return Forever, nil
	}
	for _, layout := range []string{
		time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z0700",
		"2006-01-02 15:04:05 Z0700", "2006-01-02 15:04:05", "1/2/2006 15:04:05 Z07:00",
	} {
		if t, err := time.Parse(layout, s); err == nil && inRange(t) {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%.40q is not a time", string(b))
}

// inRange refuses the offsets that time parses but cannot write back.
func inRange(t time.Time) bool {
	_, offset := t.Zone()
	return max(offset, -offset) < 24*60*60
}

const day = 24 * time.Hour

var (
	isoDuration = regexp.MustCompile(`^(-)?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(\.\d+)?S)?)?$`)
	isoUnits    = []time.Duration{365 * day, 30 * day, 7 * day, day, time.Hour, time.Minute, time.Second}
)

// ParseDuration reads an ISO 8601 duration or a count of seconds. A year is 365
// days and a month 30. "infinite", and whatever overflows, is the longest duration.
func ParseDuration(s string) (time.Duration, error) {
	if s == "infinite" {
		return math.MaxInt64, nil
	}
	iso := s
	if s != "" && strings.Trim(s, "0123456789") == "" {
		iso = "PT" + s + "S"
	}
	m := isoDuration.FindStringSubmatch(iso)
	if m == nil || strings.HasSuffix(iso, "P") || strings.HasSuffix(iso, "T") {
		return 0, fmt.Errorf("%.40q is not an ISO 8601 duration", s)
	}
	// The pattern admits digits only, so parsing can fail only by overflow, which saturates.
	total, _ := time.ParseDuration("0" + m[9] + "s")
	for i, unit := range isoUnits {
		n, _ := strconv.ParseInt("0"+m[2+i], 10, 64)
		if n > int64((math.MaxInt64-total)/unit) {
			total = math.MaxInt64
			break
		}
		total += time.Duration(n) * unit
	}
	if m[1] == "-" {
		total = -total
	}
	return total, nil
}

// FormatDuration writes d in ISO 8601, in whole seconds.
func FormatDuration(d time.Duration) string {
	sign, seconds := "", int64(d/time.Second)
	if seconds < 0 {
		sign, seconds = "-", -seconds
	}
	part := func(n int64, unit string) string {
		if n == 0 {
			return ""
		}
		return strconv.FormatInt(n, 10) + unit
	}
	date := part(seconds/86400, "D")
	clock := part(seconds/3600%24, "H") + part(seconds/60%60, "M") + part(seconds%60, "S")
	switch {
	case clock != "":
		return sign + "P" + date + "T" + clock
	case date != "":
		return sign + "P" + date
	}
	return "PT0S"
}

// ParseSize reads a whole number, or a size such as "4KB" or "40M" in powers of 1024.
func ParseSize(s string) (int64, error) {
	digits, shift := strings.TrimSuffix(s, "B"), 0
	if last := len(digits) - 1; last > 0 && digits[last] > '9' {
		if i := strings.IndexByte("KMGTP", digits[last]); i >= 0 {
			digits, shift = digits[:last], 10*(i+1)
		}
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || n<<shift>>shift != n {
		return 0, fmt.Errorf("%.40q is not a whole number of 64 bits", strings.Clone(s))
	}
	return n << shift, nil
}

func parseSize(b []byte) (int64, error)             { return ParseSize(string(b)) }
func parseDuration(b []byte) (time.Duration, error) { return ParseDuration(string(b)) }
func parseBool(b []byte) (bool, error)              { return strconv.ParseBool(string(b)) }
