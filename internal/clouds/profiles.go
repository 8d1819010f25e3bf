package clouds

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// otherVendors have a profile in openstacksdk. It gives an address, so an entry that has its own can do without it.
var otherVendors = strings.Fields(`auro betacloud binero bluebox catalyst citycloud conoha dreamcompute elastx entercloudsuite fuga
	ibmcloud internap limestonenetworks ovh ovh-us rackspace switchcloud switchengines ultimum unitedstack vexxhost zetta`)

// findProfile returns the profile that a cloud names, from clouds-public.yaml or else built in.
func findProfile(cloud values, files cloudFiles) (entry, error) {
	profile := cloud["profile"]
	if profile.Value == "" {
		return entry{}, nil
	}
	public, err := readFile("OS_CLIENT_VENDOR_FILE", "clouds-public", "public-clouds", files.dirs())
	if err != nil {
		return entry{}, err
	}
	if public.has(profile.Value) {
		return public.entry(profile.Value)
	}

	builtIn := func(value string) settings.Setting { return settings.Setting{Name: profile.Name, Value: value} }
	switch {
	case profile.Value == "otc":
		return entry{values: values{"auth_url": builtIn(otcTemplate)}}, nil
	case profile.Value == "otc-swiss":
		return entry{values: values{"auth_url": builtIn(identity.OTCAuthURL("eu-ch2")), "region_name": builtIn("eu-ch2")}}, nil
	case profile.Name == "OS_PROFILE": // to the openstack command, the secret key of a profiler
		return entry{}, nil
	case cloud.hasAddress() && slices.Contains(otherVendors, profile.Value):
		return entry{}, nil
	}
	return entry{}, fmt.Errorf("%s is not a known profile; define it in clouds-public.yaml, or replace it with an auth_url (otc and otc-swiss are built in)", shown(profile))
}

var word = regexp.MustCompile(`^[\w.-]{1,40}$`)

// shown names a setting that should hold one word, and repeats its value if it does.
func shown(s settings.Setting) string {
	if word.MatchString(s.Value) {
		return fmt.Sprintf("%s, %q,", s.Name, s.Value)
	}
	return s.Name
}
