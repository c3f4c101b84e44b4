package transport

import (
	"context"
	"errors"
	"reflect"
)

// WithoutCause returns ctx.Err() in place of an error that wraps the context's cause, and any other error as it is.
// net/http can fail with that cause, and under errgroup it is another call's error, which this call must not match.
func WithoutCause(ctx context.Context, err error) error {
	if cause := customCause(ctx); cause != nil && wraps(err, cause) {
		return ctx.Err()
	}
	return err
}

// customCause returns the error that ctx was ended with, or nil if ctx has not ended or that is just ctx.Err().
func customCause(ctx context.Context) error {
	if cause := context.Cause(ctx); !errors.Is(ctx.Err(), cause) {
		return cause
	}
	return nil
}

// endedWith reports whether the context's cause is that very error.
func endedWith(ctx context.Context, err error) bool {
	return context.Cause(ctx) == err //nolint:errorlint // errors.Is would look inside another call's error
}

// wraps reports whether err wraps target. errors.Is uses ==, which cannot compare a target such as
// a slice of errors. For those, any error of the same type counts.
func wraps(err, target error) bool {
	if value := reflect.ValueOf(target); !value.Comparable() {
		return errors.As(err, reflect.New(value.Type()).Interface())
	}
	return errors.Is(err, target)
}
