package integration

import (
	"context"
	"errors"
	"net"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/gen"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

func TestCreateIsRepeatedWhereItSurelyDidNotHappen(t *testing.T) {
	Each(t, unapplied, func(t *testing.T, failure Step) {
		s := Play(failure, OK)
		NoError(t, ErrorOf(s.Client(t).Create(t.Context(), RoleInput)))
		Equal(t, s.Sent[1].Payload, s.Sent[0].Payload)

		_, err := Play(failure).Client(t).Create(t.Context(), RoleInput)
		WantIsNot(t, err, ddauthn.ErrOutcomeUnknown)
	})
}

func TestCreateIsRepeatedAfterADialThatStalls(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		srv.Fail(ddauthntest.Failure{Status: 200, Body: fixture.RoleUS1})
		transport := srv.HTTPClient().Transport.(*http.Transport)
		dial, start := transport.DialContext, time.Now()
		transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
			if time.Since(start) == 0 {
				<-t.Context().Done()
				return nil, net.ErrClosed
			}
			return dial(ctx, network, address)
		}
		NoError(t, ErrorOf(srv.Client().Create(t.Context(), RoleInput)))
		if took := time.Since(start); took <= 30*time.Second {
			t.Errorf("Create took %s, want over the stall limit of 30s", took)
		}
	})
}

func TestCreateInDoubtIsNeverRepeated(t *testing.T) {
	unreadable := map[string]Step{
		"empty": Answer(200, ""), "HTML": Answer(200, "<p>"), "no data": Answer(200, "{}"), "501": Answer(501, ""),
		"303": Answer(303, ""), "499": Answer(499, ""), "unknown transport error": FailWith(errors.New("who knows")),
	}
	for _, failures := range []map[string]Step{doubtful, unreadable} {
		Each(t, failures, func(t *testing.T, failure Step) {
			s := Play(Answer(429, ""), failure, OK)
			_, err := s.Client(t).Create(t.Context(), RoleInput)
			WantIs(t, err, ddauthn.ErrOutcomeUnknown)
			WantText(t, err, "wait a few seconds", "list", "before trying again")
			s.WantRequests(t, 2)
			if s.Sent[1].GetBody != nil {
				t.Error("the request has a GetBody, so net/http could resend it")
			}

			s = Play(failure, OK)
			_, _ = s.Client(t).Raw().CreateAuthNMappingWithResponse(t.Context(), gen.AuthNMappingCreateRequest{})
			s.WantRequests(t, 1)
		})
	}
}

func TestA408AfterTheWriteMakesNoDuplicate(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		timedOut := ddauthntest.Failure{Operation: "CreateAuthNMapping", Status: 408, AfterApply: true}
		srv.Fail(timedOut, timedOut)
		in := Input{AttributeKey: "k", AttributeValue: "created", RoleID: srv.AddRole("r")}
		WantIs(t, ErrorOf(srv.Client().Create(t.Context(), in)), ddauthn.ErrOutcomeUnknown)
		Equal(t, len(srv.Mappings()), 1)

		in.AttributeValue = "ensured"
		m, created, err := srv.Client().Ensure(t.Context(), in)
		NoError(t, err)
		if !created {
			t.Error("Ensure returned created = false, want true")
		}
		Equal(t, srv.Mappings()[1:], []ddauthn.Mapping{*m})
	})
}

func TestCreateAndTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := Play(Hang).Client(t)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for _, inFlight := range []bool{true, false} {
			_, err := client.Create(ctx, RoleInput)
			WantIs(t, err, context.DeadlineExceeded)
			WantIsIf(t, err, ddauthn.ErrOutcomeUnknown, inFlight)
		}
	})
}

func TestUpdateAndDeleteAreNotRetriedAfterEveryLostReply(t *testing.T) {
	Each(t, map[string]Step{"501": Answer(501, ""), "524": Answer(524, ""), "deadline": Hang}, func(t *testing.T, failure Step) {
		for _, operation := range []string{"UpdateAuthNMapping", "DeleteAuthNMapping"} {
			s := Play(failure)
			WantText(t, Calls[operation](t.Context(), s.Client(t, ddauthn.WithTimeout(10*time.Second))), operation)
			s.WantRequests(t, 1)
		}
	})
}

func TestDeleteOfAMissingMapping(t *testing.T) {
	gone := Answer(404, `{"errors":["not found"]}`)
	Each(t, doubtful, func(t *testing.T, failure Step) {
		client := Play(failure, Answer(429, ""), gone).Client(t)
		NoError(t, client.Delete(t.Context(), ID))
		WantIs(t, client.Delete(t.Context(), ID), ddauthn.ErrNotFound)
	})
	Each(t, unapplied, func(t *testing.T, failure Step) {
		WantIs(t, Play(failure, gone).Client(t).Delete(t.Context(), ID), ddauthn.ErrNotFound)
	})
}

func TestDeleteStaysInDoubtAfterARefusedConnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(502, ""), refused, Answer(404, `{"errors":["not found"]}`))
		NoError(t, s.Client(t).Delete(t.Context(), ID))
		s.WantRequests(t, 3)
	})
}

func TestDeleteInDoubtAsksAgainForACut404(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		NoError(t, Play(Answer(502, ""), CutShort(404), Answer(404, `{"errors":["not found"]}`)).Client(t).Delete(t.Context(), ID))
	})
}

func TestOnlyDatadogs404ConfirmsADeleteInDoubt(t *testing.T) {
	deleteWith := func(t *testing.T, last Step) error {
		return Play(Answer(503, ""), last).Client(t).Delete(t.Context(), ID)
	}
	Each(t, map[string]Step{
		"strings":   Answer(404, `{"errors":["not found"]}`),
		"objects":   Answer(404, `{"errors":[{"status":"404"},{"title":"Not Found"}]}`),
		"one error": Answer(404, `{"error":{"code":404,"message":"not found"}}`),
	}, func(t *testing.T, datadog Step) { NoError(t, deleteWith(t, datadog)) })

	Each(t, map[string]Step{
		"HTML":            Answer(404, "<h1>Not Found</h1>"),
		"empty":           Answer(404, ""),
		"plain text":      Answer(404, "404 page not found"),
		"a message":       Answer(404, `{"message":"no route matched"}`),
		"an error string": Answer(404, `{"status":404,"error":"Not Found"}`),
		"no code":         Answer(404, `{"error":{"message":"no route"}}`),
		"no errors":       Answer(404, `{"errors":[]}`),
		"a null error":    Answer(404, `{"errors":[null]}`),
		"capital names":   Answer(404, `{"Error":{"Code":"NotFound","Message":"no route"}}`),
		"a capital list":  Answer(404, `{"Errors":["no route"]}`),
		"text after it":   Answer(404, `{"errors":["no route"]} from the gateway`),
		"cut short":       CutShort(404),
	}, func(t *testing.T, gateway Step) { _ = WantAPIError(t, deleteWith(t, gateway), 404) })
}
