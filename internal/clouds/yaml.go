package clouds

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// mapping keeps its values as nodes, so that 0123 or 1e5 stay as they were typed.
type mapping map[string]yaml.Node

// get takes hyphens for underscores. A key that is missing gives a null.
func (m mapping) get(key string) *yaml.Node {
	node, found := m[key]
	if !found {
		for _, spelling := range slices.Sorted(maps.Keys(m)) {
			if strings.ReplaceAll(spelling, "-", "_") == key {
				node = m[spelling]
			}
		}
	}
	return cmp.Or(node.Alias, &node)
}

func isNull(node *yaml.Node) bool { return node.IsZero() || node.ShortTag() == "!!null" }

// parseSection returns what a file holds under one of its top keys.
func parseSection(data []byte, section string) (mapping, error) {
	if at := pastedSpace.FindIndex(data); at != nil {
		return nil, fmt.Errorf("line %d has a no-break space, which YAML takes for text; retype its spaces", 1+bytes.Count(data[:at[0]], []byte("\n")))
	}
	decoder := yaml.NewDecoder(bytes.NewReader(jsonAsYAML(data))) // it reads a byte-order mark, UTF-16 and CRLF
	var document, second yaml.Node
	for _, node := range []*yaml.Node{&document, &second} {
		if err := decoder.Decode(node); err != nil && !errors.Is(err, io.EOF) {
			return nil, explainYAML(err)
		}
	}
	if len(second.Content) > 0 && !isNull(second.Content[0]) {
		return nil, fmt.Errorf("line %d starts a second YAML document; merge the two", second.Line)
	}
	if len(document.Content) == 0 {
		return mapping{}, nil
	}
	tidy(&document)
	top, err := mappingOf("the file", document.Content[0])
	if err != nil {
		return nil, err
	}
	return mappingOf(section, top.get(section))
}

var (
	// pastedSpace matches a no-break space before a key or an item, or after a key's colon.
	pastedSpace = regexp.MustCompile(`(?m)^ *(?:[\w-]+:\x{a0}|\x{a0}[ \x{a0}]*(?:[\w-]+:|-))`)
	jsonEscape  = regexp.MustCompile(`(?i)(?:\\ud[89a-f]..){2}|\\.`)
)

// jsonAsYAML undoes the two escapes of JSON that the parser lacks: a slash's, and a character's in two halves.
func jsonAsYAML(data []byte) []byte {
	if !json.Valid(data) {
		return data
	}
	return jsonEscape.ReplaceAllFunc(data, func(escape []byte) []byte {
		var character string
		if len(escape) == len(`\n`) && escape[1] != '/' || json.Unmarshal(fmt.Appendf(nil, `"%s"`, escape), &character) != nil {
			return escape
		}
		return []byte(character)
	})
}

// tidy keeps the last of a repeated key, as Python's parser does, and moves the
// comment of "password: #x" from the key, where the parser hangs it, to the value.
func tidy(node *yaml.Node) {
	for _, child := range node.Content {
		tidy(child)
	}
	if node.Kind != yaml.MappingNode {
		return
	}
	var kept []*yaml.Node
	places := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		value.LineComment = cmp.Or(key.LineComment, value.LineComment)
		if i, repeated := places[key.Value]; repeated && key.ShortTag() != "!!merge" {
			kept[i+1] = value
			continue
		}
		places[key.Value] = len(kept)
		kept = append(kept, key, value)
	}
	node.Content = kept
}

func mappingOf(what string, node *yaml.Node) (mapping, error) {
	node = cmp.Or(node.Alias, node)
	m := mapping{}
	if isNull(node) {
		return m, nil
	}
	if node.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: %s must hold keys and values; check the indentation, and the space after each colon", node.Line, what)
	}
	if err := node.Decode(&m); err != nil {
		return nil, explainYAML(err)
	}
	return m, nil
}

// scalarOf returns a value as it was typed. What YAML takes for syntax, in a
// password such as !x or [x], is refused rather than silently changed.
func scalarOf(key string, node *yaml.Node) (string, error) {
	node = cmp.Or(node.Alias, node)
	switch {
	case isNull(node) && node.Anchor == "":
		return "", nil
	case isNull(node), node.Kind != yaml.ScalarNode, node.Style&yaml.TaggedStyle != 0 && node.ShortTag() != "!!str":
		return "", fmt.Errorf("line %d: YAML does not read the value of %s as text; put it in quotes", node.Line, key)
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
	return fmt.Errorf("%s; check for tabs, and for values that need quotes", quotedValue.ReplaceAllString(message, "a value"))
}
