package clouds

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/snapsdk/snapsdk/internal/settings"
)

// file is the clouds, or the profiles, of one file. Its path is empty if there is none.
type file struct {
	path    string
	entries mapping
}

func (f file) has(name string) bool {
	_, found := f.entries[name]
	return found
}

// entry is empty if f has none of that name.
func (f file) entry(name string) (entry, error) {
	node := f.entries[name]
	e, err := readEntry(f.path, "the cloud", &node)
	if err != nil {
		return e, fmt.Errorf("%s: %w", f.path, err)
	}
	return e, nil
}

// cloudFiles are clouds.yaml and then secure.yaml, if they exist.
type cloudFiles []file

func readCloudFiles() (files cloudFiles, err error) {
	for _, kind := range [][2]string{{"OS_CLIENT_CONFIG_FILE", "clouds"}, {"OS_CLIENT_SECURE_FILE", "secure"}} {
		f, err := readFile(kind[0], kind[1], "clouds", files.dirs())
		if err != nil {
			return nil, err
		}
		if f.path != "" {
			files = append(files, f)
		}
	}
	return files, nil
}

func (files cloudFiles) names() (names []string) {
	for _, f := range files {
		names = slices.AppendSeq(names, maps.Keys(f.entries))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (files cloudFiles) entry(name string) (merged entry, err error) {
	for _, f := range files {
		e, err := f.entry(name)
		if err != nil {
			return entry{}, err
		}
		merged = e.over(merged)
	}
	return merged, nil
}

// dirs returns where to seek a companion of clouds.yaml: beside it first.
func (files cloudFiles) dirs() []string {
	if len(files) == 0 {
		return configDirs()
	}
	return append([]string{filepath.Dir(files[0].path)}, configDirs()...)
}

func configDirs() []string {
	dirs := []string{"."}
	if dir, err := os.UserConfigDir(); err == nil {
		dirs = append(dirs, filepath.Join(dir, "openstack"))
	}
	home, _ := os.UserHomeDir() // empty if unknown
	for _, home := range []string{home, os.Getenv("SNAP_REAL_HOME")} {
		if home != "" {
			dirs = append(dirs, filepath.Join(home, ".config", "openstack"))
		}
	}
	return append(slices.Compact(dirs), "/etc/openstack", "/etc/xdg/openstack")
}

// readFile reads one section of the file that variable names, or else of the first of that name in dirs.
func readFile(variable, name, section string, dirs []string) (file, error) {
	path, data, err := findFile(settings.Env(variable), name, dirs)
	if err != nil || path == "" {
		return file{}, err
	}
	entries, err := parseSection(data, section)
	if err != nil {
		return file{}, fmt.Errorf("%s: %w", path, err)
	}
	return file{path, entries}, nil
}

func findFile(given settings.Setting, name string, dirs []string) (path string, data []byte, err error) {
	if given.Value != "" {
		if data, err = given.ReadFile(); err != nil {
			return "", nil, err
		}
		return given.Path(), data, nil
	}
	for _, dir := range dirs {
		for _, extension := range []string{".yaml", ".yml", ".json"} {
			path = filepath.Join(dir, name+extension)
			if _, err := os.Stat(path); err != nil {
				continue
			}
			data, err = os.ReadFile(path) //nolint:gosec // The user's own configuration.
			// The secure.yaml in /etc is often root's alone, and of no concern to others.
			if name != "secure" || !errors.Is(err, fs.ErrPermission) {
				return path, data, err
			}
		}
	}
	return "", nil, nil
}
