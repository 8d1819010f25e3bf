//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

const (
	latency            = 20 * time.Millisecond
	volumes, disks     = 1000, 200
	snapshotTakes      = 20 * time.Second
	disksInAPlainLoop  = 3 // all 200 would take over an hour
	nightlyNameAndKey  = "nightly"
	recordedVolumeList = "ontap/volume-list-recorded.json"
)

// distant counts requests, and makes each take longer, as a real cluster does.
type distant struct {
	http.RoundTripper

	requests atomic.Int64
}

func (d *distant) RoundTrip(req *http.Request) (*http.Response, error) {
	d.requests.Add(1)
	time.Sleep(latency)
	return d.RoundTripper.RoundTrip(req)
}

func makeDistant(options *snapsdk.Options) *distant {
	d := &distant{RoundTripper: options.HTTPClient.Transport}
	options.HTTPClient = &http.Client{Transport: d}
	return d
}

// effort is what some work took.
type effort struct{ requests, seconds float64 }

func (d *distant) measure(work func()) effort {
	d.requests.Store(0)
	seconds := timed(work)
	return effort{float64(d.requests.Load()), seconds}
}

// batches runs each batch call beside a plain loop. The loops only wait, so they run together.
func batches(ctx context.Context, r *report) {
	var many, loop struct{ create, ensure, again, remove, evsEnsure, evsAgain effort }
	in := ontap.SnapshotCreate{Name: nightlyNameAndKey}
	var loops sync.WaitGroup
	loops.Go(func() {
		withVolumes(func(s *ontap.SnapshotService, ids []string, d *distant) {
			var made []ontap.Snapshot
			loop.create = d.measure(each(ids, func(id string) { made = append(made, must(s.Create(ctx, id, in))) }))
			loop.remove = d.measure(each(made, func(snap ontap.Snapshot) { check(s.Delete(ctx, snap.Volume.UUID, snap.UUID)) }))
		})
	})
	loops.Go(func() {
		withVolumes(func(s *ontap.SnapshotService, ids []string, d *distant) {
			ensure := each(ids, func(id string) { must(s.Ensure(ctx, id, in)) })
			loop.ensure, loop.again = d.measure(ensure), d.measure(ensure)
		})
	})
	loops.Go(func() {
		withDisks(ctx, func(s *evs.SnapshotService, in []evs.SnapshotCreate, d *distant) {
			ensure := each(in[:disksInAPlainLoop], func(in evs.SnapshotCreate) { must(s.Ensure(ctx, nightlyNameAndKey, in)) })
			scaled := func(c effort) effort {
				return effort{c.requests * disks / disksInAPlainLoop, c.seconds * disks / disksInAPlainLoop}
			}
			loop.evsEnsure, loop.evsAgain = scaled(d.measure(ensure)), scaled(d.measure(ensure))
		})
	})
	withDisks(ctx, func(s *evs.SnapshotService, in []evs.SnapshotCreate, d *distant) {
		ensure := func() { must(s.EnsureMany(ctx, nightlyNameAndKey, in)) }
		many.evsEnsure, many.evsAgain = d.measure(ensure), d.measure(ensure)
	})
	loops.Wait()
	withVolumes(func(s *ontap.SnapshotService, ids []string, d *distant) {
		many.create = d.measure(func() { must(s.CreateMany(ctx, ids, in)) })
		made := must(s.ListAll(nil).Collect(ctx))
		many.remove = d.measure(func() { must(s.DeleteMany(ctx, made)) })
		ensure := func() { must(s.EnsureMany(ctx, ids, in)) }
		many.ensure, many.again = d.measure(ensure), d.measure(ensure)
	})

	var lines []string
	for _, row := range []struct {
		what       string
		many, loop effort
		target     float64
	}{
		{"CreateMany, 1,000 volumes", many.create, loop.create, 1050},
		{"EnsureMany, 1,000 volumes", many.ensure, loop.ensure, 1050},
		{"EnsureMany, the same volumes again", many.again, loop.again, 20},
		{"DeleteMany, 1,000 ONTAP snapshots", many.remove, loop.remove, 1050},
		{"EnsureMany, 200 disks", many.evsEnsure, loop.evsEnsure, 500},
		{"EnsureMany, the same disks again", many.evsAgain, loop.evsAgain, 5},
	} {
		lines = append(lines, fmt.Sprintf("%s\t%.0f\t%.2f\t%.0f\t%.1f", row.what, row.many.requests, row.many.seconds, row.loop.requests, row.loop.seconds))
		r.atMost(row.what+": requests", row.many.requests, row.target)
	}
	printTable("Batch\tRequests\tSeconds\tA loop's requests\tA loop's seconds", lines)
	volumeBytes(ctx, r)
}

