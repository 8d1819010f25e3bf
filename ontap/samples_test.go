package ontap_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
)

func replying(t *testing.T, sample string) *ontap.Client {
	t.Helper()
	return scripted(t, Step{Body: Sample(t, "ontap/"+sample)})
}

func self(href string) ontap.Links { return ontap.Links{Self: ontap.Link{Href: "/api" + href}} }

func linked(collection, uuid, name string) ontap.Ref {
	return ontap.Ref{UUID: uuid, Name: name, Links: self(collection + "/" + uuid)}
}

func instant(text string) time.Time { return Must(time.Parse(time.RFC3339, text)) }

func TestSnapshotSamples(t *testing.T) {
	const volume, uuid = "0353dc05-405f-11e9-acb6-005056bbc848", "402b6c73-73a0-4e89-a58a-75ee0ab3e8c0"
	ctx, v2 := t.Context(), linked("/storage/volumes", volume, "v2")
	keys := ontap.Snapshot{UUID: uuid, Name: "hourly.2019-03-13_1305", Links: self("/storage/volumes/" + volume + "/snapshots/" + uuid)}
	full := keys
	full.Volume, full.SVM, full.CreateTime = v2, linked("/svm/svms", "8139f958-3c6e-11e9-a45f-005056bbc848", "vs0"), instant("2019-03-13T17:05:00Z")
	Decoded(t, Must(replying(t, "snapshot-get-minimal").Snapshots.Get(ctx, "V", "S")), full)
	Decoded(t, Must(replying(t, "snapshot-get").Snapshots.Get(ctx, "V", "S")), ontap.Snapshot{Volume: v2})

	hourly := []string{keys.Name, "hourly.2019-03-13_1405", "hourly.2019-03-13_1522"}
	list := Must(replying(t, "snapshot-list").Snapshots.List("V", nil).Collect(ctx))
	Decoded(t, list[0], keys)
	Equal(t, names(list), hourly)
	Equal(t, Must(replying(t, "snapshot-list").Snapshots.Count(ctx, "V", nil)), 3)
	Equal(t, len(Must(replying(t, "snapshot-list-empty").Snapshots.ListAll(nil).Collect(ctx))), 0)
	Decoded(t, Must(replying(t, "snapshot-list-all-volumes").Snapshots.ListAll(nil).Collect(ctx))[2], ontap.Snapshot{
		UUID: "3dd0fa97-65d9-41ea-a99d-5ceb9d2f55c5", Name: "daily.2021-11-18_0010", Volume: ontap.Ref{UUID: "99c974e3-47f7-11ec-8407-005056bbc08f", Name: "v2"},
	})

	Equal(t, Must(replying(t, "snapshot-list-reclaimable").Snapshots.ReclaimableSpace(ctx, "V", hourly...)), 1567832)
	Ends(t, Err(replying(t, "snapshot-list-reclaimable").Snapshots.ReclaimableSpace(ctx, "V", "other")), "NotFound")
	Ends(t, Err(replying(t, "snapshot-list").Snapshots.ReclaimableSpace(ctx, "V", hourly...)), "Unsupported")
	Decoded(t, Must(replying(t, "snapshot-list-delta").Snapshots.Delta(ctx, "V", "hourly.2022-06-29_1105", "hourly.2022-06-29_1205")),
		ontap.SnapshotDelta{SizeConsumed: 167936, TimeElapsed: time.Hour})
	Decoded(t, Must(replying(t, "snapshot-list-delta").Snapshots.List("V", nil).Collect(ctx))[1].Delta,
		ontap.SnapshotDelta{SizeConsumed: 507904, TimeElapsed: 2*time.Hour + 27*time.Minute + 45*time.Second})
}

