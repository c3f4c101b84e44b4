// Awsauth feeds ddauthn with tokens from the SDK's AWS delegated auth. It imports only the SDK's small
// api/datadog package. It is compiled, never run: it is untried against Datadog.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"sync"
	"time"

	"github.com/DataDog/datadog-api-client-go/v2/api/datadog"

	"github.com/ddauthn/ddauthn"
)

// awsTokens keeps each token until shortly before it expires, since ddauthn asks before every attempt.
func awsTokens(site ddauthn.Site, orgUUID, region string) func(context.Context) (string, error) {
	provider := &datadog.AWSAuth{AwsRegion: region}
	config := &datadog.DelegatedTokenConfig{OrgUUID: orgUUID, Provider: datadog.ProviderAWS, ProviderAuth: provider}
	var mu sync.Mutex
	var current datadog.DelegatedTokenCredentials
	return func(ctx context.Context) (string, error) {
		mu.Lock()
		defer mu.Unlock()
		if time.Until(current.Expiration) < time.Minute {
			// Without the site, the SDK would send the proof of identity to US1.
			ctx = context.WithValue(ctx, datadog.ContextServerVariables, map[string]string{"site": string(site)})
			fresh, err := provider.Authenticate(ctx, config)
			if err != nil {
				return "", err
			}
			current = *fresh
		}
		return current.DelegatedToken, nil
	}
}

func main() {
	site, err := ddauthn.ParseSite(os.Getenv("DD_SITE"))
	if err != nil {
		log.Fatal(err)
	}
	tokens := awsTokens(site, os.Getenv("DD_ORG_UUID"), os.Getenv("AWS_REGION"))
	client, err := ddauthn.New(ddauthn.WithSite(site), ddauthn.WithTokenSource(tokens))
	if err != nil {
		log.Fatal(err)
	}
	for m, err := range client.List(context.Background(), ddauthn.ListOptions{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(m.AttributeKey, m.AttributeValue)
	}
}
