package bench

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/testkit"
)

var firstMapping = idOf("mapping", 0)

// organisation is the server's side of a benchmark. It renders each reply once, so that only clients are timed.
type organisation struct {
	mappings, permissions int

	fake    *ddauthntest.Server
	replies sync.Map // URL → testkit.Exchange
}

// newOrganisation assigns the roles to the mappings in turn, so that every page includes every role.
func newOrganisation(b *testing.B, mappings, roles, permissions int) *organisation {
	o := &organisation{mappings: mappings, permissions: permissions, fake: ddauthntest.NewServer()}
	b.Cleanup(o.fake.Close)
	at := time.Date(2025, time.March, 4, 8, 15, 30, 123456000, time.UTC)
	role := &ddauthn.Role{}
	role.CreatedAt, role.ModifiedAt, role.Managed = at, at, true
	for i := range permissions {
		role.PermissionIDs = append(role.PermissionIDs, idOf("permission", i))
	}
	for i := range mappings {
		role.ID, role.Name = idOf("role", i%roles), "Role "+strconv.Itoa(i%roles)
		m := ddauthn.Mapping{ID: idOf("mapping", i), Role: role}
		m.AttributeKey, m.AttributeValue, m.CreatedAt, m.ModifiedAt = "member-of", "Group "+strconv.Itoa(i), at, at
		o.fake.Put(m)
	}
	return o
}

func (o *organisation) reply(req *http.Request) testkit.Exchange {
	key := req.URL.Path + req.URL.RawQuery
	if e, ok := o.replies.Load(key); ok {
		return e.(testkit.Exchange)
	}
	w := httptest.NewRecorder()
	o.fake.ServeHTTP(w, req)
	e := testkit.Exchange{Status: w.Code, ContentType: "application/json", Body: w.Body.String()}
	o.replies.Store(key, e)
	return e
}

func (o *organisation) inMemory(b *testing.B) peers {
	return newPeers(b, "https://datadog.invalid", &http.Client{Transport: testkit.Step(func(req *http.Request) (*http.Response, error) {
		e := o.reply(req)
		return testkit.Response(e.Status, e.Body), nil
	})}, "")
}

func idOf(kind string, n int) string {
	return uuid.NewSHA1(uuid.Nil, []byte(kind+strconv.Itoa(n))).String()
}
