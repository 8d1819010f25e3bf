package jobs_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func scripted(t *testing.T, steps ...Step) *jobs.Service {
	t.Helper()
	return Must(ontap.New(ontap.Config{Endpoint: "cluster.invalid", Username: "u", Password: "p", Options: Script(t, steps...)})).Jobs
}

func TestWaitEndings(t *testing.T) {
	state := func(rest string) Step {
		return Step{Want: "GET /api/cluster/jobs/J", Body: `{"uuid":"J","state":` + rest + `}`}
	}
	success := state(`"success"`)
	for name, tc := range map[string]struct {
		steps []Step
		kinds string
	}{
		"only the state decides":  {[]Step{state(`"queued"`), state(`"running","code":2432853`), state(`"paused"`), state(`"novel"`), success}, "nil"},
		"with an error object":    {[]Step{state(`"failure","code":9,"error":{"code":"525059","message":"taken"}`)}, "Exists Failed"},
		"without an error object": {[]Step{state(`"failure","code":1638555,"message":"locked"`)}, "InUse Failed"},
		"with a numeric code":     {[]Step{state(`"failure","error":{"code":525059}`)}, "Exists Failed"},
		"an unlisted code":        {[]Step{state(`"failure","code":42`)}, "Failed"},
		"the prose's state":       {[]Step{state(`"error"`)}, "Failed"},
		"ONTAP cannot tell":       {[]Step{state(`"failure","code":1638537`)}, "Unknown"},
		"expired":                 {[]Step{{Status: 404, Body: `{"error":{"code":"4"}}`}}, "Unknown"},
		"forbidden":               {[]Step{{Status: 403, Body: `{"error":{"code":"6"}}`}}, "Unknown"},
		"an outage passes":        {append(slices.Repeat([]Step{{Err: io.ErrUnexpectedEOF}, {Status: 503}}, 20), success), "nil"},
		"three odd replies pass":  {[]Step{{Status: 500}, {Body: "<html>"}, {Body: `{"uuid":"J"}`}, success}, "nil"},
		"four do not":             {slices.Repeat([]Step{{Status: 500}}, 4), "Unknown"},
	} {
		Bubble(t, name, func(t *testing.T) {
			if e := Ends(t, Err(scripted(t, tc.steps...).Wait(t.Context(), jobs.Job{UUID: "J"})), tc.kinds); tc.kinds != "nil" {
				Equal(t, e.JobUUID, "J")
			}
		})
	}
}

func TestRequests(t *testing.T) {
	s := scripted(t,
		Step{Want: "PATCH /api/cluster/jobs/J?action=cancel"},
		Step{Want: "GET /api/cluster/jobs?fields=*&max_records=1000&state=running", Body: `{"records":[{"uuid":"J"}]}`})
	OK(t, s.Cancel(t.Context(), "J"))
	Equal(t, Must(s.List(&jobs.ListJobsParams{State: ontap.Is(jobs.StateRunning)}).Collect(t.Context())), []jobs.Job{{UUID: "J"}})
	Ends(t, Err(s.Wait(t.Context(), jobs.Job{})), "Invalid", "UUID is empty")
	OK(t, Err(s.Wait(t.Context(), jobs.Job{State: jobs.StateSuccess})))
}

// Users store jobs. This text must open in every release.
func TestStoredJobOpens(t *testing.T) {
	const stored = `{"code":525059,"description":"POST /api/x","end_time":"2026-01-02T03:04:06Z","error":{"code":"525059","message":"taken"},` +
		`"message":"taken","node":{"name":"n"},"start_time":"2026-01-02T03:04:05Z","state":"failure","svm":{"name":"s","uuid":"S"},"uuid":"J"}`
	var job jobs.Job
	OK(t, json.Unmarshal([]byte(stored), &job))
	Equal(t, string(Must(json.Marshal(job))), stored)
	Ends(t, Err(scripted(t).Wait(t.Context(), job)), "Exists Failed", "taken", "job J")
}

func TestSamples(t *testing.T) {
	const snapshots = "/api/storage/volumes/0353dc05-405f-11e9-acb6-005056bbc848/snapshots/"
	at := time.Date(2021, 12, 14, 20, 18, 13, 0, time.UTC)
	for name, want := range map[string]jobs.Job{
		"job-running": {UUID: "b5145e1d-b53b-11e8-8252-005056bbd8f5", Description: "Cluster Backup Job", State: jobs.StateRunning, Message: "creating_node_backups"},
		"job-success-snapshot-create": {UUID: "6f68c85b-45e1-11e9-8fc7-005056bbc848", State: jobs.StateSuccess, Message: "success",
			Description: "POST " + snapshots + "?name=snapshot_copy"},
		"job-success-snapshot-delete": {UUID: "6da1dfdd-45e3-11e9-8fc7-005056bbc848", State: jobs.StateSuccess, Message: "success",
			Description: "DELETE " + snapshots + "16f7008c-18fd-4a7d-8485-a0e290d9db7f"},
		"job-success-with-times": {UUID: "f7130fc0-5d1a-11ec-b78c-005056bbb467", State: jobs.StateSuccess, Message: "success",
			Description: "POST /api/storage/volumes/*/snapshots/", StartTime: at, EndTime: at},
	} {
		Decoded(t, Must(scripted(t, Step{Body: Sample(t, "ontap/"+name)}).Get(t.Context(), "J")), want)
	}
}

