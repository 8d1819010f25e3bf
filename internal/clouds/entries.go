package clouds

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/snapsdk/snapsdk/internal/settings"
)

// readEntry reads a cloud or a profile.
func readEntry(path, what string, node *yaml.Node) (entry, error) {
	keys, err := mappingOf(what, node)
	if err != nil {
		return entry{}, err
	}
	var e entry
	if e.values, err = readValues(path, keys); err != nil {
		return entry{}, err
	}
	if list := e.values.get("region_name"); strings.Contains(list, ",") { // an older form of regions
		delete(e.values, "region_name")
		for name := range strings.SplitSeq(list, ",") {
			e.regions = append(e.regions, region{name: strings.TrimSpace(name)})
		}
	}
	if list := keys.get("regions"); !isNull(list) {
		e.regions = readRegions(path, list)
	}
	return e, nil
}

// readValues takes each option from under auth, or else from beside it.
func readValues(path string, keys mapping) (values, error) {
	auth, err := mappingOf("auth", keys.get("auth"))
	if err != nil {
		return nil, err
	}
	v := values{}
	for _, o := range options {
		for _, section := range []mapping{keys, auth} {
			for _, key := range slices.Backward(o.keys) {
				value, err := o.read(key, section.get(key))
				if err != nil {
					return nil, err
				}
				if value != "" {
					v[o.keys[0]] = settings.Setting{Name: key + " in " + path, Value: value}
				}
			}
		}
	}
	return v, nil
}

// read returns o's value. Regions and interfaces may come as a list, which it joins with commas.
func (o option) read(key string, node *yaml.Node) (string, error) {
	if o.group == "secret" && isNull(node) && len(node.LineComment) > 1 && node.LineComment[1] != ' ' {
		return "", fmt.Errorf("line %d: YAML reads the value of %s as a comment; put it in quotes", node.Line, key)
	}
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode && (key == "region_name" || o.group == "interface") {
		items = node.Content
	}
	texts := make([]string, len(items))
	for i, item := range items {
		var err error
		if texts[i], err = scalarOf(key, item); err != nil {
			return "", err
		}
	}
	if key == "password" { // its spaces count
		return texts[0], nil
	}
	return strings.TrimSpace(strings.Join(texts, ",")), nil
}

func readRegions(path string, list *yaml.Node) []region {
	items := list.Content
	if list.Kind != yaml.SequenceNode {
		items = []*yaml.Node{list}
	}
	regions := []region{}
	for _, item := range items {
		item = cmp.Or(item.Alias, item)
		if strings.TrimSpace(item.Value) == "" && len(item.Content) == 0 || isNull(item) {
			continue
		}
		r, err := readRegion(path, item)
		if err != nil {
			r.err = fmt.Errorf("%s: %w", path, err)
		}
		regions = append(regions, r)
		// In "west: {auth_url: ...}" the settings are meant for west, and must not be dropped silently.
		for i := 1; r.name == "" && item.Kind == yaml.MappingNode && i < len(item.Content); i += 2 {
			if item.Content[i].Kind == yaml.MappingNode {
				regions = append(regions, region{name: item.Content[i-1].Value, err: r.err})
			}
		}
	}
	return regions
}

// readRegion reads a name, or a name and its values. It returns the name even with an error.
func readRegion(path string, item *yaml.Node) (r region, err error) {
	keys := mapping{"name": *item}
	if item.Kind == yaml.MappingNode {
		if keys, err = mappingOf("a region", item); err != nil {
			return r, err
		}
	}
	if r.name, err = scalarOf("regions", keys.get("name")); err != nil {
		return r, err
	}
	if r.name = strings.TrimSpace(r.name); r.name == "" {
		return r, fmt.Errorf("line %d: an item of regions has no name; write a name, or the keys name and values", item.Line)
	}
	misplaced, err := readValues(path, keys)
	if err != nil {
		return r, err
	}
	if len(misplaced) > 0 {
		return r, fmt.Errorf("line %d: %s is beside a region's name; put it under values", item.Line, slices.Min(slices.Collect(maps.Keys(misplaced))))
	}
	if keys, err = mappingOf("values", keys.get("values")); err != nil {
		return r, err
	}
	r.values, err = readValues(path, keys)
	return r, err
}
