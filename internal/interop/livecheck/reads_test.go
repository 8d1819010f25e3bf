package main

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// meddler stands between a client and a fake, to play a system that behaves otherwise.
type meddler func(req *http.Request, next http.RoundTripper) (*http.Response, error)

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

// in needs the options of a fake that is InMemory.
func (m meddler) in(options *snapsdk.Options) {
	next := options.HTTPClient.Transport
	options.HTTPClient = &http.Client{Transport: roundTripper(func(req *http.Request) (*http.Response, error) { return m(req, next) })}
}

func reply(status int, contentType, body string) (*http.Response, error) {
	return &http.Response{StatusCode: status, Header: http.Header{"Content-Type": {contentType}}, Body: io.NopCloser(strings.NewReader(body))}, nil
}

func editQuery(edit func(url.Values)) meddler {
	return func(req *http.Request, next http.RoundTripper) (*http.Response, error) {
		req = req.Clone(req.Context())
		query := req.URL.Query()
		edit(query)
		req.URL.RawQuery = query.Encode()
		return next.RoundTrip(req)
	}
}

func TestEveryReadIsReached(t *testing.T) {
	ctx, c := t.Context(), newCluster(t, ontaptest.Options{})
	c.addRecordsToSort()
	client := c.Client()
	Must(client.GroupSnapshots.Create(ctx, c.Groups()[0].UUID, ontap.GroupSnapshotCreate{Name: "private"}))
	Must(client.CloneTokens.Create(ctx, Must(client.Nodes.Find(ctx, "node1")).UUID, ontap.CloneTokenCreate{ReserveSize: 1}))
	Must(client.Volumes.Clone(ctx, c.volume, c.Snapshots(c.volume)[0].UUID, ontap.VolumeClone{Name: "private_clone"}))

	o, e := onONTAP(t, c.Config(), plan{}).finish(ctx), onEVS(t, newCloud(t, evstest.Options{}).Config(), plan{}).finish(ctx)
	o.has(t, exitOK, "release 9.17.1", "ok ontap volume settings", "ok ontap snapshot space", "ok ontap clones of a snapshot", "ok ontap GetSchedule", "filter is honoured")
	e.has(t, exitOK, "ok evs GetMetadataKey", "ok evs GetVolume")
	for l := range strings.Lines(o.out + e.out) {
		if !strings.HasPrefix(l, "ok ") && !strings.HasPrefix(l, "answer ") {
			t.Error(l)
		}
	}
}

func TestAnOldReleaseIsNoFailure(t *testing.T) {
	c := newCluster(t, ontaptest.Options{Version: "9.8"})
	onONTAP(t, c.Config(), plan{}).finish(t.Context()).has(t, exitOK, "skipped ontap ListGroups unsupported", "skipped ontap volume settings")
}

func TestTheBatchedLookUp(t *testing.T) {
	for _, tc := range []struct {
		want                string
		code                int
		filter, name, value string // what becomes of the filter
	}{
		{"answer ontap batched look-up the volume.name filter is ignored", exitOK, "volume.name", "uuid", "*"},
		{"DEPARTS ontap batched look-up the volume.name filter hides", exitFindings, "volume.name", "volume.name", "x"},
		{"answer ontap look-up by UUID the volume.uuid filter is refused (invalid input, HTTP 400, code 262179", exitOK, "volume.uuid", "unknown", "x"},
		{"answer ontap look-up by UUID the volume.uuid filter hides", exitOK, "volume.uuid", "volume.uuid", "x"},
	} {
		cfg := newCluster(t, ontaptest.Options{InMemory: true}).Config()
		editQuery(func(query url.Values) {
			if query.Has(tc.filter) {
				query.Del(tc.filter)
				query.Set(tc.name, tc.value)
			}
		}).in(&cfg.Options)
		onONTAP(t, cfg, plan{}).finish(t.Context()).has(t, tc.code, tc.want)
	}
}

func TestFindingsQuoteNothing(t *testing.T) {
	const json = "application/json"
	for _, tc := range []struct {
		op, contentType, body string
		status, code          int
		want                  string
	}{
		{"GetCluster", json, `{"name":"private","version":{"major":"private"}}`, 200, exitFindings, `the reply breaks "type" at /version/major`},
		{"ListAllSnapshots", json, `{"records":[{"create_time":"private"}]}`, 200, exitFindings, `"format" at /records/*/create_time`},
		{"ListNodes", json, `{"private`, 200, exitFindings, "DEPARTS ontap ListNodes HTTP 200: the reply is not in a form"},
		{"ListNodes", "text/private", `private`, 502, exitFindings, "DEPARTS ontap ListNodes HTTP 502"},
		{"ListNodes", json, `{"error":{"code":"6","message":"private"}}`, 403, exitOK, "skipped ontap ListNodes forbidden, HTTP 403, code 6"},
		{"ListNodes", json, `{"error":{"code":"2","message":"private","target":"svm.private"}}`, 400, exitFindings, "HTTP 400, code 2, target svm.*"},
		{"GetVolume", json, `{"error_code":"private","error_msg":"private"}`, 400, exitFindings, "evs GetVolume"},
		{"ListNodes", "", "", 0, exitFindings, "FAILED ontap ListNodes no usable reply"},
		{"GetCluster", "", "", 0, exitFindings, "FAILED ontap connect"},
		{"GetMetadata", json, `{"metadata":{"private_key":1}}`, 200, exitFindings, `"type" at /metadata/*`},
		{"GetVolume", json, `{"badRequest":{"code":"EVS.2000","message":"private"}}`, 400, exitFindings, "code EVS.2000"},
		{"SignIn", json, `{"error":{"code":401,"message":"private"}}`, 401, exitFindings, "FAILED evs connect not signed in"},
	} {
		Bubble(t, tc.want, func(t *testing.T) {
			meddle := meddler(func(req *http.Request, next http.RoundTripper) (*http.Response, error) {
				switch {
				case snapsdk.Operation(req.Context()) != tc.op:
					return next.RoundTrip(req)
				case tc.status == 0:
					return nil, errors.New("the private proxy is down")
				}
				return reply(tc.status, tc.contentType, tc.body)
			})
			if specs()["evs"].Operations[tc.op] != nil {
				cfg := newCloud(t, evstest.Options{InMemory: true}).Config()
				meddle.in(&cfg.Options)
				onEVS(t, cfg, plan{}).finish(t.Context()).has(t, tc.code, tc.want)
				return
			}
			cfg := newCluster(t, ontaptest.Options{InMemory: true}).Config()
			meddle.in(&cfg.Options)
			onONTAP(t, cfg, plan{}).finish(t.Context()).has(t, tc.code, tc.want)
		})
	}
}

func TestItCannotWriteOrLockAnAccount(t *testing.T) {
	c := newCluster(t, ontaptest.Options{})
	cfg := c.Config()
	cfg.Password = "private"
	onONTAP(t, cfg, plan{volume: volumeName}).finish(t.Context()).has(t, exitFindings, "connect not signed in")
	cfg.Options = newTrial(t, "ontap", plan{}).wrap(cfg.Options)
	if err := Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P"); err == nil || !strings.Contains(err.Error(), "sends no DELETE") {
		t.Errorf("the write was not stopped: %v", err)
	}
	Equal(t, len(c.Requests()), 1)
}
