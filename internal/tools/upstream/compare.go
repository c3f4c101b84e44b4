package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// differences returns a line for each difference. If one side lacks a whole object, the line names
// the object and not its fields.
func differences(ours, theirs facts) (lines []string) {
	onlyIn := func(side string, these, those facts) {
		for place, f := range these {
			_, shared := those[place]
			if _, sharedParent := those[f.parent]; !shared && (sharedParent || f.parent == "") {
				lines = append(lines, place+": only in "+side)
			}
		}
	}
	onlyIn("ours", ours, theirs)
	onlyIn("Datadog's", theirs, ours)
	for place, our := range ours {
		for trait := range our.traits {
			if their, ok := theirs[place]; ok && their.traits[trait] != our.traits[trait] {
				lines = append(lines, fmt.Sprintf("%s: %s is %s in ours, %s in Datadog's",
					place, trait, cmp.Or(our.traits[trait], "none"), cmp.Or(their.traits[trait], "none")))
			}
		}
	}
	slices.Sort(lines)
	return lines
}

// allowance is an entry of api/differences.yaml: deliberate differences and their reason. In each, * stands for any text.
type allowance struct {
	Why         string
	Differences []string
}

func readAllowances(path string) (all []allowance, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := yaml.Unmarshal(text, &all); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return all, nil
}

// checkDifferences reports each difference that is not allowed, and each entry that has no reason or no longer applies.
func checkDifferences(found []string, allowances []allowance) error {
	var errs []error
	unexpected := slices.Clone(found)
	for _, allowed := range allowances {
		for _, entry := range allowed.Differences {
			matches := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(entry), `\*`, ".*") + "$").MatchString
			unexpected = slices.DeleteFunc(unexpected, matches)
			switch {
			case !slices.ContainsFunc(found, matches):
				errs = append(errs, fmt.Errorf("stale, so remove it from %s: %s", allowancesPath, entry))
			case allowed.Why == "":
				errs = append(errs, fmt.Errorf("no reason in %s for: %s", allowancesPath, entry))
			}
		}
	}
	if len(unexpected) > 0 {
		errs = append(errs, fmt.Errorf("follow these in the spec, or give the reason in %s:\n  %s", allowancesPath, strings.Join(unexpected, "\n  ")))
	}
	return errors.Join(errs...)
}
