package bench

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/DataDog/datadog-api-client-go/v2/api/datadog"
	"github.com/DataDog/datadog-api-client-go/v2/api/datadogV2"
	"github.com/getkin/kin-openapi/openapi3"

	"github.com/ddauthn/ddauthn/internal/generate"
)

// These tests fail when a newer SDK knows something that the spec does not.

func loadSpec(t *testing.T) *generate.Spec {
	s, err := generate.Load("../api/openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSpecHasEverySDKSite(t *testing.T) {
	ours := loadSpec(t).Sites
	theirs := datadog.NewConfiguration().Servers[0].Variables["site"].EnumValues
	if len(theirs) == 0 {
		t.Fatal("the SDK's sites have moved")
	}
	for _, domain := range theirs {
		if !slices.ContainsFunc(ours, func(s generate.Site) bool { return s.Domain == domain }) {
			t.Errorf("the spec lacks the site %s", domain)
		}
	}
}

// TestSpecHasEverySDKField starts from the SDK's methods, so it finds new operations and models too.
func TestSpecHasEverySDKField(t *testing.T) {
	s := loadSpec(t)
	ours, theirs := names{}, names{}
	for _, op := range s.Operations {
		ours.addOperation(s.Doc.Paths.Value(op.Path).GetOperation(op.Method))
	}
	for method := range reflect.TypeFor[*datadogV2.AuthNMappingsApi]().Methods() {
		theirs.addMethod(method)
	}
	const deepest = "GetAuthNMapping reply.included[](roles).relationships.permissions.data[].type = permissions"
	if !theirs[deepest] {
		t.Fatalf("the walk of the SDK's models no longer reaches %s", deepest)
	}
	for name := range theirs {
		if !ours[name] {
			t.Errorf("the spec lacks %s", name)
		}
	}
	t.Logf("%d operations, parameters, fields and enum values compared", len(theirs))
}

// names is a set of paths such as "GetAuthNMapping reply.data.id".
type names map[string]bool

func (n names) addOperation(op *openapi3.Operation) {
	n[op.OperationID] = true
	for _, p := range op.Parameters {
		n.addSchema(op.OperationID+" parameter "+letters(p.Value.Name), p.Value.Schema.Value)
	}
	if op.RequestBody != nil {
		n.addSchema(op.OperationID+" request", op.RequestBody.Value.Content.Get("application/json").Schema.Value)
	}
	if reply := op.Responses.Status(200); reply != nil {
		n.addSchema(op.OperationID+" reply", reply.Value.Content.Get("application/json").Schema.Value)
	}
}

func (n names) addSchema(path string, schema *openapi3.Schema) {
	n[path] = true
	for _, value := range schema.Enum {
		n[path+" = "+value.(string)] = true
	}
	for name, property := range schema.Properties {
		n.addSchema(path+"."+name, property.Value)
	}
	if schema.Items != nil {
		n.addSchema(path+"[]", schema.Items.Value)
	}
	for _, part := range schema.AllOf {
		n.addSchema(path, part.Value)
	}
	for _, member := range schema.OneOf {
		n.addSchema(memberPath(path, member.Value.Properties["type"].Value.Enum[0].(string)), member.Value)
	}
}

func (n names) addMethod(method reflect.Method) {
	n[method.Name] = true
	for in := range method.Type.Ins() {
		switch in.Kind() {
		case reflect.Struct:
			n.addType(method.Name+" request", in)
		case reflect.Slice: // the optional parameters
			for field := range in.Elem().Fields() {
				n.addType(method.Name+" parameter "+letters(field.Name), field.Type)
			}
		}
	}
	if out := method.Type.Out(0); out.Kind() == reflect.Struct {
		n.addType(method.Name+" reply", out)
	}
}

func (n names) addType(path string, t reflect.Type) {
	n[path] = true
	for _, value := range allowedValues(t) {
		n[path+" = "+value] = true
	}
	switch t.Kind() {
	case reflect.Pointer:
		n.addType(path, t.Elem())
	case reflect.Slice:
		n.addType(path+"[]", t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			switch name, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
			case name == "-" || !field.IsExported():
			case name != "":
				n.addType(path+"."+name, field.Type)
			case field.Type.Kind() == reflect.Pointer: // a member of a union
				n.addType(memberPath(path, typeName(field.Type.Elem())), field.Type)
			}
		}
	}
}

// memberPath keeps a union's members apart, or a role's user_count would stand in for a team's.
func memberPath(path, typeName string) string {
	if typeName == "" {
		return path
	}
	return path + "(" + typeName + ")"
}

// typeName is the value of a model's "type" field, if it has one.
func typeName(model reflect.Type) string {
	field, ok := model.FieldByName("Type")
	if !ok {
		return ""
	}
	if field.Type.Kind() == reflect.Pointer {
		field.Type = field.Type.Elem()
	}
	return strings.Join(allowedValues(field.Type), ",")
}

func allowedValues(t reflect.Type) (values []string) {
	if method := reflect.New(t).MethodByName("GetAllowedValues"); method.IsValid() {
		for _, value := range method.Call(nil)[0].Seq2() {
			values = append(values, value.String())
		}
	}
	return values
}

// letters makes page[size] and PageSize the same word.
func letters(name string) string {
	return strings.ToLower(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) }), ""))
}
