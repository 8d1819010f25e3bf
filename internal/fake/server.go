// Package fake is what ontaptest and evstest share: the listener, routing, the
// clock, the request log and scripted faults.
package fake

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"io"
	"log"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/snaptest"
)

// Service is one vendor's behaviour. Its functions run with the server locked.
type Service struct {
	// Name seeds the ids, so that runs repeat.
	Name   string
	Routes []Route
	// Unrouted answers a request that no route matches.
	Unrouted func(*Call) Reply
	// Refusal renders the vendor's error reply.
	Refusal func(status int, code, message string) Reply
	// Expire refuses the call's credentials and revokes its token.
	Expire func(*Call) Reply
	// HasJobs allows the faults that concern jobs.
	HasJobs bool
	// TLS, if set, makes a listener on loopback speak TLS.
	TLS *tls.Config
	// Listener, if set, is served in place of a free port on loopback.
	Listener net.Listener
	// RequestLogSize, if positive, is how many of the latest requests the log keeps.
	RequestLogSize int
}

// Route is one operation.
type Route struct {
	Op, Method string
	// Path has {placeholders}, each for one segment.
	Path   string
	Trait  Trait
	Handle func(*Call) Reply

	byTest bool
}

// Trait says which special faults apply to a route.
type Trait int

// The traits.
const (
	Plain Trait = iota
	List
	Async
)

// Call is a request being served.
type Call struct {
	*http.Request

	Query url.Values
	// IDs holds the values of the path's placeholders.
	IDs   []string
	Data  []byte
	Fault snaptest.Fault
	// Forwarded marks a call that a test's middleware has passed on. It was
	// authenticated on arrival, and its signature may not cover what it holds now.
	Forwarded bool
}

// Reply is an answer. A Body that is a string is sent as HTML, bytes as they are, nil as nothing, and all else as JSON.
type Reply struct {
	Status int
	Header map[string]string
	Body   any
}

// Server serves a Service. One lock guards it and the service's state.
type Server struct {
	// URL is the address, without a path.
	URL string

	service Service
	http    *httptest.Server
	pipes   *pipeListener
	closed  chan struct{}
	close   func()

	mu       sync.Mutex
	random   *rand.Rand
	clock    clock
	requests []*snaptest.Request
	faults   []*snaptest.Fault
	allowed  []string // by AllowFields
}

// Start begins to serve, on loopback or in memory.
func Start(service Service, inMemory bool) *Server {
	seed := fnv.New64a()
	_, _ = io.WriteString(seed, service.Name)
	s := &Server{service: service, closed: make(chan struct{}), random: rand.New(rand.NewPCG(seed.Sum64(), 0))} //nolint:gosec // Ids should repeat.
	s.clock.moved = make(chan struct{})
	s.close = sync.OnceFunc(s.shutDown)

	switch {
	case inMemory && service.Listener != nil:
		panic("snaptest: a fake is either InMemory or on a Listener")
	case inMemory:
		s.pipes = newPipeListener()
		s.http = &httptest.Server{Listener: s.pipes}
	case service.Listener != nil:
		s.http = &httptest.Server{Listener: service.Listener}
	default:
		s.http = httptest.NewUnstartedServer(s)
	}
	quiet := log.New(io.Discard, "", 0) // refused handshakes are part of tests
	s.http.Config = &http.Server{Handler: s, ErrorLog: quiet, ReadHeaderTimeout: time.Minute}
	if service.TLS != nil && !inMemory {
		s.http.TLS = service.TLS
		s.http.StartTLS()
	} else {
		s.http.Start()
	}
	s.URL = s.http.URL
	return s
}

// Options returns what a client needs to reach the server.
func (s *Server) Options() snapsdk.Options {
	switch {
	case s.pipes != nil:
		return snapsdk.Options{HTTPClient: &http.Client{Transport: s.pipes.transport}, AllowHTTP: true}
	case s.http.TLS != nil:
		roots := x509.NewCertPool()
		roots.AddCert(s.http.Certificate())
		return snapsdk.Options{TLS: &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}}
	}
	return snapsdk.Options{}
}

