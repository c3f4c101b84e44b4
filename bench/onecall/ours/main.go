// Ours is the one-call program written with ddauthn. It is compiled and weighed, never run.
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/ddauthn/ddauthn"
)

func main() {
	client, err := ddauthn.NewFromEnv()
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(client.Get(context.Background(), os.Args[1]))
}
