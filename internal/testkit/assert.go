package testkit

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ddauthn/ddauthn"
)

// ErrorOf drops a call's value.
func ErrorOf[T any](_ T, err error) error { return err }

// NoError stops the test on an error.
func NoError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

// WantIs stops the test unless err matches target.
func WantIs(t *testing.T, err, target error) {
	t.Helper()
	if !errors.Is(err, target) {
		t.Fatalf("error = %v, want a match for %q", err, target)
	}
}

// WantIsNot stops the test if err is nil or matches target.
func WantIsNot(t *testing.T, err, target error) {
	t.Helper()
	if err == nil || errors.Is(err, target) {
		t.Fatalf("error = %v, want one that does not match %q", err, target)
	}
}

// WantIsIf stops the test unless err matches target exactly when matches is true. err may be nil.
func WantIsIf(t *testing.T, err, target error, matches bool) {
	t.Helper()
	if errors.Is(err, target) != matches {
		t.Fatalf("error = %v; errors.Is(error, %q) = %t, want %t", err, target, !matches, matches)
	}
}

// WantContains reports each part that text lacks.
func WantContains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("want %q in:\n%s", part, text)
		}
	}
}

// WantLacks reports each part that text contains.
func WantLacks(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("want no %q in:\n%s", part, text)
		}
	}
}

// WantText stops the test unless err says every part.
func WantText(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("error = %v, want one that says %q", err, part)
		}
	}
}

// WantAPIError returns the APIError in err, which must have that status.
func WantAPIError(t *testing.T, err error, status int) *ddauthn.APIError {
	t.Helper()
	apiErr, found := errors.AsType[*ddauthn.APIError](err)
	if !found || apiErr.StatusCode != status {
		t.Fatalf("error = %v, want an APIError with status %d", err, status)
	}
	return apiErr
}

// Equal reports any difference.
func Equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// EqualJSON reports any difference between two documents' values.
func EqualJSON(t *testing.T, got, want string) {
	t.Helper()
	var gotValue, wantValue any
	decode(t, []byte(got), &gotValue)
	decode(t, []byte(want), &wantValue)
	Equal(t, gotValue, wantValue)
}

// WantHidden prints value with every kind of verb, and every error that it wraps, and looks for secrets.
func WantHidden[T any](t *testing.T, value T, secrets ...string) {
	t.Helper()
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d", "%x"} {
		text := fmt.Sprintf(verb, value)
		for _, secret := range secrets {
			start := secret[:min(len(secret), 10)]
			if strings.Contains(text, start) || strings.Contains(text, fmt.Sprintf("%x", start)) {
				t.Fatalf("%s shows a credential: %s", verb, text)
			}
		}
	}
	switch wrapper := any(value).(type) {
	case interface{ Unwrap() error }:
		WantHidden(t, wrapper.Unwrap(), secrets...)
	case interface{ Unwrap() []error }:
		for _, inner := range wrapper.Unwrap() {
			WantHidden(t, inner, secrets...)
		}
	}
}
