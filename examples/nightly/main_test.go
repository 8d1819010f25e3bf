package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestCommand(t *testing.T) {
	for args, want := range map[string]struct {
		code int
		text string
	}{
		"-date 2026-01-31": {cli.ExitOK, `ontap: snapshot nightly.2026-01-31 of db: done
ontap: snapshot nightly.2026-01-31 of logs: done
ontap: a volume from the snapshot of logs: done
ontap: deleting that volume: done
evs: snapshot nightly.2026-01-31 of cache: done
evs: snapshot nightly.2026-01-31 of web: done
evs: a volume from the snapshot of web: done
evs: deleting that volume: done
`},
		"-date 2026-02-01 -service ontap": {cli.ExitOK, "a volume from the snapshot of db"},
		"-match w?b -date 2026-01-31":     {cli.ExitOK, "systems.\nevs: snapshot nightly.2026-01-31 of web: done\nevs: a volume"},
		"-match w.b":                      {cli.ExitFailed, "no volume matches"},
		"-match \xff":                     {cli.ExitUsage, "-match"},
		"-date tomorrow":                  {cli.ExitUsage, "such as 2026-01-31"},
		"-tz London":                      {cli.ExitUsage, "such as UTC"},
		"-timeout -1s":                    {cli.ExitUsage, "-timeout is negative"},
		"-timeout 1ns":                    {cli.ExitFailed, "the -timeout of 1ns has passed"},
		"-live":                           {cli.ExitUsage, "-live needs -match"},
	} {
		var out strings.Builder
		if code := (&cli.Console{Args: strings.Fields(args), Out: &out, Err: &out}).Run(t.Context(), run); code != want.code || !strings.Contains(out.String(), want.text) {
			t.Errorf("%q: code %d, output:\n%s", args, code, out.String())
		}
	}
}

// site is a fake with the volumes "a" and "b", and a proof left from the first night.
type site struct {
	fake interface {
		Inject(...snaptest.Fault)
		ClearFaults()
		Requests() []snaptest.Request
	}
	// connect returns new clients, as a new process would have.
	connect func() fleet.Fleet
	// state names each volume with its snapshots.
	state func() []string
}

func ontapSite(t *testing.T, version string, work time.Duration) (site, *ontaptest.Server) {
	srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, Version: version, JobDuration: work})
	a := srv.AddVolume("svm1", "a").UUID
	srv.AddVolume("svm1", "b")
	old := srv.AddSnapshot(a, ontap.Snapshot{Name: "nightly.2026-01-01"}).UUID
	Must(srv.Client().Volumes.Clone(t.Context(), a, old, ontap.VolumeClone{Name: proofName(old)}))
	return site{fake: srv, connect: func() fleet.Fleet { return fleet.Fleet{ONTAP: srv.Client()} }, state: func() []string {
		return Each(srv.Volumes(), func(v ontap.Volume) string {
			return fmt.Sprint(v.Name, Each(srv.Snapshots(v.UUID), func(s ontap.Snapshot) string { return s.Name }))
		})
	}}, srv
}

func evsSite(t *testing.T, flavor evstest.Flavor, work time.Duration) (site, *evstest.Server) {
	srv := evstest.Start(t, evstest.Options{InMemory: true, Flavor: flavor, WorkDuration: work})
	old := srv.AddSnapshot(srv.AddVolume("a", 10).ID, evs.Snapshot{Name: "nightly.2026-01-01"}).ID
	srv.SetVolumeStatus(srv.AddVolume("b", 10).ID, evs.VolumeStatusInUse)
	Must(cloud{srv.Client()}.makeProof(t.Context(), snapshot{id: old}))
	return site{fake: srv, connect: func() fleet.Fleet { return fleet.Fleet{EVS: srv.Client()} }, state: func() []string {
		return Each(srv.Volumes(), func(v evs.Volume) string {
			return fmt.Sprint(v.Name, Each(srv.Snapshots(v.ID), func(s evs.Snapshot) string { return s.Name }))
		})
	}}, srv
}

var sites = map[string]func(*testing.T, time.Duration) site{
	"ONTAP":  func(t *testing.T, work time.Duration) site { s, _ := ontapSite(t, "", work); return s },
	"EVS":    func(t *testing.T, work time.Duration) site { s, _ := evsSite(t, evstest.EVS, work); return s },
	"Cinder": func(t *testing.T, work time.Duration) site { s, _ := evsSite(t, evstest.Cinder, work); return s },
}

var finished = []string{"a[nightly.2026-01-01 nightly.2026-01-02]", "b[nightly.2026-01-02]"}

