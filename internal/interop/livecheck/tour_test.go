package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

var (
	slowCluster = ontaptest.Options{InMemory: true, JobDuration: 7 * time.Second, RecoveryQueue: 12 * time.Hour}
	slowCloud   = evstest.Options{InMemory: true, WorkDuration: 7 * time.Second}
	withFile    = plan{volume: "private_svm/" + volumeName, file: "/" + fileName}
)

// These two leave out the reads and the comparison with the specs, which take most of a run's time.
func tourONTAP(t *testing.T, cfg ontap.Config, p plan) *trial {
	t.Helper()
	tr := newTrial(t, "ontap", p)
	tr.stopped = true
	tr.run = func(ctx context.Context) {
		tr.tour.take(ctx, (&ontapTour{tour: tr.tour, Client: Must(ontap.New(cfg))}).write)
	}
	return tr
}

func tourEVS(t *testing.T, cfg evs.Config) *trial {
	t.Helper()
	tr := newTrial(t, "evs", plan{disk: diskName})
	tr.stopped = true
	tr.run = func(ctx context.Context) {
		tr.tour.take(ctx, (&evsTour{tour: tr.tour, Client: Must(evs.New(cfg))}).write)
	}
	return tr
}

// spared fails if a write was aimed at the user's volume or group, other than at its snapshots.
func (c cluster) spared(t *testing.T) {
	t.Helper()
	for _, r := range c.Requests() {
		target := r.Path
		if r.Op != "CloneVolume" {
			target += r.Body
		}
		theirs := strings.Contains(target, c.volume) || strings.Contains(target, volumeName) || strings.Contains(target, c.Groups()[0].UUID)
		if r.Method != http.MethodGet && theirs && !strings.Contains(r.Path, c.volume+"/snapshots") {
			t.Errorf("%s %s %s touches what is the user's", r.Method, r.Path, r.Body)
		}
	}
}

func TestTheONTAPTour(t *testing.T) {
	for status, options := range map[int]ontaptest.Options{201: {InMemory: true}, 202: slowCluster} {
		Bubble(t, fmt.Sprint(status), func(t *testing.T) {
			c := newCluster(t, options)
			before := c.state()
			onONTAP(t, c.Config(), withFile).finish(t.Context()).has(t, exitOK,
				"answer ontap braces in filters they make a value literal", "ok ontap list the clone", "ok ontap change the clone",
				"restore with a slash it succeeded", "restore without a slash it succeeded", "ok ontap clone the restored file",
				fmt.Sprintf("status of the start HTTP %d; a job: yes; a Location: yes", status), "before the commit listed: yes; readable: yes",
				"ok ontap commit it", "ok ontap delete the group", "ok ontap delete the clone", "ok ontap delete the snapshot")
			Equal(t, c.state(), before)
			c.spared(t)
		})
	}
}

func TestTheEVSTour(t *testing.T) {
	for flavor, restore := range map[evstest.Flavor]string{evstest.EVS: "ok evs roll the copy back", evstest.Cinder: "ok evs revert the copy"} {
		Bubble(t, string(flavor), func(t *testing.T) {
			options := slowCloud
			options.Flavor = flavor
			c := newCloud(t, options)
			before := c.state()
			onEVS(t, c.Config(), plan{disk: diskName}).finish(t.Context()).has(t, exitOK,
				restore, "ok evs change its metadata", "ok evs delete the copy's snapshot", "ok evs delete the copy\n", "ok evs delete the snapshot")
			Equal(t, c.state(), before)
		})
	}
}

