package ddauthntest

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest/internal/fakeapi"
	"github.com/ddauthn/ddauthn/gen"
)

const (
	defaultPageSize = 10
	maxPageSize     = 100
)

// kindOf returns role or team. The fake holds no other type, so a list of any other is empty.
func kindOf(m ddauthn.Mapping) gen.ResourceType {
	if m.Role != nil {
		return gen.ResourceTypeRole
	}
	return gen.ResourceTypeTeam
}

type comparison = func(a, b ddauthn.Mapping) int

// orders holds the ascending form of each sort order.
var orders = map[gen.Sort]comparison{
	gen.SortCreatedAt:       func(a, b ddauthn.Mapping) int { return a.CreatedAt.Compare(b.CreatedAt) },
	gen.SortRoleID:          by(func(m ddauthn.Mapping) string { return orDefault(m.Role, ddauthn.Role{}).ID }),
	gen.SortRoleName:        by(func(m ddauthn.Mapping) string { return orDefault(m.Role, ddauthn.Role{}).Name }),
	gen.SortSAMLAttributeID: by(func(m ddauthn.Mapping) string { return m.SAMLAssertionAttributeID }),
	gen.SortAttributeKey:    by(func(m ddauthn.Mapping) string { return m.AttributeKey }),
	gen.SortAttributeValue:  by(func(m ddauthn.Mapping) string { return m.AttributeValue }),
}

// ListAuthNMappings implements [fakeapi.StrictServerInterface].
func (o operations) ListAuthNMappings(_ context.Context, req fakeapi.ListAuthNMappingsRequestObject) (fakeapi.ListAuthNMappingsResponseObject, error) {
	defer o.lock()()
	params := req.Params
	kind := orDefault(params.ResourceType, gen.ResourceTypeRole)
	filter := strings.ToLower(orDefault(params.Filter, ""))

	var total int64
	var found []ddauthn.Mapping
	for _, m := range o.mappings {
		if kindOf(m) == kind {
			total++
			if matches(m, filter) {
				found = append(found, m)
			}
		}
	}
	slices.SortStableFunc(found, order(orDefault(params.Sort, gen.SortCreatedAt)))

	size := orDefault(params.PageSize, defaultPageSize)
	start := min(min(orDefault(params.PageNumber, 0), len(found))*size, len(found))
	data, included, err := o.shape.render(found[start:min(start+size, len(found))]...)

	var reply fakeapi.ListAuthNMappings200JSONResponse
	reply.Body = gen.AuthNMappingsResponse{Data: data, Included: included}
	reply.Body.Meta.Page = gen.PageTotals{TotalCount: &total, TotalFilteredCount: new(int64(len(found)))}
	return reply, err
}

// checkPaging answers 400 to invalid list parameters. It is middleware because the spec declares
// no 400 for a list, so the generated server cannot send one.
func checkPaging(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, values := range r.URL.Query() {
			number, _ := strconv.Atoi(values[0])
			if name == "page[size]" && (number < 1 || number > maxPageSize) ||
				name == "page[number]" && number < 0 ||
				name == "sort" && order(gen.Sort(values[0])) == nil ||
				name == "resource_type" && !gen.ResourceType(values[0]).Valid() {
				writeError(w, http.StatusBadRequest, "invalid "+name)
				return
			}
		}
		next.ServeHTTP(w, r)
	})
}

func matches(m ddauthn.Mapping, filter string) bool {
	texts := []string{m.AttributeKey, m.AttributeValue, orDefault(m.Role, ddauthn.Role{}).Name, orDefault(m.Team, ddauthn.Team{}).Name}
	return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(strings.ToLower(text), filter) })
}

func by(key func(ddauthn.Mapping) string) comparison {
	return func(a, b ddauthn.Mapping) int { return cmp.Compare(key(a), key(b)) }
}

// order returns nil for a sort that the fake does not know.
func order(sort gen.Sort) comparison {
	field, reversed := strings.CutPrefix(string(sort), "-")
	ascending := orders[gen.Sort(field)]
	if ascending == nil || !reversed {
		return ascending
	}
	return func(a, b ddauthn.Mapping) int { return ascending(b, a) }
}

func orDefault[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}
