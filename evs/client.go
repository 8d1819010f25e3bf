package evs

import (
	"fmt"
	"net/http"

	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Client talks to one project in one region. It is safe for concurrent use.
type Client struct {
	Snapshots *SnapshotService // snapshots of disks
	Metadata  *MetadataService // the keys and values of snapshots
	Volumes   *VolumeService   // disks, rollback and revert
	Quota     *QuotaService    // the project's limits

	api *rest.Client
}

// service is the state that every resource's service has.
type service struct {
	api    *rest.Client
	ledger *ledger
}

// New checks cfg and returns a client. It does no I/O: the first call signs in.
// Make one client for each project, and share it.
func New(cfg Config) (*Client, error) {
	api, err := identity.Connect(cfg.internal(), identity.Storage{Explain: explain, SetHeaders: setMicroversion})
	if err != nil {
		return nil, rest.Invalid("evs.New", err)
	}
	s := service{api, new(ledger)}
	return &Client{Snapshots: &SnapshotService{s}, Metadata: &MetadataService{s}, Volumes: &VolumeService{s}, Quota: &QuotaService{s}, api: api}, nil
}

// CloseIdleConnections closes the client's idle connections now. A client needs no
// closing, as they close by themselves after 4 s. A caller's own transport is left alone.
func (c *Client) CloseIdleConnections() { c.api.CloseIdleConnections() }

const microversionHeader = "OpenStack-API-Version"

func setMicroversion(req *http.Request, call *rest.Call) {
	if call.Microversion > 0 {
		req.Header.Set(microversionHeader, fmt.Sprintf("volume 3.%d", call.Microversion))
	}
}