func TestTheAnswersFollowTheCluster(t *testing.T) {
	answer := func(op string, status int, body string) meddler {
		return func(req *http.Request, next http.RoundTripper) (*http.Response, error) {
			if snapsdk.Operation(req.Context()) == op && req.Method == http.MethodGet {
				return reply(status, "application/json", body)
			}
			return next.RoundTrip(req)
		}
	}
	for _, tc := range []struct {
		want   string
		code   int
		plan   plan
		meddle meddler
	}{
		{"before the commit listed: no; readable: yes", exitOK, withFile, answer("ListGroupSnapshots", 200, `{"records":[]}`)},
		{"listed: yes; readable: no", exitOK, withFile, answer("GetGroupSnapshot", 404, `{"error":{"code":"4"}}`)},
		{"the volume locks files", exitOK, withFile, answer("Do", 200, `{"snaplock":{"type":"compliance"}}`)},
		{"SnapLock type cannot be read", exitOK, withFile, answer("Do", 403, `{"error":{"code":"6"}}`)},
		{"{a*} matches", exitFindings, withFile, editQuery(func(q url.Values) {
			if q.Has("comment") {
				q.Set("comment", strings.NewReplacer("{", "", "}", "").Replace(q.Get("comment")))
			}
		})},
		{"restore without a slash it was refused: ", exitOK, withFile, editQuery(func(q url.Values) {
			if path := q.Get("restore_to.path"); path != "" && path[0] != '/' {
				q.Set("restore_to.path", "/private_nothing")
			}
		})},
		{"give -file to try a real one", exitOK, plan{volume: volumeName}, editQuery(func(url.Values) {})},
		// The worst case: a release that ignores the path, and restores the whole volume.
		{"succeeded for a file that does not exist", exitFindings, plan{volume: volumeName}, editQuery(func(q url.Values) { q.Del("restore_to.path") })},
	} {
		Bubble(t, tc.want, func(t *testing.T) {
			c := newCluster(t, slowCluster)
			before, cfg := c.state(), c.Config()
			tc.meddle.in(&cfg.Options)
			tourONTAP(t, cfg, tc.plan).finish(t.Context()).has(t, tc.code, tc.want)
			Equal(t, c.state(), before)
		})
	}
}

func TestATourThatCannotGoFar(t *testing.T) {
	for want, options := range map[string]ontaptest.Options{"before 9.12": {Version: "9.11.1"}, "skipped ontap clone the snapshot unsupported": {NoFlexClone: true}} {
		c := newCluster(t, options)
		before := c.state()
		onONTAP(t, c.Config(), withFile).finish(t.Context()).has(t, exitOK, want, "tried only on a clone", "ok ontap delete the snapshot")
		Equal(t, c.state(), before)
	}

	c := newCluster(t, ontaptest.Options{})
	c.AddVolume("private_other", volumeName)
	tourONTAP(t, c.Config(), plan{volume: volumeName}).finish(t.Context()).has(t, exitFindings, "FAILED ontap find the volume ambiguous")
	tourONTAP(t, c.Config(), plan{volume: "private_typo"}).finish(t.Context()).has(t, exitFindings, "FAILED ontap find the volume not found")
	c.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 403})
	tourONTAP(t, c.Config(), withFile).finish(t.Context()).has(t, exitFindings, "FAILED ontap take a snapshot forbidden")
}

func TestANamesakeIsLeftAlone(t *testing.T) {
	for step, take := range map[string]func(c cluster, name string){
		"take a snapshot":    func(c cluster, name string) { c.AddSnapshot(c.volume, ontap.Snapshot{Name: name}) },
		"clone the snapshot": func(c cluster, name string) { c.AddVolume("private_svm", name) },
		"group the clone":    func(c cluster, name string) { c.AddGroup(name, c.AddVolume("private_svm", "private_2").UUID) },
	} {
		c := newCluster(t, ontaptest.Options{})
		tr := tourONTAP(t, c.Config(), withFile)
		take(c, tr.tour.name)
		before := c.state()
		tr.finish(t.Context()).has(t, exitFindings, step+" the name is taken")
		Equal(t, c.state(), before)
	}
	for step, take := range map[string]func(c cloud, name string){
		"take a snapshot":     func(c cloud, name string) { c.AddSnapshot(c.disk, evs.Snapshot{Name: name}) },
		"make a copy from it": func(c cloud, name string) { c.AddVolume(name, 10) },
	} {
		c := newCloud(t, evstest.Options{})
		tr := tourEVS(t, c.Config())
		take(c, tr.tour.name)
		before := c.state()
		tr.finish(t.Context()).has(t, exitFindings, step+" the name is taken")
		Equal(t, c.state(), before)
	}
}

// fake is what the fault tests need of either service.
type fake interface {
	Inject(...snaptest.Fault)
	Requests() []snaptest.Request
	state() string
}

