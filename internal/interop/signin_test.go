package interop

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	"github.com/snapsdk/snapsdk/internal/interop/spectest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// exerciseSignIns checks signing in with an access key and with a trust against the specs.
func exerciseSignIns(t *testing.T, a *spectest.Audit) {
	t.Helper()
	otc, cinder := evstest.Start(t, evstest.Options{}), evstest.Start(t, evstest.Options{Flavor: evstest.Cinder})
	for _, cfg := range []evs.Config{
		{AuthURL: otc.URL(), AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, ProjectName: evstest.ProjectName},
		{AuthURL: cinder.URL(), Token: cinder.IssueToken(), TrustID: evstest.TrustID},
	} {
		cfg.Options = a.Wrap(cfg.Options)
		Must(Must(evs.New(cfg)).Quota.Get(t.Context()))
	}
}

// signIn returns the reply to a sign-in with one method and, if it is not empty, a scope.
func (o openStack) signIn(t *testing.T, method, credentials, scope string) reply {
	t.Helper()
	if scope != "" {
		scope = `,"scope":` + scope
	}
	return send(t, "POST", o.demo.AuthURL+"/auth/tokens", fmt.Sprintf(`{"auth":{"identity":{"methods":[%q],%[1]q:%s}%s}}`, method, credentials, scope))
}

// seesSeeded requires that cfg lists a seeded snapshot, and returns the requests that reached Keystone.
func seesSeeded(t *testing.T, cfg evs.Config) string {
	t.Helper()
	var asked []string
	cfg.Options = spectest.Load(t, "evs").Wrap(cfg.Options, func(x speccheck.Exchange) {
		if x.Departure != nil {
			t.Errorf("%s departs from the spec: %v", x.Op, x.Departure)
		}
		if !strings.HasPrefix(x.Op, "List") {
			asked = append(asked, x.Op)
		}
	})
	found := Must(Must(evs.New(cfg)).Snapshots.List(&evs.ListSnapshotsParams{Name: "seed-000001"}).Collect(t.Context()))
	Equal(t, Each(found, func(s evs.Snapshot) string { return s.Name }), []string{"seed-000001"})
	return strings.Join(asked, " ")
}

// fromFile reads a clouds.yaml, with no OS_* variables but the given ones.
func fromFile(t *testing.T, contents string, variables ...string) evs.Config {
	t.Helper()
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "OS_") {
			t.Setenv(name, "")
		}
	}
	dir := t.TempDir()
	for variable, text := range map[string]string{"OS_CLIENT_CONFIG_FILE": contents, "OS_CLIENT_SECURE_FILE": ""} {
		OK(t, os.WriteFile(filepath.Join(dir, variable), []byte(text), 0o600))
		t.Setenv(variable, filepath.Join(dir, variable))
	}
	for _, variable := range variables {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	return Must(evs.ConfigFromEnv())
}

