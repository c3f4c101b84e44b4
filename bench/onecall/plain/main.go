// Plain is the baseline: one call with net/http alone. It is compiled and weighed, never run.
package main

import (
	"fmt"
	"net/http"
	"os"
)

func main() {
	resp, err := http.Get(os.Args[1]) //nolint:noctx // the least that links the client
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(resp.Status, resp.Body.Close())
}
