package jsonapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/ddauthn/ddauthn/internal/redact"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

var hideNothing = redact.New()

func list(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }

const row = `{"type":"authn_mappings","id":"m","relationships":{"role":{"data":{"id":"r"}}}}`

func pageWithRole(rows int, members string) string {
	return `{"data":` + list(row, rows) + `,"included":[{` + members + `,"id":"r","type":"roles"}]}`
}

func TestEachLimitIsExact(t *testing.T) {
	for _, tc := range []struct {
		path  string
		limit int
		body  func(n int) string
	}{
		{path: "/data", limit: 1000, body: func(n int) string { return `{"data":` + list(row, n) + `}` }},
		{path: "/included", limit: 10000, body: func(n int) string { return `{"data":[],"included":` + list("0", n) + `}` }},
		{path: "/included/0/relationships/permissions/data", limit: 10000, body: func(n int) string {
			return pageWithRole(1, `"relationships":{"permissions":{"data":`+list(`{"id":"p"}`, n)+`}}`)
		}},
		{path: "/included/0/attributes/receives_permissions_from", limit: 1000, body: func(n int) string {
			return pageWithRole(1, `"attributes":{"receives_permissions_from":`+list(`"x"`, n)+`}`)
		}},
	} {
		if _, err := ReadPage([]byte(tc.body(tc.limit)), hideNothing); err != nil {
			t.Errorf("%s at its limit: %v", tc.path, err)
		}
		_, err := ReadPage([]byte(tc.body(tc.limit+1)), hideNothing)
		want := fmt.Sprintf("%s: the reply is too large: over %d", tc.path, tc.limit)
		if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want ErrTooLarge with %q", err, want)
		}
	}
}

func TestALimitStopsTheWalk(t *testing.T) {
	if _, err := ReadPage([]byte(`{"data":[`+strings.Repeat("{},", maxMappings+1)+"not read"), hideNothing); !errors.Is(err, ErrTooLarge) {
		t.Errorf("error = %v, want ErrTooLarge", err)
	}
}

func TestASharedRoleIsDecodedOnce(t *testing.T) {
	allocations := func(texts int) float64 {
		body := []byte(pageWithRole(100, `"attributes":{"receives_permissions_from":`+list(`"some role"`, texts)+`}`))
		return testing.AllocsPerRun(5, func() {
			if page, err := ReadPage(body, hideNothing); err != nil || len(page.Mappings[99].Role.ReceivesPermissionsFrom) != texts {
				t.Fatal(err)
			}
		})
	}
	if more := allocations(101) - allocations(1); more > 1000 {
		t.Errorf("100 more strings in a role cost %v more allocations for its 100 mappings", more)
	}
}

func TestADetachedValueSharesNothing(t *testing.T) {
	type inner struct{ Texts []string }
	type value struct {
		Flag  *bool
		Inner []inner
		Free  map[string]any
		None  []string
	}
	build := func() value { return value{new(true), []inner{{[]string{"a"}}}, map[string]any{"k": []any{"b"}}, nil} }
	original := build()
	copied := original
	detach(reflect.ValueOf(&copied).Elem())
	*original.Flag, original.Inner[0].Texts[0], original.Free["k"].([]any)[0], original.Free["new"] = false, "x", "x", 1
	if !reflect.DeepEqual(copied, build()) {
		t.Errorf("the copy is %+v, want %+v", copied, build())
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		fixture.RoleUS1, fixture.TeamEU1, strings.ReplaceAll(fixture.TeamEU1, `"9007199254740993"`, "7"), pageWithRole(2, `"x":"\ud83d"`),
		`{"data":[{"id":"a","type":"authn_mappings"}],"included":[1],"meta":{"page":{"total_count":1}}}`, "", "<p>",
		`{"errors":["\u0061",{"title":"t"}]}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		valid := utf8.ValidString(body) && json.Valid([]byte(strings.TrimSpace(body)))
		if page, err := ReadPage([]byte(body), hideNothing); (page.Mappings == nil) == (err == nil) || err == nil && !valid {
			t.Fatalf("ReadPage = %v, %v", page, err)
		}
		if messages := Messages([]byte(body), hideNothing); len(messages) > maxMessages {
			t.Fatalf("%d messages", len(messages))
		}
		buffer := []byte(body)
		m, err := ReadMapping(buffer, "", hideNothing)
		if (m.ID == "") == (err == nil) || err == nil && !valid {
			t.Fatalf("ReadMapping = %v, %v", m, err)
		}
		// Neither the buffer's reuse nor an item of no known shape changes the result.
		clear(buffer)
		const included = `"included": [`
		if strings.Count(body, included+"\n    {") == 1 && strings.Count(body, included) == 1 {
			body = strings.Replace(body, included, included+"0,", 1)
		}
		if again, _ := ReadMapping([]byte(body), "", hideNothing); !reflect.DeepEqual(m, again) {
			t.Fatalf("first: %+v\nagain: %+v", m, again)
		}
	})
}
