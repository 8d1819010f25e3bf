// Package interop holds the tests that need heavy libraries, other people's clients or real servers.
package interop

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/paging"
	"github.com/snapsdk/snapsdk/snaptest"
)

func loadSpec(t *testing.T, service string) speccheck.Spec {
	t.Helper()
	spec, err := speccheck.Load(t.Context(), "../../openapi/"+service)
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

// audit fails the test on a departure from the spec, and notes which operations succeeded.
type audit struct {
	t    *testing.T
	spec speccheck.Spec
	// closed also refuses the keys of a read's reply that the spec lacks, which only a fake must not send.
	closed bool

	mu        sync.Mutex
	succeeded map[string]bool
}

func newAudit(t *testing.T, service string) *audit {
	t.Helper()
	return &audit{t: t, spec: loadSpec(t, service), succeeded: map[string]bool{}}
}

func (a *audit) wrap(options snapsdk.Options) snapsdk.Options {
	return a.spec.Wrap(options, func(x speccheck.Exchange) {
		a.mu.Lock()
		defer a.mu.Unlock()
		if x.Departure != nil {
			a.t.Errorf("%s departs from the spec: %v", x.Op, x.Departure)
		}
		a.succeeded[x.Op] = a.succeeded[x.Op] || x.Status < http.StatusMultipleChoices
		if route := a.spec.Operations[x.Op]; a.closed && route.Method == http.MethodGet && x.Status == http.StatusOK {
			var body any
			OK(a.t, json.Unmarshal(x.Body, &body))
			a.checkKeys(x.Op, route.Operation.Responses.Status(x.Status).Value.Content.Get("application/json").Schema.Value, body)
		}
	})
}

func (a *audit) checkKeys(where string, schema *openapi3.Schema, value any) {
	switch v := value.(type) {
	case []any:
		for _, element := range v {
			a.checkKeys(where, schema.Items.Value, element)
		}
	case map[string]any:
		for key, member := range v {
			if property := schema.Properties[key]; property == nil {
				a.t.Errorf("the spec lacks %s.%s", where, key)
			} else {
				a.checkKeys(where+"."+key, property.Value, member)
			}
		}
	}
}

func (a *audit) requireAllExercised() {
	for op := range a.spec.Operations {
		if !a.succeeded[op] {
			a.t.Errorf("%s was not exercised", op)
		}
	}
}

func TestTheCheckerCatchesDepartures(t *testing.T) {
	spec := loadSpec(t, "ontap")
	for want, step := range map[string]Step{
		"size": {Body: `{"size":"big"}`}, "create_time": {Body: `{"create_time":"soon"}`}, "no status 202": {Status: 202, Body: `{}`}, "error": {Status: 404, Body: `{}`},
	} {
		step.Header = http.Header{"Content-Type": {"application/json"}}
		var departure error
		options := spec.Wrap(Script(t, step), func(x speccheck.Exchange) { departure = x.Departure })
		_, _ = Must(ontap.New(ontap.Config{Endpoint: "cluster.invalid", Username: "u", Password: "p", Options: options})).Snapshots.Get(t.Context(), "V", "S")
		if departure == nil || !strings.Contains(departure.Error(), want) {
			t.Errorf("%s: %v", want, departure)
		}
	}
}

func TestEveryErrorCodeHasAMeaning(t *testing.T) {
	for _, service := range []string{"ontap", "evs"} {
		spec := loadSpec(t, service)
		known, _ := spec.Files["errors.yaml"].Components.Schemas["ErrorCode"].Value.Extensions["x-error-kinds"].(map[string]any)
		for op, route := range spec.Operations {
			codes, _ := route.Operation.Extensions["x-error-codes"].([]any)
			for _, code := range codes {
				if known[fmt.Sprint(code)] == nil {
					t.Errorf("%s %s: the code %v is not in errors.yaml", service, op, code)
				}
			}
		}
	}
}

func TestACodeHasOneKindDirectlyAndInAJob(t *testing.T) {
	known, _ := loadSpec(t, "ontap").Files["errors.yaml"].Components.Schemas["ErrorCode"].Value.Extensions["x-error-kinds"].(map[string]any)
	Equal(t, len(known) > 100, true)
	for _, version := range []string{"9.8", "9.17.1"} { // without and with the job's error object
		srv := ontaptest.Start(t, ontaptest.Options{Version: version})
		c, vol := srv.Client(), srv.AddVolume("svm1", "db").UUID
		for code, entry := range known {
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 500, Code: code}, snaptest.Fault{Kind: snaptest.FailLater, Code: code})
			kind, _ := entry.(map[string]any)["kind"].(string)
			direct, inJob := cmp.Or(kind, "none"), strings.TrimSpace(kind+" Failed")
			if kind == "OutcomeUnknown" {
				direct, inJob = "Unknown", "Unknown"
			}
			for _, want := range []string{direct, inJob} {
				Equal(t, Ends(t, Err(c.Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "s"})), want).Code, code)
			}
		}
	}
}

