package wait

import (
	"context"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
)

// Reporter passes the changes seen by one wait to the context's progress function.
type Reporter struct {
	notify func(snapsdk.Progress)
	start  time.Time
	last   map[string][2]string
}

// NewReporter starts the clock of a wait.
func NewReporter(ctx context.Context) *Reporter {
	return &Reporter{notify: Listener(ctx), start: time.Now(), last: map[string][2]string{}}
}

// Listener returns the context's progress function, or nil.
func Listener(ctx context.Context) func(snapsdk.Progress) {
	notify, _ := ctx.Value(report.ProgressKey{}).(func(snapsdk.Progress))
	return notify
}

// Watched reports whether anyone listens for progress under ctx.
func Watched(ctx context.Context) bool { return Listener(ctx) != nil }

// Report passes on a state unless it is the last one reported for id.
func (r *Reporter) Report(id, state, message string) {
	if now := [2]string{state, message}; r.notify != nil && r.last[id] != now {
		r.last[id] = now
		r.notify(snapsdk.Progress{ID: id, State: report.Clip(state), Message: report.Clip(message), Elapsed: time.Since(r.start)})
	}
}
