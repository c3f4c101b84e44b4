// Package ddauthntest runs a fake Datadog, on loopback or in memory, for the tests of code that uses ddauthn.
//
//	srv := ddauthntest.NewServer()
//	defer srv.Close()
//	client := srv.Client()
//
// It keeps state for all five operations, checks credentials, and can fail or rate-limit requests.
// Its routes and reply types are generated from the same spec as the client.
//
// # Differences from Datadog
//
//   - Datadog holds at most 1,000 role and 1,000 team mappings for an organisation, unless its support
//     raises that. The fake has no limit.
//   - Datadog's rate-limit periods are aligned to the clock, and in traffic from 2022 Get, Create, Update
//     and Delete shared one count. Here each operation has its own, and a period starts with its first request.
//   - A new mapping may not be readable from Datadog at once. Here it is.
//
// # Guesses
//
// No recorded traffic shows what Datadog does in these cases, so do not rely on the fake's answer:
//
//   - The filter matches any part of the key, the value or the role's or team's name, in any case.
//   - Sorting compares bytes, and ties stay in the order of creation.
//   - An update keeps whatever it does not mention. Datadog's guide documents updating
//     only the role, or only the key and value.
//   - An update can turn a role mapping into a team mapping.
//   - Creating the same mapping twice, or with another role, gives two mappings.
//   - An unknown role or team is 404; a missing field or a bad list parameter is 400; an update
//     whose body and path name different mappings is 422.
//   - Missing credentials are 401; Datadog also answers 403.
//   - The wording of every error but a mapping's 404.
package ddauthntest