// everything lists with all fields, one record to a page, and then with each filter in turn.
func everything[P, T any](t *testing.T, list func(*P) *paging.Pager[T]) []T {
	t.Helper()
	var all P
	fields := reflect.ValueOf(&all).Elem()
	for i := range fields.NumField() {
		if fields.Field(i).Type() == reflect.TypeFor[ontap.Match]() {
			var filtered P
			reflect.ValueOf(&filtered).Elem().Field(i).SetString(string(ontap.Unset))
			OK(t, Err(list(&filtered).Count(t.Context())))
		}
	}
	fields.FieldByName("Fields").Set(reflect.ValueOf([]string{"**"}))
	fields.FieldByName("MaxRecords").SetInt(1)
	records := Must(list(&all).Collect(t.Context()))
	if len(records) == 0 {
		t.Fatalf("there is no %T to check", *new(T))
	}
	return records
}

func within[P, T any](parent string, list func(string, *P) *paging.Pager[T]) func(*P) *paging.Pager[T] {
	return func(params *P) *paging.Pager[T] { return list(parent, params) }
}

func TestONTAPTrafficMatchesTheSpecs(t *testing.T) {
	a := newAudit(t, "ontap")
	a.closed = true
	for _, jobDuration := range []time.Duration{0, 6 * time.Second} { // replies of 200 and 201, then of 202
		Bubble(t, jobDuration.String(), func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, JobDuration: jobDuration, SplitDuration: jobDuration})
			cfg := srv.Config()
			cfg.Options, cfg.Links = a.wrap(cfg.Options), jobDuration > 0
			c := Must(ontap.New(cfg))
			exerciseVolumes(t, srv, c)
			exerciseVolumeClones(t, srv, c)
			exerciseGroupsAndPolicies(t, srv, c)
			exerciseClones(t, srv, c)
		})
	}
	a.requireAllExercised()
}

func exerciseVolumes(t *testing.T, srv *ontaptest.Server, c *ontap.Client) {
	t.Helper()
	ctx, vol, later := t.Context(), srv.AddVolume("svm1", "db").UUID, time.Now().Add(time.Hour)
	srv.WriteFile(vol, "f", []byte("data"))
	srv.AddSnapshot(vol, ontap.Snapshot{Name: "owned", Owners: []string{"snapmirror"}, State: ontap.SnapshotStateValid})
	Must(c.Cluster.Get(ctx))
	Must(c.Volumes.Get(ctx, everything(t, c.Volumes.List)[0].UUID))
	snap := Must(c.Snapshots.Create(ctx, vol, ontap.SnapshotCreate{Name: "s", Comment: "c", SnapmirrorLabel: "l", ExpiryTime: later}))
	OK(t, c.Snapshots.Update(ctx, vol, snap.UUID, ontap.SnapshotUpdate{Comment: new(""), Snaplock: ontap.SnaplockExpiry{ExpiryTime: later}}))
	Must(c.Snapshots.Get(ctx, vol, snap.UUID, "**"))
	everything(t, within(vol, c.Snapshots.List))
	everything(t, c.Snapshots.ListAll)
	Must(c.Snapshots.EnsureMany(ctx, []string{vol, vol}, ontap.SnapshotCreate{Name: "s"}))
	Must(c.Snapshots.Delta(ctx, vol, "owned", "s"))
	Must(c.Snapshots.ReclaimableSpace(ctx, vol, "owned", "s"))
	OK(t, c.Volumes.RestoreFile(ctx, vol, snap.UUID, ontap.FileRestore{Path: "f", RestorePath: "g", StartByte: 4096, ByteCount: 4096}))
	OK(t, c.Volumes.Restore(ctx, vol, snap.UUID))

	job := Must(c.Snapshots.BeginDelete(ctx, vol, snap.UUID))
	_ = c.Jobs.Cancel(ctx, job.UUID) // refused where jobs take no time
	Ends(t, Err(c.Jobs.Wait(ctx, job)), "InUse Failed")
	Must(c.Jobs.WaitAll(ctx, []jobs.Job{Must(c.Snapshots.BeginUpdate(ctx, vol, snap.UUID, ontap.SnapshotUpdate{Comment: new("c")}))}))
	everything(t, c.Jobs.List)
	time.Sleep(time.Hour)
	OK(t, c.Snapshots.Delete(ctx, vol, snap.UUID))
	Ends(t, Err(c.Snapshots.Get(ctx, vol, snap.UUID)), "NotFound")
}

