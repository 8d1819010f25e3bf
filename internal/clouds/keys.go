package clouds

import (
	"maps"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/settings"
)

// option is one value of the configuration, with its spellings.
type option struct {
	// keys are its names in a file, best first. The first is also its name here.
	keys []string
	// variables are its names in the environment, after "OS_".
	variables []string
	// group names options that describe one thing. The environment does not add
	// to a group of which the files have a part, so two clouds cannot be mixed.
	group string
}

// spelled returns an option whose variables are its keys in upper case.
func spelled(group, keys string) option {
	return option{keys: strings.Fields(keys), variables: strings.Fields(strings.ToUpper(keys)), group: group}
}

// inEnv returns o with other variables.
func (o option) inEnv(variables string) option {
	o.variables = strings.Fields(variables)
	return o
}

// perService spells keys for each of block storage's names.
func perService(keys ...string) (spellings string) {
	for _, key := range keys {
		for _, service := range []string{"block_storage", "volumev3", "volume", "volumev2", "block_store"} {
			spellings += service + "_" + key + " "
		}
	}
	return spellings
}

var options = []option{
	spelled("address", "auth_url"),
	spelled("address", perService("endpoint_override", "endpoint")),
	spelled("address", "endpoint"),
	spelled("address", "url"),
	spelled("address", "profile cloud").inEnv("PROFILE"),
	spelled("region", "region_name").inEnv("REGION_NAME REGION_ID REGION"),
	spelled("region", perService("region_name")),
	spelled("interface", "interface endpoint_type"),
	spelled("interface", perService("interface", "endpoint_type")),
	spelled("service", perService("service_type")),
	spelled("service", perService("service_name")),

	spelled("scope", "project_id tenant_id"),
	spelled("scope", "project_name tenant_name"),
	spelled("scope", "trust_id"),
	spelled("scope", "system_scope"),
	spelled("domain", "user_domain_name"),
	spelled("domain", "user_domain_id"),
	spelled("domain", "project_domain_name"),
	spelled("domain", "project_domain_id"),
	spelled("domain", "domain_name"),
	spelled("domain", "domain_id"),
	spelled("domain", "default_domain_name"),
	spelled("domain", "default_domain_id"),
	spelled("domain", "default_domain"),

	spelled("user", "username user_name"),
	spelled("user", "user_id").inEnv("USER_ID USERID"),
	spelled("user", "identity_provider"),
	spelled("credential", "application_credential_id"),
	spelled("credential", "application_credential_name"),
	spelled("key", "ak access_key").inEnv("ACCESS_KEY ACCESS_KEY_ID AK"),
	spelled("secret", "password"),
	spelled("secret", "application_credential_secret"),
	spelled("secret", "sk secret_key").inEnv("SECRET_KEY ACCESS_KEY_SECRET SK"),
	spelled("secret", "security_token").inEnv("SECURITY_TOKEN AKSK_SECURITY_TOKEN ST"),
	spelled("secret", "token auth_token").inEnv("TOKEN AUTH_TOKEN TOKEN_ID"),
	spelled("secret", "auth_type auth_plugin"),
	// Open Telekom Cloud's tools add these variables to any cloud, so they are in no group.
	spelled("", "passcode"),
	// An agency's domain and project do nothing without its name.
	spelled("", "agency_name target_agency_name"),

	spelled("ca", "cacert").inEnv("CACERT CA_CERT CA_CERT_FILE"),
	spelled("ca", "insecure"),
	spelled("ca", "verify").inEnv(""),
	spelled("certificate", "cert").inEnv("CERT CLIENT_CERT CLIENT_CERT_FILE"),
	spelled("certificate", "key").inEnv("KEY CLIENT_KEY CLIENT_KEY_FILE"),
}

// values maps an option's first key to its value and where that came from.
type values map[string]settings.Setting

func (v values) get(key string) string { return v[key].Value }

func readEnv() values {
	v := values{}
	for _, o := range options {
		read := settings.Env
		if o.keys[0] == "password" {
			read = settings.EnvPassword
		}
		for _, variable := range slices.Backward(o.variables) {
			if s := read("OS_" + variable); s.Value != "" {
				v[o.keys[0]] = s
			}
		}
	}
	return v
}

// over returns v with the gaps filled from base.
func (v values) over(base values) values {
	merged := values{}
	maps.Copy(merged, base)
	maps.Copy(merged, v)
	return merged
}

// groups returns those of which v has a part.
func (v values) groups() map[string]bool {
	groups := map[string]bool{}
	for _, o := range options {
		switch key := o.keys[0]; {
		case v.get(key) == "", o.group == "":
		case key == "auth_type": // to name a way of signing in is not yet to have its secret
		case key == "url" && !v.urlIsEndpoint():
		default:
			groups[o.group] = true
		}
	}
	return groups
}

// filledFrom returns v with the groups that it lacks taken from env.
func (v values) filledFrom(env values) values {
	taken, spare := v.groups(), values{}
	for _, o := range options {
		if !taken[o.group] {
			spare[o.keys[0]] = env[o.keys[0]]
		}
	}
	// An application credential brings its project. An id is kept, for the sign-in to check.
	if v.secretKey() == "application_credential_secret" {
		for _, leftover := range []string{"project_name", "trust_id", "system_scope"} {
			delete(spare, leftover)
		}
	}
	return v.over(spare)
}

// describeACloud reports whether v says anything of who signs in, where, or to what.
func (v values) describeACloud() bool {
	groups := v.groups()
	return groups["address"] || groups["scope"] || groups["user"] || groups["credential"] || groups["key"] || groups["secret"]
}
