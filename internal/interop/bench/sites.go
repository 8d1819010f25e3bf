//go:build linux

package main

import (
	"cmp"
	"fmt"
	"log"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/retention"
)

const (
	latency        = 20 * time.Millisecond
	volumes, disks = 1000, 200
	poolSize       = 16
)

// site is a fake in memory with its volumes or disks, and a client. S is the service's snapshot.
type site[S any] struct {
	*meter

	volumes     []string
	batch, pool calls[S]
	plan        func(retention.Rule) (retention.Plan[S], error)
	// These go straight to the fake.
	seed   func(volume, name string, created time.Time)
	stored func(volume string) []S

	summarize func(S) summary
}

// calls is one way to work on all the volumes. Snapshots come back in the volumes' order, and any error is fatal.
type calls[S any] struct {
	create, ensure func(name string) []S // EVS has no create for a batch
	delete         func([]S)
}

// summary is what the checks need to know of a snapshot.
type summary struct {
	id, name string
	ready    bool
}

func ontapSite(t *testing.T, jobDuration time.Duration) site[ontap.Snapshot] {
	ctx, srv := t.Context(), ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: jobDuration, RequestLogSize: 1})
	var ids []string
	for i := range volumes {
		ids = append(ids, srv.AddVolume("svm1", fmt.Sprint("vol", i)).UUID)
	}
	cfg := srv.Config()
	m := newMeter(&cfg.Options)
	s := must(ontap.New(cfg)).Snapshots
	snapshots := func(results []ontap.SnapshotResult, err error) []ontap.Snapshot {
		return each(must(results, err), func(r ontap.SnapshotResult) ontap.Snapshot { return r.Snapshot })
	}
	named := func(name string) ontap.SnapshotCreate { return ontap.SnapshotCreate{Name: name} }
	return site[ontap.Snapshot]{
		meter: m, volumes: ids, stored: srv.Snapshots,
		plan: func(rule retention.Rule) (retention.Plan[ontap.Snapshot], error) {
			return s.PlanPrune(ctx, ids, rule, time.Now())
		},
		batch: calls[ontap.Snapshot]{
			create: func(name string) []ontap.Snapshot { return snapshots(s.CreateMany(ctx, ids, named(name))) },
			ensure: func(name string) []ontap.Snapshot { return snapshots(s.EnsureMany(ctx, ids, named(name))) },
			delete: func(all []ontap.Snapshot) { must(s.DeleteMany(ctx, all)) },
		},
		pool: calls[ontap.Snapshot]{
			create: func(name string) []ontap.Snapshot {
				return inPool(ids, func(id string) (ontap.Snapshot, error) { return s.Create(ctx, id, named(name)) })
			},
			ensure: func(name string) []ontap.Snapshot {
				return inPool(ids, func(id string) (ontap.Snapshot, error) { return s.Ensure(ctx, id, named(name)) })
			},
			delete: func(all []ontap.Snapshot) {
				inPool(all, func(snap ontap.Snapshot) (ontap.Snapshot, error) {
					return snap, s.Delete(ctx, snap.Volume.UUID, snap.UUID)
				})
			},
		},
		seed: func(volume, name string, created time.Time) {
			srv.AddSnapshot(volume, ontap.Snapshot{Name: name, CreateTime: created})
		},
		summarize: func(snap ontap.Snapshot) summary {
			return summary{snap.UUID, snap.Name, cmp.Or(snap.State, ontap.SnapshotStateValid) == ontap.SnapshotStateValid}
		},
	}
}

