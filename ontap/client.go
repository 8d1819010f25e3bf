package ontap

import (
	"cmp"
	"strings"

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
	SplitStatus    *SplitStatusService   // each volume's pending splits of file clones
	SplitLoads     *SplitLoadService     // each node's capacity for those splits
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

// New checks cfg and returns a client. It does no I/O, so a wrong address or
// password shows in the first call. Make one client for each cluster, and share it.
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

// CloseIdleConnections closes the client's idle connections now. A client needs no
// closing, as they close by themselves after 4 s. A caller's own transport is left alone.
func (c *Client) CloseIdleConnections() { c.api.CloseIdleConnections() }

func (s service) jobs() *jobs.Service { return ontapapi.Connect(new(jobs.Service), s.api) }

func connect(cfg Config) (*rest.Client, error) {
	if cfg.overridesPasswordFile() {
		cfg.CredentialSource = nil
	}
	base, err := settings.ParseEndpoint("Config.Endpoint", cfg.Endpoint, cfg.Options.AllowHTTP)
	if err = cmp.Or(err, cfg.check()); err != nil {
		return nil, err
	}
	if strings.Count(base, "/") == 2 || !strings.HasSuffix(base, "/api") { // a host may be called api
		base += "/api"
	}
	api := rest.Service{Check: ontapapi.Check, Explain: ontapapi.Explain, Open: cfg.sessions(base)}
	if cfg.SVM != "" || cfg.SVMUUID != "" {
		api.Explain = ontapapi.ExplainTunnelled
	}
	return rest.New(api, cfg.Options)
}
