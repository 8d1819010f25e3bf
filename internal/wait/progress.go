package wait

import (
	"context"
	"errors"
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
	notify, _ := ctx.Value(report.ProgressKey{}).(func(snapsdk.Progress))
	return &Reporter{notify: notify, start: time.Now(), last: map[string][2]string{}}
}

// Watched reports whether anyone listens for progress under ctx.
func Watched(ctx context.Context) bool { return ctx.Value(report.ProgressKey{}) != nil }

// Report passes on a state unless it is the last one reported for id.
func (r *Reporter) Report(id, state, message string) {
	if now := [2]string{state, message}; r.notify != nil && r.last[id] != now {
		r.last[id] = now
		r.notify(snapsdk.Progress{ID: id, State: report.Clip(state), Message: report.Clip(message), Elapsed: time.Since(r.start)})
	}
}

// Tally reports the end of each item of a fleet. It is safe for concurrent use.
type Tally struct {
	reporter *Reporter
	total    int
	// done holds the count between reports, which keeps those in order.
	done chan int
}

// NewTally starts the clock of a fleet.
func NewTally(ctx context.Context, total int) *Tally {
	t := &Tally{reporter: NewReporter(ctx), total: total, done: make(chan int, 1)}
	t.done <- 0
	return t
}

// End reports how one item ended.
func (t *Tally) End(id string, err error) {
	if t.reporter.notify == nil {
		return
	}
	p := snapsdk.Progress{ID: id, State: "done", Elapsed: time.Since(t.reporter.start), Total: t.total}
	if err != nil {
		p.State, p.Message = "failed", report.Clip(err.Error())
	}
	if errors.Is(err, snapsdk.ErrOutcomeUnknown) {
		p.State = "unknown"
	}
	p.Done = <-t.done + 1
	defer func() { t.done <- p.Done }()
	t.reporter.notify(p)
}
