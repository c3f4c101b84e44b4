package ddauthn_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
)

func TestEachStatusMatchesOnlyItsSentinel(t *testing.T) {
	sentinels := map[int]error{
		401: ddauthn.ErrUnauthorized, 403: ddauthn.ErrForbidden, 404: ddauthn.ErrNotFound,
		409: ddauthn.ErrConflict, 429: ddauthn.ErrRateLimited,
	}
	for _, status := range []int{304, 400, 401, 403, 404, 409, 422, 429, 500, 599} {
		for operation, call := range calls {
			err := call(t.Context(), play(answer(status, `{"errors":["because"]}`)).client(t, ddauthn.WithMaxRetries(0), ddauthn.WithSite("eu")))
			apiErr := wantAPIError(t, err, status)
			equal(t, []string{apiErr.Operation, apiErr.Host, apiErr.Messages[0]}, []string{operation, "api.datadoghq.eu", "because"})
			for own, sentinel := range sentinels {
				equal(t, errors.Is(err, sentinel), own == status)
			}
			if status == 401 || status == 403 {
				permission := "user_access_manage"
				if operation == "GetAuthNMapping" || operation == "ListAuthNMappings" {
					permission = "user_access_read"
				}
				wantText(t, err, "api.datadoghq.eu", "site", "credentials", permission)
			}
		}
	}
}

func TestErrorBodyShapes(t *testing.T) {
	for body, want := range map[string][]string{
		`{"errors":["a","b"]}`: {"a", "b"},
		`{"errors":[{"title":"T","detail":"D","status":"400"},{"title":"T"},{"detail":"D","status":400}]}`: {"T: D", "T", "D"},
		`{"errors":[{"status":"400"},null,7]}`:  {`{"status":"400"}`, "7"},
		`{"error":{"code":400,"message":"M"}}`:  {"M"},
		`{"error":"invalid_token"}`:             {"invalid_token"},
		`{"errors":"odd"}`:                      {`{"errors":"odd"}`},
		`{"errors":[]}`:                         nil,
		"":                                      nil,
		"upstream\r\nreset \x1b":                {"upstream reset"},
		"<p>" + strings.Repeat("é", 5000):       {strings.Repeat("é", 200) + "…"},
		"<style>p{}</style><h1 a=b>No</h1> way": {"No way"},
	} {
		_, err := play(answer(400, body)).client(t).Get(t.Context(), id)
		equal(t, wantAPIError(t, err, 400).Messages, want)
	}
}

func TestErrorTextIsOneShortLine(t *testing.T) {
	_, err := play(answer(400, `{"errors":["a\nb\u001b`+strings.Repeat("c", 9000)+`"]}`)).client(t).Get(t.Context(), id)
	wantText(t, err, "400 Bad Request: a b ccc")
	equal(t, len(err.Error()) < 1200, true)
	equal(t, len(wantAPIError(t, err, 400).Messages[0]), 9004)
}

func TestStatusSurvivesACutBody(t *testing.T) {
	s := play(cutShort(404))
	wantIs(t, errorOf(s.client(t).Get(t.Context(), id)), ddauthn.ErrNotFound)
	s.wantRequests(t, 1)
}
