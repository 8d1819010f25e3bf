package evs

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// readCloud adds the settings of one cloud from clouds.yaml, and over them those
// from secure.yaml. It returns the path of the former.
func (v values) readCloud(name string) (string, error) {
	dirs := configDirs()
	public, err := locateFile("OS_CLIENT_CONFIG_FILE", "clouds", dirs)
	if err != nil {
		return "", err
	}
	if public == "" {
		return "", fmt.Errorf("OS_CLOUD is %q, but there is no clouds.yaml in %s; create one or set OS_CLIENT_CONFIG_FILE", name, strings.Join(dirs, ", "))
	}
	secure, err := locateFile("OS_CLIENT_SECURE_FILE", "secure", append([]string{filepath.Dir(public)}, dirs...))
	if err != nil {
		return "", err
	}

	var known []string
	for _, file := range slices.DeleteFunc([]string{public, secure}, func(file string) bool { return file == "" }) {
		clouds, err := parseClouds(file)
		if entry, found := clouds[name]; found {
			err = v.readEntry(file, &entry)
		}
		if err != nil {
			return "", fmt.Errorf("%s: %w", file, err)
		}
		known = slices.AppendSeq(known, maps.Keys(clouds))
	}
	if slices.Sort(known); !slices.Contains(known, name) {
		return "", fmt.Errorf("%s has no cloud %q under clouds; set OS_CLOUD to one of %q", public, name, slices.Compact(known))
	}
	return public, nil
}

func configDirs() []string {
	dirs := []string{"."}
	if dir, err := os.UserConfigDir(); err == nil {
		dirs = append(dirs, filepath.Join(dir, "openstack"))
	}
	if home, err := os.UserHomeDir(); err == nil {
		dirs = append(dirs, filepath.Join(home, ".config", "openstack"))
	}
	return append(slices.Compact(dirs), "/etc/openstack")
}

// locateFile returns the file that variable names, or else the first of that name in dirs, or "".
func locateFile(variable, name string, dirs []string) (string, error) {
	if file := strings.TrimSpace(os.Getenv(variable)); file != "" {
		if _, err := os.Stat(file); err != nil { //nolint:gosec // The user's own configuration.
			return "", fmt.Errorf("%s: %w", variable, err)
		}
		return file, nil
	}
	for _, dir := range dirs {
		for _, extension := range []string{".yaml", ".yml", ".json"} {
			file := filepath.Join(dir, name+extension)
			if _, err := os.Stat(file); err == nil {
				return file, nil
			}
		}
	}
	return "", nil
}

// mapping keeps its values as nodes, so that 0123 or 1e5 stay as they were typed.
type mapping map[string]yaml.Node

func parseClouds(file string) (mapping, error) {
	data, err := os.ReadFile(file) //nolint:gosec // The user's own configuration.
	if err != nil {
		return nil, err
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data)) // it reads a byte-order mark, UTF-16 and CRLF
	var document, second yaml.Node
	if err := decoder.Decode(&document); err != nil && !errors.Is(err, io.EOF) {
		return nil, explainYAML(err)
	}
	if err := decoder.Decode(&second); err != nil && !errors.Is(err, io.EOF) {
		return nil, explainYAML(err)
	}
	if len(second.Content) > 0 && second.Content[0].ShortTag() != "!!null" {
		return nil, fmt.Errorf("line %d starts a second YAML document; merge the two", second.Line)
	}
	if len(document.Content) == 0 {
		return mapping{}, nil
	}
	top, err := mappingOf("the file", document.Content[0])
	if err != nil {
		return nil, err
	}
	clouds := top["clouds"]
	return mappingOf("clouds", &clouds)
}

func mappingOf(what string, node *yaml.Node) (mapping, error) {
	node = cmp.Or(node.Alias, node)
	m := mapping{}
	if node.IsZero() || node.ShortTag() == "!!null" {
		return m, nil
	}
	if node.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: %s must hold keys and values; check the indentation, and the space after each colon", node.Line, what)
	}
	for pair := range slices.Chunk(node.Content, 2) {
		// The parser hangs the comment of "password: #x" on the key.
		if key, value := pair[0], pair[1]; value.ShortTag() == "!!null" && len(key.LineComment) > 1 && key.LineComment[1] != ' ' {
			return nil, fmt.Errorf("line %d: YAML reads the value of %s as a comment; put it in quotes", key.Line, key.Value)
		}
	}
	if err := node.Decode(&m); err != nil {
		return nil, explainYAML(err)
	}
	return m, nil
}

// readEntry takes each setting from under auth, or else from beside it.
func (v values) readEntry(file string, node *yaml.Node) error {
	entry, err := mappingOf("the cloud", node)
	if err != nil {
		return err
	}
	authNode := entry["auth"]
	auth, err := mappingOf("auth", &authNode)
	if err != nil {
		return err
	}
	for _, s := range settings {
		for _, section := range []mapping{entry, auth} {
			for _, key := range slices.Backward(s.keys) {
				node, found := section[key]
				if !found {
					continue
				}
				value, err := scalarOf(key, &node)
				if err != nil {
					return err
				}
				v.set(s.keys[0], fmt.Sprintf("%s in %s", key, file), value)
			}
		}
	}
	return nil
}

// scalarOf returns a value as it was typed. What YAML takes for syntax, in a
// password such as !x or [x], is refused rather than silently changed.
func scalarOf(key string, node *yaml.Node) (string, error) {
	node = cmp.Or(node.Alias, node)
	switch null := node.ShortTag() == "!!null"; {
	case node.Kind != yaml.ScalarNode, node.Style&yaml.TaggedStyle != 0 && node.ShortTag() != "!!str", null && node.Anchor != "":
		return "", fmt.Errorf("line %d: YAML does not read the value of %s as text; put it in quotes", node.Line, key)
	case null:
		return "", nil
	case node.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		return strings.TrimSuffix(node.Value, "\n"), nil
	}
	return node.Value, nil
}

var (
	quotedValue = regexp.MustCompile("`[^`]*`|anchor '[^']*'")
	badEncoding = regexp.MustCompile(`UTF-8|UTF-16|control characters`)
)

// explainYAML rewords a parser error, leaving out any value, which may be a password.
func explainYAML(err error) error {
	message := strings.Join(strings.Fields(strings.TrimPrefix(err.Error(), "yaml: ")), " ")
	switch {
	case badEncoding.MatchString(message):
		return fmt.Errorf("%s; save the file as UTF-8", message)
	case strings.Contains(message, "unknown anchor"):
		return errors.New("a value starts with * but names no anchor; put it in quotes")
	}
	return fmt.Errorf("%s; check for tabs, repeated keys and values that need quotes", quotedValue.ReplaceAllString(message, "a value"))
}
