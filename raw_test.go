package ddauthn_test

import (
	"context"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/ddauthn/ddauthn"
)

func TestRawSharesSiteCredentialsAndRetries(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := play(answer(503, ""), ok, answer(404, `{"errors":["gone"]}`))
		raw := s.client(t, ddauthn.WithSite("ap1")).Raw()
		updated, err := raw.UpdateAuthNMappingWithBodyWithResponse(t.Context(), id, "application/json", iotest.OneByteReader(strings.NewReader("{}")))
		noError(t, err)
		equal(t, updated.JSON200.Data.Attributes.AttributeKey, "groups")
		retry := s.sent[1]
		equal(t, []string{retry.URL.Host, retry.Header.Get("DD-API-KEY"), retry.body}, []string{"api.ap1.datadoghq.com", apiKey, "{}"})

		missing, err := raw.GetAuthNMappingWithResponse(t.Context(), id)
		noError(t, err)
		equal(t, missing.JSON404.Errors, []string{"gone"})
	})
}

func TestRawStaysOnItsEndpoints(t *testing.T) {
	s := play(ok)
	raw := s.client(t).Raw()
	for _, bad := range []string{"", ".", ".."} {
		wantIs(t, errorOf(raw.DeleteAuthNMappingWithResponse(t.Context(), bad)), ddauthn.ErrInvalidID)
		wantIs(t, errorOf(raw.GetAuthNMappingWithResponse(t.Context(), bad)), ddauthn.ErrInvalidID)
	}
	wantText(t, errorOf(raw.GetAuthNMappingWithResponse(t.Context(), id, func(_ context.Context, req *http.Request) error {
		req.URL.Host += ".example"
		return nil
	})), "leaves")
	s.wantRequests(t, 0)
}
