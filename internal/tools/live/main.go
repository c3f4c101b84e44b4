// Live checks the spec and the wrapper against a real account. It only reads, and takes the site and the
// credentials as [ddauthn.NewFromEnv] does. Run it in the module's root:
//
//	go run ./internal/tools/live
//
// Its output may land in a public log, so it prints paths and counts, and never a value, an ID or a credential.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"regexp"
	"strings"

	"github.com/google/uuid"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/specinfo"
	"github.com/ddauthn/ddauthn/internal/tools/contract"
)

const maxGets = 20 // of each resource type

func main() {
	log.SetFlags(0)
	if err := run(context.Background(), "api/openapi.yaml", os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, specPath string, out io.Writer) error {
	spec, err := contract.Load(specPath)
	if err != nil {
		return err
	}
	c := newChecker(spec)
	client, err := ddauthn.NewFromEnv(ddauthn.WithHTTPClient(&http.Client{Transport: &c.recorder}))
	if err != nil {
		// The error for an unknown site quotes the value, so remove what is in quotes.
		return errors.New("nothing was sent: " + regexp.MustCompile(` ".*"`).ReplaceAllString(err.Error(), ""))
	}

	var checked []string
	for _, kind := range specinfo.ResourceTypes {
		checked = append(checked, c.listAndGet(ctx, client, kind))
	}
	_, err = client.Get(ctx, uuid.NewString())
	if errors.Is(err, ddauthn.ErrNotFound) {
		checked, err = append(checked, "a random UUID: got the 404"), nil
	} else {
		checked = append(checked, "a random UUID: did not get the 404")
		err = cmp.Or(err, errRandomUUIDFound)
	}
	c.checkCall(specinfo.GetAuthNMapping, err)

	c.unknown.print(out, "Not in the spec, which is no failure:")
	c.failures.print(out, "Failed (`ddauthn get` and `ddauthn list` give the full errors, values included):")
	fmt.Fprintf(out, "Checked %d replies:\n  %s\n", c.replies, strings.Join(checked, "\n  "))
	if len(c.failures) > 0 {
		return errors.New("the check failed")
	}
	return nil
}

// listAndGet returns a line that says what it did.
func (c *checker) listAndGet(ctx context.Context, client *ddauthn.Client, kind gen.ResourceType) string {
	var ids []string
	var listErr error
	for m, err := range client.List(ctx, ddauthn.ListOptions{ResourceType: kind}) {
		if listErr = err; err == nil {
			ids = append(ids, m.ID)
			c.checkComplete(specinfo.ListAuthNMappings, kind, m)
		}
	}
	c.checkTypes(kind)
	c.checkCall(specinfo.ListAuthNMappings, listErr)

	toGet, got := ids[:min(len(ids), maxGets)], 0
	for _, id := range toGet {
		m, err := client.Get(ctx, id)
		if c.checkCall(specinfo.GetAuthNMapping, err); err == nil {
			got++
			c.checkComplete(specinfo.GetAuthNMapping, kind, m)
		}
	}
	switch {
	case listErr != nil:
		return fmt.Sprintf("%s mappings: the list failed after %d; got %d of %d", kind, len(ids), got, len(toGet))
	case len(ids) == 0:
		return fmt.Sprintf("%s mappings: listed 0, so there was no mapping to get", kind)
	default:
		return fmt.Sprintf("%s mappings: listed %d; got %d of %d", kind, len(ids), got, len(toGet))
	}
}
