//go:build linux

package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// stage describes a server: rendered pages if Records is set, and otherwise a fake cluster.
type stage struct {
	Records   int
	PageDelay time.Duration

	Volumes     int
	JobDuration time.Duration
	Faults      []snaptest.Fault
}

// withServer runs use while a separate process serves s.
func withServer(ctx context.Context, s stage, use func(url string)) {
	child := exec.CommandContext(ctx, must(os.Executable()), "-serve", string(must(json.Marshal(s)))) //nolint:gosec // This program.
	child.Stderr = os.Stderr
	lifeline, out := must(child.StdinPipe()), must(child.StdoutPipe())
	check(child.Start())
	use(strings.TrimSpace(must(bufio.NewReader(out).ReadString('\n'))))
	check(lifeline.Close())
	check(child.Wait())
}

// serve prints its address and serves until its input closes.
func serve(s stage) {
	if s.Records > 0 {
		server := httptest.NewServer(&pages{stage: s})
		defer server.Close()
		fmt.Println(server.URL)
	} else {
		cluster := ontaptest.New(ontaptest.Options{JobDuration: s.JobDuration})
		defer cluster.Close()
		for i := range s.Volumes {
			cluster.AddVolume("svm1", fmt.Sprintf("vol%d", i))
		}
		cluster.Inject(s.Faults...)
		fmt.Println(cluster.URL())
	}
	must(io.Copy(io.Discard, os.Stdin))
}

// pages serves both services' lists. Clients that ask for the same page get the same bytes.
type pages struct {
	stage

	cache sync.Map
}

type pageKey struct {
	evs, links  bool
	start, size int
}

func (p *pages) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	time.Sleep(p.PageDelay)
	query := r.URL.Query()
	key := pageKey{evs: !strings.HasPrefix(r.URL.Path, "/api/")}
	key.links = !key.evs && r.Header.Get("Accept") != "application/json"
	key.size, _ = strconv.Atoi(cmp.Or(query.Get("max_records"), query.Get("limit"), "1000"))
	key.start, _ = strconv.Atoi(query.Get("offset"))
	if marker := query.Get("marker"); marker != "" {
		last, _ := strconv.Atoi(marker[strings.LastIndex(marker, "-")+1:])
		key.start = last + 1
	}
	end := max(min(key.start+key.size, p.Records), key.start)

	cached, _ := p.cache.Load(key)
	body, ok := cached.([]byte)
	if !ok { // even a million records are kept, as rendering competes with the client for the CPU
		body = p.render(key, end, r.Host)
		p.cache.Store(key, body)
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.Header().Set("X-Records", strconv.Itoa(end-key.start))
	_, _ = w.Write(body)
}

func (p *pages) render(key pageKey, end int, host string) []byte {
	var records []string
	for i := key.start; i < end; i++ {
		if key.evs {
			records = append(records, evsRecord(i))
		} else {
			records = append(records, ontapRecord(i, key.links))
		}
	}
	joined, next := strings.Join(records, ","), ""
	if key.evs {
		if end < p.Records {
			next = fmt.Sprintf(`,"snapshots_links":[{"rel":"next","href":"http://%s/v3/%s/snapshots?limit=%d&marker=%s"}]`, host, probe.Project, key.size, id(end-1))
		}
		return fmt.Appendf(nil, `{"snapshots":[%s]%s}`, joined, next)
	}
	if end < p.Records {
		next = fmt.Sprintf(`,"_links":{"next":{"href":"/api/storage/volumes/%s/snapshots?max_records=%d&offset=%d"}}`, probe.Volume, key.size, end)
	}
	return fmt.Appendf(nil, `{"records":[%s],"num_records":%d%s}`, joined, len(records), next)
}

func id(i int) string { return fmt.Sprintf("%08x-73a0-4e89-a58a-%012d", uint32(i)*2654435761, i) } //nolint:gosec // It is meant to wrap.

func created(i int) time.Time { return time.Unix(1_790_000_000-int64(i)*60, 981_520_000).UTC() }

func ontapRecord(i int, withLinks bool) string {
	const svm = "8139f958-3c6e-11e9-a45f-005056bbc848"
	links := func(path string) string {
		if !withLinks {
			return ""
		}
		return `,"_links":{"self":{"href":"/api` + path + `"}}`
	}
	stamp := func(days int) string {
		return created(i).AddDate(0, 0, days).In(time.FixedZone("", -4*60*60)).Format(time.RFC3339)
	}
	return fmt.Sprintf(`{"volume":{"uuid":%q,"name":"db"%s},"uuid":%q,"svm":{"uuid":%q,"name":"svm1"%s},"name":"hourly.%s",`+
		`"create_time":%q,"expiry_time":%q,"snaplock_expiry_time":%q,"comment":"Taken on schedule","state":"valid",`+
		`"snapmirror_label":"hourly","owners":["snapmirror"],"size":%d%s}`,
		probe.Volume, links("/storage/volumes/"+probe.Volume), id(i), svm, links("/svm/svms/"+svm), created(i).Format("2006-01-02_1504"),
		stamp(0), stamp(7), stamp(30), 122880+i*4096, links("/storage/volumes/"+probe.Volume+"/snapshots/"+id(i)))
}

func evsRecord(i int) string {
	const layout = "2006-01-02T15:04:05.000000"
	return fmt.Sprintf(`{"id":%q,"name":"snap-%07d","description":"Daily backup","status":"available","size":%d,"volume_id":%q,`+
		`"metadata":{},"created_at":%q,"updated_at":%q}`,
		id(i), i, 10+i%90, id(i%50), created(i).Format(layout), created(i).Add(time.Second).Format(layout))
}
