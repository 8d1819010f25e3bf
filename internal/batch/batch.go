// Package batch runs one operation on many items.
//
// A [Batch] runs the code of the single call for a bounded number of items at a
// time, so each gets the single call's result. That code is handed two things:
// [Start], which passes its writes through a [Gate], and [Batch.Read], by which
// many items share one list.
package batch

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// Batch is one call for many items, each of which results in a T.
// Set its exported fields, call Add for each item, and then call Run.
type Batch[T any] struct {
	// Op and Noun, such as "CreateSnapshots" and "volumes", word the combined error.
	Op, Noun string
	// Window is how many items may be in progress.
	Window int
	// Reader answers [Batch.Read]. A batch that never calls that needs none.
	Reader *Reader[T]

	ids      []string
	results  []Result[T]
	queue    []int         // the items to work on
	repeats  map[int][]int // the later items that share the result of one in the queue
	firsts   map[string]int
	done     int
	start    time.Time
	progress chan snapsdk.Progress // nil if nobody listens
}

// Result is the outcome of one item.
type Result[T any] struct {
	Value T
	Err   error
}

// Add appends an item, which progress reports call id. If invalid is not nil, it
// is the item's result. Items with the same key, unless that is empty, are worked on once.
func (b *Batch[T]) Add(id, key string, invalid error) {
	if b.firsts == nil {
		b.firsts, b.repeats = map[string]int{}, map[int][]int{}
	}
	i := len(b.ids)
	b.ids, b.results = append(b.ids, id), append(b.results, Result[T]{Err: invalid})
	switch first, seen := b.firsts[key]; {
	case invalid != nil:
	case seen && key != "":
		b.repeats[first] = append(b.repeats[first], i)
	default:
		b.firsts[key], b.queue = i, append(b.queue, i)
	}
}

// Queued returns the indexes of the items that Run will work on.
func (b *Batch[T]) Queued() []int { return b.queue }

// Run calls do for each queued item. It returns the results of all items in order, and their [Summary].
func (b *Batch[T]) Run(ctx context.Context, do func(i int) (T, error)) ([]Result[T], error) {
	b.start = time.Now()
	if notify := wait.Listener(ctx); notify != nil { // on a goroutine of its own, so that a slow one delays no item
		var notifying sync.WaitGroup
		defer notifying.Wait()
		b.progress = make(chan snapsdk.Progress, len(b.ids))
		defer close(b.progress)
		notifying.Go(func() {
			for p := range b.progress {
				notify(p)
			}
		})
	}
	for i, r := range b.results {
		if r.Err != nil {
			b.report(i)
		}
	}

	ended := make(chan int, b.Window)
	for running := 0; running > 0 || len(b.queue) > 0; running-- {
		starting := min(b.Window-running, len(b.queue))
		if running += starting; b.Reader != nil {
			b.Reader.expect(running)
		}
		for _, i := range b.queue[:starting] {
			go func() {
				b.results[i].Value, b.results[i].Err = do(i)
				ended <- i
			}()
		}
		b.queue = b.queue[starting:]

		i := <-ended
		b.report(i)
		for _, repeat := range b.repeats[i] {
			b.results[repeat] = b.results[i]
			b.report(repeat)
		}
	}

	errs := make([]error, len(b.results))
	for i, r := range b.results {
		errs[i] = r.Err
	}
	return b.results, Summary(b.Op, b.Noun, errs)
}

// Read returns the record of key to an item in progress, from a list that it shares
// with others. The list goes once every item waits for it, or after one poll interval.
func (b *Batch[T]) Read(ctx context.Context, key string) (T, error) {
	return b.Reader.read(ctx, key, listInterval(b.start))
}

// report tells the context's progress function that an item has ended.
func (b *Batch[T]) report(i int) {
	if b.progress == nil {
		return
	}
	b.done++
	p := snapsdk.Progress{ID: b.ids[i], State: "done", Elapsed: time.Since(b.start), Done: b.done, Total: len(b.ids)}
	if err := b.results[i].Err; err != nil {
		p.State, p.Message = "failed", report.Clip(err.Error())
		if errors.Is(err, snapsdk.ErrOutcomeUnknown) {
			p.State = "unknown"
		}
	}
	b.progress <- p
}

// withinDeadline shortens a delay so that it leaves the items half of their time.
func withinDeadline(ctx context.Context, delay time.Duration) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return min(delay, time.Until(deadline)/2)
	}
	return delay
}