// Certificate returns the server's certificate, or nil if it speaks no TLS.
func (s *Server) Certificate() *x509.Certificate { return s.http.Certificate() }

// Close stops the server and ends its connections. It may be called again.
func (s *Server) Close() { s.close() }

func (s *Server) shutDown() {
	close(s.closed)
	s.http.Close()
	if s.pipes != nil {
		s.pipes.transport.CloseIdleConnections()
	}
}

// Lock takes the lock, brings the state up to the present, and returns the unlock function.
func (s *Server) Lock() (unlock func()) {
	s.mu.Lock()
	s.clock.settle()
	return s.mu.Unlock
}

// NewID returns a UUID. The caller holds the lock.
func (s *Server) NewID() string {
	a, b := s.random.Uint64(), s.random.Uint64()
	return fmt.Sprintf("%08x-%04x-4%03x-8%03x-%012x", a>>32, a>>16&0xffff, a&0xfff, b>>52, b&(1<<48-1))
}

// Requests returns the log, oldest first.
func (s *Server) Requests() []snaptest.Request {
	defer s.Lock()()
	var requests []snaptest.Request
	for _, r := range s.requests {
		requests = append(requests, *r)
	}
	return requests
}

// ServeHTTP implements [http.Handler].
func (s *Server) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	call := readCall(req)
	reply, body := s.serve(call)
	s.deliver(req.Context(), w, reply, body, call.Fault)
}

func readCall(req *http.Request) *Call {
	data, err := io.ReadAll(cmp.Or[io.Reader](req.Body, http.NoBody))
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	return &Call{Request: req, Query: req.URL.Query(), Data: data}
}

func (s *Server) serve(call *Call) (Reply, []byte) {
	defer s.Lock()()
	route := s.route(call)
	call.Fault = s.takeFault(route)
	entry := s.record(route.Op, call)
	reply := s.underFault(call, route.Handle)
	entry.Status = reply.Status
	return reply.encode()
}

// record adds a call to the request log.
func (s *Server) record(op string, call *Call) *snaptest.Request {
	entry := &snaptest.Request{
		Op: op, Method: call.Method, Path: call.URL.Path, Query: call.URL.Query(), Header: call.Header.Clone(), Body: string(call.Data),
	}
	s.requests = append(s.requests, entry)
	if size := s.service.RequestLogSize; size > 0 && len(s.requests) > size {
		s.requests = s.requests[1:]
	}
	return entry
}

func (s *Server) route(call *Call) Route {
	for _, route := range s.service.Routes {
		if route.match(call) {
			return route
		}
	}
	return Route{Method: call.Method, Handle: s.service.Unrouted}
}

// match reports whether the call is for this route, and sets its IDs. It
// resolves dot segments first, as the real servers do.
func (r Route) match(call *Call) bool {
	call.IDs = nil
	if r.Method != call.Method {
		return false
	}
	segments := strings.Split(path.Clean(call.URL.EscapedPath()), "/")
	return slices.EqualFunc(strings.Split(r.Path, "/"), segments, func(want, got string) bool {
		got, _ = url.PathUnescape(got) // EscapedPath is always valid
		if strings.HasPrefix(want, "{") {
			call.IDs = append(call.IDs, got)
			return true
		}
		return want == got
	})
}

// encode returns the reply with its content type, and its body. The caller holds
// the lock, since the body may share maps with the service's state.
func (r Reply) encode() (Reply, []byte) {
	switch body := r.Body.(type) {
	case nil:
		return r, nil
	case []byte:
		return r, body
	case string:
		return r.With("Content-Type", "text/html"), []byte(body)
	}
	body, err := json.Marshal(r.Body)
	if err != nil {
		panic(err)
	}
	return r.With("Content-Type", "application/json"), append(body, '\n')
}

// With returns r with a header set.
func (r Reply) With(name, value string) Reply {
	if r.Header == nil {
		r.Header = map[string]string{}
	}
	r.Header[name] = value
	return r
}

// Doc is a JSON object. The fakes build their replies from these, not from the
// clients' models, so that a wrong field name in a model cannot pass unnoticed.
type Doc = map[string]any
