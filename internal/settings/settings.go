// Package settings reads single settings as people give them: switches, paths,
// passwords and certificates. Its errors never repeat a value that may be a secret.
package settings

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Setting is a value and the name under which the user gave it.
type Setting struct{ Name, Value string }

// Env reads a variable, without the space around it.
func Env(name string) Setting { return Setting{name, strings.TrimSpace(os.Getenv(name))} }

// EnvPassword reads a variable whose spaces count. It drops only the line end
// that a Windows env file or a mounted secret leaves behind.
func EnvPassword(name string) Setting {
	return Setting{name, strings.TrimRight(os.Getenv(name), "\r\n")}
}

// Switch reads a yes-or-no setting. Empty is no.
func (s Setting) Switch() (bool, error) {
	switch strings.ToLower(s.Value) {
	case "1", "true", "yes", "on":
		return true, nil
	case "", "0", "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s is neither yes nor no; use true or false", s.Name)
}

// Path returns the value with a leading ~ expanded, which no shell does in a file or in quotes.
func (s Setting) Path() string {
	below, found := strings.CutPrefix(filepath.ToSlash(s.Value), "~/")
	if home, err := os.UserHomeDir(); found && err == nil {
		return filepath.Join(home, below)
	}
	return s.Value
}

// ReadFile reads the file that s names.
func (s Setting) ReadFile() ([]byte, error) { return s.readFile(false) }

// plainlyAPath matches a name with an extension, which no key in Base64 has.
var plainlyAPath = regexp.MustCompile(`^[^\n]{1,255}\.[A-Za-z]{2,6}$`)

// readFile leaves a value out of its error if that may be the file's contents instead of its path.
func (s Setting) readFile(secret bool) ([]byte, error) {
	data, err := os.ReadFile(s.Path())
	switch {
	case err == nil:
		return data, nil
	case secret || !plainlyAPath.MatchString(s.Value):
		return nil, fmt.Errorf("%s names no file that can be read: %w", s.Name, errors.Unwrap(err))
	}
	return nil, fmt.Errorf("%s: %w", s.Name, err)
}
