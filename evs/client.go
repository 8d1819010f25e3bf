package evs

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/snapsdk/snapsdk/internal/aksk"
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
type service struct{ api *rest.Client }

// New checks cfg and returns a client. It does no I/O: the first call signs in.
func New(cfg Config) (*Client, error) {
	api, err := connect(cfg)
	if err != nil {
		return nil, rest.Invalid("evs.New", err)
	}
	s := service{api}
	return &Client{Snapshots: &SnapshotService{s, new(ledger)}, Metadata: &MetadataService{s}, Volumes: &VolumeService{s}, Quota: &QuotaService{s}, api: api}, nil
}

// CloseIdleConnections closes the client's idle connections now; they would
// close by themselves after 4 s. It leaves a caller's own transport alone.
func (c *Client) CloseIdleConnections() { c.api.CloseIdleConnections() }

func connect(cfg Config) (*rest.Client, error) {
	cfg, err := cfg.resolve()
	if err != nil {
		return nil, err
	}
	api, err := rest.New(rest.Service{}, cfg.Options)
	if err != nil {
		return nil, err
	}
	var open func(context.Context) (rest.Session, error)
	switch {
	case cfg.signsIn():
		open = newTokenKeeper(cfg, api).open
	case cfg.Token != "":
		open = always(tokenSession(cfg.Endpoint, cfg.ProjectID, cfg.Token))
	default:
		open = always(keySession(cfg))
	}
	return api.For(rest.Service{Open: open, Explain: explain}), nil
}

func always(session rest.Session) func(context.Context) (rest.Session, error) {
	return func(context.Context) (rest.Session, error) { return session, nil }
}

func tokenSession(base, project, token string) rest.Session {
	return rest.Session{Base: base, Project: project, Secrets: []string{token}, Sign: func(req *http.Request, call *rest.Call, _ []byte) {
		setMicroversion(req, call)
		req.Header.Set("X-Auth-Token", token)
	}}
}

// keySession has no Discard, so a refused signature is never sent again: six in a row lock the key.
func keySession(cfg Config) rest.Session {
	return rest.Session{
		Base: cfg.Endpoint, Project: cfg.ProjectID, Secrets: []string{cfg.SecretKey, cfg.SecurityToken},
		Sign: func(req *http.Request, call *rest.Call, body []byte) {
			setMicroversion(req, call)
			req.Header.Set("X-Project-Id", cfg.ProjectID)
			if cfg.SecurityToken != "" {
				req.Header.Set("X-Security-Token", cfg.SecurityToken)
			}
			aksk.Sign(req, body, cfg.AccessKey, cfg.SecretKey, time.Now())
		},
	}
}

const microversionHeader = "OpenStack-API-Version"

func setMicroversion(req *http.Request, call *rest.Call) {
	if call.Microversion > 0 {
		req.Header.Set(microversionHeader, fmt.Sprintf("volume 3.%d", call.Microversion))
	}
}