func TestRealKeystone(t *testing.T) {
	o := realOpenStack(t)
	demoToken, demoID := passwordToken(t, o.demo, o.demo.Username, o.demo.Password)
	authURL, region, project := o.demo.AuthURL, o.demo.Region, fmt.Sprintf(`{"project":{"id":%q}}`, o.demo.ProjectID)

	// The trustee has no role of its own, so only the trust can show it the snapshots.
	trustee, _ := o.create(t, o.adminToken, "/users", "user", fmt.Sprintf(`{"name":%q,"password":"lent"}`, rand.Text()))
	trust, _ := o.create(t, demoToken, "/OS-TRUST/trusts", "trust", fmt.Sprintf(
		`{"trustor_user_id":%q,"trustee_user_id":%q,"project_id":%q,"roles":[{"name":"member"}],"impersonation":false}`, demoID, trustee, o.demo.ProjectID))
	asTrustee := fmt.Sprintf(`{"user":{"id":%q,"password":"lent"}}`, trustee)

	t.Run("a trust", func(t *testing.T) {
		cfg := fromFile(t, fmt.Sprintf("clouds: {lent: {region_name: %s, auth: {auth_url: %q, user_id: %q, password: lent, trust_id: %q}}}", region, authURL, trustee, trust))
		Equal(t, seesSeeded(t, cfg), "SignIn")
		unscoped := o.signIn(t, "password", asTrustee, "").header.Get("X-Subject-Token")
		Equal(t, seesSeeded(t, evs.Config{AuthURL: authURL, Region: region, Token: unscoped, TrustID: trust}), "ValidateToken SignIn")

		cfg.TrustID, cfg.ProjectID = "", o.demo.ProjectID
		Ends(t, Err(Must(evs.New(cfg)).Quota.Get(t.Context())), "Unauthorized", trustee, strings.TrimSuffix(authURL, "/v3"))
	})
	t.Run("an application credential", func(t *testing.T) {
		name := rand.Text()
		id, secret := o.create(t, demoToken, "/users/"+demoID+"/application_credentials", "application_credential", fmt.Sprintf(`{"name":%q}`, name))
		for _, cfg := range []evs.Config{{ApplicationCredentialID: id}, {ApplicationCredentialName: name, Username: o.demo.Username}} {
			cfg.AuthURL, cfg.ApplicationCredentialSecret = authURL, secret
			Equal(t, seesSeeded(t, cfg), "SignIn")
		}
	})
	t.Run("tokens that cannot be exchanged", func(t *testing.T) {
		id, secret := o.create(t, demoToken, "/users/"+demoID+"/application_credentials", "application_credential", fmt.Sprintf(`{"name":%q}`, rand.Text()))
		for _, issued := range []reply{
			o.signIn(t, "password", asTrustee, fmt.Sprintf(`{"OS-TRUST:trust":{"id":%q}}`, trust)),
			o.signIn(t, "application_credential", fmt.Sprintf(`{"id":%q,"secret":%q}`, id, secret), ""),
		} {
			token := issued.header.Get("X-Subject-Token")
			Equal(t, o.signIn(t, "token", fmt.Sprintf(`{"id":%q}`, token), project).status, 403)
			Equal(t, seesSeeded(t, evs.Config{AuthURL: authURL, Region: region, Token: token, ProjectName: "demo", UserDomainName: "Default"}), "ValidateToken")
		}
	})
	t.Run("an unscoped token from a source", func(t *testing.T) {
		token := o.signIn(t, "password", fmt.Sprintf(`{"user":{"id":%q,"password":%q}}`, demoID, o.demo.Password), "").header.Get("X-Subject-Token")
		source := func(context.Context) (string, error) { return token, nil }
		Equal(t, seesSeeded(t, evs.Config{AuthURL: authURL, Region: region, TokenSource: evs.TokenFunc(source), ProjectName: "demo"}), "ValidateToken SignIn")
	})
	t.Run("Horizon's download", func(t *testing.T) {
		// For this test alone, the catalog gets a second region, whose address is not Cinder's.
		service := decode[struct{ Services []struct{ ID string } }](t, o.keystone(t, "GET", "/services?type=volumev3", "")).Services[0].ID
		second, _ := o.create(t, o.adminToken, "/endpoints", "endpoint", fmt.Sprintf(`{"service_id":%q,"interface":"public","region":"RegionTwo","url":%q}`, service, authURL))
		defer o.keystone(t, "DELETE", "/endpoints/"+second, "")

		file := fmt.Sprintf(`clouds:
  openstack:

    auth:

      auth_url: %s

      username: "demo"
      project_id: %s
      project_name: "demo"

      user_domain_name: "Default"

    regions:

    - RegionOne

    - RegionTwo

    interface: "public"
    identity_api_version: 3
`, authURL, o.demo.ProjectID)
		cfg := fromFile(t, file, "OS_CLOUD=openstack", "OS_PASSWORD="+o.demo.Password)
		Equal(t, seesSeeded(t, cfg), "SignIn")
		cfg.Region = "" // the catalog alone could not have chosen
		Ends(t, Err(Must(evs.New(cfg)).Quota.Get(t.Context())), "Invalid", `["RegionOne" "RegionTwo"]`)
	})
}
