package lesson

import (
	"regexp"
	"strings"

	"filterscope/internal/param"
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
	// A marked span has no space just inside its marks, which leaves "a * b" alone.
	spanPattern = regexp.MustCompile(`\\([$*` + "`" + `])|\$\$((?:\\.|[^$\\])+)\$\$|\$((?:\\.|[^$\\])+)\$|` +
		"`([^`]+)`" + `|\*\*([^*\s](?:[^*]*[^*\s])?)\*\*|\*([^*\s](?:[^*]*[^*\s])?)\*|(\$)`)
	// spanKinds names the groups of spanPattern.
	spanKinds = []string{1: "plain", "equation", "math", "code", "strong", "emphasis", "unclosed"}
)

func parseText(source string) (Text, error) {
	var text Text
	for _, paragraph := range blockBreak.Split(source, -1) {
		kind, parts := "paragraph", []string{paragraph}
		if paragraph = strings.TrimSpace(paragraph); strings.HasPrefix(paragraph, "- ") {
			kind, parts = "item", strings.Split("\n"+paragraph, "\n- ")
		}
		for _, part := range parts {
			spans, err := parseSpans(strings.Join(strings.Fields(part), " "))
			if err != nil {
				return nil, err
			}
			text = text.add(kind, spans)
		}
	}
	return text, nil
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
		if spanKinds[group] == "unclosed" {
			return nil, param.Errorf("", `the equation at %s is never closed; write \$ for a dollar sign`, param.Describe(line[match[0]:]))
		}
		spans, done = append(spans, Span{spanKinds[group], line[match[2*group]:match[2*group+1]]}), match[1]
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
