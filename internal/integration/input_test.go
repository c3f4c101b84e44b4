package integration

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// The fields are found by reflection, so that a new one is tested with no change here.
func TestEveryInputFieldComesBack(t *testing.T) {
	for field := range reflect.TypeFor[ddauthn.MappingInput]().Fields() {
		t.Run(field.Name, func(t *testing.T) {
			srv := NewFake(t)
			client, plain := srv.Client(), Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}

			whole := plain
			want := setSample(t, srv, &whole, field.Name)
			created, err := client.Create(t.Context(), whole)
			NoError(t, err)

			var change Input
			setSample(t, srv, &change, field.Name)
			updated, err := client.Update(t.Context(), srv.AddMapping(plain), change)
			NoError(t, err)

			for method, m := range map[string]*ddauthn.Mapping{"Create": created, "Update": updated} {
				stored, err := client.Get(t.Context(), m.ID)
				NoError(t, err)
				if got := readBack(t, stored, field.Name); got != want {
					t.Errorf("MappingInput.%s is lost in %s: Get gives %s, want %s. Send it in write.go, and make the fake keep it "+
						"(input() in ddauthntest/operations.go, changed() in ddauthntest/store.go)", field.Name, method, got, want)
				}
			}
		})
	}
}

// False and 0 are values, so they cannot also mean "unset", as an empty string does.
func TestZeroCanReplaceAStoredValue(t *testing.T) {
	zeroFor := map[string]string{"true": "false", "7": "0"} // by the sample that setSample returns
	srv := NewFake(t)
	client, role := srv.Client(), srv.AddRole("r")
	for field := range reflect.TypeFor[ddauthn.MappingInput]().Fields() {
		var on, off Input
		sample := setSample(t, srv, &on, field.Name)
		zero, ok := zeroFor[sample]
		if !ok {
			continue
		}
		NoError(t, setField(&off, field.Name, zero))
		id := srv.AddMapping(Input{AttributeKey: "k", AttributeValue: "v", RoleID: role})
		NoError(t, ErrorOf(client.Update(t.Context(), id, on)))
		_, updateErr := client.Update(t.Context(), id, off)
		stored, err := client.Get(t.Context(), id)
		NoError(t, err)
		if got := readBack(t, stored, field.Name); updateErr != nil || got != zero {
			t.Errorf("MappingInput.%s: %s cannot replace %s: Get gives %s, and Update's error is %v. Use a pointer, "+
				"and send it in write.go and keep it in ddauthntest/store.go whenever it is not nil", field.Name, zero, sample, got, updateErr)
		}
	}
}

func setField(in *Input, name, valueAsJSON string) error {
	return json.Unmarshal([]byte(`{"`+name+`":`+valueAsJSON+`}`), in)
}

// setSample sets a field to a value of its type that is not zero, and returns that value as JSON.
func setSample(t *testing.T, srv *ddauthntest.Server, in *Input, name string) string {
	samples := []string{`"sample"`, `7`, `true`, `"2025-01-02T03:04:05Z"`}
	switch name {
	case "RoleID":
		srv.PutRole(ddauthn.Role{ID: ID})
		samples = []string{`"` + ID + `"`}
	case "TeamID":
		srv.PutTeam(ddauthn.Team{ID: ID})
		samples, in.RoleID = []string{`"` + ID + `"`}, ""
	}
	for _, sample := range samples {
		if setField(in, name, sample) == nil {
			return sample
		}
	}
	t.Fatalf("no sample fits MappingInput.%s: add one to setSample", name)
	return ""
}

// readBack returns, as JSON, the field of m with that name. For a name such as RoleID, that is m.Role.ID.
func readBack(t *testing.T, m *ddauthn.Mapping, name string) string {
	mapping := reflect.ValueOf(m).Elem()
	value := mapping.FieldByName(name)
	if target := mapping.FieldByName(strings.TrimSuffix(name, "ID")); !value.IsValid() && target.Kind() == reflect.Pointer {
		if target.IsNil() {
			return "null"
		}
		value = target.Elem().FieldByName("ID")
	}
	if !value.IsValid() {
		t.Fatalf("MappingInput.%s cannot come back, since Mapping has no such field: add it to AuthNMappingAttributes in %s", name, specPath)
	}
	text, err := json.Marshal(value.Interface())
	NoError(t, err)
	return string(text)
}
