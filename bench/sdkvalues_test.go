package bench

import (
	"github.com/DataDog/datadog-api-client-go/v2/api/datadogV2"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
)

// sdkMappings joins what the SDK read, through its typed fields, into Mappings.
func sdkMappings(included []datadogV2.AuthNMappingIncluded, data ...datadogV2.AuthNMapping) (all []*ddauthn.Mapping) {
	for _, d := range data {
		a, rel := d.Attributes, d.GetRelationships()
		m := &ddauthn.Mapping{ID: d.Id, AuthNMappingAttributes: gen.AuthNMappingAttributes{
			AttributeKey: a.GetAttributeKey(), AttributeValue: a.GetAttributeValue(),
			CreatedAt: a.GetCreatedAt().UTC(), ModifiedAt: a.GetModifiedAt().UTC(),
			SAMLAssertionAttributeID: a.GetSamlAssertionAttributeId(),
		}}
		if rel.Role.HasData() {
			m.Role = sdkRole(included, rel.Role.Data.GetId())
		}
		if rel.Team.HasData() {
			m.Team = sdkTeam(included, rel.Team.Data.GetId())
		}
		if rel.SamlAssertionAttribute != nil {
			m.SAMLAttribute = sdkSAMLAttribute(included, rel.SamlAssertionAttribute.Data.Id)
		}
		all = append(all, m)
	}
	return all
}

func sdkRole(included []datadogV2.AuthNMappingIncluded, id string) *ddauthn.Role {
	role := &ddauthn.Role{ID: id}
	for _, item := range included {
		if item.Role.GetId() != id {
			continue
		}
		a := item.Role.GetAttributes()
		role.RoleAttributes = gen.RoleAttributes{
			Name: a.GetName(), UserCount: a.GetUserCount(), ReceivesPermissionsFrom: a.ReceivesPermissionsFrom,
			CreatedAt: a.GetCreatedAt().UTC(), ModifiedAt: a.GetModifiedAt().UTC(),
		}
		role.Managed, _ = a.AdditionalProperties["managed"].(bool)
		for _, permission := range item.Role.GetRelationships().Permissions.GetData() {
			role.PermissionIDs = append(role.PermissionIDs, permission.GetId())
		}
	}
	return role
}

func sdkTeam(included []datadogV2.AuthNMappingIncluded, id string) *ddauthn.Team {
	team := &ddauthn.Team{ID: id}
	for _, item := range included {
		if item.AuthNMappingTeam.GetId() != id {
			continue
		}
		a := item.AuthNMappingTeam.GetAttributes()
		team.TeamAttributes = gen.TeamAttributes{
			Name: a.GetName(), Handle: a.GetHandle(), Summary: a.GetSummary(), Avatar: a.GetAvatar(),
			Banner: a.GetBanner(), LinkCount: a.GetLinkCount(), UserCount: a.GetUserCount(),
		}
		team.IsOpenMembership, _ = a.AdditionalProperties["is_open_membership"].(bool)
		handles, _ := a.AdditionalProperties["handles"].([]any)
		for _, handle := range handles {
			team.Handles = append(team.Handles, handle.(string))
		}
	}
	return team
}

func sdkSAMLAttribute(included []datadogV2.AuthNMappingIncluded, id string) *ddauthn.SAMLAttribute {
	saml := &ddauthn.SAMLAttribute{ID: id}
	for _, item := range included {
		if item.SAMLAssertionAttribute.GetId() == id {
			a := item.SAMLAssertionAttribute.Attributes
			saml.AttributeKey, saml.AttributeValue = a.GetAttributeKey(), a.GetAttributeValue()
		}
	}
	return saml
}
