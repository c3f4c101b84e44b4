package ddauthn_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/gen"
)

// Package gen works on its own. You then give up site selection, the timeout, retries, waiting for the
// rate limit, the limits on a reply's size, and hidden credentials in errors. Client.Raw keeps those.
//
// With or without Client.Raw, the generated client does not page, and does not check IDs or replies.
// You look up a mapping's role or team yourself, in the reply's Included.
func Example_generatedClientAlone() {
	srv := ddauthntest.NewServer() // a service would use its site's URL, such as https://api.datadoghq.eu
	defer srv.Close()
	id := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "member-of", AttributeValue: "Development", RoleID: srv.AddRole("Developers")})

	client, err := gen.NewClientWithResponses(srv.URL,
		gen.WithHTTPClient(&http.Client{
			Timeout: 30 * time.Second,
			// On a redirect, net/http would send the key headers to the other host.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		}),
		gen.WithRequestEditorFn(func(_ context.Context, req *http.Request) error {
			req.Header.Set("DD-API-KEY", ddauthntest.APIKey)
			req.Header.Set("DD-APPLICATION-KEY", ddauthntest.AppKey)
			return nil
		}))
	if err != nil {
		log.Panic(err)
	}
	resp, err := client.GetAuthNMappingWithResponse(context.Background(), id)
	if err != nil {
		log.Panic(err)
	}
	if resp.JSON200 == nil { // a failing status, a redirect or an HTML page comes with no error
		log.Panic("no mapping in the reply: ", resp.Status())
	}
	fmt.Println(resp.JSON200.Data.Attributes.AttributeKey, "=", resp.JSON200.Data.Attributes.AttributeValue)
	// Output: member-of = Development
}
