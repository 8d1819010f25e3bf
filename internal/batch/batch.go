// Package batch runs one operation on many items.
//
// A [Batch] runs the code of the single call for a bounded number of items at a
// time, so each gets the single call's result. That code passes its writes through
// the batch's [Gate], with [Start], and its reads through the batch's [Reader], by
// which many items share one list.
package batch

import (
	"context"
	"errors"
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
	// Probe is a cheap read. Any answer will do, even that the role may not make it.
	Probe func(context.Context) error
	// Reader holds the batch's Gate. If no item reads, it needs nothing else.
	Reader[T]

	ids     []string
	results []Result[T]
	queue   []int         // the items to work on
	repeats map[int][]int // the later items that share the result of one in the queue
	firsts  map[string]int
	done    int
	start   time.Time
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

// Queued returns the ids of the items that Run will work on.
func (b *Batch[T]) Queued() (ids []string) {
	for _, i := range b.queue {
		ids = append(ids, b.ids[i])
	}
	return ids
}

// Run calls do for each queued item. It returns the results of all items in order, and their [Summary].
func (b *Batch[T]) Run(ctx context.Context, do func(ctx context.Context, i int) (T, error)) ([]Result[T], error) {
	wait.Relay(ctx, func(ctx context.Context) { b.run(ctx, do) })
	errs := make([]error, len(b.results))
	for i, r := range b.results {
		errs[i] = r.Err
	}
	return b.results, Summary(b.Op, b.Noun, errs)
}

func (b *Batch[T]) run(ctx context.Context, do func(ctx context.Context, i int) (T, error)) {
	if len(b.queue) > 1 {
		b.Gate.probe(ctx, b.Probe)
	}
	b.start = time.Now()
	todo, ended := make(chan int, len(b.queue)), make(chan int, len(b.ids))
	for i, r := range b.results {
		if r.Err != nil {
			ended <- i
		}
	}
	for _, i := range b.queue {
		todo <- i
	}
	close(todo)

	workers := min(b.Window, len(b.queue))
	b.addWorkers(workers)
	for range workers {
		go func() {
			defer b.addWorkers(-1)
			for i := range todo {
				b.results[i].Value, b.results[i].Err = do(ctx, i)
				ended <- i
			}
		}()
	}
	for b.done < len(b.ids) {
		i := <-ended
		b.report(ctx, i)
		for _, repeat := range b.repeats[i] {
			b.results[repeat] = b.results[i]
			b.report(ctx, repeat)
		}
	}
}

// Read returns the record of key to an item in progress, from a list that it shares
// with others. The list goes once every item waits for it, or after one poll interval.
func (b *Batch[T]) Read(ctx context.Context, key string) (T, error) {
	return b.read(ctx, key, listInterval(b.start))
}

// report counts an item that has ended, and tells the context's progress function.
func (b *Batch[T]) report(ctx context.Context, i int) {
	b.done++
	notify := wait.Listener(ctx)
	if notify == nil {
		return
	}
	p := snapsdk.Progress{ID: b.ids[i], State: "done", Elapsed: time.Since(b.start), Done: b.done, Total: len(b.ids)}
	if err := b.results[i].Err; err != nil {
		p.State, p.Message = "failed", report.Clip(err.Error())
		if errors.Is(err, snapsdk.ErrOutcomeUnknown) {
			p.State = "unknown"
		}
	}
	notify(p)
}

// withinDeadline shortens a delay so that it leaves the items half of their time.
func withinDeadline(ctx context.Context, delay time.Duration) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return min(delay, time.Until(deadline)/2)
	}
	return delay
}
