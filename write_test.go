package ddauthn_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func wantInvalid(t *testing.T, err error, says string) {
	t.Helper()
	WantText(t, err, says)
	WantIs(t, err, ddauthn.ErrInvalidInput)
	Equal(t, errors.Is(err, ddauthn.ErrInvalidID), strings.Contains(err.Error(), "not a UUID"))
	Equal(t, strings.Contains(err.Error(), ddauthn.ErrInvalidInput.Error()), false)
}

func TestBadInputIsNotSent(t *testing.T) {
	s := Play(OK)
	client := s.Client(t)
	for _, in := range []Input{{}, {AttributeKey: "k", AttributeValue: "v"}, {AttributeKey: "k", TeamID: ID}, {AttributeValue: "v", RoleID: ID}} {
		wantInvalid(t, ErrorOf(client.Create(t.Context(), in)), "needs")
		wantInvalid(t, ensureError(t, client, in), "needs")
	}
	wantInvalid(t, ErrorOf(client.Update(t.Context(), ID, Input{})), "empty")
	for want, in := range map[string]Input{
		"not both":                   {AttributeKey: "k", AttributeValue: "v", RoleID: ID, TeamID: ID},
		"UTF-8":                      {AttributeKey: "k", AttributeValue: "Z\xfcrich", RoleID: ID},
		`role "Admin" is not a UUID`: {AttributeKey: "k", AttributeValue: "v", RoleID: "Admin"},
		`team "" is not a UUID`:      {AttributeKey: "k", AttributeValue: "v", TeamID: " "},
	} {
		wantInvalid(t, ErrorOf(client.Create(t.Context(), in)), want)
		wantInvalid(t, ensureError(t, client, in), want)
		wantInvalid(t, ErrorOf(client.Update(t.Context(), ID, in)), want)
	}
	s.WantRequests(t, 0)
}

func TestUpdateSendsOnlyWhatIsSet(t *testing.T) {
	for want, in := range map[string]Input{
		`"attributes":{"attribute_key":" K "}`:                                 {AttributeKey: " K "},
		`"attributes":{"attribute_value":"V"}`:                                 {AttributeValue: "V"},
		`"relationships":{"role":{"data":{"type":"roles","id":"` + ID + `"}}}`: {RoleID: strings.ToUpper(ID)},
		`"relationships":{"team":{"data":{"type":"team","id":"` + ID + `"}}}`:  {TeamID: ID},
	} {
		s := Play(OK)
		NoError(t, ErrorOf(s.Client(t).Update(t.Context(), strings.ToUpper(ID), in)))
		EqualJSON(t, s.Sent[0].Payload, `{"data":{"type":"authn_mappings","id":"`+ID+`",`+want+`}}`)
	}
}

func TestKeysAndValuesGoOutByteForByte(t *testing.T) {
	s := Play(OK)
	client := s.Client(t)
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringN(1, -1, -1)
		in := Input{AttributeKey: text.Draw(t, "key"), AttributeValue: text.Draw(t, "value"), TeamID: ID}
		_, err := client.Create(t.Context(), in)
		var sent gen.AuthNMappingCreateRequest
		err = errors.Join(err, json.Unmarshal([]byte(s.Sent[len(s.Sent)-1].Payload), &sent))
		if got := sent.Data.Attributes; err != nil || got.AttributeKey != in.AttributeKey || got.AttributeValue != in.AttributeValue {
			t.Fatalf("sent %+v, error %v", got, err)
		}
	})
}

func TestDeleteSucceedsOnlyWith204(t *testing.T) {
	for _, contentType := range []string{"", "text/html; charset=utf-8", "application/json"} {
		NoError(t, Play(Answer(204, "", "Content-Type", contentType)).Client(t).Delete(t.Context(), ID))
	}
	WantText(t, Play(Answer(200, "<p>Sign in")).Client(t).Delete(t.Context(), ID), "instead of 204", "Sign in")
}
