package ontap

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/settings"
	"github.com/snapsdk/snapsdk/jobs"
)

// Client talks to one cluster or SVM. It is safe for concurrent use.
type Client struct {
	Snapshots      *SnapshotService      // snapshots of volumes
	GroupSnapshots *GroupSnapshotService // snapshots of consistency groups
	Policies       *PolicyService        // snapshot policies
	FileClones     *FileCloneService     // clones of files
	SplitStatus    *SplitStatusService   // each volume's pending clone splits
	SplitLoads     *SplitLoadService     // each node's capacity for splits
	CloneTokens    *CloneTokenService    // reservations of that capacity
	Volumes        *VolumeService        // look-ups, restores, clones and settings
	Groups         *GroupService         // consistency groups, and their restores
	Schedules      *ScheduleService      // the schedules that policies use
	Nodes          *NodeService          // the cluster's nodes
	Cluster        *ClusterService       // the cluster's name and release
	Jobs           *jobs.Service         // background jobs

	api *rest.Client
}

// service is the state that every resource's service has.
type service struct{ api *rest.Client }

// New checks cfg and returns a client. It does no I/O.
func New(cfg Config) (*Client, error) {
	api, err := connect(cfg)
	if err != nil {
		return nil, rest.Invalid("ontap.New", err)
	}
	s := service{api}
	return &Client{
		Snapshots: &SnapshotService{s}, GroupSnapshots: &GroupSnapshotService{s, new(fences)}, Policies: &PolicyService{s, Ref{Name: cfg.SVM, UUID: cfg.SVMUUID}},
		FileClones: &FileCloneService{s}, SplitStatus: &SplitStatusService{s}, SplitLoads: &SplitLoadService{s},
		CloneTokens: &CloneTokenService{s}, Volumes: &VolumeService{s}, Groups: &GroupService{s},
		Schedules: &ScheduleService{s}, Nodes: &NodeService{s}, Cluster: &ClusterService{s},
		Jobs: s.jobs(), api: api,
	}, nil
}

// CloseIdleConnections closes the client's idle connections now; they would
// close by themselves after 4 s. It leaves a caller's own transport alone.
func (c *Client) CloseIdleConnections() { c.api.CloseIdleConnections() }

func (s service) jobs() *jobs.Service { return ontapapi.Connect(new(jobs.Service), s.api) }

func connect(cfg Config) (*rest.Client, error) {
	base, err := settings.ParseEndpoint("Config.Endpoint", cfg.Endpoint, cfg.Options.AllowHTTP)
	if err = cmp.Or(err, cfg.check()); err != nil {
		return nil, err
	}
	if strings.Count(base, "/") == 2 || !strings.HasSuffix(base, "/api") { // a host may be called api
		base += "/api"
	}
	open := func(ctx context.Context) (rest.Session, error) {
		session := rest.Session{Base: base}
		authorization, err := cfg.authorize(ctx, &session)
		session.Sign = func(req *http.Request, call *rest.Call, _ []byte) { cfg.setHeaders(req.Header, call, authorization) }
		return session, err
	}
	api := rest.Service{Check: ontapapi.Check, Explain: ontapapi.Explain, Open: open, Who: "the sign-in at " + base}
	if cfg.Username != "" {
		api.Lockout, api.Who = passwordPauses, fmt.Sprintf("the user %.80q at %s", cfg.Username, base)
	}
	return rest.New(api, cfg.Options)
}

// passwordPauses follow refusals of a password. ONTAP can lock an account at the
// fifth in a row, however far apart they are, so there is no fifth.
var passwordPauses = []time.Duration{0, 5 * time.Minute, 15 * time.Minute, rest.Never}

// authorize returns the Authorization header of one try, and notes its secrets in session.
func (c Config) authorize(ctx context.Context, session *rest.Session) (string, error) {
	switch {
	case c.TokenSource != nil:
		token, err := c.TokenSource(ctx)
		if token = strings.TrimSpace(token); err == nil && token == "" {
			err = errors.New("the token is empty")
		}
		if err = cmp.Or(err, rest.CheckHeader("the token", token)); err != nil {
			return "", &snapsdk.Error{Kind: snapsdk.ErrUnauthorized, Message: "Config.TokenSource gave no usable token", Err: rest.Kindless(err)}
		}
		// The source is asked on every try, so there is nothing to discard.
		session.Secrets, session.Discard = []string{token}, func() {}
		return "Bearer " + token, nil
	case c.Username != "":
		encoded := base64.StdEncoding.EncodeToString([]byte(c.Username + ":" + c.Password))
		session.Secrets = []string{encoded, c.Password}
		return "Basic " + encoded, nil
	}
	return "", nil
}

func (c Config) setHeaders(header http.Header, call *rest.Call, authorization string) {
	set := func(name, value string) {
		if value != "" {
			header.Set(name, value)
		}
	}
	set("Authorization", authorization)
	if c.Links {
		set("Accept", "application/hal+json")
	}
	// NetApp's own Cinder driver polls jobs outside the tunnel.
	if !strings.HasPrefix(call.Path, "/cluster/jobs") {
		set("X-Dot-SVM-Name", c.SVM)
		set("X-Dot-SVM-UUID", c.SVMUUID)
	}
}
