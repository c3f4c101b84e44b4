package testkit

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/ddauthn/ddauthn"
)

// WantSameValues works on untyped JSON, so it also notices an attribute that the spec lacks.
type object = map[string]any

type resource struct {
	ID, Type      string
	Attributes    object
	Relationships map[string]struct{ Data json.RawMessage }
}

// WantSameValues fails unless got holds every value of a Datadog document, and nothing else.
func WantSameValues(t *testing.T, got []*ddauthn.Mapping, document []byte) {
	t.Helper()
	var doc struct {
		Data     json.RawMessage
		Included []resource
	}
	decode(t, document, &doc)
	var want, flat []object
	for _, data := range resources(t, doc.Data) {
		want = append(want, flatten(t, data, doc.Included))
	}
	for _, m := range got {
		text, err := json.Marshal(m)
		if err != nil {
			t.Fatal(err)
		}
		var o object
		decode(t, text, &o)
		flat = append(flat, o)
	}
	if diff := cmp.Diff(want, flat); diff != "" {
		t.Errorf("(-document +ddauthn):\n%s", diff)
	}
}

func flatten(t *testing.T, r resource, included []resource) object {
	flat := object{"id": r.ID}
	for name, value := range r.Attributes {
		if text, ok := value.(string); ok && strings.HasSuffix(name, "_at") {
			at, err := time.Parse(time.RFC3339, text)
			if err != nil {
				t.Fatal(err)
			}
			value = at.UTC().Format(time.RFC3339Nano)
		}
		if value != nil && value != false && value != 0.0 && value != "" {
			flat[name] = value
		}
	}
	for name, relationship := range r.Relationships {
		for _, ref := range resources(t, relationship.Data) {
			if name == "permissions" {
				ids, _ := flat["permission_ids"].([]any)
				flat["permission_ids"] = append(ids, ref.ID)
				continue
			}
			for _, item := range included {
				if item.ID == ref.ID && item.Type == ref.Type {
					ref = item
				}
			}
			flat[strings.Replace(name, "_assertion", "", 1)] = flatten(t, ref, nil)
		}
	}
	return flat
}

// resources reads null, one resource or a list of them.
func resources(t *testing.T, data json.RawMessage) (all []resource) {
	if len(data) == 0 {
		return nil
	}
	if data[0] == '{' {
		data = json.RawMessage("[" + string(data) + "]")
	}
	decode(t, data, &all)
	return all
}

func decode[T any](t *testing.T, text []byte, into *T) {
	t.Helper()
	if err := json.Unmarshal(text, into); err != nil {
		t.Fatal(err)
	}
}