func each[T any](items []T, do func(T)) func() {
	return func() {
		for _, item := range items {
			do(item)
		}
	}
}

func withVolumes(use func(s *ontap.SnapshotService, volumeUUIDs []string, d *distant)) {
	srv := ontaptest.New(ontaptest.Options{InMemory: true})
	defer srv.Close()
	var ids []string
	for i := range volumes {
		ids = append(ids, srv.AddVolume("svm1", fmt.Sprint("vol", i)).UUID)
	}
	cfg := srv.Config()
	d := makeDistant(&cfg.Options)
	use(must(ontap.New(cfg)).Snapshots, ids, d)
}

func withDisks(ctx context.Context, use func(s *evs.SnapshotService, in []evs.SnapshotCreate, d *distant)) {
	srv := evstest.New(evstest.Options{InMemory: true, WorkDuration: snapshotTakes})
	defer srv.Close()
	var in []evs.SnapshotCreate
	for i := range disks {
		in = append(in, evs.SnapshotCreate{VolumeID: srv.AddVolume(fmt.Sprint("disk", i), 1).ID})
	}
	cfg := srv.Config()
	d := makeDistant(&cfg.Options)
	s := must(evs.New(cfg)).Snapshots
	must(s.Count(ctx, nil)) // signs in
	use(s, in, d)
}

// volumeBytes serves a real cluster's recorded volumes, cut to the fields that are asked for.
func volumeBytes(ctx context.Context, r *report) {
	dir := os.Getenv("SNAPSDK_SAMPLES")
	if dir == "" {
		fmt.Println("\nSNAPSDK_SAMPLES is not set, so the size of real volume records is not measured.")
		return
	}
	var recorded struct{ Records []map[string]any }
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(dir, recordedVolumeList))), &recorded)) //nolint:gosec // The developer's own folder.
	var sent atomic.Int64
	srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		var records []any
		for _, record := range recorded.Records {
			records = append(records, only(record, strings.Split(req.URL.Query().Get("fields"), ",")))
		}
		sent.Store(int64(must(w.Write(must(json.Marshal(map[string]any{"records": records}))))))
	}))
	defer srv.Close()
	c := must(ontap.New(ontap.Config{Endpoint: srv.URL, Username: "user", Password: "password"}))
	perRecord := func(fields ...string) float64 {
		listed := must(c.Volumes.List(&ontap.ListVolumesParams{Fields: fields}).Collect(ctx))
		return float64(sent.Load()) / float64(len(listed))
	}
	modelled, standard := perRecord(), perRecord("*")
	r.atMost(fmt.Sprintf("Volumes.List: bytes a record, against %.0f with fields=*", standard), modelled, float64(int(standard/4)))
}

// only keeps the named fields of a value. A name may be dotted, or "*".
func only(value any, fields []string) any {
	object, ok := value.(map[string]any)
	if !ok || slices.Contains(fields, "*") {
		return value
	}
	kept := map[string]any{}
	for name, member := range object {
		var within []string
		for _, field := range fields {
			if rest, ok := strings.CutPrefix(field+".*", name+"."); ok {
				within = append(within, strings.TrimSuffix(rest, ".*"))
			}
		}
		if within != nil {
			kept[name] = only(member, within)
		}
	}
	return kept
}
