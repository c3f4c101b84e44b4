package ddauthn_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/internal/fixture"
)

// wantHidden prints value with every kind of verb, and every error that it wraps.
func wantHidden[T any](t *testing.T, value T, secrets ...string) {
	t.Helper()
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d", "%x"} {
		text := fmt.Sprintf(verb, value)
		for _, secret := range secrets {
			start := secret[:min(len(secret), 10)]
			if strings.Contains(text, start) || strings.Contains(text, fmt.Sprintf("%x", start)) {
				t.Fatalf("%s shows a credential: %s", verb, text)
			}
		}
	}
	switch wrapper := any(value).(type) {
	case interface{ Unwrap() error }:
		wantHidden(t, wrapper.Unwrap(), secrets...)
	case interface{ Unwrap() []error }:
		for _, inner := range wrapper.Unwrap() {
			wantHidden(t, inner, secrets...)
		}
	}
}

func TestEchoedCredentialsStayHidden(t *testing.T) {
	const secret = "ddpat_Q/w+e=0123456789"
	errBroken := errors.New("broken")
	echoes := map[string]step{
		"string":       answer(403, `{"errors":["bad `+secret+`"]}`),
		"escaped":      answer(400, `{"errors":[{"detail":"\u0064`+secret[1:]+`"}]}`),
		"odd object":   answer(400, `{"errors":[{"meta":{"key":"\u0064`+secret[1:]+`"}}]}`),
		"odd document": answer(400, `{"key":"`+strings.ReplaceAll(secret, "/", `\/`)+`"}`),
		"url":          answer(400, "see /?key="+url.QueryEscape(secret)),
		"at the cut":   answer(502, "<p>"+strings.Repeat("x", 185)+secret+"</p>"),
		"header":       answer(429, "", "X-RateLimit-Name", secret, "X-RateLimit-Reset", "1000"),
		"html 200":     answer(200, "<p>"+secret+"</p>"),
		"bad time":     answer(200, `{"data":{"attributes":{"created_at":"`+secret+`"}}}`),
		"bad type":     answer(200, `{"data":{"id":"x","type":"`+secret+`"}}`),
		"transport":    failWith(fmt.Errorf("%w: %s", errBroken, secret)),
	}
	for _, credential := range []ddauthn.Option{
		ddauthn.WithKeys(secret, appKey), ddauthn.WithKeys(apiKey, secret), ddauthn.WithToken(secret + "\n"),
		ddauthn.WithTokenSource(func(context.Context) (string, error) { return secret, nil }),
	} {
		for name, echo := range echoes {
			synctest.Test(t, func(t *testing.T) {
				var log bytes.Buffer
				logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
				client := play(echo).client(t, credential, ddauthn.WithLogger(logger))
				for _, call := range calls {
					err := call(t.Context(), client)
					if err == nil || name == "transport" && !errors.Is(err, errBroken) {
						t.Fatalf("%s: error = %v", name, err)
					}
					wantHidden(t, err, secret, secret[1:], url.QueryEscape(secret))
				}
				wantHidden(t, log.String(), secret)
			})
		}
	}
}

func TestValuesHoldNoVisibleCredential(t *testing.T) {
	client := play(answer(403, `{"errors":["`+apiKey+`"]}`)).client(t)
	wantHidden(t, client, apiKey, appKey)
	wantHidden(t, *client, apiKey, appKey)
	wantHidden(t, client.Raw().ClientInterface, apiKey, appKey)
	wantHidden(t, ddauthn.WithKeys(apiKey, appKey), apiKey, appKey)
	wantHidden(t, errorOf(client.Get(t.Context(), apiKey)), apiKey)

	resp, err := client.Raw().GetAuthNMappingWithResponse(t.Context(), fixture.MappingID)
	noError(t, err)
	wantHidden(t, resp, apiKey, appKey)
	wantHidden(t, resp.HTTPResponse.Request, apiKey, appKey)
}
