// Package evstest is a fake cloud for tests: a real HTTP server that plays EVS
// with its IAM and API gateway, or OpenStack Cinder with Keystone.
//
//	srv := evstest.Start(t, evstest.Options{})
//	disk := srv.AddVolume("db", 10)
//	snap, err := srv.Client().Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk.ID})
//
// Set up state with methods such as [Server.AddVolume], and inspect it with methods
// such as [Server.Snapshots]. They bypass faults and the request log, and panic on
// an id that the fake does not have. [Server.Inject] makes requests fail,
// [Server.Advance] moves the clock, [Server.AllowFields] lets a field pass that the
// fake does not model, and [Server.Handle] adds an endpoint.
//
// As Cinder it passes the same conformance suite as a real Cinder. As EVS it is
// written from the vendor's manuals, and has not been compared with the live service.
//
// As EVS it also locks accounts, by the cloud's defaults. Five wrong passwords within 15
// minutes lock the user for 15 minutes, and six wrong signatures in a row lock the key for five.
package evstest

import (
	"cmp"
	"fmt"
	"net"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/snaptest"
)

// The project and the credentials that the fake accepts. Only EVS takes the
// keys, and only Cinder the trust.
//
//nolint:gosec // They open nothing but the fake.
const (
	Region                      = "eu-de"
	ProjectID                   = "0a1b2c3d4e5f60718293a4b5c6d7e8f9"
	ProjectName                 = "eu-de_test"
	DomainName                  = "evstest"
	Username                    = "tester"
	Password                    = "evstest-password"
	ApplicationCredentialID     = "evstest-credential"
	ApplicationCredentialSecret = "evstest-credential-secret"
	AccessKey                   = "EVSTESTACCESSKEY0001"
	SecretKey                   = "evstest-secret-key"
	TrustID                     = "5e4d3c2b1a0f9e8d7c6b5a4039281706"
)

// Flavor is the service that the fake plays.
type Flavor string

// The flavors.
const (
	EVS    Flavor = "EVS"    // Open Telekom Cloud, as its manuals describe it
	Cinder Flavor = "Cinder" // OpenStack
)

// Options configures a fake. The zero value is an EVS whose work takes no time.
type Options struct {
	// Flavor is the service to play. The default is [EVS].
	Flavor Flavor
	// WorkDuration is how long a status such as creating or deleting lasts.
	WorkDuration time.Duration
	// WholeSeconds plays a service whose database drops fractions of a second, as
	// Cinder on MariaDB does. The reply to a create has microseconds, but every
	// read has whole seconds, so times tie and lists order the ties by id.
	WholeSeconds bool
	// TokenLifetime is how long a token is valid. The default is 24 hours.
	TokenLifetime time.Duration
	// SnapshotQuota is the most snapshots that the project may have. Zero is no limit.
	SnapshotQuota int
	// SecurityToken, if set, must accompany the access key.
	SecurityToken string
	// ClockSkew is how far the gateway's clock is ahead of real time. Beyond 15 minutes
	// either way, it rejects signatures. [Server.Advance] does not move that clock.
	ClockSkew time.Duration
	// RequestLogSize is how many of the latest requests [Server.Requests] keeps. Zero keeps all.
	// Set it on a fake that runs for a long time.
	RequestLogSize int
	// InMemory serves without a socket, so that the fake works inside
	// testing/synctest. Only the client of [Server.Config] can then reach it.
	InMemory bool
	// Listener is where to serve, and is closed with the fake. The default is a free port on loopback.
	Listener net.Listener
}

// Server is a fake cloud with one project, which starts with no disks. It is safe for concurrent use.
type Server struct {
	core    *fake.Server
	options Options

	volumes   []*volume
	snapshots []*snapshot
	// lastStamp keeps the times of changes distinct, as real work does.
	lastStamp time.Time

	password        string
	tokens          map[string]token
	badPasswords    []time.Time
	userLockedUntil time.Time
	badSignatures   int
	keyLockedUntil  time.Time
}

// New starts a fake, which the caller must close. It panics on an unknown Flavor.
func New(options Options) *Server {
	options.Flavor, options.TokenLifetime = cmp.Or(options.Flavor, EVS), cmp.Or(options.TokenLifetime, 24*time.Hour)
	if options.Flavor != EVS && options.Flavor != Cinder {
		panic(fmt.Sprintf("evstest: there is no flavor %q", options.Flavor))
	}
	s := &Server{options: options, password: Password, tokens: map[string]token{}}
	s.core = fake.Start(fake.Service{
		Name: string(options.Flavor), Routes: s.routes(), Unrouted: s.notModelled, Expire: s.expire,
		Listener: options.Listener, RequestLogSize: options.RequestLogSize,
		Refusal: func(status int, code, message string) fake.Reply { return s.render(&refusal{status, code, message}) },
	}, options.InMemory)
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

// URL returns the fake's address, which serves both the sign-in and the storage API.
func (s *Server) URL() string { return s.core.URL }

// Config returns a configuration that signs in with the current password and finds the service in the catalog.
func (s *Server) Config() evs.Config {
	defer s.core.Lock()()
	return evs.Config{
		AuthURL: s.URL() + "/v3", Username: Username, Password: s.password, UserDomainName: DomainName, ProjectName: ProjectName,
		Options: s.core.Options(),
	}
}

// Client returns a new client with [Server.Config].
func (s *Server) Client() *evs.Client {
	client, err := evs.New(s.Config())
	if err != nil {
		panic(fmt.Sprintf("evstest: %v", err))
	}
	return client
}

// SetPassword changes the user's password, which is [Password] at first. As
// Keystone does, it revokes the tokens that were issued for the old one.
func (s *Server) SetPassword(password string) {
	defer s.core.Lock()()
	s.password = password
	for id, t := range s.tokens {
		if t.method == "password" {
			s.tokens[id] = token{}
		}
	}
}

// IssueToken returns a new token that the fake accepts.
func (s *Server) IssueToken() string {
	defer s.core.Lock()()
	return s.newToken(token{method: "password", scoped: true})
}

// Now returns the fake's time: real time, plus what [Server.Advance] has added.
func (s *Server) Now() time.Time {
	defer s.core.Lock()()
	return s.core.Now()
}

// Advance moves the fake's clock forward. Work that is due finishes, and tokens that are due expire.
func (s *Server) Advance(d time.Duration) { s.core.Advance(d) }

// Inject makes later requests fail as the faults describe. It panics on a fault
// that could never apply, such as one with a misspelt Op.
//
// For FailLater, Code is the status that the work ends in. The default is the error
// status, and "available" plays a deletion that the service gives up.
func (s *Server) Inject(faults ...snaptest.Fault) { s.core.Inject(faults...) }

// ClearFaults removes the faults that are still pending.
func (s *Server) ClearFaults() { s.core.ClearFaults() }

// Requests returns the log of requests, oldest first.
func (s *Server) Requests() []snaptest.Request { return s.core.Requests() }

func (s *Server) isEVS() bool { return s.options.Flavor == EVS }
