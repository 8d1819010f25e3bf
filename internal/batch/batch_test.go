package batch

import (
	"context"
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// service answers each key with itself. Its lists first fail with the given errors.
type service struct {
	listErrs    []error
	getErr      error
	lists, gets atomic.Int32
}

func (s *service) reader() Reader[string] {
	return Reader[string]{
		Gate: NewGate(4), MinKeys: 2, MaxKeys: 10,
		List: func(_ context.Context, keys []string) (map[string]string, error) {
			if n := int(s.lists.Add(1)); n <= len(s.listErrs) {
				return nil, s.listErrs[n-1]
			}
			found := map[string]string{}
			for _, key := range keys {
				found[key] = key
			}
			return found, nil
		},
		Get: func(_ context.Context, key string) (string, error) {
			s.gets.Add(1)
			return key, s.getErr
		},
	}
}

func (s *service) batch(items, window int) *Batch[string] {
	b := &Batch[string]{Window: window, Probe: func(context.Context) error { return nil }, Reader: s.reader()}
	for i := range items {
		b.Add(strconv.Itoa(i), "", nil)
	}
	return b
}

func TestRunIsBoundedAndKeepsOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s service
		b, before := s.batch(2000, 20), runtime.NumGoroutine()
		results := Must(b.Run(t.Context(), func(_ context.Context, i int) (string, error) {
			if time.Sleep(time.Duration(i%7) * time.Millisecond); runtime.NumGoroutine() > before+200 {
				return "", fmt.Errorf("%d goroutines", runtime.NumGoroutine())
			}
			return b.Read(t.Context(), strconv.Itoa(i))
		}))
		for i, r := range results {
			Equal(t, r.Value, strconv.Itoa(i))
		}
		Equal(t, []int32{s.lists.Load(), s.gets.Load()}, []int32{200, 0})
	})
}

func TestWhenAListGoes(t *testing.T) {
	for name, tc := range map[string]struct{ stall, deadline, cancel, want time.Duration }{
		"at once, if every item waits": {0, time.Hour, time.Hour, 0},
		"once the last other ends":     {100 * time.Millisecond, time.Hour, time.Hour, 100 * time.Millisecond},
		"soon, behind a stalled item":  {time.Minute, time.Hour, time.Hour, minListInterval},
		"before a near deadline":       {time.Minute, 100 * time.Millisecond, time.Hour, 50 * time.Millisecond},
		"on cancellation":              {time.Minute, time.Hour, 10 * time.Millisecond, 10 * time.Millisecond},
	} {
		Bubble(t, name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), tc.deadline)
			defer cancel()
			time.AfterFunc(tc.cancel, cancel)
			b, start := new(service).batch(4, 4), time.Now()
			Must(b.Run(ctx, func(_ context.Context, i int) (string, error) {
				if i == 0 {
					time.Sleep(tc.stall)
					return "", nil
				}
				defer func() { Equal(t, time.Since(start), tc.want) }()
				return b.Read(ctx, "key")
			}))
		})
	}
}

func TestAFailedList(t *testing.T) {
	status := func(code int, kind error) error { return &snapsdk.Error{StatusCode: code, Kind: kind} }
	odd, gateway := status(http.StatusInternalServerError, nil), status(http.StatusBadGateway, nil)
	for name, tc := range map[string]struct {
		listErrs []error
		getErr   error
		want     string
	}{
		"is tried again":            {[]error{odd}, nil, "2 found, nil, 2 lists, 0 gets"},
		"then leaves it to singles": {[]error{odd, odd}, nil, "0 found, nil, 2 lists, 0 gets"},
		"as when a proxy balks":     {[]error{gateway}, nil, "0 found, nil, 1 lists, 1 gets"},
		"but not in an outage":      {[]error{gateway}, gateway, "0 found, none, 1 lists, 1 gets"},
		"or when throttled":         {[]error{status(http.StatusTooManyRequests, snapsdk.ErrThrottled)}, nil, "0 found, Throttled, 1 lists, 0 gets"},
		"or rejected":               {[]error{status(http.StatusUnauthorized, snapsdk.ErrUnauthorized)}, nil, "0 found, Unauthorized, 1 lists, 0 gets"},
	} {
		Bubble(t, name, func(t *testing.T) {
			s := service{listErrs: tc.listErrs, getErr: tc.getErr}
			r := s.reader()
			found, complete, err := r.Many(t.Context(), []string{"a", "b"})
			Equal(t, complete, len(found) == 2)
			Equal(t, fmt.Sprintf("%d found, %s, %d lists, %d gets", len(found), Kinds(err), s.lists.Load(), s.gets.Load()), tc.want)
		})
	}
	Bubble(t, "comes back after its backoff", func(t *testing.T) {
		r := (&service{listErrs: []error{odd, odd}}).reader()
		var found []int
		for delay := range slices.Values([]time.Duration{0, listBackoff - time.Second, time.Second}) {
			time.Sleep(delay)
			records, _, err := r.Many(t.Context(), []string{"a", "b"})
			OK(t, err)
			found = append(found, len(records))
		}
		Equal(t, found, []int{0, 0, 2})
	})
}
