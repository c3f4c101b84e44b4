package ddauthn

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Lengths in characters.
const (
	maxExcerpt   = 200
	maxErrorText = 1000
)

// messages reads the server's words from any of Datadog's error bodies.
func (r *reply) messages() []string {
	var body struct {
		Errors []jsontext.Value `json:"errors"`
		Error  jsontext.Value   `json:"error"`
	}
	// Formatting undoes needless escapes, behind which a credential would slip past Redact.
	raw := jsontext.Value(r.Body.Bytes()).Clone()
	_ = raw.Format() // what is not JSON stays as it is
	if err := json.Unmarshal(raw, &body); err != nil || body.Errors == nil && body.Error == nil {
		if text := r.excerpt(raw); text != "" {
			return []string{text}
		}
		return nil
	}
	var messages []string
	for _, item := range append(body.Errors, body.Error) {
		if text := message(item); text != "" {
			messages = append(messages, r.Redact(text))
		}
	}
	return messages
}

// message reads one error, a string or an object. Any other shape stays JSON, so that nothing is lost.
func message(item jsontext.Value) string {
	var text string
	if json.Unmarshal(item, &text) == nil {
		return text
	}
	var object struct {
		Title   string `json:"title"`
		Detail  string `json:"detail"`
		Message string `json:"message"`
	}
	if json.Unmarshal(item, &object) != nil {
		return string(item)
	}
	detail := cmp.Or(object.Detail, object.Message)
	if object.Title != "" && detail != "" && detail != object.Title {
		return object.Title + ": " + detail
	}
	return cmp.Or(detail, object.Title, string(item))
}

// excerpt redacts before it shortens, or the cut could leave half a credential.
func (r *reply) excerpt(body []byte) string {
	text := strings.TrimSpace(string(body))
	if strings.HasPrefix(text, "<") {
		text = visibleText(text)
	}
	return oneLine(r.Redact(text), maxExcerpt)
}

// visibleText drops a page's tags, styles and scripts. It is rough, which is enough for an excerpt.
func visibleText(page string) string {
	var text strings.Builder
	for piece := range strings.SplitSeq(page, "<") {
		tag, after, _ := strings.Cut(piece, ">")
		if name, _, _ := strings.Cut(strings.ToLower(tag), " "); name != "style" && name != "script" {
			text.WriteString(after + " ")
		}
	}
	return text.String()
}

// oneLine folds space and control characters, so that a server cannot forge log lines, and cuts at limit.
func oneLine(text string, limit int) string {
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