func (s site) secondNight(ctx context.Context, pattern string) (string, error) {
	var out strings.Builder
	n := night{Console: &cli.Console{Out: &out, Err: &out}, date: time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC), match: Must(cli.Pattern(pattern))}
	err := n.run(ctx, s.connect())
	return out.String(), err
}

// mustFinish runs the second night, and lets any work that is still under way end.
func (s site) mustFinish(t *testing.T) {
	t.Helper()
	out, err := s.secondNight(t.Context(), "*")
	time.Sleep(time.Hour)
	if err != nil || !slices.Equal(s.state(), finished) || !strings.Contains(out, "a volume from the snapshot of a: done") {
		t.Fatalf("error %v, state %v, output:\n%s", err, s.state(), out)
	}
}

func TestKilledAtEveryRequest(t *testing.T) {
	Long(t)
	// Slow work is still under way when the next run begins. ONTAP's must outlast the held reply.
	slow := map[string]time.Duration{"ONTAP": 1200 * time.Millisecond, "EVS": 200 * time.Millisecond, "Cinder": 200 * time.Millisecond}
	for name, open := range sites {
		for _, kind := range []snaptest.Kind{snaptest.CancelBefore, snaptest.CancelAfter} {
			for _, work := range []time.Duration{0, slow[name]} {
				t.Run(fmt.Sprint(name, "/", kind, "/", work), func(t *testing.T) {
					request := 0
					for killed := true; killed && !t.Failed(); request++ {
						synctest.Test(t, func(t *testing.T) {
							s := open(t, work)
							ctx, kill := snaptest.WithCancel(t.Context(), errors.New("killed"))
							// Whatever a dying process still tries to send is lost.
							s.fake.Inject(snaptest.Fault{Kind: kind, Skip: request, Cancel: kill})
							s.fake.Inject(snaptest.Fault{Kind: snaptest.ResetBefore, Skip: request, Times: -1})
							_, _ = s.secondNight(ctx, "*")
							killed = ctx.Err() != nil
							synctest.Wait() // what has left arrives before a process could start again
							s.fake.ClearFaults()
							s.mustFinish(t)
						})
					}
					if t.Logf("killed at each of %d requests", request-1); request < 8 {
						t.Error("a night takes more requests than that")
					}
				})
			}
		}
	}
}

func TestFailedWorkIsDoneByTheNextRun(t *testing.T) {
	for name, open := range sites {
		for _, op := range []string{"CreateSnapshot", map[string]string{"ONTAP": "CloneVolume", "EVS": "CreateVolume", "Cinder": "CreateVolume"}[name]} {
			Bubble(t, name+"/"+op, func(t *testing.T) {
				s := open(t, time.Second)
				s.fake.Inject(snaptest.Fault{Op: op, Kind: snaptest.FailLater})
				if out, err := s.secondNight(t.Context(), "*"); err == nil || len(s.state()) != 2 {
					t.Errorf("error %v, state %v, output:\n%s", err, s.state(), out)
				}
				s.mustFinish(t)
			})
		}
	}
}

func TestAnOldReleaseShowsItsLeftover(t *testing.T) {
	Bubble(t, "9.12", func(t *testing.T) {
		s, _ := ontapSite(t, "9.12.1", 0)
		s.mustFinish(t)
	})
}

func TestALeftoverCostsNoSnapshot(t *testing.T) {
	for name, open := range sites {
		Bubble(t, name, func(t *testing.T) {
			s := open(t, 0)
			s.fake.Inject(snaptest.Fault{Op: "DeleteVolume", Kind: snaptest.Refuse, Status: 403})
			out, err := s.secondNight(t.Context(), "*")
			if state := s.state(); err == nil || len(state) != 3 || !slices.Equal(state[:2], finished) || strings.Contains(state[2], "01-02") {
				t.Errorf("error %v, state %v, output:\n%s", err, state, out)
			}
		})
	}
}

// spares checks that a night deletes the one leftover and nothing else, and that deleteProof refuses the others.
func (s site) spares(t *testing.T, by service, others []string) {
	t.Helper()
	before := len(s.state())
	if out, err := s.secondNight(t.Context(), "b"); err != nil || len(s.state()) != before-1 {
		t.Errorf("error %v, state %v, output:\n%s", err, s.state(), out)
	}
	for i, id := range others {
		if err := by.deleteProof(t.Context(), id); !errors.Is(err, errNotOurs) {
			t.Errorf("volume %d: %v", i, err)
		}
	}
}

