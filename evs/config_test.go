package evs_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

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

func TestBadConfig(t *testing.T) {
	for phrase, cfg := range map[string]evs.Config{
		"no credentials":        {Endpoint: "e", ProjectID: "P"},
		"keep one":              {Token: "t", Password: "p"},
		"set both":              {AccessKey: "a"},
		"without a user":        {Password: "p"},
		"is not named":          {ApplicationCredentialSecret: "s"},
		"no endpoint":           {Token: "t", ProjectID: "P"},
		"no project id":         {Token: "t", Endpoint: "e"},
		"make them agree":       {Token: "t", Endpoint: "e/v3/Q", ProjectID: "P"},
		"another resource":      {Token: "t", Endpoint: "e", ProjectID: ".."},
		"Config.Token holds":    {Token: "a\nb"},
		"take up a trust":       {AccessKey: "a", SecretKey: "s", TrustID: "t"},
		"there is no project,":  {AccessKey: "a", SecretKey: "s", Region: "eu-de"},
		"nowhere to look it up": {AccessKey: "a", SecretKey: "s", Endpoint: "another.cloud.invalid", ProjectName: "eu-de_shop"},
		"OS_PROJECT_NAME":       {Username: "u", Password: "p", AuthURL: "a"},
		"(OS_AUTH_URL) is em":   {Username: "u", Password: "p", ProjectID: "P"},
	} {
		Ends(t, Err(evs.New(cfg)), "Invalid", phrase)
	}
}

func TestConfigIsAMapKey(t *testing.T) {
	regions := map[evs.Config]int{{Region: "eu-de"}: 1, {Region: "eu-nl"}: 2}
	Equal(t, regions[evs.Config{Region: "eu-nl"}], 2)
}
