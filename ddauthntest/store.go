package ddauthntest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
)

// AddRole stores a role and returns its new ID.
func (s *Server) AddRole(name string, permissionIDs ...string) string {
	role := &ddauthn.Role{ID: uuid.NewString(), PermissionIDs: slices.Clone(permissionIDs)}
	role.Name, role.CreatedAt = name, now()
	role.ModifiedAt = role.CreatedAt
	defer s.store.lock()()
	upsert(&s.store.roles, role.ID, role)
	return role.ID
}

// AddTeam stores a team and returns its new ID.
func (s *Server) AddTeam(name, handle string) string {
	team := &ddauthn.Team{ID: uuid.NewString()}
	team.Name, team.Handle, team.Handles = name, handle, []string{handle}
	defer s.store.lock()()
	upsert(&s.store.teams, team.ID, team)
	return team.ID
}

// AddMapping stores a mapping as [ddauthn.Client.Create] would and returns its new ID.
// It panics if in is incomplete or names a role or team that the server does not hold.
func (s *Server) AddMapping(in ddauthn.MappingInput) string {
	if in.RoleID != "" && in.TeamID != "" {
		panic("ddauthntest: AddMapping: set RoleID or TeamID, not both")
	}
	defer s.store.lock()()
	m, err := s.store.create(in)
	if err != nil {
		panic("ddauthntest: AddMapping: " + err.Error())
	}
	return m.ID
}

// Put stores a copy of m with its role or team, for tests that need exact IDs and attributes.
// Whatever has the same ID is replaced. The IDs must be UUIDs, or Put panics.
func (s *Server) Put(m ddauthn.Mapping) {
	m = deepCopy(m)
	m.ID = mustBeUUID(m.ID)
	defer s.store.lock()()
	if m.Role != nil {
		m.Role.ID = mustBeUUID(m.Role.ID)
		m.Role = upsert(&s.store.roles, m.Role.ID, m.Role)
	}
	if m.Team != nil {
		m.Team.ID = mustBeUUID(m.Team.ID)
		m.Team = upsert(&s.store.teams, m.Team.ID, m.Team)
	}
	if m.SAMLAttribute == nil {
		s.store.assignSAML(&m, m.SAMLAssertionAttributeID)
	}
	if i := s.store.find(m.ID); i >= 0 {
		s.store.mappings[i] = m
		return
	}
	s.store.mappings = append(s.store.mappings, m)
}

// Mappings returns a copy of every stored mapping, in the order they were added, as Get would return it.
func (s *Server) Mappings() []ddauthn.Mapping {
	defer s.store.lock()()
	all := make([]ddauthn.Mapping, len(s.store.mappings))
	for i, m := range s.store.mappings {
		all[i] = deepCopy(s.store.shape.trim(m))
	}
	return all
}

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
		if m.Role, m.Team = s.roles[in.RoleID], nil; m.Role == nil {
			return m, errors.New(notFound("Role", in.RoleID))
		}
	case in.TeamID != "":
		if m.Role, m.Team = nil, s.teams[in.TeamID]; m.Team == nil {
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

// deepCopy goes through JSON so that it also covers properties that the spec gains.
func deepCopy(m ddauthn.Mapping) (clone ddauthn.Mapping) {
	text, err := json.Marshal(m)
	if err == nil {
		err = json.Unmarshal(text, &clone)
	}
	if err != nil {
		panic("ddauthntest: " + err.Error())
	}
	return clone
}

func mustBeUUID(id string) string {
	parsed, err := uuid.Parse(id)
	if err != nil {
		panic(fmt.Sprintf("ddauthntest: Put: the ID %q is not a UUID", id))
	}
	return parsed.String()
}

func notFound(kind, id string) string { return kind + " with id " + id + " not found" }

// now returns the time in microseconds, as Datadog does.
func now() time.Time { return time.Now().UTC().Truncate(time.Microsecond) }
