package evs_test

import (
	"testing"

	"github.com/snapsdk/snapsdk/evs"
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
