package wait

import (
	"context"
	"sync"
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

// Relay runs work in another goroutine, and passes its reports to ctx's progress
// function, so that a slow one holds up no poll. It returns once all are passed on.
// While a report waits, a later one of the same state replaces it, so that changing
// messages cannot pile up behind a slow function.
func Relay(ctx context.Context, work func(context.Context)) {
	notify := Listener(ctx)
	if notify == nil {
		work(ctx)
		return
	}
	var mu sync.Mutex
	var queue []snapsdk.Progress
	latest := map[string]int{} // the index of each ID's last report in the queue
	queued, ended := make(chan struct{}, 1), make(chan struct{})
	enqueue := func(p snapsdk.Progress) {
		mu.Lock()
		defer mu.Unlock()
		if i, waiting := latest[p.ID]; waiting && queue[i].State == p.State && p.Total == 0 {
			queue[i] = p
			return
		}
		latest[p.ID], queue = len(queue), append(queue, p)
		select {
		case queued <- struct{}{}:
		default:
		}
	}
	go func() {
		defer close(ended)
		work(context.WithValue(ctx, report.ProgressKey{}, enqueue))
	}()
	for running := true; running; {
		select {
		case <-queued:
		case <-ended:
			running = false
		}
		mu.Lock()
		reports := queue
		queue = nil
		clear(latest)
		mu.Unlock()
		for _, p := range reports {
			notify(p)
		}
	}
}
