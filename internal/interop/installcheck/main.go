// Installcheck gets the committed module as a user would, once from a git URL
// and once from a module zip, and runs the quickstart and the README's program
// outside the checkout. Run it with make install-check.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

const (
	modulePath = "github.com/snapsdk/snapsdk"
	maxModules = 10
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: installcheck CHECKOUT")
	}
	work, err := os.MkdirTemp("", "installcheck")
	if err == nil {
		err = errors.Join(install(os.Args[1], work), os.RemoveAll(work))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// shell runs commands until one fails.
type shell struct {
	dir string
	env []string
	err error
}

func (s *shell) run(args ...string) string {
	if s.err != nil {
		return ""
	}
	command := exec.CommandContext(context.Background(), args[0], args[1:]...) //nolint:gosec // The commands are those below.
	command.Dir, command.Env, command.Stderr = s.dir, append(os.Environ(), s.env...), new(bytes.Buffer)
	out, err := command.Output()
	if err != nil {
		s.err = fmt.Errorf("%s: %w\n%s", args, err, command.Stderr)
	}
	return strings.TrimSpace(string(out))
}

func (s *shell) write(name string, data []byte) {
	file := filepath.Join(s.dir, name)
	s.err = errors.Join(s.err, os.MkdirAll(filepath.Dir(file), 0o700), os.WriteFile(file, data, 0o600))
}

func install(checkout, work string) error {
	s := &shell{dir: checkout}
	s.run("go", "mod", "download")
	// The dependencies come from this machine's cache, and each route has an empty cache of its own.
	dependencies := "file://" + filepath.Join(s.run("go", "env", "GOMODCACHE"), "cache", "download")
	s.run("git", "clone", "--quiet", "--bare", checkout, filepath.Join(work, "repo.git"))
	quickstart := s.run("git", "show", "HEAD:examples/quickstart/main.go")
	_, readme, _ := strings.Cut(s.run("git", "show", "HEAD:README.md"), "```go\n")
	readme, _, _ = strings.Cut(readme, "```")

	const version = "v0.1.0"
	var archive bytes.Buffer
	s.err = errors.Join(s.err, zip.CreateFromVCS(&archive, module.Version{Path: modulePath, Version: version}, checkout, "HEAD", ""))
	goMod := s.run("git", "show", "HEAD:go.mod") + "\n"
	s.dir = filepath.Join(work, "proxy", modulePath, "@v")
	s.write("list", []byte(version+"\n"))
	s.write(version+".info", []byte(`{"Version":"`+version+`"}`))
	s.write(version+".mod", []byte(goMod))
	s.write(version+".zip", archive.Bytes())

	for route, env := range map[string][]string{
		"git": {
			"GOPROXY=" + dependencies, "GONOPROXY=" + modulePath, "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
			"GIT_CONFIG_KEY_0=url.file://" + filepath.Join(work, "repo.git") + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + modulePath,
		},
		"zip": {"GOPROXY=file://" + filepath.Join(work, "proxy") + "," + dependencies},
	} {
		s.dir = filepath.Join(work, route)
		s.env = append([]string{"GOMODCACHE=" + filepath.Join(work, route+"-cache"), "GOSUMDB=off", "GOFLAGS=-modcacherw -trimpath", "GOWORK=off"}, env...)
		s.write("main.go", []byte(quickstart+"\n"))
		s.write("readme/main.go", []byte(readme))
		s.run("go", "mod", "init", "example.com/consumer")
		s.run("go", "get", modulePath+"/ontap", modulePath+"/evs")
		s.run("go", "build", "-o", "quickstart", ".")
		s.run("go", "build", "-o", os.DevNull, "./readme")
		output, linked := s.run("./quickstart"), strings.Count(s.run("go", "version", "-m", "quickstart"), "\tdep\t")
		if s.err == nil && (!strings.HasSuffix(output, "deleted") || linked > maxModules) {
			return fmt.Errorf("from %s, %d modules are linked and the quickstart printed:\n%s", route, linked, output)
		}
		if s.err == nil {
			fmt.Printf("from %s: the quickstart ran, with %d modules linked\n", route, linked)
		}
	}
	return s.err
}