func TestSparesOtherVolumes(t *testing.T) {
	Bubble(t, "ONTAP", func(t *testing.T) {
		s, srv := ontapSite(t, "", 0)
		c, a := srv.Client(), srv.Volumes()[0].UUID
		seed := func(name string) string { return srv.AddSnapshot(a, ontap.Snapshot{Name: name}).UUID }
		clone := func(from, name, path string) string {
			return Must(c.Volumes.Clone(t.Context(), a, from, ontap.VolumeClone{Name: name, JunctionPath: path})).UUID
		}
		manual, mounted, split, other := seed("manual"), seed("nightly.1"), seed("nightly.2"), seed("nightly.3")
		others := []string{
			clone(split, proofName(split), ""), clone(manual, proofName(manual), ""), clone(mounted, proofName(mounted), "/adopted"),
			clone(other, "restored", ""), clone(other, proofName("another"), ""), srv.AddVolume("svm1", proofName(other)).UUID,
		}
		OK(t, c.Volumes.Split(t.Context(), others[0]))
		s.spares(t, cluster{c}, others)

		_, err := cluster{c}.makeProof(t.Context(), snapshot{of: volume{id: a}, id: other})
		Equal(t, errors.Is(err, errNotOurs), true)
	})
	Bubble(t, "EVS", func(t *testing.T) {
		s, srv := evsSite(t, evstest.EVS, 0)
		c, snap := srv.Client(), srv.AddSnapshot(srv.Volumes()[0].ID, evs.Snapshot{}).ID
		disk := func(from, name, mark string) string {
			in := evs.VolumeCreate{SnapshotID: from, Name: name, Metadata: evs.Metadata{proofKey: mark}, Size: 10, AvailabilityZone: evstest.Region + "-01", VolumeType: "SSD"}
			return Must(c.Volumes.Create(t.Context(), in)).ID
		}
		others := []string{
			disk(snap, proofName(snap), snap), disk(snap, "renamed", snap), disk(snap, proofName(snap), "another"),
			disk("", proofName(snap), snap), srv.AddVolume(proofName(""), 10).ID,
		}
		srv.SetVolumeStatus(others[0], evs.VolumeStatusInUse)
		s.spares(t, cloud{c}, others)
	})
}

func TestAStuckSnapshotEndsAtTheTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := evstest.Start(t, evstest.Options{InMemory: true})
		srv.AddVolume("a", 10)
		srv.AddSnapshot(srv.AddVolume("b", 10).ID, evs.Snapshot{Status: evs.SnapshotStatusCreating, Metadata: evs.Metadata{evs.EnsureKey: "nightly.0001-01-01"}})
		var out strings.Builder
		n, start := night{Console: &cli.Console{Out: &out, Err: &out}, match: Must(cli.Pattern("*")), timeout: time.Minute}, time.Now()
		Equal(t, n.run(t.Context(), fleet.Fleet{EVS: srv.Client()}) != nil, true)
		Equal(t, time.Since(start).Round(time.Minute), time.Minute)
		for _, want := range []string{"of b: EnsureSnapshot: outcome unknown", "-timeout of 1m0s", "a volume from the snapshot of a: done"} {
			if !strings.Contains(out.String(), want) {
				t.Errorf("the output lacks %q:\n%s", want, out.String())
			}
		}
	})
}

func TestReplacesAnInvalidSnapshot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, srv := ontapSite(t, "", 0)
		b := srv.Volumes()[1].UUID
		srv.AddSnapshot(b, ontap.Snapshot{Name: "nightly.2026-01-02", State: ontap.SnapshotStateInvalid})
		if out, err := s.secondNight(t.Context(), "*"); err == nil {
			t.Errorf("the first run reports no failure:\n%s", out)
		}
		s.mustFinish(t)
		Equal(t, srv.Snapshots(b)[0].State, "")
	})
}

func TestKeepsAnInvalidSnapshotOfAnOfflineVolume(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, srv := ontapSite(t, "", 0)
		b := srv.Volumes()[1].UUID
		srv.AddSnapshot(b, ontap.Snapshot{Name: "nightly.2026-01-02", State: ontap.SnapshotStateInvalid})
		srv.SetOffline(b, true)
		if out, err := s.secondNight(t.Context(), "b"); err == nil {
			t.Errorf("the run reports no failure:\n%s", out)
		}
		Equal(t, len(srv.Snapshots(b)), 1)
	})
}

func TestNightsHaveTheirOwnDatesAsSummerTimeBegins(t *testing.T) {
	for args, want := range map[string][]string{"": {"2026-03-29", "2026-03-29"}, "-tz Europe/London": {"2026-03-29", "2026-03-30"}} {
		Bubble(t, args, func(t *testing.T) {
			for i, date := range want {
				time.Sleep(time.Until(time.Date(2026, 3, 29+i, 0, 5, 0, 0, Must(time.LoadLocation("Europe/London")))))
				n, _, err := parse(&cli.Console{Args: strings.Fields(args)})
				OK(t, err)
				Equal(t, n.date.Format(time.DateOnly), date)
			}
		})
	}
}