func exerciseVolumeClones(t *testing.T, srv *ontaptest.Server, c *ontap.Client) {
	t.Helper()
	ctx, vol := t.Context(), srv.AddVolume("svm1", "parent").UUID
	snap := srv.AddSnapshot(vol, ontap.Snapshot{Name: "base"}).UUID
	clone := Must(c.Volumes.Clone(ctx, vol, snap, ontap.VolumeClone{Name: "clone", JunctionPath: "/clone"})).UUID
	Must(c.Volumes.Clone(ctx, vol, snap, ontap.VolumeClone{Name: "clone", Comment: "c", UID: new(0), GID: new(100), SVM: srv.AddVolume("svm2", "other").SVM}))
	everything(t, c.Volumes.List)
	Must(c.Volumes.ListClones(vol, snap).Collect(ctx))
	OK(t, c.Volumes.Split(ctx, clone))
	OK(t, c.Volumes.Update(ctx, clone, ontap.VolumeUpdate{
		SnapshotLockingEnabled: new(true), SnapshotDirectoryAccessEnabled: new(false), SnapshotReservePercent: new(0), JunctionPath: new(""),
	}))
	Must(c.Volumes.SnapshotSpace(ctx, clone))
	OK(t, c.Volumes.Delete(ctx, clone))
}

func exerciseGroupsAndPolicies(t *testing.T, srv *ontaptest.Server, c *ontap.Client) {
	t.Helper()
	ctx, vol := t.Context(), srv.AddVolume("svm1", "app")
	group := Must(c.Groups.Create(ctx, ontap.GroupCreate{Name: "app", Volumes: []ontap.Ref{{UUID: vol.UUID}}})).UUID
	srv.AddParentGroup("parent", group)
	Must(c.Groups.Get(ctx, everything(t, c.Groups.List)[0].UUID))
	snap := Must(c.GroupSnapshots.Create(ctx, group, ontap.GroupSnapshotCreate{Name: "one", Comment: "c", SnapmirrorLabel: "l", WriteFence: new(true)}))
	pending := Must(c.GroupSnapshots.Start(ctx, group, ontap.GroupSnapshotCreate{Name: "two", ConsistencyType: ontap.ConsistencyTypeApplication}, time.Minute))
	OK(t, c.GroupSnapshots.Commit(ctx, pending))
	srv.LockGroupSnapshot(group, snap.UUID, time.Now().Add(time.Hour))
	Equal(t, c.GroupSnapshots.Update(ctx, group, snap.UUID, ontap.GroupSnapshotUpdate{Snaplock: ontap.SnaplockExpiry{ExpiryTime: time.Now()}}) != nil, true)
	everything(t, within(group, c.GroupSnapshots.List))
	everything(t, c.GroupSnapshots.ListAll)
	OK(t, c.GroupSnapshots.Delete(ctx, group, pending.UUID))
	OK(t, c.Groups.Restore(ctx, group, snap.UUID))

	interval := Must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "interval", Interval: time.Hour}))
	schedule := Must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "cron", SVM: vol.SVM, Cron: ontap.Cron{Minutes: []int{0}}}))
	everything(t, c.Schedules.List)
	OK(t, c.Schedules.Update(ctx, interval.UUID, ontap.ScheduleUpdate{Interval: time.Minute}))
	OK(t, c.Schedules.Update(ctx, schedule.UUID, ontap.ScheduleUpdate{Cron: ontap.Cron{Minutes: []int{30}, Hours: []int{2}}}))
	OK(t, c.Schedules.Delete(ctx, interval.UUID))
	rule := ontap.PolicyScheduleCreate{Schedule: ontap.Ref{UUID: schedule.UUID}, Count: 1, Prefix: "p", SnapmirrorLabel: "l", RetentionPeriod: ontap.RetainYears(1)}
	policy := Must(c.Policies.Create(ctx, ontap.PolicyCreate{Name: "p", Comment: "c", Enabled: new(false), SVM: vol.SVM, Copies: []ontap.PolicyScheduleCreate{rule}})).UUID
	OK(t, c.Policies.Update(ctx, policy, ontap.PolicyUpdate{Enabled: new(true), Comment: new("")}))
	Must(c.Policies.AddSchedule(ctx, policy, ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "daily"}, Count: 2}))
	OK(t, c.Policies.UpdateSchedule(ctx, policy, schedule.UUID, ontap.PolicyScheduleUpdate{Count: 3, SnapmirrorLabel: new(""), RetentionPeriod: ontap.RetainForever()}))
	OK(t, c.Policies.UpdateSchedule(ctx, policy, schedule.UUID, ontap.PolicyScheduleUpdate{RetentionPeriod: ontap.RetainNone()}))
	Must(c.Policies.GetSchedule(ctx, policy, schedule.UUID))
	everything(t, c.Policies.List)
	everything(t, within(policy, c.Policies.ListSchedules))
	OK(t, c.Policies.RemoveSchedule(ctx, policy, schedule.UUID))
	OK(t, c.Policies.Delete(ctx, policy))
	OK(t, c.Groups.SetPolicy(ctx, group, vol.SnapshotPolicy.UUID))
	OK(t, c.Volumes.SetPolicy(ctx, vol.UUID, vol.SnapshotPolicy.UUID))
	OK(t, c.Groups.Delete(ctx, group))
}

