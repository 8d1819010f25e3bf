// Package ontaptest is a fake ONTAP cluster for tests: a real HTTP server with
// state, background jobs, paging, filters and ONTAP's error codes.
//
//	srv := ontaptest.Start(t, ontaptest.Options{})
//	vol := srv.AddVolume("svm1", "db")
//	snap, err := srv.Client().Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"})
//
// The fake is written from NetApp's manuals, and has not been compared with a live
// cluster. Like a cluster, it rejects unknown fields and parameters, and lists
// records in the order of their UUIDs. It differs in these ways:
//
//   - It knows few fields beyond those of package ontap, and rejects the rest even
//     if they are real. [Server.AllowFields] lets such a field of a body pass,
//     [Server.Wrap] can serve it, and [Server.Handle] can serve a whole endpoint.
//   - It takes no scheduled snapshots.
//   - It creates clones and, through Client.Do, blank FlexVol volumes on [Aggregate].
//   - A clone has its snapshot's files, but none of its parent's snapshots.
//   - A clone can be given a uid or gid of 0, which a cluster may reject.
//   - A split keeps the clone's own snapshots, which a cluster may delete.
//   - A SnapLock retention does not need the volume's snapshot locking.
//   - A deleted clone releases its snapshot at once, unless [Options.RecoveryQueue] is set.
//   - Where NetApp documents no code for an error, the fake gives a general one.
//
// The methods that set up or inspect state, such as [Server.AddVolume] and
// [Server.Snapshots], send no request, so faults and the log do not apply to them.
// They panic on a UUID that the fake does not have.
package ontaptest

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/snaptest"
)

// The account that the fake accepts.
const (
	Username = "admin"
	Password = "ontaptest-password"
)

// Options configures a fake. The zero value is a recent cluster whose jobs take no time.
type Options struct {
	// Name is the cluster's name, "cluster1" by default. Fakes with different names make different UUIDs.
	Name string
	// Version is the release, "9.17.1" by default. An older one lacks the later operations and fields.
	Version string
	// JobDuration is how long each job runs.
	JobDuration time.Duration
	// SplitDuration is how long the split of a volume clone goes on after its job has ended.
	// Until then, taking a snapshot of the clone fails with ErrWrongState.
	SplitDuration time.Duration
	// RecoveryQueue is how long a deleted clone goes on holding its snapshot. A cluster's default is 12 hours.
	RecoveryQueue time.Duration
	// NoFlexClone removes the licence for clones of volumes and files.
	NoFlexClone bool
	// MaxPageSize limits the records in a page, whatever the client asks for. The default is 10,000.
	MaxPageSize int
	// ASAr2 simulates an ASA r2 system: group snapshots can be locked, and volumes can be
	// neither changed nor snapshotted. Its groups still hold volumes, not LUNs or namespaces.
	ASAr2 bool
	// MetroClusterPartner, if set, is the name of the other cluster of a MetroCluster.
	// Its built-in schedules are listed beside the local ones, under the same names,
	// and can be neither used nor changed.
	MetroClusterPartner string
	// ClientCAs lets a certificate from these CAs sign in, if its common name is [Username].
	ClientCAs *x509.CertPool
	// InMemory serves without a socket or TLS, so that the fake works inside
	// testing/synctest. Only the client of [Server.Config] can then reach it.
	InMemory bool
	// Listener is where to serve, and is closed with the fake. The default is a free port on loopback.
	Listener net.Listener
	// RequestLogSize is how many of the latest requests [Server.Requests] keeps. Zero keeps all.
	// Set it on a fake that runs for a long time.
	RequestLogSize int
}

// Server is a fake cluster. It starts with the nodes "node1" and "node2", the
// built-in schedules and policies, and no volumes. It is safe for concurrent use.
type Server struct {
	core    *fake.Server
	options Options
	release release
	// password is the one that the account has now.
	password string
	cluster
}

