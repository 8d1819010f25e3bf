package testkit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Home moves the test to an empty home directory and clears the OS_* variables.
// It then applies each setting, which is OS_VARIABLE=value or path=contents.
func Home(t *testing.T, settings ...string) {
	t.Helper()
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "OS_") || name == "XDG_CONFIG_HOME" || name == "SNAP_REAL_HOME" {
			t.Setenv(name, "")
		}
	}
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	t.Chdir(home)
	for _, setting := range settings {
		if name, value, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "OS_") {
			t.Setenv(name, value)
		} else {
			OK(t, os.MkdirAll(filepath.Dir(name), 0o700))
			OK(t, os.WriteFile(name, []byte(value), 0o600))
		}
	}
}
