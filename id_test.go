package ddauthn_test

import (
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// untidy returns id as files, shells and chat give it.
func untidy(id string) []string {
	return []string{
		" " + strings.ToUpper(id) + "\n", id + "\r", "\u00a0" + id + "\t", "\ufeff" + id + "\r\n",
		`"` + id + `"`, "'" + id + "'", "`" + id + "`", "“" + id + "”", "‘" + id + "’", "\ufeff\" " + id + " \"\r",
	}
}

func TestIDs(t *testing.T) {
	s := Play(OK)
	client := s.Client(t)
	for _, bad := range []string{"", " ", "..", "42", ID + "/x", ID + "?a", "{" + ID + "}", "urn:uuid:" + ID, strings.ReplaceAll(ID, "-", ""), "g" + ID[1:]} {
		WantIs(t, ErrorOf(client.Get(t.Context(), bad)), ddauthn.ErrInvalidID)
		WantIs(t, ErrorOf(client.Update(t.Context(), bad, RoleInput)), ddauthn.ErrInvalidID)
		WantIs(t, client.Delete(t.Context(), bad), ddauthn.ErrInvalidID)
		wantInvalid(t, ErrorOf(client.Get(t.Context(), bad)), "ddauthn: invalid ID: mapping")
	}
	s.WantRequests(t, 0)
	NoError(t, ErrorOf(client.Get(t.Context(), " "+strings.ToUpper(ID)+"\n")))
	Equal(t, s.Sent[0].URL.Path, "/api/v2/authn_mappings/"+ID)
}

func TestAnUntidyIDIsSentAsACleanOne(t *testing.T) {
	sent := func(id string) (requests []string) {
		const key, value = "\ufeffk", ` "v" `
		s := Play(OK, OK, OK, OK, OK, Answer(204, ""))
		client := s.Client(t)
		NoError(t, ErrorOf(client.Get(t.Context(), id)))
		for _, in := range []Input{{AttributeKey: key, AttributeValue: value, RoleID: id}, {AttributeKey: key, AttributeValue: value, TeamID: id}} {
			NoError(t, ErrorOf(client.Create(t.Context(), in)))
			NoError(t, ErrorOf(client.Update(t.Context(), id, in)))
		}
		for _, write := range s.Sent[1:] {
			WantContains(t, write.Payload, `"`+key+`"`, `" \"v\" "`) // only IDs are trimmed
		}
		NoError(t, client.Delete(t.Context(), id))
		for _, req := range s.Sent {
			requests = append(requests, req.Method+" "+req.URL.String()+" "+req.Payload)
		}
		return requests
	}
	clean := sent(ID)
	for _, id := range untidy(ID) {
		Equal(t, sent(id), clean)
	}
}

func TestEnsureFindsAMappingByAnUntidyID(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		role, team := srv.AddRole("r"), srv.AddTeam("t", "t")
		ofRole := srv.AddMapping(Input{AttributeKey: "k", AttributeValue: "v", RoleID: role})
		ofTeam := srv.AddMapping(Input{AttributeKey: "k", AttributeValue: "v", TeamID: team})
		for _, id := range untidy(role) {
			Equal(t, mustEnsure(t, srv.Client(), Input{AttributeKey: "k", AttributeValue: "v", RoleID: id}, false).ID, ofRole)
		}
		for _, id := range untidy(team) {
			Equal(t, mustEnsure(t, srv.Client(), Input{AttributeKey: "k", AttributeValue: "v", TeamID: id}, false).ID, ofTeam)
		}
	})
}

func TestWhatIsNoUUIDAfterTrimmingIsNotSent(t *testing.T) {
	s := Play(OK)
	client := s.Client(t)
	for _, bad := range []string{"", "Admin", ID[:9] + `"` + ID[9:], ID + `","` + ID, APIKey} {
		for _, id := range untidy(bad) {
			errs := []error{ErrorOf(client.Get(t.Context(), id)), ErrorOf(client.Update(t.Context(), id, RoleInput)), client.Delete(t.Context(), id)}
			for _, in := range []Input{{AttributeKey: "k", AttributeValue: "v", RoleID: id}, {AttributeKey: "k", AttributeValue: "v", TeamID: id}} {
				errs = append(errs, ErrorOf(client.Create(t.Context(), in)), ErrorOf(client.Update(t.Context(), ID, in)), ensureError(t, client, in))
			}
			for _, err := range errs {
				WantIs(t, err, ddauthn.ErrInvalidID)
				WantLacks(t, err.Error(), APIKey)
			}
		}
	}
	s.WantRequests(t, 0)
}
