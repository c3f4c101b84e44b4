package generate

import (
	"os"
	"strings"
	"testing"
)

func TestABrokenSpecSaysWhere(t *testing.T) {
	text, err := os.ReadFile("../../api/openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := parse(text); err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct{ old, broken, where string }{
		{"  version:", " version:", "line "},
		{"    Sort:", "    Role: {type: string}\n    Sort:", "Role"},
		{`schemas/RoleAttributes"`, `schemas/RoleAtributes"`, "RoleAtributes"},
		{"banner: {type: integer", "banner: {type: intger", "banner"},
		{"handle: {type: string", "handle: {tpye: string", "handle"},
		{"format: date-time, description: is when the role was", "format: datetime, description: is when the role was", "datetime"},
		{"banner: 3", "banner: three", "teamOnEU1"},
		{`created_at: "2025-03-04T08:15:30.250000+00:00"`, "created_at: yesterday", "created_at"},
		{"{attribute_value: Platform}", "{attribute_value: 1}", "attribute_value"},
		{`roles: "#/components/schemas/Role"`, `roles: "#/components/schemas/Rol"`, "Rol"},
		{"description: AP2", "description: AP1", "servers[5]"},
		{"description: AP2", "description: Sydney", "servers[5]"},
		{"https://api.ap2.", "http://api.ap2.", "servers[5]"},
		{"x-permission: user_access_read", "", "GET /api/v2/authn_mappings/"},
	} {
		_, err := parse([]byte(strings.Replace(string(text), tc.old, tc.broken, 1)))
		if err == nil || !strings.Contains(err.Error(), tc.where) {
			t.Errorf("with %q: error = %v, want one that names %q", tc.broken, err, tc.where)
		}
	}
}
