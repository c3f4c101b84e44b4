// Sdk is the one-call program written with Datadog's SDK. It is compiled and weighed, never run.
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/DataDog/datadog-api-client-go/v2/api/datadog"
	"github.com/DataDog/datadog-api-client-go/v2/api/datadogV2"
)

func main() {
	mappings := datadogV2.NewAuthNMappingsApi(datadog.NewAPIClient(datadog.NewConfiguration()))
	doc, _, err := mappings.GetAuthNMapping(datadog.NewDefaultContext(context.Background()), os.Args[1])
	fmt.Println(doc, err)
}
