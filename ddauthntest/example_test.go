package ddauthntest_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
)

func Example() {
	srv := ddauthntest.NewServer()
	defer srv.Close()
	id := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "member-of", AttributeValue: "Support", RoleID: srv.AddRole("Helpdesk")})
	srv.Fail(ddauthntest.Failure{Status: 403})

	client := srv.Client()
	_, err := client.Get(context.Background(), id)
	fmt.Println(errors.Is(err, ddauthn.ErrForbidden))

	m, err := client.Get(context.Background(), id)
	fmt.Println(m.Role.Name, err)
	// Output:
	// true
	// Helpdesk <nil>
}
