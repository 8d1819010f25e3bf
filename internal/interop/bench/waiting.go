//go:build linux

package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"log"
	"log/slog"
	"net/http/httptrace"
	"sync"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

const maxConcurrent = 16

func waiting(ctx context.Context, r *report) {
	printTable("Waiting", []string{"Work", "Result"}, nil, [][]string{
		{"Iterate over 100 pages, each of which takes 20 ms on the server and 20 ms in the loop", readAhead(ctx, r)},
		{"Create a snapshot whose job takes 300 ms", quickJob(ctx, r)},
		{"Wait for a 30 s job by polling", slowJob(ctx, r)},
		{"`CreateMany` on 1,000 volumes, 100 of them failing, with `MaxConcurrent` 16", manyVolumes(ctx, r)},
		{"`WaitAll` on 1,000 jobs of 5 s", manyJobs(ctx, r)},
	})
}

func quickJob(ctx context.Context, r *report) (result string) {
	withCluster(ctx, stage{Volumes: 1, JobDuration: 300 * time.Millisecond}, func(c *cluster) {
		took := timed(func() { must(c.Snapshots.Create(ctx, c.volumes[0], ontap.SnapshotCreate{Name: "quick"})) })
		requests, late := c.requests.take(), took*1000-300
		r.atMost("Create with a 300 ms job: requests", requests, 2)
		r.atMost("Create with a 300 ms job: ms late", late, 50)
		result = fmt.Sprintf("%.0f requests, %.0f ms late", requests, late)
	})
	return result
}

func slowJob(ctx context.Context, r *report) (result string) {
	withCluster(ctx, stage{Volumes: 1, JobDuration: 30 * time.Second}, func(c *cluster) {
		took := timed(func() { must(c.Jobs.Wait(ctx, c.beginAll(ctx, "slow")[0])) })
		polls, late := c.requests.take(), took-30
		r.atMost("A 30 s job, by polls alone: s late", late, 2)
		r.atMost("A 30 s job, by polls alone: polls", polls, 44)
		result = fmt.Sprintf("%.0f polls, %.1f s late", polls, late)
	})
	return result
}

func readAhead(ctx context.Context, r *report) (result string) {
	const pageSize, work = 100, 20 * time.Millisecond
	withServer(ctx, stage{Records: 100 * pageSize, PageDelay: work}, func(url string) {
		c := must(ontap.New(ontap.Config{Endpoint: url, Username: "user", Password: "password"}))
		list := c.Snapshots.List(probe.Volume, &ontap.ListSnapshotsParams{MaxRecords: pageSize})
		byPage := timed(func() {
			for page := must(list.Page(ctx, "")); ; page = must(list.Page(ctx, page.Next)) {
				if time.Sleep(work); page.Next == "" {
					return
				}
			}
		})
		ahead := timed(func() {
			seen := 0
			for _, err := range list.All(ctx) {
				if check(err); seen%pageSize == 0 {
					time.Sleep(work)
				}
				seen++
			}
		})
		r.atLeast("A list of 100 slow pages: times faster with read-ahead", byPage/ahead, 1.7)
		result = fmt.Sprintf("%.1f times faster than without read-ahead", byPage/ahead)
	})
	return result
}

func manyVolumes(ctx context.Context, r *report) (result string) {
	faults := []snaptest.Fault{
		{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 500, Code: "525062", Skip: 100, Times: 50},
		{Op: "CreateSnapshot", Kind: snaptest.BadGateway, Skip: 400, Times: 50},
	}
	withCluster(ctx, stage{Volumes: 1000, JobDuration: 20 * time.Millisecond, Faults: faults}, func(c *cluster) {
		var connections sync.Map
		traced := httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) { connections.Store(info.Conn, true) }})
		results, _ := c.Snapshots.CreateMany(traced, c.volumes, ontap.SnapshotCreate{Name: "all"}) // judged below
		failed, used := 0, 0.0
		for _, result := range results {
			if result.Err != nil {
				failed++
			}
		}
		if failed != 100 {
			log.Fatalf("%d volumes failed, not the 100 that were scripted", failed)
		}
		for range connections.Range {
			used++
		}
		r.atMost("1,000 volumes, 100 of them failing: connections", used, maxConcurrent)
		result = fmt.Sprintf("%.0f connections", used)
	})
	return result
}

func manyJobs(ctx context.Context, r *report) (result string) {
	withCluster(ctx, stage{Volumes: 1000, JobDuration: 5 * time.Second}, func(c *cluster) {
		var waits sync.WaitGroup
		for _, job := range c.beginAll(ctx, "singly") {
			waits.Go(func() { must(c.Jobs.Wait(ctx, job)) })
		}
		waits.Wait()
		singly := c.requests.take()
		must(c.Jobs.WaitAll(ctx, c.beginAll(ctx, "batched")))
		fewer := singly / c.requests.take()
		r.atLeast("1,000 jobs of 5 s: times fewer requests with WaitAll", fewer, 20)
		result = fmt.Sprintf("%.0f times fewer requests than one `Wait` each", fewer)
	})
	return result
}

// cluster is a client of a fake in another process.
type cluster struct {
	*ontap.Client

	volumes  []string
	requests *counter
}

func withCluster(ctx context.Context, s stage, use func(*cluster)) {
	withServer(ctx, s, func(url string) {
		c := &cluster{requests: &counter{Handler: slog.DiscardHandler}}
		c.Client = must(ontap.New(ontap.Config{Endpoint: url, Username: ontaptest.Username, Password: ontaptest.Password, Options: snapsdk.Options{
			TLS:    &tls.Config{InsecureSkipVerify: true}, //nolint:gosec // The benchmark's own server, on loopback.
			Logger: slog.New(c.requests), MaxConcurrent: maxConcurrent,
		}}))
		for _, v := range must(c.Volumes.List(nil).Collect(ctx)) {
			c.volumes = append(c.volumes, v.UUID)
		}
		c.requests.take()
		use(c)
		c.CloseIdleConnections()
	})
}

// beginAll starts a snapshot of each volume. Its requests are not counted.
func (c *cluster) beginAll(ctx context.Context, name string) (started []jobs.Job) {
	for _, volume := range c.volumes {
		started = append(started, must(c.Snapshots.BeginCreate(ctx, volume, ontap.SnapshotCreate{Name: name})))
	}
	c.requests.take()
	return started
}

// counter counts requests, since the client logs one record for each.
type counter struct {
	slog.Handler

	n atomic.Int64
}

func (*counter) Enabled(context.Context, slog.Level) bool    { return true }
func (c *counter) Handle(context.Context, slog.Record) error { c.n.Add(1); return nil }
func (c *counter) take() float64                             { return float64(c.n.Swap(0)) }

// timed returns the seconds that f takes.
func timed(f func()) float64 {
	start := time.Now()
	f()
	return time.Since(start).Seconds()
}
