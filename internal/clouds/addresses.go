package clouds

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/settings"
)

const (
	regionTemplate = "{region_name}"
	otcTemplate    = "https://iam." + regionTemplate + ".otc.t-systems.com/v3"
	// defaultRegion is the first of the otc profile's regions.
	defaultRegion = "eu-de"
)

var (
	// otcSpellings matches otcTemplate as people write it.
	otcSpellings = regexp.MustCompile(`(?i)^(https://)?iam\.\{region_name\}\.otc\.t-systems\.com(:443)?(/|$)`)
	// projectTail is the template that an endpoint may end in, where its project's id belongs.
	projectTail = regexp.MustCompile(`/v\d[\d.]*/\{\w+\}/*$|/\{(project|tenant)_id\}/*$`)
)

func (v values) setAddresses(cfg *identity.Config) error {
	var authErr, endpointErr error
	cfg.AuthURL, authErr = v.expand(v["auth_url"], cmp.Or(identity.RegionOf(v.get("project_name")), defaultRegion))
	cfg.Endpoint, endpointErr = v.expand(v.endpoint(), "")
	return cmp.Or(authErr, endpointErr)
}

// endpoint prefers block storage's own to one that is meant for any service.
func (v values) endpoint() settings.Setting {
	endpoint := cmp.Or(v["block_storage_endpoint_override"], v["endpoint"])
	if v.urlIsEndpoint() {
		return cmp.Or(endpoint, v["url"])
	}
	return endpoint
}

func (v values) urlIsEndpoint() bool {
	return v.authType() == "admin_token" || v.authType() == "token_endpoint"
}

func (v values) hasAddress() bool { return cmp.Or(v.get("auth_url"), v.endpoint().Value) != "" }

// expand fills in an address's {region_name}, with fallback if the settings show no region.
func (v values) expand(address settings.Setting, fallback string) (string, error) {
	named := v.get("region_name")
	region := named
	if project := v.get("project_name"); named == "" && strings.ContainsAny(project, "-_") { // as in eu-de, or eu-de_team
		region = identity.RegionOf(project)
	}
	if otcSpellings.MatchString(address.Value) {
		if known := identity.OTCAuthURL(region); known != "" { // the Swiss one does not follow the template
			return known, nil
		}
		region = cmp.Or(named, defaultRegion)
	}
	region = cmp.Or(region, fallback)
	if strings.Contains(address.Value, regionTemplate) && !word.MatchString(region) {
		return "", fmt.Errorf("%s holds %s, but no region is named; set region_name (OS_REGION_NAME)", address.Name, regionTemplate)
	}
	expanded := strings.ReplaceAll(address.Value, regionTemplate, region)
	if strings.Contains(projectTail.ReplaceAllString(expanded, ""), "{") {
		return "", fmt.Errorf("%s holds a template other than %s; write its value out", address.Name, regionTemplate)
	}
	return expanded, nil
}
