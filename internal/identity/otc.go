package identity

import (
	"cmp"
	"regexp"
	"strings"
)

// otcRegions holds Open Telekom Cloud's addresses. No source gives the Swiss EVS's, so its catalog has to.
var otcRegions = map[string]struct{ iam, evs string }{
	"eu-de":  {"https://iam.eu-de.otc.t-systems.com/v3", "https://evs.eu-de.otc.t-systems.com"},
	"eu-nl":  {"https://iam.eu-nl.otc.t-systems.com/v3", "https://evs.eu-nl.otc.t-systems.com"},
	"eu-ch2": {iam: "https://iam-pub.eu-ch2.sc.otc.t-systems.com/v3"},
}

// OTCAuthURL returns the address of Open Telekom Cloud's IAM, or "" if the region is not one of its.
func OTCAuthURL(region string) string { return otcRegions[region].iam }

// RegionOf returns the region in a project's name, by Open Telekom Cloud's custom of naming them "eu-de_team".
func RegionOf(projectName string) string {
	region, _, _ := strings.Cut(projectName, "_")
	return region
}

// onOTC matches the addresses of the German and Dutch regions.
var onOTC = regexp.MustCompile(`(?i)^(\w+://)?[\w-]+\.eu-(de|nl)\.otc\.t-systems\.com([:/]|$)`)

// fillInOTC supplies the addresses that the region implies, unless the one that is given shows another cloud.
func (c *Config) fillInOTC() {
	given := cmp.Or(c.AuthURL, c.Endpoint)
	if given != "" && !onOTC.MatchString(given) {
		return
	}
	otc := otcRegions[cmp.Or(c.Region, RegionOf(c.ProjectName))]
	if c.SecretKey != "" { // which never travels, unlike a password
		c.AuthURL = cmp.Or(c.AuthURL, otc.iam)
	}
	if c.SecretKey != "" && c.ProjectID != "" || !c.needsIdentity() {
		c.Endpoint = cmp.Or(c.Endpoint, otc.evs)
	}
}
