// Package grownspec compiles only in the copy of the module whose spec TestSpecEditsThatReachUsers has edited.
package grownspec

import (
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

// getTeam gets a team that has these attributes besides the fixture's.
func getTeam(t *testing.T, attributes string) (*ddauthn.Team, error) {
	reply := Edit(t, fixture.TeamEU1, `"banner"`, attributes+`, "banner"`)
	m, err := Play(Answer(200, reply)).Client(t).Get(t.Context(), ID)
	if err != nil {
		return nil, err
	}
	return m.Team, nil
}

func TestSite(t *testing.T) {
	site, err := ddauthn.ParseSite("zz9-lab")
	NoError(t, err)
	Equal(t, site.APIURL(), "https://api.zz9.example")
	if !slices.Contains(ddauthn.Sites(), ddauthn.SiteZZ9Lab) {
		t.Errorf("Sites() = %v, want %s among them", ddauthn.Sites(), ddauthn.SiteZZ9Lab)
	}
}

func TestAttributes(t *testing.T) {
	team, err := getTeam(t, `"zz_zone": "CET", "zz_mail": null, "zz_since": "", "zz_lead": "", "zz_until": "",
		"zz_desk": {"floor": 3}, "zz_score": 16777217, "zz_ratio": 0.5`)
	NoError(t, err)
	Equal(t, team.ZzZone, "CET")
	Equal(t, []string{team.ZzMail, team.ZzSince, team.ZzLead}, []string{"", "", ""})
	Equal(t, team.ZzUntil, time.Time{})
	Equal(t, team.ZzDesk.Floor, 3)
	Equal[float64](t, team.ZzScore, 16777217)
	Equal[float32](t, team.ZzRatio, 0.5)
}

func TestEnumsThatListNull(t *testing.T) {
	team, err := getTeam(t, `"zz_view": null, "zz_tone": "hi"`)
	NoError(t, err)
	Equal(t, []gen.TeamAttributesZzView{team.ZzView, gen.TeamAttributesZzViewClosed}, []gen.TeamAttributesZzView{"", "closed"})
	Equal(t, team.ZzTone, gen.TeamAttributesZzToneHigh)
	Equal(t, gen.TeamAttributesZzToneLow, "lo")
}

func TestMaps(t *testing.T) {
	const times = `{"empty": "", "zoned": "2025-01-02T05:00:00+02:00"}`
	team, err := getTeam(t, `"zz_named": `+times+`, "zz_inline": `+times)
	NoError(t, err)
	for _, got := range []map[string]time.Time{team.ZzNamed, team.ZzInline} {
		text, err := json.Marshal(got)
		NoError(t, err)
		EqualJSON(t, string(text), `{"empty": "0001-01-01T00:00:00Z", "zoned": "2025-01-02T03:00:00Z"}`)
	}
	WantIs(t, ErrorOf(getTeam(t, `"zz_lists": {"a": [`+strings.Repeat(`"",`, 1000)+`""]}`)), ddauthn.ErrResponseTooLarge)
}

func TestAllOf(t *testing.T) {
	reply := Edit(t, fixture.RoleUS1, `"managed"`, `"zz_tier": "gold", "managed"`)
	m, err := Play(Answer(200, reply)).Client(t).Get(t.Context(), ID)
	NoError(t, err)
	Equal(t, []string{m.Role.Name, m.Role.ZzTier}, []string{"Responders", "gold"})
}

func TestResourceTypeAndListParameter(t *testing.T) {
	s := Play(Answer(200, `{"data":[]}`))
	NoError(t, ErrorOf(Collect(t.Context(), s.Client(t), ddauthn.ListOptions{})))
	Equal(t, s.Sent[0].URL.Query().Encode(), "page%5Bnumber%5D=0&page%5Bsize%5D=100&resource_type=zz_zone")
}

func TestWritableAttributes(t *testing.T) {
	bodies, err := json.Marshal([]gen.AuthNMappingUpdateAttributes{{}, {ZzMuted: new(false), ZzPinned: new(false), ZzRank: new(0)}})
	NoError(t, err)
	EqualJSON(t, string(bodies), `[{}, {"zz_muted": false, "zz_pinned": false, "zz_rank": 0}]`)
}

func TestOperations(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(FailWith(io.EOF))
		WantIs(t, ErrorOf(s.Client(t).Raw().ZzPeek(t.Context())), io.EOF)
		s.WantRequests(t, 4)
		WantIsNot(t, ErrorOf(s.Client(t).Raw().ZzPoke(t.Context())), ddauthn.ErrOutcomeUnknown)
		s.WantRequests(t, 5)
	})
}
