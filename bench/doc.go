// Package bench compares ddauthn with Datadog's SDK: parity in its tests, speed in its benchmarks.
// It is a module of its own so that the SDK never reaches those who import ddauthn.
package bench
