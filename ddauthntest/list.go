package ddauthntest

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/fakeapi"
)

const (
	defaultPageSize = 10
	maxPageSize     = 100
)

// ListAuthNMappings implements [fakeapi.StrictServerInterface].
func (o operations) ListAuthNMappings(_ context.Context, req fakeapi.ListAuthNMappingsRequestObject) (fakeapi.ListAuthNMappingsResponseObject, error) {
	defer o.lock()()
	params := req.Params
	wantTeams := orDefault(params.ResourceType, gen.ResourceTypeRole) == gen.ResourceTypeTeam
	filter := strings.ToLower(orDefault(params.Filter, ""))

	var total int64
	var found []ddauthn.Mapping
	for _, m := range o.mappings {
		if wantTeams == (m.Role == nil) {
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

// checkPaging refuses list parameters outside the spec, for which the strict server has no reply.
func checkPaging(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, values := range r.URL.Query() {
			number, _ := strconv.Atoi(values[0])
			if name == "page[size]" && (number < 1 || number > maxPageSize) ||
				name == "page[number]" && number < 0 ||
				name == "sort" && !gen.Sort(values[0]).Valid() ||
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

func order(sort gen.Sort) func(a, b ddauthn.Mapping) int {
	field, reversed := strings.CutPrefix(string(sort), "-")
	return func(a, b ddauthn.Mapping) int {
		if reversed {
			a, b = b, a
		}
		roleA, roleB := orDefault(a.Role, ddauthn.Role{}), orDefault(b.Role, ddauthn.Role{})
		switch gen.Sort(field) {
		case gen.SortRoleID:
			return cmp.Compare(roleA.ID, roleB.ID)
		case gen.SortRoleName:
			return cmp.Compare(roleA.Name, roleB.Name)
		case gen.SortSAMLAttributeID:
			return cmp.Compare(a.SAMLAssertionAttributeID, b.SAMLAssertionAttributeID)
		case gen.SortAttributeKey:
			return cmp.Compare(a.AttributeKey, b.AttributeKey)
		case gen.SortAttributeValue:
			return cmp.Compare(a.AttributeValue, b.AttributeValue)
		default:
			return a.CreatedAt.Compare(b.CreatedAt)
		}
	}
}

func orDefault[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}
