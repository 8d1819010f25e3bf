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
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// exerciseSignIns holds the ways of signing in, other than a password's, against the specs.
func exerciseSignIns(t *testing.T, a *audit) {
	t.Helper()
	otc, cinder := evstest.Start(t, evstest.Options{}), evstest.Start(t, evstest.Options{Flavor: evstest.Cinder})
	for _, cfg := range []evs.Config{
		{AuthURL: otc.URL(), AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, ProjectName: evstest.ProjectName},
		{AuthURL: cinder.URL(), Token: cinder.IssueToken(), TrustID: evstest.TrustID},
	} {
		cfg.Options = a.wrap(cfg.Options)
		Must(Must(evs.New(cfg)).Quota.Get(t.Context()))
	}
}

// keystone is the real one, as its user demo sees it.
type keystone struct {
	demo          evs.Config
	token, userID string
}

// signIn returns the reply to a sign-in with one method and, if it is not empty, a scope.
func (k keystone) signIn(t *testing.T, method, credentials, scope string) reply {
	t.Helper()
	if scope != "" {
		scope = `,"scope":` + scope
	}
	return send(t, "POST", k.demo.AuthURL+"/auth/tokens", fmt.Sprintf(`{"auth":{"identity":{"methods":[%q],%[1]q:%s}%s}}`, method, credentials, scope))
}

// create makes a user, trust, credential or endpoint.
func (k keystone) create(t *testing.T, token, path, kind, properties string) (id, secret string) {
	t.Helper()
	r := send(t, "POST", k.demo.AuthURL+path, fmt.Sprintf(`{%q:%s}`, kind, properties), "X-Auth-Token", token)
	if r.status != 201 {
		t.Fatalf("POST %s: %d %s", path, r.status, r.body)
	}
	made := decode[map[string]struct{ ID, Secret string }](t, r)[kind]
	return made.ID, made.Secret
}

// seesSeeded requires that cfg lists a seeded snapshot, and returns the requests that reached Keystone.
func seesSeeded(t *testing.T, cfg evs.Config) string {
	t.Helper()
	var asked []string
	cfg.Options = loadSpec(t, "evs").Wrap(cfg.Options, func(x speccheck.Exchange) {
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
	if os.Getenv("SNAPSDK_THROWAWAY_CINDER") == "" {
		t.Skip("run it with make integration")
	}
	k := keystone{demo: Must(evs.ConfigFromEnv())}
	k.token, k.userID = passwordToken(t, k.demo, k.demo.Username, k.demo.Password)
	authURL, region, project := k.demo.AuthURL, k.demo.Region, fmt.Sprintf(`{"project":{"id":%q}}`, k.demo.ProjectID)

	// The trustee has no role of its own, so only the trust can show it the snapshots.
	admin, _ := passwordToken(t, k.demo, "admin", os.Getenv("CINDER_ADMIN_PASSWORD"))
	trustee, _ := k.create(t, admin, "/users", "user", fmt.Sprintf(`{"name":%q,"password":"lent"}`, rand.Text()))
	trust, _ := k.create(t, k.token, "/OS-TRUST/trusts", "trust", fmt.Sprintf(
		`{"trustor_user_id":%q,"trustee_user_id":%q,"project_id":%q,"roles":[{"name":"member"}],"impersonation":false}`, k.userID, trustee, k.demo.ProjectID))
	asTrustee := fmt.Sprintf(`{"user":{"id":%q,"password":"lent"}}`, trustee)

	t.Run("a trust", func(t *testing.T) {
		cfg := fromFile(t, fmt.Sprintf("clouds: {lent: {region_name: %s, auth: {auth_url: %q, user_id: %q, password: lent, trust_id: %q}}}", region, authURL, trustee, trust))
		Equal(t, seesSeeded(t, cfg), "SignIn")
		unscoped := k.signIn(t, "password", asTrustee, "").header.Get("X-Subject-Token")
		Equal(t, seesSeeded(t, evs.Config{AuthURL: authURL, Region: region, Token: unscoped, TrustID: trust}), "ValidateToken SignIn")

		cfg.TrustID, cfg.ProjectID = "", k.demo.ProjectID
		Ends(t, Err(Must(evs.New(cfg)).Quota.Get(t.Context())), "Unauthorized", trustee, strings.TrimSuffix(authURL, "/v3"))
	})
	t.Run("tokens that cannot be exchanged", func(t *testing.T) {
		id, secret := k.create(t, k.token, "/users/"+k.userID+"/application_credentials", "application_credential", fmt.Sprintf(`{"name":%q}`, rand.Text()))
		for _, issued := range []reply{
			k.signIn(t, "password", asTrustee, fmt.Sprintf(`{"OS-TRUST:trust":{"id":%q}}`, trust)),
			k.signIn(t, "application_credential", fmt.Sprintf(`{"id":%q,"secret":%q}`, id, secret), ""),
		} {
			token := issued.header.Get("X-Subject-Token")
			Equal(t, k.signIn(t, "token", fmt.Sprintf(`{"id":%q}`, token), project).status, 403)
			Equal(t, seesSeeded(t, evs.Config{AuthURL: authURL, Region: region, Token: token, ProjectName: "demo", UserDomainName: "Default"}), "ValidateToken")
		}
	})
	t.Run("an unscoped token from a source", func(t *testing.T) {
		token := k.signIn(t, "password", fmt.Sprintf(`{"user":{"id":%q,"password":%q}}`, k.userID, k.demo.Password), "").header.Get("X-Subject-Token")
		source := func(context.Context) (string, error) { return token, nil }
		Equal(t, seesSeeded(t, evs.Config{AuthURL: authURL, Region: region, TokenSource: evs.TokenFunc(source), ProjectName: "demo"}), "ValidateToken SignIn")
	})
	t.Run("Horizon's download", func(t *testing.T) {
		// For this test alone, the catalog gets a second region, whose address is not Cinder's.
		service := decode[struct{ Services []struct{ ID string } }](t, send(t, "GET", authURL+"/services?type=volumev3", "", "X-Auth-Token", admin)).Services[0].ID
		second, _ := k.create(t, admin, "/endpoints", "endpoint", fmt.Sprintf(`{"service_id":%q,"interface":"public","region":"RegionTwo","url":%q}`, service, authURL))
		defer send(t, "DELETE", authURL+"/endpoints/"+second, "", "X-Auth-Token", admin)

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
`, authURL, k.demo.ProjectID)
		cfg := fromFile(t, file, "OS_CLOUD=openstack", "OS_PASSWORD="+k.demo.Password)
		Equal(t, seesSeeded(t, cfg), "SignIn")
		cfg.Region = "" // the catalog alone could not have chosen
		Ends(t, Err(Must(evs.New(cfg)).Quota.Get(t.Context())), "Invalid", `["RegionOne" "RegionTwo"]`)
	})
}
