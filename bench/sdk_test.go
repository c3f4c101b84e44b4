package bench

import (
	"context"
	"net/http"
	"testing"

	"github.com/DataDog/datadog-api-client-go/v2/api/datadog"
	"github.com/DataDog/datadog-api-client-go/v2/api/datadogV2"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
)

// peers are the two clients, aimed at one server with the same credentials and otherwise default options.
type peers struct {
	ours   *ddauthn.Client
	sdk    *datadogV2.AuthNMappingsApi
	sdkCtx context.Context // the SDK takes its credentials from here
}

// newPeers authenticates with token, or with keys if it is empty.
func newPeers(tb testing.TB, baseURL string, httpClient *http.Client, token string) peers {
	tb.Helper()
	credentials := ddauthn.WithKeys(ddauthntest.APIKey, ddauthntest.AppKey)
	ctx := context.WithValue(tb.Context(), datadog.ContextAPIKeys, map[string]datadog.APIKey{
		"apiKeyAuth": {Key: ddauthntest.APIKey},
		"appKeyAuth": {Key: ddauthntest.AppKey},
	})
	if token != "" {
		credentials, ctx = ddauthn.WithToken(token), context.WithValue(tb.Context(), datadog.ContextAccessToken, token)
	}
	ours, err := ddauthn.New(credentials, ddauthn.WithBaseURL(baseURL), ddauthn.WithHTTPClient(httpClient))
	if err != nil {
		tb.Fatal(err)
	}
	cfg := datadog.NewConfiguration()
	cfg.Servers, cfg.HTTPClient = datadog.ServerConfigurations{{URL: baseURL}}, httpClient
	return peers{ours, datadogV2.NewAuthNMappingsApi(datadog.NewAPIClient(cfg)), ctx}
}

func (p peers) sdkGet(id string) (datadogV2.AuthNMappingResponse, error) {
	return document(p.sdk.GetAuthNMapping(p.sdkCtx, id))
}

func (p peers) sdkPage(opts ddauthn.ListOptions, number int64) (datadogV2.AuthNMappingsResponse, error) {
	params := datadogV2.ListAuthNMappingsOptionalParameters{
		PageSize:     new(int64(100)),
		PageNumber:   &number,
		ResourceType: new(datadogV2.AuthNMappingResourceType(opts.ResourceType)),
		Filter:       unlessEmpty(opts.Filter),
		Sort:         unlessEmpty(datadogV2.AuthNMappingsSort(opts.Sort)),
	}
	return document(p.sdk.ListAuthNMappings(p.sdkCtx, params))
}

func (p peers) sdkCreate(in ddauthn.MappingInput) (datadogV2.AuthNMappingResponse, error) {
	data := datadogV2.NewAuthNMappingCreateDataWithDefaults()
	data.Attributes = &datadogV2.AuthNMappingCreateAttributes{AttributeKey: &in.AttributeKey, AttributeValue: &in.AttributeValue}
	data.Relationships = new(datadogV2.AuthNMappingCreateRelationships(sdkTarget(in)))
	return document(p.sdk.CreateAuthNMapping(p.sdkCtx, datadogV2.AuthNMappingCreateRequest{Data: *data}))
}

func (p peers) sdkUpdate(id string, in ddauthn.MappingInput) (datadogV2.AuthNMappingResponse, error) {
	data := datadogV2.NewAuthNMappingUpdateDataWithDefaults()
	data.Id = id
	if in.AttributeKey != "" || in.AttributeValue != "" {
		data.Attributes = &datadogV2.AuthNMappingUpdateAttributes{
			AttributeKey: unlessEmpty(in.AttributeKey), AttributeValue: unlessEmpty(in.AttributeValue),
		}
	}
	if in.RoleID != "" || in.TeamID != "" {
		data.Relationships = new(sdkTarget(in))
	}
	return document(p.sdk.UpdateAuthNMapping(p.sdkCtx, id, datadogV2.AuthNMappingUpdateRequest{Data: *data}))
}

func (p peers) sdkDelete(id string) error {
	_, err := p.sdk.DeleteAuthNMapping(p.sdkCtx, id)
	return err
}

func sdkTarget(in ddauthn.MappingInput) (target datadogV2.AuthNMappingUpdateRelationships) {
	if in.RoleID != "" {
		role := datadogV2.NewRelationshipToRoleData()
		role.Id = &in.RoleID
		target.AuthNMappingRelationshipToRole = datadogV2.NewAuthNMappingRelationshipToRole(datadogV2.RelationshipToRole{Data: role})
		return target
	}
	team := datadogV2.NewRelationshipToTeamData()
	team.Id = &in.TeamID
	target.AuthNMappingRelationshipToTeam = datadogV2.NewAuthNMappingRelationshipToTeam(datadogV2.RelationshipToTeam{Data: team})
	return target
}

// document drops the response, which the SDK has already read and closed.
func document[T any](doc T, _ *http.Response, err error) (T, error) { return doc, err }

func unlessEmpty[T ~string](value T) *T {
	if value == "" {
		return nil
	}
	return &value
}
