// Package clouds reads clouds.yaml, its companions and the OS_* variables, as
// openstacksdk, keystoneauth and Open Telekom Cloud's tools do.
package clouds

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// entry is what one place says of a cloud.
type entry struct {
	values  values
	regions []region
}

// over returns e with the gaps filled from base.
func (e entry) over(base entry) entry {
	if e.regions == nil {
		e.regions = base.regions
	}
	e.values = e.values.over(base.values)
	return e
}

// Config is what the files and variables describe.
type Config struct {
	identity.Config

	// PasswordFile, if set, takes the place of Password.
	PasswordFile settings.PasswordFile
}

// Load returns the configuration of the cloud that choice names. It chooses one itself if that is empty.
func Load(choice settings.Setting) (Config, error) {
	env := readEnv()
	files, name, err := chooseCloud(choice, env)
	if err != nil {
		return Config{}, err
	}
	cloud, origin := entry{values: env}, "the OS_* variables"
	if name != "" {
		if cloud, err = files.entry(name); err != nil {
			return Config{}, err
		}
		origin = fmt.Sprintf("cloud %q of %s", name, files[0].path)
	}
	v, err := resolve(cloud, env, files)
	if err != nil {
		return Config{}, err
	}
	passwordFile, err := v.usePasswordFile(settings.Env("OS_PASSWORD_FILE"))
	if err != nil {
		return Config{}, err
	}
	cfg, err := v.config()
	if err != nil {
		return Config{}, err
	}
	if err := v.check(cfg); err != nil {
		return Config{}, fmt.Errorf("in %s, %w", origin, err)
	}
	if passwordFile.IsSet() {
		cfg.Password = ""
	}
	return Config{cfg, passwordFile}, nil
}

// chooseCloud returns the name of the entry to use, or "" for the variables alone.
func chooseCloud(choice settings.Setting, env values) (cloudFiles, string, error) {
	name := choice.Value
	// Variables that speak of a cloud, even in part, must not be passed over for a file's.
	if name == "" && env.describeACloud() {
		return nil, "", nil
	}
	files, err := readCloudFiles()
	if err != nil {
		return nil, "", err
	}
	switch known := files.names(); {
	case slices.Contains(known, name):
		return files, name, nil
	case name == "" && len(known) == 1:
		return files, known[0], nil
	case name == "" && len(known) > 1:
		return nil, "", fmt.Errorf("%s has several clouds; set %s to one of %q", files[0].path, choice.Name, known)
	case name == "", name == cmp.Or(settings.Env("OS_CLOUD_NAME").Value, "envvars"): // openstacksdk's name for the variables
		return nil, "", nil
	case len(files) == 0:
		return nil, "", fmt.Errorf("%s is %q, but there is no clouds.yaml in %s; create one or set OS_CLIENT_CONFIG_FILE",
			choice.Name, name, strings.Join(configDirs(), ", "))
	default:
		return nil, "", fmt.Errorf("%s has no cloud %q under clouds; set %s to one of %q", files[0].path, name, choice.Name, known)
	}
}

// resolve layers a cloud's settings. From the bottom they are: the variables, its profile, its own, and its region's.
func resolve(cloud entry, env values, files cloudFiles) (values, error) {
	profile, err := findProfile(cloud.values, files)
	if err != nil {
		return nil, err
	}
	if cloud.regions == nil && profile.regions == nil {
		env = env.over(values{"region_name": profile.values["region_name"]})
	}
	delete(profile.values, "region_name") // only a default, unlike the cloud's own
	cloud = cloud.over(profile)

	region, err := cloud.chooseRegion(env)
	if err != nil {
		return nil, err
	}
	v := region.values.over(cloud.values).filledFrom(env)
	v["region_name"] = settings.Setting{Name: "region_name", Value: region.name}
	return v, nil
}

// region is an item of a regions list, with the settings that hold only there.
type region struct {
	name   string
	values values
	// err is what is wrong with the item, which matters only if it is chosen.
	err error
}

func (e entry) chooseRegion(env values) (region, error) {
	names := make([]string, len(e.regions))
	for i, r := range e.regions {
		names[i] = r.name
	}
	chosen := cmp.Or(e.values["region_name"], env["region_name"])
	name := chosen.Value
	if name == "" && len(names) > 0 {
		name = names[0]
		// On Open Telekom Cloud a project lies in one region, and no other could serve it.
		if home := identity.RegionOf(e.values.filledFrom(env).get("project_name")); identity.OTCAuthURL(home) != "" && slices.Contains(names, home) {
			name = home
		}
	}
	if i := slices.Index(names, name); i >= 0 {
		return e.regions[i], e.regions[i].err
	}
	// The catalog may know a region that the list lacks. But where only the list has
	// addresses, the variables would supply one, and it may be another cloud's.
	if !e.values.hasAddress() && slices.ContainsFunc(e.regions, func(r region) bool { return r.values.hasAddress() }) {
		return region{}, fmt.Errorf("%s is %.80q, but the cloud has addresses only in %q; set it to one of them", chosen.Name, name, names)
	}
	return region{name: name}, nil
}
