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
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// minListDelay is the least time for which reads are gathered, unless no more can come.
const minListDelay = 250 * time.Millisecond

// Batch is one call for many items, each of which results in a T.
// Set its exported fields, call Add for each item, and then call Run.
type Batch[T any] struct {
	// Op and Noun, such as "CreateSnapshots" and "volumes", word the combined error.
	Op, Noun string
	// Window is how many items may be in progress.
	Window int
	// Reader answers [Batch.Read]. A batch that never calls that needs none.
	Reader *Reader[T]

	ids     []string
	results []Result[T]
	queue   []int         // the items to work on
	repeats map[int][]int // the later items that share the result of one in the queue
	firsts  map[string]int
	done    int

	start time.Time
	reads chan read[T]
}

// Result is the outcome of one item.
type Result[T any] struct {
	Value T
	Err   error
}

// read is an item's request for a record.
type read[T any] struct {
	key   string
	reply chan<- Result[map[string]T]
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
	b.start, b.reads = time.Now(), make(chan read[T])
	for i, r := range b.results {
		if r.Err != nil {
			b.report(ctx, i)
		}
	}

	var (
		running   int
		ended     = make(chan int, b.Window)
		pending   []read[T]        // the reads for the next list
		due       <-chan time.Time // when that list goes at the latest
		overdue   bool
		cancelled = ctx.Done()
	)
	for running > 0 || len(b.queue) > 0 {
		for ; running < b.Window && len(b.queue) > 0; running++ {
			i := b.queue[0]
			b.queue = b.queue[1:]
			go func() {
				b.results[i].Value, b.results[i].Err = do(i)
				ended <- i
			}()
		}
		if len(pending) > 0 && (len(pending) >= min(running, b.Reader.MaxKeys) || overdue || ctx.Err() != nil) {
			go b.answer(ctx, pending)
			pending, due, overdue = nil, nil, false
		}
		select {
		case i := <-ended:
			running--
			b.report(ctx, i)
			for _, repeat := range b.repeats[i] {
				b.results[repeat] = b.results[i]
				b.report(ctx, repeat)
			}
		case r := <-b.reads:
			if pending = append(pending, r); len(pending) == 1 {
				due = time.After(withinDeadline(ctx, max(wait.Interval(b.start), minListDelay)))
			}
		case <-due:
			overdue = true
		case <-cancelled:
			cancelled = nil
		}
	}

	errs := make([]error, len(b.results))
	for i, r := range b.results {
		errs[i] = r.Err
	}
	return b.results, Summary(b.Op, b.Noun, errs)
}

// Read returns the record of key to an item in progress. It waits for the next
// list, which goes when it is full, when every item waits for it, or after at
// most one poll interval. A record that the list leaves out is read by itself.
func (b *Batch[T]) Read(ctx context.Context, key string) (T, error) {
	reply := make(chan Result[map[string]T], 1)
	b.reads <- read[T]{key, reply}
	listed := <-reply
	if record, ok := listed.Value[key]; ok || listed.Err != nil {
		return record, listed.Err
	}
	return b.Reader.One(ctx, key)
}

func (b *Batch[T]) answer(ctx context.Context, reads []read[T]) {
	keys := make([]string, len(reads))
	for i, r := range reads {
		keys[i] = r.key
	}
	found, err := b.Reader.Many(ctx, keys)
	for _, r := range reads {
		r.reply <- Result[map[string]T]{found, err}
	}
}

// report tells the context's progress function that an item has ended.
func (b *Batch[T]) report(ctx context.Context, i int) {
	b.done++
	p := snapsdk.Progress{ID: b.ids[i], State: "done", Elapsed: time.Since(b.start), Done: b.done, Total: len(b.ids)}
	if err := b.results[i].Err; err != nil {
		p.State, p.Message = "failed", report.Clip(err.Error())
		if errors.Is(err, snapsdk.ErrOutcomeUnknown) {
			p.State = "unknown"
		}
	}
	if notify := wait.Listener(ctx); notify != nil {
		notify(p)
	}
}

// withinDeadline shortens a delay so that it leaves the items half of their time.
func withinDeadline(ctx context.Context, delay time.Duration) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return min(delay, time.Until(deadline)/2)
	}
	return delay
}
