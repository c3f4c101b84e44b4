package ddauthntest

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
)

// store holds the organisation's data. The caller of its methods must hold the lock.
type store struct {
	mu       sync.Mutex
	shape    Shape
	roles    map[string]*ddauthn.Role
	teams    map[string]*ddauthn.Team
	samlIDs  map[[2]string]string
	mappings []ddauthn.Mapping // they point into roles and teams
}

var errIncomplete = errors.New("a mapping needs attribute_key, attribute_value, and a role or a team")

func (s *store) lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}

func (s *store) find(id string) int {
	return slices.IndexFunc(s.mappings, func(m ddauthn.Mapping) bool { return strings.EqualFold(m.ID, id) })
}

func (s *store) create(in ddauthn.MappingInput) (ddauthn.Mapping, error) {
	if in.AttributeKey == "" || in.AttributeValue == "" || in.RoleID == "" && in.TeamID == "" {
		return ddauthn.Mapping{}, errIncomplete
	}
	m, err := s.changed(ddauthn.Mapping{ID: uuid.NewString()}, in)
	if err == nil {
		m.CreatedAt = m.ModifiedAt
		s.mappings = append(s.mappings, m)
	}
	return m, err
}

// changed returns m updated with the non-empty fields of in. Given a role and a team, it keeps the role, as Datadog does.
func (s *store) changed(m ddauthn.Mapping, in ddauthn.MappingInput) (ddauthn.Mapping, error) {
	switch {
	case in.RoleID != "":
		if m.Role, m.Team = s.roles[strings.ToLower(in.RoleID)], nil; m.Role == nil {
			return m, errors.New(notFound("Role", in.RoleID))
		}
	case in.TeamID != "":
		if m.Role, m.Team = nil, s.teams[strings.ToLower(in.TeamID)]; m.Team == nil {
			return m, errors.New(notFound("Team", in.TeamID))
		}
	}
	m.ModifiedAt = now()
	if in.AttributeKey != "" || in.AttributeValue != "" {
		m.AttributeKey = cmp.Or(in.AttributeKey, m.AttributeKey)
		m.AttributeValue = cmp.Or(in.AttributeValue, m.AttributeValue)
		s.assignSAML(&m, "")
	}
	return m, nil
}

// assignSAML sets m's SAML attribute. Unless id is given, mappings with the same key and value share an ID.
func (s *store) assignSAML(m *ddauthn.Mapping, id string) {
	pair := [2]string{m.AttributeKey, m.AttributeValue}
	if s.samlIDs == nil {
		s.samlIDs = map[[2]string]string{}
	}
	const firstID = 100_000 // far above the small IDs that tests choose
	id = cmp.Or(id, s.samlIDs[pair], strconv.Itoa(firstID+len(s.samlIDs)))
	s.samlIDs[pair] = id
	m.SAMLAssertionAttributeID = id
	m.SAMLAttribute = &ddauthn.SAMLAttribute{ID: id, SAMLAttributeAttributes: gen.SAMLAttributeAttributes{AttributeKey: pair[0], AttributeValue: pair[1]}}
}

// upsert stores value under id and returns the stored pointer. It overwrites an old value in place,
// so that the mappings that point to it see the new one.
func upsert[T any](table *map[string]*T, id string, value *T) *T {
	if old := (*table)[id]; old != nil {
		*old = *value
		return old
	}
	if *table == nil {
		*table = map[string]*T{}
	}
	(*table)[id] = value
	return value
}

func notFound(kind, id string) string { return kind + " with id " + id + " not found" }

// now returns the time in microseconds, as Datadog does.
func now() time.Time { return time.Now().UTC().Truncate(time.Microsecond) }
