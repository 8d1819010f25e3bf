package clouds

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"

	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// findProfile returns the profile that a cloud names, from clouds-public.yaml or
// else built in. As in openstacksdk, one that is defined nowhere adds nothing.
func findProfile(cloud values, files cloudFiles) (entry, error) {
	profile := cloud["profile"]
	if profile.Value == "" {
		return entry{}, nil
	}
	public, err := readFile("OS_CLIENT_VENDOR_FILE", "clouds-public", "public-clouds", files.dirs())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return entry{}, err
	}
	if public.has(profile.Value) {
		return public.entry(profile.Value)
	}

	builtIn := func(value string) settings.Setting { return settings.Setting{Name: profile.Name, Value: value} }
	switch profile.Value {
	case "otc":
		return entry{values: values{"auth_url": builtIn(otcTemplate)}}, nil
	case "otc-swiss":
		return entry{values: values{"auth_url": builtIn(identity.OTCAuthURL("eu-ch2")), "region_name": builtIn("eu-ch2")}}, nil
	}
	if profile.Name == "OS_PROFILE" { // to the openstack command, the secret key of a profiler
		return entry{}, nil
	}
	return entry{values: values{unknownProfile: profile}}, nil
}

// unknownProfile is the key under which a profile that is defined nowhere is noted.
const unknownProfile = "unknown_profile"

// check is cfg.Check, but names an unknown profile where the cloud needed its auth_url.
func (v values) check(cfg identity.Config) error {
	err, profile := cfg.Check(), v[unknownProfile]
	if err != nil && profile.Value != "" && cfg.AuthURL == "" {
		return fmt.Errorf("%w; %s is not a known profile: define it in clouds-public.yaml, or add an auth_url (otc and otc-swiss are built in)", err, shown(profile))
	}
	return err
}

var word = regexp.MustCompile(`^[\w.-]{1,40}$`)

// shown names a setting that should hold one word, and repeats its value if it does.
func shown(s settings.Setting) string {
	if word.MatchString(s.Value) {
		return fmt.Sprintf("%s, %q,", s.Name, s.Value)
	}
	return s.Name
}
