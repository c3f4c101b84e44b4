package integration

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
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

func TestEchoedCredentialsStayHidden(t *testing.T) {
	const secret = "ddpat_Q/w+e=0123456789"
	errBroken := errors.New("broken")
	echoes := map[string]Step{
		"string":       Answer(403, `{"errors":["bad `+secret+`"]}`),
		"escaped":      Answer(400, `{"errors":[{"detail":"\u0064`+secret[1:]+`"}]}`),
		"odd object":   Answer(400, `{"errors":[{"meta":{"key":"\u0064`+secret[1:]+`"}}]}`),
		"odd document": Answer(400, `{"key":"`+strings.ReplaceAll(secret, "/", `\/`)+`"}`),
		"url":          Answer(400, "see /?key="+url.QueryEscape(secret)),
		"at the cut":   Answer(502, "<p>"+strings.Repeat("x", 185)+secret+"</p>"),
		"header":       Answer(429, "", "X-RateLimit-Name", secret, "X-RateLimit-Reset", "1000"),
		"html 200":     Answer(200, "<p>"+secret+"</p>"),
		"bad time":     Answer(200, `{"data":{"attributes":{"created_at":"`+secret+`"}}}`),
		"bad type":     Answer(200, `{"data":{"id":"x","type":"`+secret+`"}}`),
		"transport":    FailWith(fmt.Errorf("%w: %s", errBroken, secret)),
	}
	for _, credential := range []ddauthn.Option{
		ddauthn.WithKeys(secret, AppKey), ddauthn.WithKeys(APIKey, secret), ddauthn.WithToken(secret + "\n"),
		ddauthn.WithTokenSource(func(context.Context) (string, error) { return secret, nil }),
	} {
		for name, echo := range echoes {
			synctest.Test(t, func(t *testing.T) {
				var log bytes.Buffer
				logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
				client := Play(echo).Client(t, credential, ddauthn.WithLogger(logger))
				for _, call := range Calls {
					err := call(t.Context(), client)
					if err == nil || name == "transport" && !errors.Is(err, errBroken) {
						t.Fatalf("%s: error = %v", name, err)
					}
					WantHidden(t, err, secret, secret[1:], url.QueryEscape(secret))
				}
				WantHidden(t, log.String(), secret)
			})
		}
	}
}

func TestValuesHoldNoVisibleCredential(t *testing.T) {
	client := Play(Answer(403, `{"errors":["`+APIKey+`"]}`)).Client(t)
	WantHidden(t, client, APIKey, AppKey)
	WantHidden(t, *client, APIKey, AppKey)
	WantHidden(t, client.Raw().ClientInterface, APIKey, AppKey)
	WantHidden(t, ddauthn.WithKeys(APIKey, AppKey), APIKey, AppKey)
	WantHidden(t, ErrorOf(client.Get(t.Context(), APIKey)), APIKey)

	resp, err := client.Raw().GetAuthNMappingWithResponse(t.Context(), fixture.MappingID)
	NoError(t, err)
	WantHidden(t, resp, APIKey, AppKey)
	WantHidden(t, resp.HTTPResponse.Request, APIKey, AppKey)
}

func TestAnEarlierTokenStaysHidden(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tokens := []string{"first-token-0123", "second-token-4567"}
		s := Play(Answer(503, ""), Answer(403, `{"errors":["`+tokens[0]+` gave way to `+tokens[1]+`"]}`))
		source := ddauthn.WithTokenSource(func(context.Context) (string, error) { return tokens[len(s.Sent)], nil })
		_, err := s.Client(t, source).Get(t.Context(), ID)
		WantText(t, err, "[redacted] gave way to [redacted]")
		WantHidden(t, err, tokens...)
	})
}
