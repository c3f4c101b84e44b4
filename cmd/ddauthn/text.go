package main

import (
	"slices"
	"strconv"
	"time"

	"github.com/ddauthn/ddauthn"
)

// describe is the text form of one mapping. It leaves out what the reply did not have.
func describe(m *ddauthn.Mapping) string {
	rows := [][]string{{"ID", m.ID}, {"Key", m.AttributeKey}, {"Value", m.AttributeValue}}
	if m.Role != nil {
		rows = append(rows, []string{"Role", m.Role.Name}, []string{"Role ID", m.Role.ID})
		if n := len(m.Role.PermissionIDs); n > 0 {
			rows = append(rows, []string{"Permissions", strconv.Itoa(n)})
		}
	}
	if m.Team != nil {
		rows = append(rows, []string{"Team", m.Team.Name}, []string{"Team handle", m.Team.Handle}, []string{"Team ID", m.Team.ID})
	}
	rows = append(rows, []string{"Created", timestamp(m.CreatedAt)}, []string{"Modified", timestamp(m.ModifiedAt)})
	return table(slices.DeleteFunc(rows, func(row []string) bool { return row[1] == "" }))
}

// target is the role or team that a mapping gives.
type target struct{ kind, id, name string }

func targetOf(m *ddauthn.Mapping) target {
	switch {
	case m.Role != nil:
		return target{"role", m.Role.ID, m.Role.Name}
	case m.Team != nil:
		return target{"team", m.Team.ID, m.Team.Name}
	}
	return target{}
}

func timestamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.RFC3339)
}
