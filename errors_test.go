package ddauthn_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func TestEachStatusMatchesOnlyItsSentinel(t *testing.T) {
	sentinels := map[int]error{
		401: ddauthn.ErrUnauthorized, 403: ddauthn.ErrForbidden, 404: ddauthn.ErrNotFound,
		409: ddauthn.ErrConflict, 429: ddauthn.ErrRateLimited,
	}
	for _, status := range []int{304, 400, 401, 403, 404, 409, 422, 429, 500, 599} {
		for operation, call := range Calls {
			err := call(t.Context(), Play(Answer(status, `{"errors":["because"]}`)).Client(t, ddauthn.WithMaxRetries(0), ddauthn.WithSite("eu")))
			apiErr := WantAPIError(t, err, status)
			Equal(t, []string{apiErr.Operation, apiErr.Host, apiErr.Messages[0]}, []string{operation, "api.datadoghq.eu", "because"})
			WantIsNot(t, err, ddauthn.ErrInvalidInput)
			for own, sentinel := range sentinels {
				WantIsIf(t, err, sentinel, own == status)
			}
			if status == 401 || status == 403 {
				permission := "user_access_manage"
				if operation == "GetAuthNMapping" || operation == "ListAuthNMappings" {
					permission = "user_access_read"
				}
				WantText(t, err, "api.datadoghq.eu", "site", "credentials", permission)
			}
		}
	}
}

func TestAnHTML404IsNoMissingMapping(t *testing.T) {
	for _, page := range []string{"<html><h1>Not Found</h1></html>", "\r\n<!DOCTYPE html>nginx", "\ufeff<center>404</center>"} {
		for _, call := range Calls {
			err := call(t.Context(), Play(Answer(404, page)).Client(t))
			WantIsNot(t, err, ddauthn.ErrNotFound)
			WantText(t, WantAPIError(t, err, 404), "proxy", "wrong base URL")
		}
	}
}

// Users' mocks send these, and build an APIError by hand.
func TestEveryOther404IsAMissingMapping(t *testing.T) {
	for _, body := range []string{"", "404 page not found\n", `{"errors":["no <b>such</b> mapping"]}`} {
		_, err := Play(Answer(404, body, "Content-Type", "text/html")).Client(t).Get(t.Context(), ID)
		WantIs(t, err, ddauthn.ErrNotFound)
	}
	WantIs(t, &ddauthn.APIError{StatusCode: 404}, ddauthn.ErrNotFound)
}

func TestErrorBodyShapes(t *testing.T) {
	for body, want := range map[string][]string{
		`{"errors":["a","b"]}`: {"a", "b"},
		`{"errors":[{"title":"T","detail":"D","status":"400"},{"title":"T"},{"detail":"D","status":400}]}`: {"T: D", "T", "D"},
		`{"errors":[{"status":"400"},null,7]}`:  {`{"status":"400"}`, "7"},
		`{"error":{"code":400,"message":"M"}}`:  {"M"},
		`{"error":"invalid_token"}`:             {"invalid_token"},
		`{"error":"b", "errors":["a"]}`:         {"a", "b"},
		`{"errors":["a"],"note":"\ud83d"}`:      {"a"},
		`{"errors":"odd"}`:                      {`{"errors":"odd"}`},
		`{"errors":[]}`:                         nil,
		"":                                      nil,
		"upstream\r\nreset \x1b":                {"upstream reset"},
		"<p>" + strings.Repeat("é", 5000):       {strings.Repeat("é", 200) + "…"},
		"<style>p{}</style><h1 a=b>No</h1> way": {"No way"},
	} {
		_, err := Play(Answer(400, body)).Client(t).Get(t.Context(), ID)
		Equal(t, WantAPIError(t, err, 400).Messages, want)
	}
}

func TestErrorTextIsOneShortLine(t *testing.T) {
	_, err := Play(Answer(400, `{"errors":["a\nb\u001b`+strings.Repeat("c", 9000)+`"]}`)).Client(t).Get(t.Context(), ID)
	WantText(t, err, "400 Bad Request: a b ccc")
	if n := len(err.Error()); n >= 1200 {
		t.Errorf("the error has %d bytes, want under 1200", n)
	}
	Equal(t, len(WantAPIError(t, err, 400).Messages[0]), 9004)
}

func TestOnlyTheFirstMessagesAreKept(t *testing.T) {
	_, err := Play(Answer(400, `{"errors":["first",`+strings.Repeat(`"more",`, 100)+`"last"]}`)).Client(t).Get(t.Context(), ID)
	Equal(t, WantAPIError(t, err, 400).Messages, append([]string{"first"}, slices.Repeat([]string{"more"}, 19)...))
}

func TestStatusSurvivesACutBody(t *testing.T) {
	s := Play(CutShort(404))
	WantIs(t, ErrorOf(s.Client(t).Get(t.Context(), ID)), ddauthn.ErrNotFound)
	s.WantRequests(t, 1)
}
