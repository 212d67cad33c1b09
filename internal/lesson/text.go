package lesson

import (
	"regexp"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// Text is a lesson's prose, parsed here so that the page only ever inserts plain strings.
type Text []Block

// Block is a "paragraph", an "item" of a list, or an "equation" on a line of its own.
type Block struct {
	Kind  string `json:"kind"`
	Spans []Span `json:"spans"`
}

// Span is a run of "plain", "strong", "emphasis" or "code" text, or of "math" in TeX.
type Span struct {
	Kind string `json:"kind"`
	Text string `json:"text"`
}

var (
	blockBreak = regexp.MustCompile(`\n\s*\n`)
	itemOrMath = regexp.MustCompile(`\n *- |\\\$|\$\$[^$]+\$\$|\$[^$]+\$`)
	// A marked span has no space just inside its marks, which leaves "a * b" alone.
	spanPattern = regexp.MustCompile(`\\([$*` + "`" + `])|\$\$((?:\\.|[^$\\])+)\$\$|\$((?:\\.|[^$\\])+)\$|` +
		"`([^`]+)`" + `|\*\*([^*\s](?:[^*]*[^*\s])?)\*\*|\*([^*\s](?:[^*]*[^*\s])?)\*|(\$)`)
	// spanKinds names the groups of spanPattern.
	spanKinds = []string{1: "plain", "equation", "math", "code", "strong", "emphasis", "unclosed"}
	// eatenEscape is what double quotes leave of \alpha, \beta, \frac, \rho, \theta and their like.
	eatenEscape = regexp.MustCompile(`[\a\x08\x1b\f\r\v][a-z]+|\t(?:heta|au|imes|ext|ilde|op)\b|\nabla\b`)
	escaped     = regexp.MustCompile(`\\.`)
)

func parseText(source string) (Text, error) {
	if command := eatenEscape.FindString(source); command != "" {
		return nil, param.Errorf("", "double quotes swallow the backslash of %s; use single quotes or a | block, or double the backslash", param.Describe(command))
	}
	var text Text
	for _, paragraph := range blockBreak.Split(source, -1) {
		kind := "paragraph"
		for _, part := range splitItems("\n" + paragraph) {
			spans, err := parseSpans(strings.Join(strings.Fields(part), " "))
			if err != nil {
				return nil, err
			}
			text, kind = text.add(kind, spans), "item"
		}
	}
	return text, nil
}

// splitItems gives what precedes a list, and then its items. A line of an equation may start with a minus.
func splitItems(paragraph string) (parts []string) {
	done := 0
	for _, match := range itemOrMath.FindAllStringIndex(paragraph, -1) {
		if paragraph[match[0]] == '\n' {
			parts, done = append(parts, paragraph[done:match[0]]), match[1]
		}
	}
	return append(parts, paragraph[done:])
}

// add appends a block, which each displayed equation in it cuts in two.
func (t Text) add(kind string, spans []Span) Text {
	open := false
	for _, span := range spans {
		switch {
		case span.Kind == "equation":
			t, open = append(t, Block{"equation", []Span{{"math", span.Text}}}), false
		case open:
			t[len(t)-1].Spans = append(t[len(t)-1].Spans, span)
		case span.Text != " ":
			t, open = append(t, Block{kind, []Span{span}}), true
		}
	}
	return t
}

func parseSpans(line string) ([]Span, error) {
	var spans []Span
	done := 0
	for _, match := range spanPattern.FindAllStringSubmatchIndex(line, -1) {
		if match[0] > done {
			spans = append(spans, Span{"plain", line[done:match[0]]})
		}
		group := 1
		for match[2*group] < 0 {
			group++
		}
		span := Span{spanKinds[group], line[match[2*group]:match[2*group+1]]}
		// A digit after the closing sign gives away two prices, as in "$5 or $10".
		price := span.Kind == "math" && strings.IndexAny(line[match[1]:], "0123456789") == 0
		if span.Kind == "unclosed" || price {
			return nil, param.Errorf("", `the equation at %s is never closed; write \$ for a dollar sign`, param.Describe(line[match[0]:]))
		}
		if bare := escaped.ReplaceAllString(span.Text, ""); (span.Kind == "math" || span.Kind == "equation") && strings.Count(bare, "{") != strings.Count(bare, "}") {
			return nil, param.Errorf("", "the braces of the equation %s do not pair up", param.Describe(span.Text))
		}
		spans, done = append(spans, span), match[1]
	}
	if done < len(line) {
		spans = append(spans, Span{"plain", line[done:]})
	}
	return spans, nil
}

// String gives the words without their marks, on one line.
func (t Text) String() string {
	var words strings.Builder
	for _, block := range t {
		for _, span := range block.Spans {
			words.WriteString(span.Text)
		}
		words.WriteString(" ")
	}
	return strings.Join(strings.Fields(words.String()), " ")
}
