package availability

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

var seed = flag.Uint64("seed", 1, "seeds the incidents and the callers")

const attemptTimeout = time.Minute

// recovery returns how long after an incident a call may still fail or be late, by the manual.
func (m *month) recovery(kind incident, length time.Duration) time.Duration {
	switch kind {
	case refusing, overloaded:
		return 2 * time.Second // the retries of a sign-in that calls share
	case hanging:
		return attemptTimeout + 2*time.Second
	case staleSource:
		return latency // a sign-in that is in flight
	case rejecting:
		if delay, brief := m.briefBackoff[length]; brief && m.settled {
			return delay
		}
		return 15 * time.Minute
	}
	return 0
}

var incidents = []incident{refusing, overloaded, hanging, rejecting, rotation, staleSource, sourceDown}

func TestAClientStaysAvailableFor30Days(t *testing.T) {
	days := 30
	if testing.Short() {
		days = 3
	}
	for name, start := range map[string]func(*testing.T) service{"ONTAP": startONTAP, "EVS": startEVS} {
		Bubble(t, name, func(t *testing.T) {
			m := &month{T: t, service: start(t), random: rand.New(rand.NewPCG(*seed, 0))} //nolint:gosec // It must repeat.
			for range days / 3 {                                                          // until the runtime's own caches are full
				m.day()
			}
			goroutines, heap := m.usage()
			for range days - days/3 {
				m.day()
			}
			laterGoroutines, laterHeap := m.usage()
			t.Logf("%d calls checked, %d failed during incidents; goroutines %d to %d, heap %d to %d KiB",
				m.checked.Load(), m.failed.Load(), goroutines, laterGoroutines, heap>>10, laterHeap>>10)
			if laterGoroutines > goroutines || laterHeap > heap+256<<10 {
				t.Error("the client has grown")
			}
			if int(m.failed.Load()) < 10*days || int(m.checked.Load()) < 100*days {
				t.Error("too few calls met the incidents, or came after them")
			}
		})
	}
}

type month struct {
	*testing.T
	service

	random *rand.Rand
	// settled says that calls have succeeded since the last incident.
	settled         bool
	calls           sync.WaitGroup
	checked, failed atomic.Int32
}

// day plays four incidents of up to two hours. Some follow the one before at once.
func (m *month) day() {
	end := time.Now().Add(24 * time.Hour)
	for range 4 {
		kind := incidents[m.random.IntN(len(incidents))]
		length := []time.Duration{time.Second, 30 * time.Second, 30 * time.Minute, 2 * time.Hour}[m.random.IntN(4)]
		recovery := m.recovery(kind, length)
		m.play(kind, length, recovery)
		if m.settled = m.random.IntN(4) > 0; m.settled {
			if recovery > time.Second { // in less, the calls would queue behind MaxConcurrent
				m.callFor(recovery)
			}
			m.callFor(time.Second) // from the very moment when all must be well
			m.callFor(time.Hour)
		}
	}
	m.callFor(time.Until(end) - time.Hour)
	m.calls.Wait()
	time.Sleep(time.Until(end))
	OK(m, m.prune(m.Context()))
}

func (m *month) play(kind incident, length, recovery time.Duration) {
	password := m.password
	m.locked(func() {
		if kind == rotation || kind == staleSource {
			password = fmt.Sprint("password-", m.random.Uint64())
			m.setPassword(password)
		}
		if m.incident = kind; kind == rotation { // which no call may notice
			m.incident, m.password = healthy, password
		}
	})
	m.callFor(length)
	m.locked(func() {
		m.incident, m.password = healthy, password
		if at := time.Now().Add(recovery); kind != rotation && at.After(m.recoveredAt) {
			m.recoveredAt = at
		}
	})
}

// callFor spreads eight bursts of concurrent calls over a time, the first at its start.
func (m *month) callFor(length time.Duration) {
	for range 8 {
		for range 1 + m.random.IntN(5) {
			deadline := []time.Duration{2 * time.Second, 30 * time.Second, 10 * time.Minute}[m.random.IntN(3)]
			do, name := m.read, fmt.Sprint("s", m.random.Uint64())
			if m.random.IntN(4) == 0 {
				do = func(ctx context.Context) error { return m.write(ctx, name) }
			}
			m.calls.Go(func() { m.call(deadline, do) })
		}
		time.Sleep(length / 8)
	}
}

// call fails the test if a call to a healthy service fails, or waits for anything
// but its own requests and one that calls share: a sign-in, or a probe.
func (m *month) call(deadline time.Duration, do func(context.Context) error) {
	ctx, cancel := context.WithTimeout(m.Context(), deadline)
	defer cancel()
	ctx, requests := counting(ctx)
	start := time.Now()
	err := do(ctx)
	switch took := time.Since(start); {
	case m.healthySince(start):
		if m.checked.Add(1); err != nil || took > time.Duration(requests.Load()+1)*latency {
			m.Errorf("at %v, a call of %d requests took %v and returned %v", start.UTC(), requests.Load(), took, err)
		}
	case err != nil:
		m.failed.Add(1)
	}
}

func (m *month) usage() (goroutines int, heap uint64) {
	m.next.(*http.Transport).CloseIdleConnections() // the fake's own pool never does
	synctest.Wait()
	runtime.GC()
	runtime.GC() // for what pools held
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return runtime.NumGoroutine(), stats.HeapAlloc
}