// New starts a fake, which the caller must close. It panics on a malformed Version.
func New(options Options) *Server {
	options.Name = cmp.Or(options.Name, "cluster1")
	options.MaxPageSize = cmp.Or(max(options.MaxPageSize, 0), 10_000)
	s := &Server{options: options, password: Password, release: parseRelease(cmp.Or(options.Version, "9.17.1"))}
	serverTLS := &tls.Config{MinVersion: tls.VersionTLS12}
	if options.ClientCAs != nil {
		serverTLS.ClientAuth, serverTLS.ClientCAs = tls.VerifyClientCertIfGiven, options.ClientCAs
	}
	s.core = fake.Start(fake.Service{
		Name: options.Name, Routes: s.routes(), HasJobs: true, TLS: serverTLS, Listener: options.Listener,
		Unrouted: notModelled, RequestLogSize: options.RequestLogSize,
		Refusal: scriptedRefusal, Expire: s.expire,
	}, options.InMemory)
	defer s.core.Lock()()
	s.install()
	return s
}

// Start is [New] for a test, which closes the fake when it ends.
func Start(t snaptest.TB, options Options) *Server {
	s := New(options)
	t.Cleanup(s.Close)
	return s
}

// Close stops the fake.
func (s *Server) Close() { s.core.Close() }

// URL returns the fake's address, without /api.
func (s *Server) URL() string { return s.core.URL }

// Certificate returns the fake's self-signed certificate, for other clients to trust, or nil
// under InMemory. It is that of [net/http/httptest], whose key is public: trust it nowhere else.
func (s *Server) Certificate() *x509.Certificate { return s.core.Certificate() }

// Config returns a configuration that signs in with the current password and trusts the fake's certificate.
func (s *Server) Config() ontap.Config {
	defer s.core.Lock()()
	return ontap.Config{Endpoint: s.URL(), Username: Username, Password: s.password, Options: s.core.Options()}
}

// SetPassword changes the account's password, which is [Password] at first. From
// then on the old one gets HTTP 401.
func (s *Server) SetPassword(password string) {
	defer s.core.Lock()()
	s.password = password
}

// Client returns a new client with [Server.Config].
func (s *Server) Client() *ontap.Client {
	client, err := ontap.New(s.Config())
	if err != nil {
		panic(fmt.Sprintf("ontaptest: %v", err))
	}
	return client
}

// IssueToken returns a new bearer token that the fake accepts.
func (s *Server) IssueToken() string {
	defer s.core.Lock()()
	token := "token-" + s.core.NewID()
	s.bearerTokens[token] = true
	return token
}

// Now returns the fake's time: real time, plus what [Server.Advance] has added.
func (s *Server) Now() time.Time {
	defer s.core.Lock()()
	return s.core.Now()
}

// Advance moves the fake's clock forward, which ends the jobs, splits, fences, locks and tokens that fall due.
func (s *Server) Advance(d time.Duration) { s.core.Advance(d) }

// Inject makes later requests fail as the faults describe. It panics on a fault that
// no request could trigger, such as one with a misspelt Op.
func (s *Server) Inject(faults ...snaptest.Fault) { s.core.Inject(faults...) }

// ClearFaults removes the injected faults that have not been used up.
func (s *Server) ClearFaults() { s.core.ClearFaults() }

// Requests returns the log of requests, oldest first.
func (s *Server) Requests() []snaptest.Request { return s.core.Requests() }

// release is a version such as 9.13.1.
type release [3]int

func parseRelease(version string) (r release) {
	if n, _ := fmt.Sscanf(version, "%d.%d.%d", &r[0], &r[1], &r[2]); n < 2 {
		panic(fmt.Sprintf("ontaptest: the version %q is not of the form 9.13.1", version))
	}
	return r
}

// has reports whether the release includes what came with 9.major.
func (r release) has(major int) bool { return r[0] > 9 || r[1] >= major }
