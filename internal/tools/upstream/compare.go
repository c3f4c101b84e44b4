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

// differences gives one line for each. Of a part that one side lacks, it names only the top.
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

// intention is a group of differences that we mean. In each, * stands for any text.
type intention struct {
	Why         string
	Differences []string
}

func readIntentions(path string) (all []intention, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := yaml.Unmarshal(text, &all); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return all, nil
}

// judge refuses a difference that is not meant, and an entry that has no reason or no longer applies.
func judge(found []string, intentions []intention) error {
	var faults []error
	unmeant := slices.Clone(found)
	for _, intent := range intentions {
		for _, entry := range intent.Differences {
			matches := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(entry), `\*`, ".*") + "$").MatchString
			unmeant = slices.DeleteFunc(unmeant, matches)
			switch {
			case !slices.ContainsFunc(found, matches):
				faults = append(faults, fmt.Errorf("stale, so remove it from %s: %s", intentionsPath, entry))
			case intent.Why == "":
				faults = append(faults, fmt.Errorf("no reason in %s for: %s", intentionsPath, entry))
			}
		}
	}
	if len(unmeant) > 0 {
		faults = append(faults, fmt.Errorf("follow these in the spec, or give the reason in %s:\n  %s", intentionsPath, strings.Join(unmeant, "\n  ")))
	}
	return errors.Join(faults...)
}
