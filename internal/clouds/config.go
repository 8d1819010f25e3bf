package clouds

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// config turns the layered values into a configuration.
func (v values) config() (identity.Config, error) {
	cfg := identity.Config{
		Region:      cmp.Or(v.get("block_storage_region_name"), v.get("region_name")),
		Interface:   cmp.Or(v.get("block_storage_interface"), v.get("interface")),
		ServiceType: v.get("block_storage_service_type"), ServiceName: v.get("block_storage_service_name"),
		ProjectID: v.get("project_id"), ProjectName: v.get("project_name"), TrustID: v.get("trust_id"),
		Username: v.get("username"), UserID: v.get("user_id"),
	}
	v.setDomains(&cfg)
	if err := cmp.Or(v.chooseSecret(&cfg), v.setAddresses(&cfg)); err != nil {
		return cfg, err
	}
	var err error
	cfg.Options.TLS, err = v.tls()
	return cfg, cmp.Or(v.refuseUnsupported(cfg), err)
}

type domain struct{ id, name string }

// setDomains lets domain_name and domain_id, and then the default domain, stand for whichever of the two is not given.
func (v values) setDomains(cfg *identity.Config) {
	given := func(key string) domain { return domain{v.get(key + "_id"), v.get(key + "_name")} }
	shared := cmp.Or(given("domain"), given("default_domain"))
	user := cmp.Or(given("user_domain"), shared, domain{id: v.get("default_domain")})
	project := given("project_domain")
	if shared != user { // the user's is the project's default anyway
		project = cmp.Or(project, shared)
	}
	cfg.UserDomainID, cfg.UserDomainName, cfg.ProjectDomainID, cfg.ProjectDomainName = user.id, user.name, project.id, project.name
}

// secretOf maps each supported auth_type, without its "v2" or "v3", to the option that holds its secret.
var secretOf = map[string]string{
	"applicationcredential": "application_credential_secret", "password": "password", "aksk": "sk",
	"token": "token", "admin_token": "token", "token_endpoint": "token",
}

var apiVersion = regexp.MustCompile(`^v[23]`)

func (v values) authType() string {
	return apiVersion.ReplaceAllString(strings.ToLower(v.get("auth_type")), "")
}

// chooseSecret copies one way of signing in. People keep several side by side,
// such as an access key for object storage beside a password.
func (v values) chooseSecret(cfg *identity.Config) error {
	chosen, supported := secretOf[v.authType()]
	switch order := []string{"application_credential_secret", "password", "sk", "token"}; {
	case v.get("auth_type") == "":
		chosen = order[max(slices.IndexFunc(order, func(key string) bool { return v.get(key) != "" }), 0)]
	case !supported:
		return fmt.Errorf("%s is not supported; use password, v3applicationcredential, aksk or token, %s", shown(v["auth_type"]), otherWayIn)
	case v.get(chosen) == "":
		return fmt.Errorf("%s needs a %s, but none is set", shown(v["auth_type"]), chosen)
	}
	switch secret := v.get(chosen); {
	case chosen == "password":
		cfg.Password = secret
	case chosen == "token":
		cfg.Token = secret
	case chosen == "sk" || secret == "": // a lone access key gets its own message
		cfg.AccessKey, cfg.SecretKey, cfg.SecurityToken = v.get("ak"), secret, v.get("security_token")
	default:
		cfg.ApplicationCredentialID, cfg.ApplicationCredentialName = v.get("application_credential_id"), v.get("application_credential_name")
		cfg.ApplicationCredentialSecret = secret
	}
	return nil
}

const otherWayIn = "or get a token elsewhere and give it as OS_TOKEN or Config.TokenSource"

// refuseUnsupported refuses what would make other tools sign in as someone else, or to something else.
func (v values) refuseUnsupported(cfg identity.Config) error {
	byPassword := cmp.Or(cfg.Token, cfg.SecretKey, cfg.ApplicationCredentialSecret) == ""
	for _, u := range []struct {
		key, what string
		matters   bool
	}{
		{"agency_name", "an agency", true},
		{"system_scope", "a token without a project", true},
		{"passcode", "a one-time passcode", byPassword},
		{"identity_provider", "a federated sign-in", byPassword && v.get("auth_type") == ""},
	} {
		if s := v[u.key]; s.Value != "" && u.matters {
			return fmt.Errorf("%s asks for %s, which is not supported; remove it, %s", s.Name, u.what, otherWayIn)
		}
	}
	return nil
}

func (v values) setAddresses(cfg *identity.Config) error {
	endpoint := v["block_storage_endpoint_override"]
	if kind := v.authType(); endpoint.Value == "" && (kind == "admin_token" || kind == "token_endpoint") {
		endpoint = v["url"]
	}
	var authErr, endpointErr error
	cfg.AuthURL, authErr = v.expand(v["auth_url"])
	cfg.Endpoint, endpointErr = v.expand(endpoint)
	return cmp.Or(authErr, endpointErr)
}

// projectTail is the template that an endpoint may end in, where its project's id belongs.
var projectTail = regexp.MustCompile(`/v\d[\d.]*/\{\w+\}/*$|/\{(project|tenant)_id\}/*$`)

// expand fills in an address's {region_name}.
func (v values) expand(address settings.Setting) (string, error) {
	named := v.get("region_name")
	region := named
	if project := v.get("project_name"); named == "" && strings.ContainsAny(project, "-_") { // as in eu-de, or eu-de_team
		region = identity.RegionOf(project)
	}
	if host, _, _ := strings.Cut(address.Value, "/v3"); strings.TrimSuffix(strings.TrimSuffix(host, "/"), ":443") == otcTemplate {
		if named == "" && identity.OTCAuthURL(region) == "" {
			region = "eu-de" // the first of the profile's regions
		}
		if known := identity.OTCAuthURL(region); known != "" { // the Swiss one does not follow the template
			return known, nil
		}
	}
	if strings.Contains(address.Value, regionTemplate) && !word.MatchString(region) {
		return "", fmt.Errorf("%s holds %s, but no region is named; set region_name (OS_REGION_NAME)", address.Name, regionTemplate)
	}
	expanded := strings.ReplaceAll(address.Value, regionTemplate, region)
	if strings.Contains(projectTail.ReplaceAllString(expanded, ""), "{") {
		return "", fmt.Errorf("%s holds a template other than %s; write its value out", address.Name, regionTemplate)
	}
	return expanded, nil
}

func (v values) tls() (*tls.Config, error) {
	file := func(key string) settings.Setting {
		return settings.Setting{Name: cmp.Or(v[key].Name, key), Value: strings.ReplaceAll(v.get(key), regionTemplate, v.get("region_name"))}
	}
	t := settings.TLS{CA: file("cacert"), Cert: file("cert"), Key: file("key")}
	var err error
	if t.Insecure, err = v["insecure"].Switch(); err != nil {
		return nil, err
	}
	verify := v["verify"]
	switch on, notASwitch := verify.Switch(); {
	case notASwitch == nil:
		t.Insecure = t.Insecure || verify.Value != "" && !on
	case word.MatchString(verify.Value) && !strings.Contains(verify.Value, "."): // more likely a typo than a file
		return nil, fmt.Errorf("%w, or the path of a CA file", notASwitch)
	case t.CA.Value == "":
		t.CA = file("verify")
	}
	return t.Load()
}
