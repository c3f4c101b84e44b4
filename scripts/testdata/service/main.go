// Service stands for a program that imports the module. scripts/check-install builds it outside the checkout.
package main

import (
	"context"
	"fmt"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
)

func main() {
	srv := ddauthntest.NewServer()
	defer srv.Close()
	id := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("Outsiders")})
	m, err := srv.Client().Get(context.Background(), id)
	if err != nil {
		panic(err)
	}
	fmt.Println(m.Role.Name)
}
