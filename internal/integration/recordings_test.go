package integration

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/tools/contract"
)

func TestRecordings(t *testing.T) {
	exchanges := Recordings(t)
	spec, err := contract.Load(moduleRoot + "/" + specPath)
	NoError(t, err)
	for i, e := range exchanges {
		t.Run(fmt.Sprintf("%d %s", i+1, e.Method), func(t *testing.T) {
			req := httptest.NewRequestWithContext(t.Context(), e.Method, e.URL, strings.NewReader(e.RequestBody))
			// The recorders kept no request header.
			req.Header = http.Header{"Content-Type": {"application/json"}, "Authorization": {"Bearer x"}}
			NoError(t, spec.CheckRequest(req))
			NoError(t, spec.CheckResponse(req, Response(e.Status, e.Body, "Content-Type", e.ContentType)))
			replay(t, e, req.URL)
		})
	}
	t.Logf("%d exchanges", len(exchanges))
}

func replay(t *testing.T, e Exchange, recorded *url.URL) {
	client := NewClient(t, ddauthn.WithBaseURL(Serve(t, func(w http.ResponseWriter, r *http.Request) {
		Equal(t, r.Method+" "+r.URL.Path, e.Method+" "+recorded.Path)
		// List always names a page and a type, so it cannot repeat a list request that has no parameters.
		if recorded.RawQuery != "" || e.ID() != "" {
			Equal(t, r.URL.Query(), recorded.Query())
		}
		if body, _ := io.ReadAll(r.Body); len(body)+len(e.RequestBody) > 0 {
			EqualJSON(t, string(body), e.RequestBody)
		}
		e.Answer(w)
	})))

	got, err := e.Call(t, client)
	switch e.Status {
	case http.StatusNotFound:
		WantIs(t, err, ddauthn.ErrNotFound)
		var body gen.ErrorResponse
		NoError(t, json.Unmarshal([]byte(e.Body), &body))
		Equal(t, WantAPIError(t, err, e.Status).Messages, body.Errors)
	case http.StatusNoContent:
		NoError(t, err)
	default:
		NoError(t, err)
		WantSameValues(t, got, []byte(e.Body))
	}
}
