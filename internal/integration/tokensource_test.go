package integration

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// fetchToken uses net/http to ask an in-memory server that never answers.
func fetchToken(ctx context.Context) (string, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://tokens.example", nil)
	if err != nil {
		return "", err
	}
	return "", ErrorOf((&http.Client{Transport: silentAfter("")}).Do(req))
}

func TestACancelledTokenFetchMatchesNothingOfTheCause(t *testing.T) {
	notFound := Play(Answer(404, "")).Client(t).Delete(t.Context(), ID)
	WantIs(t, notFound, ddauthn.ErrNotFound)
	calls := maps.Clone(Calls)
	calls["Ensure"] = func(ctx context.Context, c *ddauthn.Client) error {
		_, _, err := c.Ensure(ctx, RoleInput)
		return err
	}
	calls["Raw"] = func(ctx context.Context, c *ddauthn.Client) error {
		return ErrorOf(c.Raw().DeleteAuthNMappingWithResponse(ctx, ID))
	}
	for kind, cause := range map[string]error{
		"404":              notFound,
		"404 in a list":    errorList{notFound},
		"404 and Canceled": errors.Join(notFound, context.Canceled),
	} {
		for name, call := range calls {
			t.Run(kind+"/"+name, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					s := Play(OK)
					err := call(cancelSoon(t, cause), s.Client(t, ddauthn.WithTokenSource(fetchToken)))
					WantIsNot(t, err, ddauthn.ErrNotFound)
					Equal(t, errors.As(err, new(*ddauthn.APIError)), false)
					WantIs(t, err, context.Canceled)
					WantText(t, err, "WithTokenSource: context canceled (", "the context's cause: ddauthn: DeleteAuthNMapping")
					s.WantRequests(t, 0)
				})
			})
		}
	}
}

func TestATokenFetchPastTheDeadlineMatchesNothingOfTheCause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Second, ddauthn.ErrNotFound)
		defer cancel()
		err := Play(OK).Client(t, ddauthn.WithTokenSource(fetchToken)).Delete(ctx, ID)
		WantIsNot(t, err, ddauthn.ErrNotFound)
		WantIs(t, err, context.DeadlineExceeded)
	})
}

func TestARawBodyThatFailsWithTheCauseMatchesNothingOfIt(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(ddauthn.ErrNotFound)
	body := iotest.ErrReader(context.Cause(ctx))
	_, err := Play(OK).Client(t).Raw().UpdateAuthNMappingWithBodyWithResponse(ctx, ID, "application/json", body)
	WantIsNot(t, err, ddauthn.ErrNotFound)
	WantIs(t, err, context.Canceled)
}

func TestATokenSourcesOwnErrorStillMatches(t *testing.T) {
	errVault := errors.New("vault is sealed")
	sources := map[string]func(context.Context) (string, error){
		"in time": func(context.Context) (string, error) { return "", errVault },
		"late":    func(ctx context.Context) (string, error) { <-ctx.Done(); return "", errVault },
		"around ctx.Err": func(ctx context.Context) (string, error) {
			<-ctx.Done()
			return "", fmt.Errorf("%w: %w", errVault, ctx.Err())
		},
	}
	for kind, cause := range map[string]error{
		"no cause":        nil,
		"404":             ddauthn.ErrNotFound,
		"404 in a list":   errorList{ddauthn.ErrNotFound},
		"the same source": fmt.Errorf("a sibling: %w", errVault),
	} {
		for name, source := range sources {
			t.Run(kind+"/"+name, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					err := Play(OK).Client(t, ddauthn.WithTokenSource(source)).Delete(cancelSoon(t, cause), ID)
					WantIs(t, err, errVault)
					WantIsIf(t, err, context.Canceled, name == "around ctx.Err")
					WantIsNot(t, err, ddauthn.ErrNotFound)
				})
			})
		}
	}
}

func TestALateTokenIsAPlainTimeout(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		late := ddauthn.WithTokenSource(func(context.Context) (string, error) {
			time.Sleep(time.Hour)
			return ddauthntest.Token, nil
		})
		for _, call := range Calls {
			err := call(t.Context(), srv.Client(late))
			WantIs(t, err, context.DeadlineExceeded)
			WantIsNot(t, err, ddauthn.ErrOutcomeUnknown)
		}
		Equal(t, srv.Requests(), 0)
	})
}
