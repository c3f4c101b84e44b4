package ddauthn

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/ddauthn/ddauthn/internal/redact"
	"github.com/ddauthn/ddauthn/internal/transport"
)

// credentials exists only while a client is built. Afterwards the secrets are held in closures,
// so that printing a Client with fmt cannot show them.
type credentials struct {
	apiKey, appKey, token setting
	source                func(context.Context) (string, error)
}

func (c credentials) given() bool {
	return c.token.from != "" || c.apiKey.from != "" || c.appKey.from != ""
}

// from names the variables or the option that gave the credentials in use.
func (c credentials) from() string {
	switch {
	case c.token.from != "":
		return c.token.from
	case c.apiKey.from == c.appKey.from:
		return c.apiKey.from
	default:
		return c.apiKey.from + " and " + c.appKey.from
	}
}

// apiKeyInUse returns "" if a token is used instead.
func (c credentials) apiKeyInUse() string {
	if c.token.from != "" {
		return ""
	}
	return trimPasted(c.apiKey.value)
}

func (c credentials) redactor() redact.Func {
	return redact.New(trimPasted(c.apiKey.value), trimPasted(c.appKey.value), trimPasted(c.token.value))
}

func (c credentials) authorizer() (transport.Authorizer, error) {
	switch {
	case !c.given():
		return nil, errors.New("no credentials: set DD_API_KEY and DD_APP_KEY, or DD_BEARER_TOKEN, " +
			"for NewFromEnv; or pass WithKeys or WithToken")
	case c.source != nil:
		return sourceAuthorizer(c.source), nil
	case c.token.from != "":
		token, err := c.token.secret("token", "DD_BEARER_TOKEN", "WithToken")
		return fixedAuthorizer(map[string]string{"Authorization": "Bearer " + token}, c.redactor()), err
	}
	apiKey, apiErr := c.apiKey.secret("API key", "DD_API_KEY", "WithKeys")
	appKey, appErr := c.appKey.secret("application key", "DD_APP_KEY", "WithKeys")
	err := errors.Join(apiErr, appErr)
	if err != nil && (isAccessToken(apiKey) || isAccessToken(appKey)) {
		err = fmt.Errorf("%w; the other key is an access token, which works alone in DD_BEARER_TOKEN or WithToken", err)
	}
	header := map[string]string{"DD-API-KEY": apiKey, "DD-APPLICATION-KEY": appKey}
	return fixedAuthorizer(header, c.redactor()), err
}

// isAccessToken recognises Datadog's personal and service access tokens.
func isAccessToken(secret string) bool {
	return strings.HasPrefix(secret, "ddpat_") || strings.HasPrefix(secret, "ddsat_")
}

func fixedAuthorizer(secrets map[string]string, hide redact.Func) transport.Authorizer {
	return func(_ context.Context, h http.Header) (redact.Func, error) {
		for name, value := range secrets {
			h.Set(name, value)
		}
		return hide, nil
	}
}

func sourceAuthorizer(source func(context.Context) (string, error)) transport.Authorizer {
	return func(ctx context.Context, h http.Header) (redact.Func, error) {
		token, err := source(ctx)
		if err == nil {
			token, err = cleanSecret(token)
		}
		if err != nil {
			return nil, fmt.Errorf("no token from WithTokenSource: %w", transport.WithoutCause(ctx, err))
		}
		h.Set("Authorization", "Bearer "+token)
		return redact.New(token), nil
	}
}

// secret returns the trimmed credential, or an error that names the variable and the option that set it.
func (s setting) secret(what, variable, option string) (string, error) {
	clean, err := cleanSecret(s.value)
	if err == nil {
		return clean, nil
	}
	if s.from != "" && s.from != option {
		variable = s.from
	}
	return "", fmt.Errorf("no usable %s (%s or %s): %w", what, variable, option, err)
}

func cleanSecret(raw string) (string, error) {
	secret := trimPasted(raw)
	if secret == "" {
		return "", errors.New("it is missing or empty")
	}
	if strings.ContainsFunc(secret, func(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`"'<>\`, r) }) {
		return "", errors.New("it holds a space, a line break or another character that no credential has")
	}
	return secret, nil
}