// Every write's reply goes through the same code, so the neighbours' shapes are fed to a snapshot's.
func TestWriteSamples(t *testing.T) {
	for sample, uuid := range map[string]string{
		"snapshot-create-202": "6f68c85b-45e1-11e9-8fc7-005056bbc848", "snapshot-patch-202": "6f7c3a82-45e2-11e9-8fc7-005056bbc848",
		"snapshot-delete-202": "6da1dfdd-45e3-11e9-8fc7-005056bbc848", "snapshot-bulk-create-202": "f7130fc0-5d1a-11ec-b78c-005056bbb467",
		"snapshot-bulk-patch-202": "1e9a561f-520f-11ec-b4ad-005056bbc3e8", "collection-delete-jobs-array": "4acf3f58-c5d2-11e9-b97d-005056ac2211",
		"job-link-with-extra-id": "00e81690-df64-11e7-b5d2-005056b47eb2", "cg-snapshot-patch-job": "8c9cabf3-0a88-11ec-a449-005056bbcf9f",
		"file-clone-202": "0d025fd9-c4dc-11eb-adb5-005056bbeb0b",
	} {
		c := scripted(t, Step{Status: 202, Body: Sample(t, "ontap/"+sample)})
		Equal(t, Must(c.Snapshots.BeginDelete(t.Context(), "V", "S")), jobs.Job{UUID: uuid, State: jobs.StateQueued})
	}
	Equal(t, Must(replying(t, "collection-delete-sync").Snapshots.BeginDelete(t.Context(), "V", "S")), jobs.Job{State: jobs.StateSuccess})

	c := scripted(t,
		Step{Status: 202, Body: Sample(t, "ontap/snapshot-create-202"), Header: location(snapshots + "/?name=snapshot_copy")},
		Step{Want: "GET /api/cluster/jobs/6f68c85b-45e1-11e9-8fc7-005056bbc848", Body: Sample(t, "ontap/job-success-snapshot-create")},
		Step{Want: "GET " + snapshots + "?fields=*&max_records=1000&name=snapshot_copy", Body: `{"records":[{"name":"snapshot_copy","uuid":"S"}]}`})
	Equal(t, Must(c.Snapshots.Create(t.Context(), "V", ontap.SnapshotCreate{Name: "snapshot_copy"})).UUID, "S")
}

func TestErrorAndLinkSamples(t *testing.T) {
	e := Ends(t, Err(scripted(t, Step{Status: 404, Body: Sample(t, "ontap/error-4-with-arguments")}).Snapshots.Get(t.Context(), "V", "S")), "NotFound")
	Equal(t, []string{e.Code, e.Message, e.Target}, []string{"4", "entry doesn't exist", "uuid"})
	e = Ends(t, scripted(t, Step{Status: 400, Body: Sample(t, "ontap/error-no-target")}).Policies.Delete(t.Context(), "P"), "Invalid", "extreme")
	Equal(t, []string{e.Code, e.Target}, []string{"65995152", ""})
	Ends(t, Err(replying(t, "job-results-with-errors").Volumes.List(nil).Collect(t.Context())), "none", "incomplete", "Volume offline", "262287")

	page := strings.ReplaceAll(Sample(t, "ontap/page-with-next-link"), "/api/support/ems/events", snapshots) // a link may not leave its list
	c := scripted(t, Step{Body: page}, Step{Body: `{"records":[]}`, Check: func(r *http.Request) {
		Equal(t, r.URL.RequestURI(), snapshots+"?start.keytime=2022-03-18T06%3A37%3A46-04%3A00&start.node.name=malha-vsim1&start.index=4602&log_message=*disk*&message.severity=alert")
	}})
	Equal(t, len(Must(c.Snapshots.List("V", nil).Collect(t.Context()))), 1)
}

