package fake

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/snaptest"
)

// Inject scripts faults. It panics on one that could never apply, since a test
// with a misspelt operation would pass without testing anything.
func (s *Server) Inject(faults ...snaptest.Fault) {
	defer s.Lock()()
	for _, f := range faults {
		if ops := s.operations(); f.Op != "" && !slices.Contains(ops, f.Op) {
			panic(fmt.Sprintf("snaptest: this fake has no operation %q; it has %s", f.Op, strings.Join(ops, ", ")))
		}
		if !slices.ContainsFunc(s.service.Routes, func(r Route) bool { return s.fits(f, r) }) {
			panic(fmt.Sprintf("snaptest: the fault %q does not apply to the operation %q of this fake", f.Kind, f.Op))
		}
		if cancels(f.Kind) && f.Cancel == nil {
			panic(fmt.Sprintf("snaptest: the fault %q needs a Cancel from snaptest.WithCancel", f.Kind))
		}
		f.Times, f.Delay = cmp.Or(f.Times, 1), cmp.Or(f.Delay, time.Second)
		s.faults = append(s.faults, &f)
	}
}

func (s *Server) operations() (ops []string) {
	for _, route := range s.service.Routes {
		if route.Op != "" {
			ops = append(ops, route.Op)
		}
	}
	slices.Sort(ops)
	return slices.Compact(ops)
}

func cancels(kind snaptest.Kind) bool {
	return kind == snaptest.CancelBefore || kind == snaptest.CancelAfter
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
	case snaptest.AcceptedNotDone, snaptest.AcceptedDone:
		return route.Method != http.MethodGet
	case snaptest.ResetBefore, snaptest.BadGateway, snaptest.Throttle, snaptest.ThrottleUntil, snaptest.ExpireToken,
		snaptest.Refuse, snaptest.EmptyNotFound, snaptest.GatewayErrorBefore, snaptest.OKWithError, snaptest.CancelBefore,
		snaptest.ResetAfter, snaptest.GatewayTimeout, snaptest.CutBody, snaptest.StallBody, snaptest.GatewayErrorAfter, snaptest.CancelAfter:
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
	case snaptest.ResetBefore, snaptest.CancelBefore:
		return Reply{}
	case snaptest.ResetAfter, snaptest.CancelAfter:
		handle(call)
		return Reply{}
	case snaptest.BadGateway:
		return ProxyPage(http.StatusBadGateway)
	case snaptest.GatewayTimeout:
		handle(call)
		return ProxyPage(http.StatusGatewayTimeout)
	case snaptest.GatewayErrorBefore:
		return gatewayError(f)
	case snaptest.GatewayErrorAfter:
		handle(call)
		return gatewayError(f)
	case snaptest.AcceptedNotDone:
		return Reply{Status: http.StatusAccepted, Body: Doc{}}
	case snaptest.AcceptedDone:
		if reply := handle(call); reply.Status >= http.StatusBadRequest {
			return reply
		}
		return Reply{Status: http.StatusAccepted, Body: Doc{}}
	case snaptest.EmptyNotFound:
		return Reply{Status: http.StatusNotFound}
	case snaptest.OKWithError:
		return Reply{Status: http.StatusOK, Body: Doc{"error": "expired"}}
	case snaptest.Throttle:
		return s.throttled().With("Retry-After", strconv.Itoa(int(f.Delay/time.Second)))
	case snaptest.ThrottleUntil:
		now := s.Now()
		return s.throttled().With("Date", now.Format(http.TimeFormat)).With("Retry-After", now.Add(f.Delay).Format(http.TimeFormat))
	case snaptest.ExpireToken:
		return s.service.Expire(call)
	case snaptest.Refuse:
		return s.service.Refusal(cmp.Or(f.Status, http.StatusBadRequest), f.Code, "A scripted refusal.")
	default:
		return handle(call)
	}
}

func (s *Server) throttled() Reply {
	return s.service.Refusal(http.StatusTooManyRequests, "", "Too many calls are in progress.")
}

func gatewayError(f snaptest.Fault) Reply {
	status := cmp.Or(f.Status, http.StatusServiceUnavailable)
	detail := Doc{"code": status, "message": "The gateway got no answer from its upstream."}
	if f.Code != "" {
		detail["code"] = f.Code
	}
	return Reply{Status: status, Body: Doc{"error": detail}}
}

// ProxyPage is an error in HTML.
func ProxyPage(status int) Reply {
	return Reply{Status: status, Body: fmt.Sprintf("<html>\r\n<body><h1>%d %s</h1></body>\r\n</html>\r\n", status, http.StatusText(status))}
}

func (s *Server) deliver(ctx context.Context, w http.ResponseWriter, reply Reply, body []byte, fault snaptest.Fault) {
	if cancels(fault.Kind) {
		fault.Cancel.Cancel()
		s.stall(ctx) // or the client might meet the closed connection first
	}
	if reply.Status == 0 {
		panic(http.ErrAbortHandler)
	}
	for name, value := range reply.Header {
		w.Header().Set(name, value)
	}
	if fault.Kind != snaptest.CutBody && fault.Kind != snaptest.StallBody {
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		w.WriteHeader(reply.Status)
		_, _ = w.Write(body) // a client that has left is no concern
		return
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(body)+1))
	w.WriteHeader(reply.Status)
	_, _ = w.Write(body[:len(body)/2])
	_ = http.NewResponseController(w).Flush()
	if fault.Kind == snaptest.StallBody {
		s.stall(ctx)
	}
	panic(http.ErrAbortHandler)
}

// stall waits until the client gives up, or the server ends.
func (s *Server) stall(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-s.closed:
	}
}
