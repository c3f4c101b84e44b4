package main

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"strings"
	"unicode"

	"github.com/ddauthn/ddauthn"
)

func writeJSON[T *ddauthn.Mapping | []*ddauthn.Mapping](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func writeCSV(out io.Writer, bom bool, mappings []*ddauthn.Mapping) error {
	if bom {
		if _, err := io.WriteString(out, "\ufeff"); err != nil {
			return err
		}
	}
	rows := [][]string{{"id", "attribute_key", "attribute_value", "type", "target_id", "target_name", "created_at", "modified_at"}}
	for _, m := range mappings {
		t := targetOf(m)
		row := []string{m.ID, m.AttributeKey, m.AttributeValue, t.kind, t.id, t.name, timestamp(m.CreatedAt), timestamp(m.ModifiedAt)}
		for i, cell := range row {
			row[i] = escapeFormula(cell)
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(out).WriteAll(rows)
}

// escapeFormula puts an apostrophe before a cell that a spreadsheet could run as a formula.
// Some spreadsheets ignore leading spaces, and some also treat the full-width signs as the start of a formula.
func escapeFormula(cell string) string {
	visible := strings.TrimLeftFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	if strings.IndexAny(visible, "=+-@＝＋－＠") == 0 || strings.IndexAny(cell, "\t\r\n") == 0 {
		return "'" + cell
	}
	return cell
}