// Each fault strikes each write of the tour and of its clean-up in turn.
func TestItCleansUpAfterEveryFault(t *testing.T) {
	for service, start := range map[string]func(*testing.T) (fake, *trial){
		"ontap": func(t *testing.T) (fake, *trial) {
			c := newCluster(t, slowCluster)
			t.Cleanup(func() { c.spared(t) })
			return c, tourONTAP(t, c.Config(), withFile)
		},
		"evs": func(t *testing.T) (fake, *trial) {
			c := newCloud(t, slowCloud)
			return c, tourEVS(t, c.Config())
		},
	} {
		var writes []snaptest.Request
		Bubble(t, service, func(t *testing.T) {
			srv, tr := start(t)
			tr.finish(t.Context()).has(t, exitOK)
			for _, r := range srv.Requests() {
				if r.Method != http.MethodGet && r.Op != "SignIn" {
					writes = append(writes, r)
				}
			}
		})
		Equal(t, len(writes) > 10, true)
		for i, write := range writes {
			if strings.HasSuffix(write.Op, "CloneToken") || write.Op == "UpdatePolicySchedule" || write.Op == "UpdateSnapshot" && Sent(writes[:i], write.Op) > 0 {
				continue // these leave nothing to clean up
			}
			kinds := []snaptest.Kind{snaptest.ResetBefore, snaptest.ResetAfter, snaptest.AcceptedDone, snaptest.AcceptedNotDone, snaptest.CancelBefore, snaptest.CancelAfter}
			creates := slices.Contains([]string{"CreateSnapshot", "CloneVolume", "CreateGroup", "CreateVolume", "CreatePolicy"}, write.Op)
			if creates && write.Op != "CreatePolicy" { // which has no job
				kinds = append(kinds, snaptest.FailLater, snaptest.LagRead)
			}
			for _, kind := range kinds {
				Bubble(t, fmt.Sprint(service, " ", write.Op, " ", kind), func(t *testing.T) {
					srv, tr := start(t)
					ctx, interrupt := snaptest.WithCancel(t.Context(), errors.New("a private cause"))
					defer interrupt.Cancel()
					fault := snaptest.Fault{Op: write.Op, Kind: kind, Skip: Sent(writes[:i], write.Op), Delay: 40 * time.Second}
					if kind == snaptest.CancelBefore || kind == snaptest.CancelAfter {
						fault.Cancel = interrupt
					}
					srv.Inject(fault)
					before, r := srv.state(), tr.finish(ctx)
					time.Sleep(time.Minute) // for work that is still under way
					Equal(t, srv.state(), before)

					// Only a create that is lost on its way leaves a doubt.
					lost := kind == snaptest.ResetBefore || kind == snaptest.AcceptedNotDone || kind == snaptest.CancelBefore
					switch {
					case r.code == exitLeftovers && creates && lost:
						r.has(t, exitLeftovers, "it has not shown yet")
					case ctx.Err() != nil:
						r.has(t, exitInterrupted, "nothing is left")
					default:
						r.has(t, min(r.code, exitFindings))
					}
				})
			}
		}
	}
}

func TestItSaysWhatItLeaves(t *testing.T) {
	Bubble(t, "a refusal", func(t *testing.T) {
		c := newCluster(t, slowCluster)
		c.Inject(snaptest.Fault{Op: "DeleteVolume", Kind: snaptest.Refuse, Status: 403, Times: -1})
		tr := tourONTAP(t, c.Config(), withFile)
		tr.finish(t.Context()).has(t, exitLeftovers, tr.tour.name, "ok ontap delete the group", "LEFT ontap delete the clone forbidden", "LEFT ontap delete the snapshot in use")
		Equal(t, c.Volumes()[1].Name, tr.tour.name)
	})
	Bubble(t, "a create that may yet arrive", func(t *testing.T) {
		c := newCloud(t, slowCloud)
		c.Inject(snaptest.Fault{Op: "CreateVolume", Kind: snaptest.ResetBefore})
		tourEVS(t, c.Config()).finish(t.Context()).has(t, exitLeftovers, "LEFT evs delete the copy its create had an unknown outcome", "ok evs delete the snapshot")
	})
	Bubble(t, "a second Ctrl-C", func(t *testing.T) {
		c := newCloud(t, slowCloud)
		ctx, interrupt := snaptest.WithCancel(t.Context(), context.Canceled)
		c.Inject(snaptest.Fault{Op: "CreateVolume", Kind: snaptest.CancelAfter, Cancel: interrupt})
		tr := tourEVS(t, c.Config())
		tr.tour.cleaning = ctx
		tr.finish(ctx).has(t, exitLeftovers, "LEFT evs delete the copy interrupted", "LEFT evs delete the snapshot")
	})
}
