package ddauthntest

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/ddauthn/ddauthn"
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
	m.ID = mustBeUUID("Put", m.ID)
	defer s.store.lock()()
	if m.Role != nil {
		m.Role.ID = mustBeUUID("Put", m.Role.ID)
		m.Role = upsert(&s.store.roles, m.Role.ID, m.Role)
	}
	if m.Team != nil {
		m.Team.ID = mustBeUUID("Put", m.Team.ID)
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

// PutRole stores a copy of role, for tests of code that is configured with a role's ID.
// A role with the same ID is replaced, also in the mappings that give it. The ID must be a UUID, or PutRole panics.
func (s *Server) PutRole(role ddauthn.Role) {
	role.ID = mustBeUUID("PutRole", role.ID)
	defer s.store.lock()()
	upsert(&s.store.roles, role.ID, new(deepCopy(role)))
}

// PutTeam is [Server.PutRole] for a team.
func (s *Server) PutTeam(team ddauthn.Team) {
	team.ID = mustBeUUID("PutTeam", team.ID)
	defer s.store.lock()()
	upsert(&s.store.teams, team.ID, new(deepCopy(team)))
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

// deepCopy goes through JSON so that it also covers properties that the spec gains.
func deepCopy[T ddauthn.Mapping | ddauthn.Role | ddauthn.Team](value T) (clone T) {
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &clone)
	}
	if err != nil {
		panic("ddauthntest: " + err.Error())
	}
	return clone
}

func mustBeUUID(method, id string) string {
	parsed, err := uuid.Parse(id)
	if err != nil {
		panic(fmt.Sprintf("ddauthntest: %s: the ID %q is not a UUID", method, id))
	}
	return parsed.String()
}
