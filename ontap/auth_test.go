package ontap_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestBearerToken(t *testing.T) {
	Bubble(t, "a rejected token is replaced, once", func(t *testing.T) {
		srv, _, vol := fakeVolume(t, ontaptest.Options{})
		cfg := srv.Config()
		cfg.Username, cfg.Password, cfg.TokenSource = "", "", func(context.Context) (string, error) { return srv.IssueToken() + "\n", nil }
		c := Must(ontap.New(cfg))
		srv.Inject(snaptest.Fault{Kind: snaptest.ExpireToken})
		Must(c.Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
		srv.Inject(snaptest.Fault{Kind: snaptest.ExpireToken, Times: -1})
		Equal(t, Ends(t, Err(c.Cluster.Get(t.Context())), "Unauthorized").Attempts, 2)
	})
	t.Run("a source that fails", func(t *testing.T) {
		cause := fmt.Errorf("no vault: %w", snapsdk.ErrNotFound)
		cfg := scriptedConfig(t)
		cfg.Username, cfg.Password, cfg.TokenSource = "", "", func(context.Context) (string, error) { return "", cause }
		err := Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P")
		Ends(t, err, "Unauthorized", "no vault")
		Equal(t, errors.Is(err, cause), true)
	})
}

func TestCertificates(t *testing.T) {
	pair, _, _ := selfSigned(t)
	stranger, _, _ := selfSigned(t)
	cas := x509.NewCertPool()
	cas.AddCert(pair.Leaf)
	srv := ontaptest.Start(t, ontaptest.Options{ClientCAs: cas})
	create := func(cfg ontap.Config) error {
		return Err(Must(ontap.New(cfg)).Snapshots.Create(t.Context(), srv.AddVolume("svm1", fmt.Sprint(time.Now().UnixNano())).UUID, ontap.SnapshotCreate{Name: "s"}))
	}

	cfg := srv.Config()
	cfg.Options.TLS = nil
	err := create(cfg)
	Equal(t, Ends(t, err, "none", "not trusted", "ONTAP_CA_FILE").Attempts, 1)
	_, visible := errors.AsType[*tls.CertificateVerificationError](err)
	Equal(t, visible && len(srv.Requests()) == 0, true)

	cfg = srv.Config()
	cfg.Username, cfg.Password, cfg.Options.TLS.Certificates = "", "", []tls.Certificate{pair}
	OK(t, create(cfg))
	cfg.Options.TLS.Certificates = []tls.Certificate{stranger}
	Ends(t, Err(Must(ontap.New(cfg)).Cluster.Get(t.Context())), "Unauthorized", "client certificate")
}

func TestASlowErrorReplyEchoesNoToken(t *testing.T) {
	var c *ontap.Client
	cfg := answering(func(req *http.Request) Step {
		if req.Method == http.MethodGet {
			return Step{Body: `{"uuid":"S"}`}
		}
		for range 100 { // other calls come and go meanwhile
			Must(c.Snapshots.Get(t.Context(), "V", "S"))
		}
		return Step{Status: 403, Body: "not for " + req.Header.Get("Authorization")}
	}).config()
	minted := 0
	cfg.TokenSource = func(context.Context) (string, error) { minted++; return fmt.Sprintf("token%04d", minted), nil }
	c = Must(ontap.New(cfg))
	Ends(t, c.Snapshots.Delete(t.Context(), "V", "S"), "Forbidden", "Bearer [redacted]")
}
