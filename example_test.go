package ddauthn_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
)

func ExampleClient_Get() {
	srv := ddauthntest.NewServer() // a service would call ddauthn.NewFromEnv
	defer srv.Close()
	client := srv.Client()
	id := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "member-of", AttributeValue: "Development", RoleID: srv.AddRole("Developers")})

	m, err := client.Get(context.Background(), id)
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(m.AttributeKey, "=", m.AttributeValue, "gives", m.Role.Name)
	// Output: member-of = Development gives Developers
}

func ExampleClient_List() {
	srv := ddauthntest.NewServer()
	defer srv.Close()
	srv.AddMapping(ddauthn.MappingInput{AttributeKey: "department", AttributeValue: "Billing", TeamID: srv.AddTeam("Payments", "payments")})
	srv.AddMapping(ddauthn.MappingInput{AttributeKey: "member-of", AttributeValue: "Compliance", RoleID: srv.AddRole("Auditors")})

	for m, err := range srv.Client().List(context.Background(), ddauthn.ListOptions{}) {
		switch {
		case err != nil:
			log.Panic(err)
		case m.Role != nil:
			fmt.Println(m.AttributeValue, "gives the role", m.Role.Name)
		case m.Team != nil:
			fmt.Println(m.AttributeValue, "gives the team", m.Team.Name)
		}
	}
	// Output:
	// Compliance gives the role Auditors
	// Billing gives the team Payments
}

func ExampleClient_Ensure() {
	srv := ddauthntest.NewServer()
	defer srv.Close()
	// Even a lost reply makes no duplicate.
	srv.Fail(ddauthntest.Failure{Operation: "CreateAuthNMapping", Status: 502, AfterApply: true})

	in := ddauthn.MappingInput{AttributeKey: "member-of", AttributeValue: "Support", RoleID: srv.AddRole("Helpdesk")}
	for range 2 {
		m, created, err := srv.Client().Ensure(context.Background(), in)
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(m.AttributeValue, "gives", m.Role.Name, "- created:", created)
	}
	// Output:
	// Support gives Helpdesk - created: true
	// Support gives Helpdesk - created: false
}

func ExampleAPIError() {
	srv := ddauthntest.NewServer()
	defer srv.Close()

	err := srv.Client().Delete(context.Background(), "3653d3c6-0c75-11ea-ad28-fb5701eabc7d")
	if apiErr, ok := errors.AsType[*ddauthn.APIError](err); ok {
		fmt.Println(errors.Is(err, ddauthn.ErrNotFound), apiErr.StatusCode, apiErr.Messages)
	}
	// Output: true 404 [Mapping with id 3653d3c6-0c75-11ea-ad28-fb5701eabc7d not found]
}

func ExampleParseSite() {
	site, err := ddauthn.ParseSite("https://app.datadoghq.eu/organization-settings")
	fmt.Println(site.Name(), site.APIURL(), err)
	// Output: EU1 https://api.datadoghq.eu <nil>
}
