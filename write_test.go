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
	WantIsIf(t, err, ddauthn.ErrInvalidID, strings.Contains(err.Error(), "not a UUID"))
	WantLacks(t, err.Error(), ddauthn.ErrInvalidInput.Error())
}

func TestBadInputIsNotSent(t *testing.T) {
	s := Play(OK)
	client := s.Client(t)
	for _, in := range []Input{{}, {AttributeKey: "k", AttributeValue: "v"}, {AttributeKey: "k", TeamID: ID}, {AttributeValue: "v", RoleID: ID}} {
		wantInvalid(t, ErrorOf(client.Create(t.Context(), in)), "needs")
		wantInvalid(t, ensureError(t, client, in), "needs")
	}
	wantInvalid(t, ErrorOf(client.Update(t.Context(), ID, Input{})), "empty")
	for _, tc := range []struct {
		in   Input
		says string
	}{
		{in: Input{AttributeKey: "k", AttributeValue: "v", RoleID: ID, TeamID: ID}, says: "not both"},
		{in: Input{AttributeKey: "k", AttributeValue: "Z\xfcrich", RoleID: ID}, says: "UTF-8"},
		{in: Input{AttributeKey: "k", AttributeValue: "v", RoleID: "Admin"}, says: `role "Admin" is not a UUID`},
		{in: Input{AttributeKey: "k", AttributeValue: "v", TeamID: " "}, says: `team "" is not a UUID`},
	} {
		wantInvalid(t, ErrorOf(client.Create(t.Context(), tc.in)), tc.says)
		wantInvalid(t, ensureError(t, client, tc.in), tc.says)
		wantInvalid(t, ErrorOf(client.Update(t.Context(), ID, tc.in)), tc.says)
	}
	s.WantRequests(t, 0)
}

func TestUpdateSendsOnlyWhatIsSet(t *testing.T) {
	for _, tc := range []struct {
		in   Input
		sent string
	}{
		{in: Input{AttributeKey: " K "}, sent: `"attributes":{"attribute_key":" K "}`},
		{in: Input{AttributeValue: "V"}, sent: `"attributes":{"attribute_value":"V"}`},
		{in: Input{RoleID: strings.ToUpper(ID)}, sent: `"relationships":{"role":{"data":{"type":"roles","id":"` + ID + `"}}}`},
		{in: Input{TeamID: ID}, sent: `"relationships":{"team":{"data":{"type":"team","id":"` + ID + `"}}}`},
	} {
		s := Play(OK)
		NoError(t, ErrorOf(s.Client(t).Update(t.Context(), strings.ToUpper(ID), tc.in)))
		EqualJSON(t, s.Sent[0].Payload, `{"data":{"type":"authn_mappings","id":"`+ID+`",`+tc.sent+`}}`)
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
