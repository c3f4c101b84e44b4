package ddauthn

import "os"

// environment is what [NewFromEnv] falls back on where no option decides.
type environment struct {
	site, baseURL setting
	credentials   credentials
}

func readEnvironment() environment {
	env := environment{
		site:    siteFromEnv(),
		baseURL: firstVariable("DDAUTHN_BASE_URL"),
		credentials: credentials{
			apiKey: firstVariable("DD_API_KEY", "DATADOG_API_KEY"),
			appKey: firstVariable("DD_APP_KEY", "DATADOG_APP_KEY"),
			token:  firstVariable("DD_BEARER_TOKEN", "DD_ACCESS_TOKEN"),
		},
	}
	// A token wins over keys, but this one may be set for another tool beside keys that are meant for us.
	if !env.credentials.given() {
		env.credentials.token = firstVariable("DATADOG_BEARER_TOKEN")
	}
	return env
}

// siteFromEnv passes over other tools' variables unless they name a site.
func siteFromEnv() setting {
	if site := firstVariable("DD_SITE"); site.from != "" {
		return site
	}
	if site := firstVariable("DATADOG_SITE"); site.from != "" && Site(site.value).Name() != "" {
		return site
	}
	for _, name := range []string{"DD_HOST", "DATADOG_HOST"} {
		// These can also hold a machine's name, such as "eu".
		host := firstVariable(name)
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
