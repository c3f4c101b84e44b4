package ddauthntest_test

import (
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/specinfo"
	"github.com/ddauthn/ddauthn/internal/testkit"
)

func TestTheFakeFollowsTheSpec(t *testing.T) {
	srv := testkit.NewFake(t)
	for _, sort := range specinfo.Sorts {
		if _, err := testkit.Collect(t.Context(), srv.Client(), ddauthn.ListOptions{Sort: sort}); err != nil {
			t.Errorf("the fake cannot order by the spec's Sort %s: add it to orders in ddauthntest/list.go (%v)", sort, err)
		}
	}
	for _, op := range specinfo.Operations {
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("the fake cannot answer %s (%s %s): implement it in ddauthntest/operations.go (%v)", op.ID, op.Method, op.Path, cause)
				}
			}()
			path := regexp.MustCompile(`\{\w+\}`).ReplaceAllString(op.Path, testkit.ID)
			req := httptest.NewRequestWithContext(t.Context(), op.Method, path, strings.NewReader("{}"))
			req.Header.Set("Authorization", "Bearer "+ddauthntest.Token)
			srv.ServeHTTP(httptest.NewRecorder(), req)
		}()
	}
}
