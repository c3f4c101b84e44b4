package suite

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
	"github.com/ddauthn/ddauthn/internal/fixture"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func TestCreateIsRepeatedWhereItSurelyDidNotHappen(t *testing.T) {
	Each(t, unapplied, func(t *testing.T, failure Step) {
		s := Play(failure, OK)
		NoError(t, ErrorOf(s.Client(t).Create(t.Context(), RoleInput)))
		Equal(t, s.Sent[1].Payload, s.Sent[0].Payload)

		_, err := Play(failure).Client(t).Create(t.Context(), RoleInput)
		Equal(t, err != nil && !errors.Is(err, ddauthn.ErrOutcomeUnknown), true)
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
		Equal(t, time.Since(start) > 30*time.Second, true)
	})
}

func TestCreateInDoubtIsNeverRepeated(t *testing.T) {
	unreadable := map[string]Step{
		"empty": Answer(200, ""), "HTML": Answer(200, "<p>"), "no data": Answer(200, "{}"), "501": Answer(501, ""),
		"303": Answer(303, ""), "unknown transport error": FailWith(errors.New("who knows")),
	}
	for _, failures := range []map[string]Step{doubtful, unreadable} {
		Each(t, failures, func(t *testing.T, failure Step) {
			s := Play(Answer(429, ""), failure, OK)
			_, err := s.Client(t).Create(t.Context(), RoleInput)
			WantIs(t, err, ddauthn.ErrOutcomeUnknown)
			WantText(t, err, "list", "before trying again")
			s.WantRequests(t, 2)
			Equal(t, s.Sent[1].GetBody == nil, true) // or net/http could replay it

			s = Play(failure, OK)
			_, _ = s.Client(t).Raw().CreateAuthNMappingWithResponse(t.Context(), gen.AuthNMappingCreateRequest{})
			s.WantRequests(t, 1)
		})
	}
}

func TestCreateAndTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := Play(Hang).Client(t)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for _, inFlight := range []bool{true, false} {
			_, err := client.Create(ctx, RoleInput)
			WantIs(t, err, context.DeadlineExceeded)
			Equal(t, errors.Is(err, ddauthn.ErrOutcomeUnknown), inFlight)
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
