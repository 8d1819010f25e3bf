package fake

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/snapsdk/snapsdk/snaptest"
)

// Inject scripts faults. It panics on one that could never strike, since a test
// with a misspelt operation would pass without testing anything.
func (s *Server) Inject(faults ...snaptest.Fault) {
	defer s.Lock()()
	for _, f := range faults {
		if !slices.ContainsFunc(s.service.Routes, func(r Route) bool { return s.fits(f, r) }) {
			panic(fmt.Sprintf("snaptest: the fault %q does not apply to the operation %q of this fake", f.Kind, f.Op))
		}
		f.Times, f.Status, f.Delay = cmp.Or(f.Times, 1), cmp.Or(f.Status, http.StatusBadRequest), cmp.Or(f.Delay, time.Second)
		s.faults = append(s.faults, &f)
	}
}

// ClearFaults drops the faults that are still scripted.
func (s *Server) ClearFaults() {
	defer s.Lock()()
	s.faults = nil
}

func (s *Server) fits(f snaptest.Fault, route Route) bool {
	if f.Op != "" && f.Op != route.Op {
		return false
	}
	switch f.Kind {
	case snaptest.EmptyPage, snaptest.LoopLink:
		return route.Trait == List
	case snaptest.FailLater, snaptest.LagRead:
		return route.Trait == Async
	case snaptest.VanishJob, snaptest.ForbidJob:
		return route.Trait == Async && s.service.HasJobs
	case snaptest.ResetBefore, snaptest.BadGateway, snaptest.Throttle, snaptest.ThrottleUntil, snaptest.ExpireToken,
		snaptest.Refuse, snaptest.ResetAfter, snaptest.GatewayTimeout, snaptest.CutBody, snaptest.StallBody:
		return true
	}
	return false
}

func (s *Server) takeFault(route Route) snaptest.Fault {
	for _, f := range s.faults {
		switch {
		case f.Times == 0 || !s.fits(*f, route):
		case f.Skip > 0:
			f.Skip--
		default:
			f.Times--
			return *f
		}
	}
	return snaptest.Fault{}
}

// underFault runs handle, or not, as the call's fault demands. Status 0 is no reply.
func (s *Server) underFault(call *Call, handle func(*Call) Reply) Reply {
	switch f := call.Fault; f.Kind {
	case snaptest.ResetBefore:
		return Reply{}
	case snaptest.ResetAfter:
		handle(call)
		return Reply{}
	case snaptest.BadGateway:
		return ProxyPage(http.StatusBadGateway)
	case snaptest.GatewayTimeout:
		handle(call)
		return ProxyPage(http.StatusGatewayTimeout)
	case snaptest.Throttle:
		return s.throttled().With("Retry-After", strconv.Itoa(int(f.Delay/time.Second)))
	case snaptest.ThrottleUntil:
		now := s.Now()
		return s.throttled().With("Date", now.Format(http.TimeFormat)).With("Retry-After", now.Add(f.Delay).Format(http.TimeFormat))
	case snaptest.ExpireToken:
		return s.service.Expire(call)
	case snaptest.Refuse:
		return s.service.Refusal(f.Status, f.Code, "A scripted refusal.")
	default:
		return handle(call)
	}
}

func (s *Server) throttled() Reply {
	return s.service.Refusal(http.StatusTooManyRequests, "", "Too many calls are in progress.")
}

// ProxyPage is an error in HTML.
func ProxyPage(status int) Reply {
	return Reply{Status: status, Body: fmt.Sprintf("<html>\r\n<body><h1>%d %s</h1></body>\r\n</html>\r\n", status, http.StatusText(status))}
}

func (s *Server) deliver(ctx context.Context, w http.ResponseWriter, reply Reply, body []byte, fault snaptest.Kind) {
	if reply.Status == 0 {
		panic(http.ErrAbortHandler)
	}
	for name, value := range reply.Header {
		w.Header().Set(name, value)
	}
	if fault != snaptest.CutBody && fault != snaptest.StallBody {
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		w.WriteHeader(reply.Status)
		_, _ = w.Write(body) // a client that has left is no concern
		return
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(body)+1))
	w.WriteHeader(reply.Status)
	_, _ = w.Write(body[:len(body)/2])
	_ = http.NewResponseController(w).Flush()
	if fault == snaptest.StallBody {
		select {
		case <-ctx.Done():
		case <-s.closed:
		}
	}
	panic(http.ErrAbortHandler)
}