func TestClusterAndVolumeSamples(t *testing.T) {
	ctx := t.Context()
	cluster := Must(replying(t, "cluster-get-recorded").Cluster.Get(ctx))
	Decoded(t, cluster, ontap.Cluster{Name: "ocum-1", UUID: "1-1-1-1-1", Links: self("/cluster"),
		Version: ontap.Version{Full: "NetApp Release 9.10.1X12: Wed Oct 13 10:38:21 UTC 2021", Generation: 9, Major: 10, Minor: 1}})
	Equal(t, cluster.Version.String() == "9.10.1" && cluster.Version.AtLeast(9, 9, 1) && !cluster.Version.AtLeast(9, 11, 0), true)

	const uuid = "0070e9cb-6be2-11ed-b1a6-00a098d39e12"
	recorded := Must(replying(t, "volume-list-recorded").Volumes.List(nil).Collect(ctx))
	Equal(t, len(recorded), 4)
	Decoded(t, recorded[0], ontap.Volume{
		UUID: uuid, Name: "trident_pvc_6d88681a_7653_49c5_8970_eab7d84a55c2", CreateTime: instant("2022-11-24T10:23:13Z"), Size: 8 << 30,
		State: "online", Style: "flexvol", Type: "rw", SnapshotPolicy: ontap.Ref{Name: "none"}, Links: self("/storage/volumes/" + uuid),
		SVM: linked("/svm/svms", "835c0d25-ceb0-11eb-80e3-00a098d39e12", "astra_300"),
	})
	Equal(t, Must(replying(t, "volume-list").Volumes.Find(ctx, "", "vsdata_root")).UUID, "2d1167cc-c3f2-495a-a23f-8f50b071b9b8")
	Equal(t, Must(replying(t, "volume-list-field-absent").Volumes.Find(ctx, "astra_302", "astra_302_m1")).UUID, "02d42517-2777-11ed-8553-00a098d390f2")

	const node = "e02dbef1-6126-11e9-b8fb-005056bb9ce4"
	Decoded(t, Must(replying(t, "node-list").Nodes.Find(ctx, "node1")), ontap.Node{UUID: node, Name: "node1", State: "up", Links: self("/cluster/nodes/" + node)})
	Decoded(t, Must(replying(t, "cluster-schedule-get-cron").Schedules.Get(ctx, "S")).Cron, ontap.Cron{Minutes: []int{20}, Hours: []int{0}, Days: []int{1}})
	Equal(t, Each(Must(replying(t, "cluster-schedule-list-interval").Schedules.List(nil).Collect(ctx)), func(s ontap.Schedule) time.Duration { return s.Interval }),
		[]time.Duration{10 * time.Minute, 450 * time.Second, time.Hour, 24 * time.Hour})
}

func TestGroupSnapshotSamples(t *testing.T) {
	const group, uuid = "ddabc6a5-4196-11ec-8674-005056accf3f", "a175c021-4199-11ec-8674-005056accf3f"
	Decoded(t, Must(replying(t, "cg-snapshot-get").GroupSnapshots.Get(t.Context(), "G", "S")), ontap.GroupSnapshot{
		UUID: uuid, Name: "sa3s2", ConsistencyType: ontap.ConsistencyTypeCrash, Comment: "manually created snapshot", CreateTime: instant("2021-11-09T20:14:23Z"),
		ConsistencyGroup: linked("/application/consistency-groups", group, "CG_1"), SVM: linked("/svm/svms", "7379fecb-4195-11ec-8674-005056accf3f", "vs1"),
		Links: self("/application/consistency-groups/" + group + "/snapshots/" + uuid),
	})
	Equal(t, Must(replying(t, "cg-snapshot-list").GroupSnapshots.Find(t.Context(), "G", "sa3s2")).UUID, "c5a250ba-17a1-11eb-b141-005056acd498")
	const started = "7aac0607-0c4d-11ee-ad32-005056a73101"
	c := scripted(t, Step{Status: 201, Body: Sample(t, "ontap/cg-snapshot-start"), Header: location(groupSnapshots + "/" + started)})
	Equal(t, Must(c.GroupSnapshots.Start(t.Context(), "G", app, 0)).UUID, started)
}

