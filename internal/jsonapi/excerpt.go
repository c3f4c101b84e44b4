package jsonapi

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/ddauthn/ddauthn/internal/redact"
)

// Lengths in characters.
const (
	maxQuote   = 80
	maxExcerpt = 200
)

// Excerpt returns the start of a body's text.
// It redacts first, because cutting first could leave half a credential.
func Excerpt(body []byte, hide redact.Func) string {
	text := string(body)
	if IsHTML(body) {
		text = visibleText(text)
	}
	return OneLine(hide(text), maxExcerpt)
}

// IsHTML reports whether body starts with a tag. Content-Type cannot tell: Datadog labels even an
// empty body text/html.
func IsHTML(body []byte) bool {
	const byteOrderMark = "\ufeff"
	return bytes.HasPrefix(bytes.TrimSpace(bytes.TrimPrefix(body, []byte(byteOrderMark))), []byte("<"))
}

// visibleText drops a page's tags, styles and scripts. It is rough, which is enough for an excerpt.
func visibleText(page string) string {
	var text strings.Builder
	text.Grow(len(page) + 1)
	for piece := range strings.SplitSeq(page, "<") {
		tag, after, _ := strings.Cut(piece, ">")
		if name, _, _ := strings.Cut(tag, " "); !strings.EqualFold(name, "style") && !strings.EqualFold(name, "script") {
			text.WriteString(after)
			text.WriteByte(' ')
		}
	}
	return text.String()
}

// OneLine replaces each run of spaces and control characters with one space, so that a server cannot
// forge log lines. It cuts the result after limit characters.
func OneLine(text string, limit int) string {
	var line []rune
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }) {
		for _, r := range " " + word {
			if len(line) > limit {
				return string(line[1:]) + "…"
			}
			line = append(line, r)
		}
	}
	return strings.TrimPrefix(string(line), " ")
}
