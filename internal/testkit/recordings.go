package testkit

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
)

// Exchange is a request and its reply.
type Exchange struct {
	Method      string `json:"method"`
	URL         string `json:"url"`
	RequestBody string `json:"request_body"`
	Status      int    `json:"status"`
	ContentType string `json:"content_type"`
	Body        string `json:"body"`
}

// Recordings reads exchanges.jsonl from the folder in DDAUTHN_RECORDINGS, or skips the test if that is unset.
func Recordings(t *testing.T) []Exchange {
	t.Helper()
	folder := os.Getenv("DDAUTHN_RECORDINGS")
	if folder == "" {
		t.Skip("DDAUTHN_RECORDINGS is not set")
	}
	text, err := os.ReadFile(filepath.Join(folder, "exchanges.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	var all []Exchange
	for line := range strings.Lines(string(text)) {
		var e Exchange
		decode(t, []byte(line), &e)
		all = append(all, e)
	}
	if len(all) == 0 {
		t.Fatalf("%s holds no exchanges", folder)
	}
	return all
}

// ID is the mapping that the request names, or "" for the collection.
func (e Exchange) ID() string {
	address, _, _ := strings.Cut(e.URL, "?")
	if id := path.Base(address); id != "authn_mappings" {
		return id
	}
	return ""
}

// Input is what the request's body asks for.
func (e Exchange) Input(t *testing.T) ddauthn.MappingInput {
	t.Helper()
	var doc struct {
		Data struct {
			Attributes    map[string]string
			Relationships map[string]struct{ Data struct{ ID string } }
		}
	}
	decode(t, []byte(e.RequestBody), &doc)
	return ddauthn.MappingInput{
		AttributeKey:   doc.Data.Attributes["attribute_key"],
		AttributeValue: doc.Data.Attributes["attribute_value"],
		RoleID:         doc.Data.Relationships["role"].Data.ID,
		TeamID:         doc.Data.Relationships["team"].Data.ID,
	}
}

// ListOptions is what a list request asks for.
func (e Exchange) ListOptions(t *testing.T) ddauthn.ListOptions {
	t.Helper()
	u, err := url.Parse(e.URL)
	if err != nil {
		t.Fatal(err)
	}
	query := u.Query()
	return ddauthn.ListOptions{
		ResourceType: cmp.Or(gen.ResourceType(query.Get("resource_type")), gen.ResourceTypeRole),
		Filter:       query.Get("filter"),
		Sort:         gen.Sort(query.Get("sort")),
	}
}

// Call makes the request through the wrapper.
func (e Exchange) Call(t *testing.T, client *ddauthn.Client) ([]*ddauthn.Mapping, error) {
	t.Helper()
	var m *ddauthn.Mapping
	var err error
	switch {
	case e.Method == http.MethodDelete:
		return nil, client.Delete(t.Context(), e.ID())
	case e.Method == http.MethodPost:
		m, err = client.Create(t.Context(), e.Input(t))
	case e.Method == http.MethodPatch:
		m, err = client.Update(t.Context(), e.ID(), e.Input(t))
	case e.ID() != "":
		m, err = client.Get(t.Context(), e.ID())
	default:
		return Collect(t.Context(), client, e.ListOptions(t))
	}
	return []*ddauthn.Mapping{m}, err
}

// Answer writes the reply.
func (e Exchange) Answer(w http.ResponseWriter) {
	if e.ContentType != "" {
		w.Header().Set("Content-Type", e.ContentType)
	}
	w.WriteHeader(e.Status)
	_, _ = io.WriteString(w, e.Body) // the client's side reports a failure
}