// begin starts a job on each of n new volumes.
func begin(t *testing.T, srv *ontaptest.Server, n int) (started []jobs.Job) {
	t.Helper()
	c := srv.Client()
	for i := range n {
		started = append(started, Must(c.Snapshots.BeginCreate(t.Context(), srv.AddVolume("svm", fmt.Sprint("v", i)).UUID, ontap.SnapshotCreate{Name: "s"})))
	}
	return started
}

func TestWaitOnTheFake(t *testing.T) {
	Bubble(t, "pace and progress", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: 30 * time.Second})
		var states []string
		ctx, start := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) { states = append(states, p.State) }), time.Now()
		Must(srv.Client().Jobs.Wait(ctx, begin(t, srv, 1)[0]))
		if polls, late := Sent(srv.Requests(), "GetJob"), time.Since(start)-30*time.Second; polls >= 45 || late >= 2*time.Second {
			t.Errorf("%d polls, %v late", polls, late)
		}
		Equal(t, states, []string{"running", "success"})
	})
	Bubble(t, "abandoned, then resumed", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: time.Hour})
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Minute, snapsdk.ErrNotFound)
		defer cancel()
		_, err := srv.Client().Jobs.Wait(ctx, begin(t, srv, 1)[0])
		e := Ends(t, err, "Unknown", "last state running")
		Equal(t, errors.Is(err, context.DeadlineExceeded), true)
		Equal(t, Must(srv.Client().Jobs.Wait(t.Context(), jobs.Job{UUID: e.JobUUID})).State, jobs.StateSuccess)
	})
	Bubble(t, "a cluster that stays down", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		job, start := begin(t, srv, 1)[0], time.Now()
		srv.Close()
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		Ends(t, Err(srv.Client().Jobs.Wait(ctx, job)), "Unknown", "deadline exceeded", "cannot connect")
		Ends(t, Err(srv.Client().Jobs.Wait(t.Context(), job)), "Unknown", "cannot connect")
		Equal(t, time.Since(start).Round(time.Minute), 5*time.Minute)
	})
}

func TestWaitAll(t *testing.T) {
	kinds := func(results []jobs.Result) []string {
		return Each(results, func(r jobs.Result) string { return Kinds(r.Err) })
	}
	Bubble(t, "each job has its own ending", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: time.Second, MaxPageSize: 2})
		srv.Inject(snaptest.Fault{Kind: snaptest.FailLater, Code: "525062"}, snaptest.Fault{Kind: snaptest.VanishJob}, snaptest.Fault{Kind: snaptest.ForbidJob})
		started := begin(t, srv, 5)
		results, err := srv.Client().Jobs.WaitAll(t.Context(), append(started, started[4], jobs.Job{}, jobs.Job{State: jobs.StateSuccess}))
		Equal(t, kinds(results), []string{"Limit Failed", "Unknown", "Unknown", "nil", "nil", "nil", "Invalid", "nil"})
		Ends(t, err, "Unknown", "4 of 8 jobs")
	})
	Bubble(t, "a role that may not list", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: time.Second})
		srv.Inject(snaptest.Fault{Op: "ListJobs", Kind: snaptest.Refuse, Status: 403, Times: -1})
		Equal(t, kinds(Must(srv.Client().Jobs.WaitAll(t.Context(), begin(t, srv, 2)))), []string{"nil", "nil"})
	})
	for times, want := range map[int]string{3: "nil", 4: "Unknown"} {
		Bubble(t, "500s are put up with as by Wait", func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
			started := begin(t, srv, 1)
			srv.Inject(snaptest.Fault{Op: "ListJobs", Kind: snaptest.Refuse, Status: 500, Times: times}, snaptest.Fault{Op: "GetJob", Kind: snaptest.Refuse, Status: 500, Times: times})
			Ends(t, Err(srv.Client().Jobs.WaitAll(t.Context(), started)), want)
		})
	}
	Bubble(t, "refused credentials are not tried for each job", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		started, cfg := begin(t, srv, 250), srv.Config()
		cfg.Password = "wrong"
		Ends(t, Err(Must(ontap.New(cfg)).Jobs.WaitAll(t.Context(), started)), "Unknown", "250 of 250")
		Equal(t, len(srv.Requests()), 251)
	})
	Bubble(t, "abandoned", func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: time.Hour})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		results, err := srv.Client().Jobs.WaitAll(ctx, begin(t, srv, 2))
		Equal(t, kinds(results), []string{"Unknown", "Unknown"})
		Equal(t, errors.Is(err, context.DeadlineExceeded), true)
	})
}

func TestWaitAllPollsInBatches(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		Must(srv.Client().Jobs.WaitAll(t.Context(), begin(t, srv, 250)))
		Equal(t, []int{Sent(srv.Requests(), "ListJobs"), Sent(srv.Requests(), "GetJob")}, []int{3, 0})
	})
}
