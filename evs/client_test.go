package evs_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestEndpoints(t *testing.T) {
	for want, configs := range map[string][]evs.Config{
		"https://evs.invalid":                 {{Endpoint: " evs.invalid/v3/P/ "}, {Endpoint: "https://evs.invalid/v3", ProjectID: "P"}, {Endpoint: "evs.invalid/v2/P", ProjectID: "P"}},
		"https://v3":                          {{Endpoint: "v3", ProjectID: "P"}},
		"https://evs.eu-nl.otc.t-systems.com": {{Region: "eu-nl", ProjectID: "P"}},
	} {
		for _, cfg := range configs {
			cfg.Token, cfg.Options = "t", Script(t, deletesKeyAt(t, want))
			OK(t, Must(evs.New(cfg)).Metadata.DeleteKey(t.Context(), "S", "k"))
		}
	}
}

func TestBadInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	list := func(p evs.ListSnapshotsParams) error { return Err(c.Snapshots.List(&p).Collect(ctx)) }
	ensure := func(key string, metadata evs.Metadata) error {
		return Err(c.Snapshots.Ensure(ctx, key, evs.SnapshotCreate{VolumeID: "V", Metadata: metadata}))
	}
	for _, id := range []string{"", ".", "..", "*", "a/b"} {
		for _, err := range []error{
			c.Snapshots.Delete(ctx, id), Err(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: id})), c.Snapshots.WaitDeleted(ctx, id),
			Err(c.Snapshots.WaitAvailable(ctx, id)), c.Metadata.DeleteKey(ctx, "S", id), c.Volumes.Rollback(ctx, id, "S"), c.Volumes.Rollback(ctx, "V", id),
			c.Volumes.Revert(ctx, "V", id), c.Volumes.WaitRestored(ctx, evs.PendingRestore{VolumeID: id}),
		} {
			Ends(t, err, "Invalid")
		}
	}
	for phrase, err := range map[string]error{
		"from 1 to 1000": list(evs.ListSnapshotsParams{Limit: 1001}), "at least 0": list(evs.ListSnapshotsParams{Offset: -1}),
		"asc or desc": Err(c.Snapshots.Count(ctx, &evs.ListSnapshotsParams{SortDir: "up"})), "name is empty": Err(c.Snapshots.Find(ctx, "")),
		"changes nothing": Err(c.Snapshots.Update(ctx, "S", evs.SnapshotUpdate{})), "1 to 255 bytes": ensure("", nil),
		"no spaces": ensure("a ", evs.Metadata{evs.EnsureKey: "a"}),
	} {
		Ends(t, err, "Invalid", phrase)
	}
}

func TestSecretsStaySecret(t *testing.T) {
	const secret = "hunter2"
	all := evs.Config{Password: secret, ApplicationCredentialSecret: secret, SecretKey: secret, SecurityToken: secret, Token: secret, AuthURL: "u:" + secret + "@h"}
	c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Username: "u", Password: secret, ProjectID: "P",
		Options: Script(t, Step{Status: 400, Body: `{"error":{"code":400,"message":"{'password': 'hunter2'} is not valid"}}`})}))
	out := string(Must(json.Marshal(all)))
	for _, v := range []any{all, &all, c, *c, *c.Snapshots, Err(c.Quota.Get(t.Context())), Err(evs.New(all))} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s"} {
			out += fmt.Sprintf(verb, v)
		}
	}
	if strings.Contains(out, secret) || !strings.Contains(out, "is not valid") {
		t.Error(out)
	}
}

func TestBlockStorageCannotEchoThePassword(t *testing.T) {
	c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Username: "u", Password: "hunter2", ProjectID: "P", Options: Script(t,
		signedIn("", "volumev3 public r https://evs.invalid/v3/P"), Step{Status: 400, Body: `{"badRequest":{"code":400,"message":"bad hunter2"}}`})}))
	Ends(t, c.Snapshots.Delete(t.Context(), "S"), "Invalid", "bad [redacted]")
}
