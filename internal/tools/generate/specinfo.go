package generate

import (
	"errors"
	"fmt"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// Site is one entry of the document's servers.
type Site struct {
	Name   string // US1-FED
	Domain string // ddog-gov.com
}

// Constant is the site's name in Go, such as SiteUS1Fed.
func (s Site) Constant() string {
	region, suffix, _ := strings.Cut(s.Name, "-")
	if suffix == "" {
		return "Site" + region
	}
	return "Site" + region + suffix[:1] + strings.ToLower(suffix[1:])
}

// Operation is one method on one path.
type Operation struct {
	ID, Method, Path, Permission string
	Idempotent, Creates          bool
}

var (
	siteName = regexp.MustCompile(`^[A-Z]+[0-9]+(-[A-Z]+)?$`)
	siteURL  = regexp.MustCompile(`^https://api\.([a-z0-9-]+(?:\.[a-z0-9-]+)+)$`)
)

func sites(doc *openapi3.T) ([]Site, error) {
	if len(doc.Servers) == 0 {
		return nil, errors.New("servers: no site is listed")
	}
	var all []Site
	for i, server := range doc.Servers {
		if !siteName.MatchString(server.Description) {
			return nil, fmt.Errorf("servers[%d]: description %q is not a site name such as US1 or US1-FED", i, server.Description)
		}
		match := siteURL.FindStringSubmatch(server.URL)
		if match == nil {
			return nil, fmt.Errorf("servers[%d]: url %q is not https://api. and a lower-case domain", i, server.URL)
		}
		site := Site{Name: server.Description, Domain: match[1]}
		if slices.ContainsFunc(all, func(s Site) bool { return s.Name == site.Name || s.Domain == site.Domain }) {
			return nil, fmt.Errorf("servers[%d]: %s or %s is listed twice", i, site.Name, site.Domain)
		}
		all = append(all, site)
	}
	return all, nil
}

func operations(doc *openapi3.T) ([]Operation, error) {
	var all []Operation
	// specinfo.Find takes the first match, so fixed paths go before those with parameters.
	for _, path := range doc.Paths.InMatchingOrder() {
		first := len(all)
		for method, op := range doc.Paths.Value(path).Operations() {
			permission, _ := op.Extensions["x-permission"].(string)
			idempotent, stated := op.Extensions["x-idempotent"].(bool)
			switch {
			case !token.IsIdentifier(op.OperationID) || !token.IsExported(op.OperationID) || permission == "":
				return nil, fmt.Errorf("%s %s: needs an operationId such as GetThing and an x-permission", method, path)
			case !stated:
				return nil, fmt.Errorf("%s %s: %s needs x-idempotent: true if it may be sent twice, or else false "+
					"(and x-creates: true if it adds a mapping)", method, path, op.OperationID)
			}
			all = append(all, Operation{op.OperationID, method, path, permission, idempotent, op.Extensions["x-creates"] == true})
		}
		slices.SortFunc(all[first:], func(a, b Operation) int { return strings.Compare(a.ID, b.ID) })
	}
	return all, nil
}

// Enum returns the values of a named schema.
func (s *Spec) Enum(name string) (values []string, err error) {
	schema := s.Doc.Components.Schemas[name]
	if schema == nil || len(schema.Value.Enum) == 0 {
		return nil, fmt.Errorf("/components/schemas/%s: the wrapper needs this enum", name)
	}
	for _, value := range schema.Value.Enum {
		values = append(values, fmt.Sprint(value))
	}
	return values, nil
}
