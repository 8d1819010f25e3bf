package availability

import (
	"context"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// service is one client, its fake, and what the callers do with it.
type service struct {
	*site

	// briefBackoff is the longest backoff after a spell of 401s too short to reach 15 minutes.
	briefBackoff map[time.Duration]time.Duration
	setPassword  func(string)
	read         func(context.Context) error
	// write takes a snapshot and deletes it.
	write func(ctx context.Context, name string) error
	// prune deletes, in one batch, what failed writes have left behind.
	prune func(context.Context) error
}

func startONTAP(t *testing.T) service {
	srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, RequestLogSize: 10})
	vol, cfg := srv.AddVolume("svm1", "db").UUID, srv.Config()
	s := &site{next: cfg.Options.HTTPClient.Transport, password: cfg.Password}
	cfg.Password, cfg.Options.HTTPClient = "", &http.Client{Transport: s}
	cfg.CredentialSource = ontap.CredentialFunc(func(context.Context) (ontap.Credentials, error) {
		password, err := s.sourcePassword()
		return ontap.Credentials{Password: password}, err
	})
	snapshots := Must(ontap.New(cfg)).Snapshots
	return service{
		site: s, setPassword: srv.SetPassword,
		briefBackoff: map[time.Duration]time.Duration{time.Second: 10 * time.Second, 30 * time.Second: time.Minute},
		read:         func(ctx context.Context) error { return Err(snapshots.Count(ctx, vol, nil)) },
		write: func(ctx context.Context, name string) error {
			snap, err := snapshots.Create(ctx, vol, ontap.SnapshotCreate{Name: name})
			if err != nil {
				return err
			}
			return snapshots.Delete(ctx, vol, snap.UUID)
		},
		prune: func(ctx context.Context) error {
			left, err := snapshots.List(vol, nil).Collect(ctx)
			if err != nil {
				return err
			}
			return Err(snapshots.DeleteMany(ctx, left))
		},
	}
}

func startEVS(t *testing.T) service {
	srv := evstest.Start(t, evstest.Options{InMemory: true, RequestLogSize: 10, TokenLifetime: 6 * time.Hour})
	var disks []string // several, as each takes only seven snapshots
	for range 16 {
		disks = append(disks, srv.AddVolume("db", 10).ID)
	}
	var writes atomic.Int32
	cfg := srv.Config()
	s := &site{next: cfg.Options.HTTPClient.Transport, password: cfg.Password}
	cfg.Password, cfg.Options.HTTPClient = "", &http.Client{Transport: s}
	cfg.CredentialSource = evs.CredentialFunc(func(context.Context) (evs.Credentials, error) {
		password, err := s.sourcePassword()
		return evs.Credentials{Password: password}, err
	})
	c := Must(evs.New(cfg))
	return service{
		site: s, setPassword: srv.SetPassword,
		briefBackoff: map[time.Duration]time.Duration{time.Second: 10 * time.Second, 30 * time.Second: 5 * time.Minute},
		read:         func(ctx context.Context) error { return Err(c.Volumes.Get(ctx, disks[0])) },
		write: func(ctx context.Context, name string) error {
			snap, err := c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disks[writes.Add(1)%16], Name: name})
			if err != nil {
				return err
			}
			return c.Snapshots.Delete(ctx, snap.ID)
		},
		prune: func(ctx context.Context) error {
			left, err := c.Snapshots.List(nil).Collect(ctx)
			if err != nil {
				return err
			}
			return Err(c.Snapshots.DeleteMany(ctx, left))
		},
	}
}
