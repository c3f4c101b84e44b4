package ddauthn_test

import (
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/fixture"
	"github.com/ddauthn/ddauthn/internal/testkit"
)

type input = ddauthn.MappingInput

func TestBadInputIsNotSent(t *testing.T) {
	s := play(ok)
	client := s.client(t)
	for _, in := range []input{{}, {AttributeKey: "k", AttributeValue: "v"}, {AttributeKey: "k", TeamID: id}, {AttributeValue: "v", RoleID: id}} {
		wantText(t, errorOf(client.Create(t.Context(), in)), "needs")
	}
	wantText(t, errorOf(client.Update(t.Context(), id, input{})), "empty")
	for want, in := range map[string]input{
		"not both":                   {AttributeKey: "k", AttributeValue: "v", RoleID: id, TeamID: id},
		"UTF-8":                      {AttributeKey: "k", AttributeValue: "Z\xfcrich", RoleID: id},
		`role "Admin" is not a UUID`: {AttributeKey: "k", AttributeValue: "v", RoleID: "Admin"},
		`team "" is not a UUID`:      {AttributeKey: "k", AttributeValue: "v", TeamID: " "},
	} {
		wantText(t, errorOf(client.Create(t.Context(), in)), want)
		wantText(t, errorOf(client.Update(t.Context(), id, in)), want)
	}
	s.wantRequests(t, 0)
}

func TestUpdateSendsOnlyWhatIsSet(t *testing.T) {
	for want, in := range map[string]input{
		`"attributes":{"attribute_key":" K "}`:                                 {AttributeKey: " K "},
		`"attributes":{"attribute_value":"V"}`:                                 {AttributeValue: "V"},
		`"relationships":{"role":{"data":{"type":"roles","id":"` + id + `"}}}`: {RoleID: strings.ToUpper(id)},
		`"relationships":{"team":{"data":{"type":"team","id":"` + id + `"}}}`:  {TeamID: id},
	} {
		s := play(ok)
		noError(t, errorOf(s.client(t).Update(t.Context(), strings.ToUpper(id), in)))
		equalJSON(t, s.sent[0].body, `{"data":{"type":"authn_mappings","id":"`+id+`",`+want+`}}`)
	}
}

func TestKeysAndValuesGoOutByteForByte(t *testing.T) {
	s := play(ok)
	client := s.client(t)
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringN(1, -1, -1)
		in := input{AttributeKey: text.Draw(t, "key"), AttributeValue: text.Draw(t, "value"), TeamID: id}
		_, err := client.Create(t.Context(), in)
		var sent gen.AuthNMappingCreateRequest
		err = errors.Join(err, json.Unmarshal([]byte(s.sent[len(s.sent)-1].body), &sent))
		if got := sent.Data.Attributes; err != nil || got.AttributeKey != in.AttributeKey || got.AttributeValue != in.AttributeValue {
			t.Fatalf("sent %q, error %v", got, err)
		}
	})
}

func TestCreateIsRepeatedWhereItSurelyDidNotHappen(t *testing.T) {
	each(t, unapplied, func(t *testing.T, failure step) {
		s := play(failure, ok)
		noError(t, errorOf(s.client(t).Create(t.Context(), roleInput)))
		equal(t, s.sent[1].body, s.sent[0].body)

		_, err := play(failure).client(t).Create(t.Context(), roleInput)
		equal(t, err != nil && !errors.Is(err, ddauthn.ErrOutcomeUnknown), true)
	})
}

func TestCreateIsRepeatedAfterADialThatStalls(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		httpClient := testkit.PipeClient(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			testkit.Exchange{Status: 200, Body: fixture.RoleUS1}.Answer(w)
		}))
		transport := httpClient.Transport.(*http.Transport)
		dial, start := transport.DialContext, time.Now()
		transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
			if time.Since(start) == 0 {
				<-t.Context().Done()
				return nil, net.ErrClosed
			}
			return dial(ctx, network, address)
		}
		noError(t, errorOf(newClient(t, ddauthn.WithBaseURL("http://localhost"), ddauthn.WithHTTPClient(httpClient)).Create(t.Context(), roleInput)))
		equal(t, time.Since(start) > 30*time.Second, true)
	})
}

func TestCreateInDoubtIsNeverRepeated(t *testing.T) {
	unreadable := map[string]step{
		"empty": answer(200, ""), "HTML": answer(200, "<p>"), "no data": answer(200, "{}"), "501": answer(501, ""),
		"303": answer(303, ""), "unknown transport error": failWith(errors.New("who knows")),
	}
	for _, failures := range []map[string]step{doubtful, unreadable} {
		each(t, failures, func(t *testing.T, failure step) {
			s := play(answer(429, ""), failure, ok)
			_, err := s.client(t).Create(t.Context(), roleInput)
			wantIs(t, err, ddauthn.ErrOutcomeUnknown)
			wantText(t, err, "list", "before trying again")
			s.wantRequests(t, 2)
			equal(t, s.sent[1].GetBody == nil, true) // or net/http could replay it

			s = play(failure, ok)
			_, _ = s.client(t).Raw().CreateAuthNMappingWithResponse(t.Context(), gen.AuthNMappingCreateRequest{})
			s.wantRequests(t, 1)
		})
	}
}

func TestCreateAndTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := play(hang).client(t)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for _, inFlight := range []bool{true, false} {
			_, err := client.Create(ctx, roleInput)
			wantIs(t, err, context.DeadlineExceeded)
			equal(t, errors.Is(err, ddauthn.ErrOutcomeUnknown), inFlight)
		}
	})
}

func TestDeleteOfAMissingMapping(t *testing.T) {
	gone := answer(404, `{"errors":["not found"]}`)
	each(t, doubtful, func(t *testing.T, failure step) {
		client := play(failure, answer(429, ""), gone).client(t)
		noError(t, client.Delete(t.Context(), id))
		wantIs(t, client.Delete(t.Context(), id), ddauthn.ErrNotFound)
	})
	each(t, unapplied, func(t *testing.T, failure step) {
		wantIs(t, play(failure, gone).client(t).Delete(t.Context(), id), ddauthn.ErrNotFound)
	})
}

func TestDeleteSucceedsOnlyWith204(t *testing.T) {
	for _, contentType := range []string{"", "text/html; charset=utf-8", "application/json"} {
		noError(t, play(answer(204, "", "Content-Type", contentType)).client(t).Delete(t.Context(), id))
	}
	wantText(t, play(answer(200, "<p>Sign in")).client(t).Delete(t.Context(), id), "instead of 204", "Sign in")
}
