package ddauthntest

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest/internal/fakeapi"
	"github.com/ddauthn/ddauthn/gen"
)

// operations implements the generated strict server, which allows only the replies that the spec declares.
type operations struct {
	*store
	// This is always nil. Embedding it keeps the fake and the command compiling when an operation
	// is added to the spec. TestTheFakeFollowsTheSpec then reports the missing method.
	fakeapi.StrictServerInterface
}

// GetAuthNMapping implements [fakeapi.StrictServerInterface].
func (o operations) GetAuthNMapping(_ context.Context, req fakeapi.GetAuthNMappingRequestObject) (fakeapi.GetAuthNMappingResponseObject, error) {
	defer o.lock()()
	i := o.find(req.AuthnMappingID)
	if i < 0 {
		return fakeapi.GetAuthNMapping404JSONResponse{NotFoundJSONResponse: missing(notFound("Mapping", req.AuthnMappingID))}, nil
	}
	doc, err := o.document(o.mappings[i])
	return fakeapi.GetAuthNMapping200JSONResponse{OneMappingJSONResponse: doc}, err
}

// CreateAuthNMapping implements [fakeapi.StrictServerInterface].
func (o operations) CreateAuthNMapping(_ context.Context, req fakeapi.CreateAuthNMappingRequestObject) (fakeapi.CreateAuthNMappingResponseObject, error) {
	defer o.lock()()
	data := req.Body.Data
	if !data.Type.Valid() {
		return fakeapi.CreateAuthNMapping400JSONResponse{RefusedJSONResponse: refused(wrongType)}, nil
	}
	m, err := o.create(input(data.Attributes.AttributeKey, data.Attributes.AttributeValue, data.Relationships))
	switch {
	case errors.Is(err, errIncomplete):
		return fakeapi.CreateAuthNMapping400JSONResponse{RefusedJSONResponse: refused(err.Error())}, nil
	case err != nil:
		return fakeapi.CreateAuthNMapping404JSONResponse{NotFoundJSONResponse: missing(err.Error())}, nil
	}
	doc, err := o.document(m)
	return fakeapi.CreateAuthNMapping200JSONResponse{OneMappingJSONResponse: doc}, err
}

// UpdateAuthNMapping implements [fakeapi.StrictServerInterface].
func (o operations) UpdateAuthNMapping(_ context.Context, req fakeapi.UpdateAuthNMappingRequestObject) (fakeapi.UpdateAuthNMappingResponseObject, error) {
	defer o.lock()()
	data := req.Body.Data
	i := o.find(req.AuthnMappingID)
	switch {
	case !data.Type.Valid():
		return fakeapi.UpdateAuthNMapping400JSONResponse{RefusedJSONResponse: refused(wrongType)}, nil
	case i < 0:
		return fakeapi.UpdateAuthNMapping404JSONResponse{NotFoundJSONResponse: missing(notFound("Mapping", req.AuthnMappingID))}, nil
	case !strings.EqualFold(data.ID, req.AuthnMappingID):
		return fakeapi.UpdateAuthNMapping422JSONResponse(errorBody("the id in the body differs from the one in the path")), nil
	}
	m, err := o.changed(o.mappings[i], input(data.Attributes.AttributeKey, data.Attributes.AttributeValue, data.Relationships))
	if err != nil {
		return fakeapi.UpdateAuthNMapping404JSONResponse{NotFoundJSONResponse: missing(err.Error())}, nil
	}
	o.mappings[i] = m
	doc, err := o.document(m)
	return fakeapi.UpdateAuthNMapping200JSONResponse{OneMappingJSONResponse: doc}, err
}

// DeleteAuthNMapping implements [fakeapi.StrictServerInterface].
func (o operations) DeleteAuthNMapping(_ context.Context, req fakeapi.DeleteAuthNMappingRequestObject) (fakeapi.DeleteAuthNMappingResponseObject, error) {
	defer o.lock()()
	i := o.find(req.AuthnMappingID)
	if i < 0 {
		return fakeapi.DeleteAuthNMapping404JSONResponse{NotFoundJSONResponse: missing(notFound("Mapping", req.AuthnMappingID))}, nil
	}
	o.mappings = slices.Delete(o.mappings, i, i+1)
	return fakeapi.DeleteAuthNMapping204Response{}, nil
}

func (o operations) document(m ddauthn.Mapping) (fakeapi.OneMappingJSONResponse, error) {
	data, included, err := o.shape.render(m)
	return fakeapi.OneMappingJSONResponse{Body: gen.AuthNMappingResponse{Data: data[0], Included: included}}, err
}

func input(key, value string, target gen.AuthNMappingTarget) ddauthn.MappingInput {
	return ddauthn.MappingInput{AttributeKey: key, AttributeValue: value, RoleID: target.Role.Data.ID, TeamID: target.Team.Data.ID}
}

const wrongType = "the type must be authn_mappings"

func missing(message string) fakeapi.NotFoundJSONResponse {
	return fakeapi.NotFoundJSONResponse(errorBody(message))
}

func refused(message string) fakeapi.RefusedJSONResponse {
	return fakeapi.RefusedJSONResponse(errorBody(message))
}
