package ddauthntest_test

import (
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/testkit"
)

func TestMinutesOfWaitingPassOnTheFakeClock(t *testing.T) {
	testkit.InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		id := srv.AddMapping(input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")})
		srv.SetRateLimit(1, time.Minute)
		start := time.Now()
		for range 3 {
			must(srv.Client().Get(t.Context(), id))
		}
		check(t, "waited", time.Since(start), 2*time.Minute)
	})
}

func TestAMemoryServerClosesWithTrafficUnderWay(t *testing.T) {
	testkit.InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		long := strings.Repeat("x", 1<<20)
		srv.Fail(ddauthntest.Failure{Status: 400}, ddauthntest.Failure{Status: 200, Body: long})
		_, err := srv.Client().Create(t.Context(), input{AttributeKey: "k", AttributeValue: long, RoleID: testkit.ID})
		testkit.WantText(t, err, "CreateAuthNMapping") // the server did not read the request

		req := must(http.NewRequestWithContext(t.Context(), "GET", srv.URL+"/api/v2/authn_mappings", nil))
		req.Header.Set("Authorization", "Bearer "+ddauthntest.Token)
		unread := must(srv.HTTPClient().Do(req))
		defer unread.Body.Close()
		srv.Close()

		_, err = srv.Client().Get(t.Context(), testkit.ID)
		testkit.WantIs(t, err, net.ErrClosed)
	})
}

func TestHTTPClientReachesTheServerUnderAnyName(t *testing.T) {
	for _, srv := range []*ddauthntest.Server{ddauthntest.NewServer(), ddauthntest.NewMemoryServer()} {
		defer srv.Close()
		for _, url := range []string{srv.URL, "https://localhost:0"} {
			client := must(ddauthn.New(ddauthn.WithHTTPClient(srv.HTTPClient()), ddauthn.WithBaseURL(url), ddauthn.WithToken(ddauthntest.Token)))
			testkit.WantIs(t, client.Delete(t.Context(), testkit.ID), ddauthn.ErrNotFound)
		}
	}
}

func TestAMemoryServersURLLeadsNowhere(t *testing.T) {
	srv := ddauthntest.NewMemoryServer()
	defer srv.Close()
	check(t, "URL", srv.URL, "http://127.0.0.1:0")
	err := testkit.NewClient(t, ddauthn.WithBaseURL(srv.URL), ddauthn.WithMaxRetries(0)).Delete(t.Context(), testkit.ID)
	testkit.WantText(t, err, "dial tcp")
	check(t, "requests", srv.Requests(), 0)
}
