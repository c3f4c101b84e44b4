package ddauthn_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

func TestRawSharesSiteCredentialsAndRetries(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(503, ""), OK, Answer(404, `{"errors":["gone"]}`))
		raw := s.Client(t, ddauthn.WithSite("ap1")).Raw()
		updated, err := raw.UpdateAuthNMappingWithBodyWithResponse(t.Context(), ID, "application/json", iotest.OneByteReader(strings.NewReader("{}")))
		NoError(t, err)
		Equal(t, updated.JSON200.Data.Attributes.AttributeKey, "groups")
		retry := s.Sent[1]
		Equal(t, []string{retry.URL.Host, retry.Header.Get("DD-API-KEY"), retry.Payload}, []string{"api.ap1.datadoghq.com", APIKey, "{}"})

		missing, err := raw.GetAuthNMappingWithResponse(t.Context(), ID)
		NoError(t, err)
		Equal(t, missing.JSON404.Errors, []string{"gone"})
	})
}

func TestRawStaysOnItsEndpoints(t *testing.T) {
	s := Play(OK)
	raw := s.Client(t).Raw()
	for _, bad := range []string{"", ".", ".."} {
		WantIs(t, ErrorOf(raw.DeleteAuthNMappingWithResponse(t.Context(), bad)), ddauthn.ErrInvalidID)
		WantIs(t, ErrorOf(raw.GetAuthNMappingWithResponse(t.Context(), bad)), ddauthn.ErrInvalidID)
	}
	WantText(t, ErrorOf(raw.GetAuthNMappingWithResponse(t.Context(), ID, func(_ context.Context, req *http.Request) error {
		req.URL.Host += ".example"
		return nil
	})), "leaves")
	s.WantRequests(t, 0)
}

func TestARawBodyIsUnchangedByLaterCalls(t *testing.T) {
	client := Play(OK, Answer(200, fixture.TeamEU1)).Client(t)
	resp, err := client.Raw().GetAuthNMapping(t.Context(), ID)
	NoError(t, err)
	defer resp.Body.Close()
	for range 10 {
		NoError(t, ErrorOf(client.Get(t.Context(), ID)))
	}
	body, err := io.ReadAll(resp.Body)
	NoError(t, err)
	Equal(t, string(body), fixture.RoleUS1)
}
