package main

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// table aligns rows of equal length. text/tabwriter would count a wide character as one column.
func table(rows [][]string) string {
	const gap = 2
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], columns(quoteIfUnclear(cell)))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		for i, cell := range row {
			cell = quoteIfUnclear(cell)
			text.WriteString(cell)
			if i < len(row)-1 {
				text.WriteString(strings.Repeat(" ", widths[i]-columns(cell)+gap))
			}
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// columns returns the width of text in a terminal.
func columns(text string) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me): // an accent on the letter before
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
