package cli

import (
	"fmt"
	"time"
)

// Age returns the time since created, in its largest whole unit.
func Age(created, now time.Time) string {
	switch age := max(now.Sub(created), 0); {
	case created.IsZero():
		return "unknown"
	case age >= 24*time.Hour:
		return fmt.Sprintf("%dd", age/(24*time.Hour))
	case age >= time.Hour:
		return fmt.Sprintf("%dh", age/time.Hour)
	default:
		return fmt.Sprintf("%dm", age/time.Minute)
	}
}
