// Surface prints what scripts rely on and apidiff cannot see, one fact a line: the JSON keys of a Mapping,
// the CSV columns, and the command's flags with their values. Its argument is the built command.
// scripts/check-surface also runs it in the baseline's tree, so it may use only the released API.
package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"reflect"
	"strings"

	"github.com/ddauthn/ddauthn"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: surface COMMAND")
	}
	printKeys("", reflect.TypeFor[ddauthn.Mapping](), map[reflect.Type]bool{})

	header, _, _ := strings.Cut(run("list", "--demo", "--output", "csv"), "\n")
	for i, column := range strings.Split(header, ",") {
		fmt.Printf("CSV column %d: %s\n", i+1, column)
	}

	for _, word := range append(completions(""), completions("-")...) {
		fmt.Println("command: ddauthn", word)
		if word[0] != '-' {
			printFlags(word)
		}
	}
}

func printKeys(prefix string, t reflect.Type, outer map[reflect.Type]bool) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || outer[t] {
		return
	}
	outer[t] = true
	defer delete(outer, t)
	for field := range t.Fields() {
		switch name, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
		case field.Anonymous && name == "":
			printKeys(prefix, field.Type, outer)
		case field.IsExported() && name != "-":
			key := prefix + cmp.Or(name, field.Name)
			fmt.Println("JSON key:", key)
			printKeys(key+".", field.Type, outer)
		}
	}
}

func printFlags(command string) {
	for _, flag := range completions(command, "-") {
		fmt.Println("command: ddauthn", command, flag)
		if strings.HasPrefix(flag, "--") {
			for _, value := range completions(command, flag+"=") {
				fmt.Println("command: ddauthn", command, flag, value)
			}
		}
	}
}

// completions returns what the command offers to a shell's tab completion after these words.
func completions(words ...string) (offered []string) {
	for line := range strings.Lines(run(append([]string{"__completeNoDesc"}, words...)...)) {
		if line[0] != ':' {
			offered = append(offered, strings.TrimSpace(line))
		}
	}
	return offered
}

func run(args ...string) string {
	out, err := exec.CommandContext(context.Background(), os.Args[1], args...).Output()
	if err != nil {
		log.Fatalf("ddauthn %s: %v", strings.Join(args, " "), err)
	}
	return string(out)
}
