package main

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// quoteIfUnclear returns value as a quoted Go string if it could be mistaken for another, and otherwise
// as it is. That also keeps a server's control characters away from the terminal.
func quoteIfUnclear(value string) string {
	switch {
	case hasHiddenRune(value), !norm.NFC.IsNormalString(value): // not normal: ü stored as u and a separate ¨
		return strconv.QuoteToASCII(value)
	case strings.Trim(value, " ") != value, strings.Contains(value, "  "),
		strings.ContainsFunc(value, func(r rune) bool { return !strconv.IsPrint(r) }),
		strings.HasPrefix(value, `"`): // unquoted, it would look like the quoted form of another value
		return strconv.Quote(value)
	default:
		return value
	}
}

// hasHiddenRune finds the characters that show nothing, although strconv counts them as printable.
func hasHiddenRune(value string) bool {
	const brailleBlank = '\u2800'
	var previous rune
	for _, r := range value {
		// A variation selector is invisible, except after a symbol, which it turns into an emoji.
		if r == brailleBlank || unicode.Is(unicode.Other_Default_Ignorable_Code_Point, r) ||
			unicode.Is(unicode.Variation_Selector, r) && !unicode.Is(unicode.So, previous) {
			return true
		}
		previous = r
	}
	return false
}