func exerciseClones(t *testing.T, srv *ontaptest.Server, c *ontap.Client) {
	t.Helper()
	ctx, vol, node := t.Context(), srv.AddVolume("svm1", "vms").UUID, everything(t, c.Nodes.List)[0].UUID
	srv.WriteFile(vol, "a", []byte("data"))
	OK(t, c.SplitLoads.SetMaximum(ctx, node, 1<<40))
	token := Must(c.CloneTokens.Create(ctx, node, ontap.CloneTokenCreate{ReserveSize: 1 << 20, Lifetime: time.Hour})).UUID
	OK(t, c.CloneTokens.Extend(ctx, node, token, 2*time.Hour))
	OK(t, c.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: vol}, SourcePath: "a", DestinationPath: "b", IsBackup: true, Autodelete: true, TokenUUID: token}))
	OK(t, c.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: vol}, SourcePath: "a", DestinationPath: "b", OverwriteDestination: true, Ranges: []ontap.BlockRange{{Count: 1}}}))
	everything(t, c.CloneTokens.List)
	everything(t, c.SplitLoads.List)
	everything(t, c.SplitStatus.List)
	Must(c.CloneTokens.Get(ctx, node, token))
	Must(c.SplitLoads.Get(ctx, node))
	Must(c.SplitStatus.Get(ctx, vol))
	OK(t, c.CloneTokens.Delete(ctx, node, token))
}

var (
	tableRow = regexp.MustCompile("(?m)^\\| (.+?) \\| `(\\w+)` \\| `(\\w+ \\S+)` \\| (.+?) \\|$")
	goMethod = regexp.MustCompile("`(\\w+\\.\\w+)`")
)

// The table must have every operation as the spec has it, and every method of the clients.
func TestOperationsTable(t *testing.T) {
	ontapPart, evsPart, _ := strings.Cut(string(Must(os.ReadFile("../../docs/operations.md"))), "\n## EVS")
	for service, side := range map[string]struct {
		text   string
		client reflect.Type
	}{"ontap": {ontapPart, reflect.TypeFor[ontap.Client]()}, "evs": {evsPart, reflect.TypeFor[evs.Client]()}} {
		listed, specified, named := map[string]string{}, map[string]string{}, map[string]bool{}
		for _, row := range tableRow.FindAllStringSubmatch(side.text, -1) {
			listed[row[2]] = row[3] + " " + row[4]
			for _, method := range goMethod.FindAllStringSubmatch(row[1], -1) {
				named[method[1]] = true
			}
		}
		for op, route := range loadSpec(t, service).Operations {
			since := cmp.Or(route.Operation.Extensions["x-since"], route.Operation.Extensions["x-microversion"], any("3.0"))
			specified[op] = fmt.Sprint(route.Method, " ", route.Path, " ", since)
		}
		Equal(t, listed, specified)

		var methods []string
		for field := range side.client.Fields() {
			for method := range field.Type.Methods() {
				if field.IsExported() && !strings.HasPrefix(method.Name, "Begin") {
					methods = append(methods, field.Name+"."+method.Name)
				}
			}
		}
		slices.Sort(methods)
		Equal(t, slices.Sorted(maps.Keys(named)), methods)
	}
}
