package evs_test

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// load calls ConfigFromEnv in an empty home, where each setting is VARIABLE=value or path=contents.
func load(t *testing.T, settings ...string) (evs.Config, error) {
	t.Helper()
	Home(t, settings...)
	return evs.ConfigFromEnv()
}

// The rules themselves are tested in internal/clouds.
func TestConfigFromEnv(t *testing.T) {
	const file = "clouds.yaml=clouds: {c: {profile: mycorp, region_name: west, auth: {auth_url: a.invalid, username: u, password: p, project_id: P}}}"
	Equal(t, Must(load(t, file, "OS_CLOUD=c", "OS_REGION_NAME=east")), evs.Config{AuthURL: "a.invalid", Region: "west", Username: "u", Password: "p", ProjectID: "P"})
	Ends(t, Err(load(t, file, "OS_CLOUD=d")), "Invalid", "evs.ConfigFromEnv", `no cloud "d"`)
}

func TestConfigFromCloud(t *testing.T) {
	Home(t, "OS_CLOUD=a", "OS_PASSWORD=shared", `clouds.yaml=clouds:
  a: {auth: {auth_url: a.invalid, username: u, password: p, project_id: A}}
  b: {auth: {auth_url: b.invalid, username: v, project_id: B}}`)
	Equal(t, Must(evs.ConfigFromCloud("b\n")), evs.Config{AuthURL: "b.invalid", Username: "v", Password: "shared", ProjectID: "B"})
	Equal(t, Must(evs.ConfigFromCloud("a")), Must(evs.ConfigFromEnv()))
	Ends(t, Err(evs.ConfigFromCloud("c")), "Invalid", "evs.ConfigFromCloud", `no cloud "c"`, `set the name to one of ["a" "b"]`)
	for _, blank := range []string{"", " "} {
		Ends(t, Err(evs.ConfigFromCloud(blank)), "Invalid", "the name is empty")
	}
}

func TestPasswordFile(t *testing.T) {
	// start returns a fake, and the Config that the variables give for it.
	start := func(t *testing.T) (*evstest.Server, evs.Config) {
		srv := evstest.Start(t, evstest.Options{InMemory: true})
		cfg := Must(load(t, "password="+evstest.Password+"\n", "OS_PASSWORD_FILE=password", "OS_AUTH_URL="+srv.URL(),
			"OS_USERNAME="+evstest.Username, "OS_DOMAIN_NAME="+evstest.DomainName, "OS_PROJECT_NAME="+evstest.ProjectName))
		cfg.Options = srv.Config().Options
		return srv, cfg
	}
	Bubble(t, "a change of password", func(t *testing.T) {
		srv, cfg := start(t)
		Equal(t, strings.Contains(fmt.Sprintf("%+v %#v", cfg, cfg.CredentialSource), evstest.Password), false)
		Equal(t, cfg.CredentialSource == Must(evs.ConfigFromEnv()).CredentialSource, true)
		c := Must(evs.New(cfg))
		Must(c.Quota.Get(t.Context()))

		OK(t, os.Truncate("password", 0))
		Must(c.Quota.Get(t.Context())) // the token is still good
		srv.SetPassword(" new one ")
		Ends(t, Err(c.Quota.Get(t.Context())), "Unauthorized", "OS_PASSWORD_FILE", "is empty")
		OK(t, os.WriteFile("password", []byte("\ufeff new one \r\n"), 0o600))
		Must(c.Quota.Get(t.Context()))
		Equal(t, Sent(srv.Requests(), "SignIn"), 2)
	})
	for name, override := range map[string]func(*evs.Config){
		"password":   func(cfg *evs.Config) { cfg.Password = "own" },
		"access key": func(cfg *evs.Config) { cfg.AccessKey, cfg.SecretKey = evstest.AccessKey, evstest.SecretKey },
		"source": func(cfg *evs.Config) {
			cfg.CredentialSource = evs.CredentialFunc(func(context.Context) (evs.Credentials, error) { return evs.Credentials{Password: "own"}, nil })
		},
	} {
		Bubble(t, "the program's own "+name+" wins", func(t *testing.T) {
			srv, cfg := start(t)
			srv.SetPassword("own")
			override(&cfg)
			Must(Must(evs.New(cfg)).Quota.Get(t.Context()))
		})
	}
}

func TestPasswordFileBesideOtherSettings(t *testing.T) {
	variables := func(more ...string) []string {
		return append([]string{"OS_AUTH_URL=a.invalid", "OS_USERNAME=u", "OS_PROJECT_ID=P"}, more...)
	}
	cloud := func(auth string, more ...string) []string {
		return append(more, "clouds.yaml=clouds: {c: {auth: {auth_url: a.invalid, username: u, project_id: P, "+auth+"}}}")
	}
	withFile := func(path string, settings []string) (evs.Config, error) {
		return load(t, slices.Concat(settings, []string{"password=pw", "OS_PASSWORD_FILE=" + path})...)
	}

	for name, enough := range map[string][]string{
		"a password":                variables("OS_PASSWORD=p"),
		"a token":                   variables("OS_TOKEN=t"),
		"an access key":             variables("OS_ACCESS_KEY=a", "OS_SECRET_KEY=s"),
		"an application credential": variables("OS_APPLICATION_CREDENTIAL_ID=i", "OS_APPLICATION_CREDENTIAL_SECRET=s"),
		"a cloud's password":        cloud("password: p", "OS_CLOUD=c"),
		"the only cloud's":          cloud("password: p"),
		"secure.yaml's":             cloud("", "OS_CLOUD=c", "secure.yaml=clouds: {c: {auth: {password: p}}}"),
		"a cloud and OS_PASSWORD":   cloud("", "OS_CLOUD=c", "OS_PASSWORD=p"),
	} {
		for _, path := range []string{"password", "missing"} {
			if cfg, err := withFile(path, enough); err != nil || cfg != Must(load(t, enough...)) {
				t.Errorf("beside %s, the file changes the result: %v, %v", name, cfg, err)
			}
		}
	}

	for _, needsPassword := range [][]string{
		variables(), variables("OS_AUTH_TYPE=v3password", "OS_TOKEN=t"), cloud("", "OS_CLOUD=c"), cloud(""), cloud("auth_type: password", "OS_CLOUD=c"),
	} {
		cfg := Must(withFile("password", needsPassword))
		Equal(t, Must(cfg.CredentialSource.Credentials(t.Context())), evs.Credentials{Password: "pw"})
		cfg.CredentialSource = nil
		Equal(t, cfg, evs.Config{AuthURL: "a.invalid", Username: "u", ProjectID: "P"})

		err := Err(withFile("hunter2", needsPassword))
		Ends(t, err, "Invalid", "OS_PASSWORD_FILE names no file")
		Equal(t, strings.Contains(err.Error(), "hunter2"), false)
	}

	for phrase, incomplete := range map[string][]string{
		"OS_USERNAME": variables("OS_USERNAME="), "there is no project": variables("OS_PROJECT_ID="),
		"needs a token": variables("OS_AUTH_TYPE=token"), "one-time passcode": variables("OS_PASSCODE=1"),
	} {
		Ends(t, Err(withFile("password", incomplete)), "Invalid", phrase)
	}
}
