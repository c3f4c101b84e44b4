package ddauthn

import "os"

// variables returns the first of the named environment variables that is set. [New] uses noVariables.
type variables func(names ...string) setting

func noVariables(...string) setting { return setting{} }

// fillFrom takes from the environment what no option has set.
func (c *config) fillFrom(env variables) error {
	if !c.credentials.given() {
		c.credentials = env.credentials()
	}
	if baseURL := env("DDAUTHN_BASE_URL"); c.baseURL.from == "" && baseURL.from != "" {
		return c.setBaseURL(baseURL)
	}
	if c.site.from == "" && c.baseURL.from == "" {
		c.site = env.site(c.credentials.apiKeyInUse())
	}
	return nil
}

func (env variables) credentials() credentials {
	c := credentials{
		apiKey: env("DD_API_KEY", "DATADOG_API_KEY"),
		appKey: env("DD_APP_KEY", "DATADOG_APP_KEY"),
		token:  env("DD_BEARER_TOKEN", "DD_ACCESS_TOKEN"),
	}
	// Other tokens win over keys. This one may have been set for another tool, so it is the last resort.
	if !c.given() {
		c.token = env("DATADOG_BEARER_TOKEN")
	}
	return c
}

// site returns the site for apiKey, which is empty if a token is in use.
// An invalid DD_SITE is an error. The other variables belong to other tools, so an invalid one is ignored.
func (env variables) site(apiKey string) setting {
	if site := env("DD_SITE"); site.from != "" {
		return site
	}
	site, hosts := env("DATADOG_SITE"), []setting{env("DD_HOST"), env("DATADOG_HOST")}
	if theirKey := trimPasted(env("DATADOG_API_KEY").value); apiKey != "" && theirKey != "" && theirKey != apiKey {
		// The DATADOG_ variables go with that other key, which may be another organisation's.
		site, hosts = setting{}, []setting{env("DD_HOST")}
	}
	if site.from != "" && Site(site.value).Name() != "" {
		return site
	}
	for _, host := range hosts {
		// A short name does not count here: "eu" could be a machine's name.
		if _, ok := siteAt(trimPasted(host.value)); ok {
			return host
		}
	}
	return setting{}
}

func firstVariable(names ...string) setting {
	for _, name := range names {
		if value := os.Getenv(name); trimPasted(value) != "" {
			return setting{value, name}
		}
	}
	return setting{}
}
