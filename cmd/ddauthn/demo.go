package main

import (
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/gen"
)

// demoID is the mapping of the example in Datadog's reference.
const demoID = "3653d3c6-0c75-11ea-ad28-fb5701eabc7d"

func newDemoServer() *ddauthntest.Server {
	developers := &ddauthn.Role{
		ID:             "7c1f0a52-6b1e-4d0b-9a43-0d5e8f2b6c11",
		RoleAttributes: gen.RoleAttributes{Name: "Developers"},
		PermissionIDs:  []string{"0b6f3c1d-52a7-4e88-b1c9-3f4a5d6e7f01", "1c7a4d2e-63b8-4f99-82da-4a5b6e7f8012"},
	}
	auditors := &ddauthn.Role{
		ID:             "8d2a1b63-7c2f-4e1c-8b54-1e6f903c7d22",
		RoleAttributes: gen.RoleAttributes{Name: "Auditors"},
		PermissionIDs:  developers.PermissionIDs[:1],
	}
	payments := &ddauthn.Team{
		ID:             "5a8c2e40-7d19-4b63-a2f5-c6e1b3d7f922",
		TeamAttributes: gen.TeamAttributes{Name: "Payments", Handle: "payments", UserCount: 12},
	}

	srv := ddauthntest.NewMemoryServer()
	srv.SetShape(ddauthntest.ShapeEU1)
	created := time.Date(2019, time.September, 19, 10, 0, 0, 0, time.UTC)
	put := func(m ddauthn.Mapping, key, value string) {
		m.AttributeKey, m.AttributeValue, m.CreatedAt, m.ModifiedAt = key, value, created, created
		srv.Put(m)
		created = created.AddDate(0, 1, 0)
	}
	example := ddauthn.Mapping{ID: demoID, Role: developers}
	example.SAMLAssertionAttributeID = "0"
	put(example, "member-of", "Development")
	put(ddauthn.Mapping{ID: "4764e4d7-1d86-42fb-be39-0c6812fbcd8e", Role: developers}, "member-of", "Platform")
	put(ddauthn.Mapping{ID: "5875f5e8-2e97-430c-8f4a-1d79230cde9f", Role: auditors}, "member-of", "Compliance")
	put(ddauthn.Mapping{ID: "9e2d4b6a-1c3f-4a57-8d90-2b4c6e8f0a13", Team: payments}, "department", "Payments")
	return srv
}