func TestPolicySamples(t *testing.T) {
	ctx := t.Context()
	keeps := func(count int, name string) ontap.PolicySchedule {
		return ontap.PolicySchedule{Count: count, Prefix: name, Schedule: ontap.Ref{Name: name}}
	}
	policy := Must(replying(t, "policy-get-default").Policies.Get(ctx, "P"))
	Decoded(t, policy.Copies, []ontap.PolicySchedule{keeps(6, "hourly"), keeps(2, "daily"), keeps(2, "weekly")})
	Equal(t, policy.Name == "default" && policy.Enabled && policy.Scope == ontap.ScopeCluster && policy.SVM == ontap.Ref{}, true)
	Equal(t, Must(replying(t, "policy-list").Policies.Find(ctx, "", "none")).UUID, "3c228b82-2fe8-11e9-b55e-005056bbf1c8")

	in := ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "5min"}, Count: 5}
	c := scripted(t, Step{Status: 201, Body: Sample(t, "ontap/policy-create-201")}, errorReply(403, "6"))
	Decoded(t, Must(c.Policies.Create(ctx, ontap.PolicyCreate{Name: "new_policy", Copies: []ontap.PolicyScheduleCreate{in}})), ontap.Policy{
		UUID: "a69d8173-450c-11e9-aa44-005056bbc848", Name: "new_policy", SVM: ontap.Ref{Name: "vs0"}, Comment: "This is a 5min schedule policy", Enabled: true,
		Copies: []ontap.PolicySchedule{{Count: 5, RetentionPeriod: ontap.RetainMinutes(20), Schedule: in.Schedule}},
	})

	monthly := ontap.PolicySchedule{
		SnapshotPolicy: ontap.Ref{UUID: "32a0841a-818e-11e9-b4f4-005056bbab9c"}, Schedule: ontap.Ref{UUID: "7c985d80-818a-11e9-b4f4-005056bbab9c"}, Count: 5, Prefix: "new_monthly",
	}
	Decoded(t, Must(replying(t, "policy-schedule-create-201").Policies.AddSchedule(ctx, "P", in)), monthly)
	monthly.Schedule.Name = "monthly"
	Decoded(t, Must(replying(t, "policy-schedule-get").Policies.GetSchedule(ctx, "P", "S")), monthly)
	Equal(t, Must(replying(t, "policy-schedule-list").Policies.ListSchedules("P", nil).Collect(ctx))[3].Schedule, monthly.Schedule)
}

func TestCloneSamples(t *testing.T) {
	const volume, node = "ac559964-57a3-40cf-b5cb-f3cb99151a7d", "97255711-a1ad-11eb-92b2-0050568eb2ca"
	ctx := t.Context()
	Decoded(t, Must(replying(t, "split-status-get").SplitStatus.Wait(ctx, "V")), ontap.SplitStatus{
		Volume: linked("/storage/volumes", volume, "voll1"), SVM: ontap.Ref{Name: "vs1"}, Links: self("/storage/file/clone/split-status/" + volume),
	})
	Equal(t, Must(replying(t, "split-status-list").SplitStatus.List(nil).Collect(ctx))[1].Volume.Name, "vs1_root")
	load := Must(replying(t, "split-load-list").SplitLoads.List(nil).Collect(ctx))[1]
	Decoded(t, load.Load, ontap.Load{Maximum: 32 << 40, Allowable: 32 << 40})
	Equal(t, load.Node.Name, "node2")

	const uuid = "905c42ce-a74b-11eb-bd86-0050568ec7ae"
	token := ontap.CloneToken{
		UUID: uuid, Node: linked("/cluster/nodes", node, "node1"), ReserveSize: 40 << 20, ExpiryTime: ontap.CloneTokenExpiry{Limit: 70 * time.Minute},
		Links: self("/storage/file/clone/tokens/" + node + "/" + uuid),
	}
	Decoded(t, Must(replying(t, "token-get").CloneTokens.Get(ctx, "N", "T")), token)
	created := Must(replying(t, "token-create-201").CloneTokens.Create(ctx, node, ontap.CloneTokenCreate{ReserveSize: 1}))
	Equal(t, created.UUID == "286f6ae4-c94d-11eb-adb5-005056bbeb0b" && created.ReserveSize == 40<<20 && created.ExpiryTime == token.ExpiryTime, true)
	token.ReserveSize = 10240
	Decoded(t, Must(replying(t, "token-list").CloneTokens.List(nil).Collect(ctx)), []ontap.CloneToken{token})
}