func evsSite(t *testing.T, workDuration time.Duration) site[evs.Snapshot] {
	ctx, srv := t.Context(), evstest.Start(t, evstest.Options{InMemory: true, WorkDuration: workDuration, RequestLogSize: 1})
	var ids []string
	for i := range disks {
		ids = append(ids, srv.AddVolume(fmt.Sprint("disk", i), 1).ID)
	}
	cfg := srv.Config()
	m := newMeter(&cfg.Options)
	s := must(evs.New(cfg)).Snapshots
	must(s.Count(ctx, nil)) // signs in
	named := func(name string) []evs.SnapshotCreate {
		return each(ids, func(id string) evs.SnapshotCreate { return evs.SnapshotCreate{VolumeID: id, Name: name} })
	}
	return site[evs.Snapshot]{
		meter: m, volumes: ids, stored: srv.Snapshots,
		plan: func(rule retention.Rule) (retention.Plan[evs.Snapshot], error) {
			return s.PlanPrune(ctx, ids, rule, time.Now())
		},
		batch: calls[evs.Snapshot]{
			ensure: func(name string) []evs.Snapshot {
				return each(must(s.EnsureMany(ctx, name, named(name))), func(r evs.SnapshotResult) evs.Snapshot { return r.Snapshot })
			},
			delete: func(all []evs.Snapshot) { must(s.DeleteMany(ctx, all)) },
		},
		pool: calls[evs.Snapshot]{
			ensure: func(name string) []evs.Snapshot {
				return inPool(named(name), func(in evs.SnapshotCreate) (evs.Snapshot, error) { return s.Ensure(ctx, name, in) })
			},
			delete: func(all []evs.Snapshot) {
				inPool(all, func(snap evs.Snapshot) (evs.Snapshot, error) { return snap, s.Delete(ctx, snap.ID) })
			},
		},
		seed: func(disk, name string, created time.Time) {
			srv.AddSnapshot(disk, evs.Snapshot{Name: name, CreatedAt: created})
		},
		summarize: func(snap evs.Snapshot) summary {
			return summary{snap.ID, snap.Name, snap.Status == evs.SnapshotStatusAvailable}
		},
	}
}

// mustHold ends the run unless each volume in the fake has exactly the snapshots of these names, all ready.
func (s site[S]) mustHold(names ...string) {
	for _, volume := range s.volumes {
		stored := each(s.stored(volume), s.summarize)
		storedNames := each(stored, func(snap summary) string { return snap.name })
		sameNames := slices.Equal(slices.Sorted(slices.Values(storedNames)), slices.Sorted(slices.Values(names)))
		if !sameNames || slices.ContainsFunc(stored, func(snap summary) bool { return !snap.ready }) {
			log.Fatalf("a volume has the snapshots %+v, but should have %q, all ready", stored, names)
		}
	}
}

// mustHaveStored ends the run unless a call returned, for each volume, a snapshot that the fake has on it.
func (s site[S]) mustHaveStored(returned []S) {
	if len(returned) != len(s.volumes) {
		log.Fatalf("%d snapshots came back for %d volumes", len(returned), len(s.volumes))
	}
	for i, snap := range each(returned, s.summarize) {
		if !slices.Contains(each(s.stored(s.volumes[i]), s.summarize), snap) {
			log.Fatalf("a call returned %+v, which its volume does not have", snap)
		}
	}
}

// inPool makes a single call for each item, poolSize at a time.
func inPool[T, S any](items []T, call func(T) (S, error)) []S {
	results := make([]S, len(items))
	var pool errgroup.Group
	pool.SetLimit(poolSize)
	for i, item := range items {
		pool.Go(func() (err error) {
			results[i], err = call(item)
			return err
		})
	}
	return must(results, pool.Wait())
}

func each[T, U any](items []T, convert func(T) U) (converted []U) {
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

// meter counts requests, and makes each take longer, as a real service does.
type meter struct {
	next     http.RoundTripper
	requests atomic.Int64
}

func newMeter(options *snapsdk.Options) *meter {
	m := &meter{next: options.HTTPClient.Transport}
	options.HTTPClient = &http.Client{Transport: m}
	return m
}

func (m *meter) RoundTrip(req *http.Request) (*http.Response, error) {
	m.requests.Add(1)
	time.Sleep(latency)
	return m.next.RoundTrip(req)
}

// effort is what some work took.
type effort struct{ requests, seconds float64 }

func (m *meter) measure(work func()) effort {
	m.requests.Store(0)
	seconds := timed(work)
	return effort{float64(m.requests.Load()), seconds}
}
