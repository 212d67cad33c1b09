package experiment

import (
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/table"
)

// Limits on a document. A table written into it counts only toward the first.
const (
	MaxDocumentBytes = table.MaxBytes
	maxYAMLBytes     = 1 << 20
	maxValues        = 200_000
	maxNesting       = 20
)

var (
	errTooDeep = param.Errorf("", "the file is nested more than %d levels deep, which no experiment needs", maxNesting)
	errTooMany = param.Errorf("", "the file holds more than %d values, counting each alias in full, which no experiment needs", maxValues)
)

// Parse reads YAML or JSON in any encoding that table.Decode knows.
func Parse(data []byte) (Document, error) {
	if len(data) > MaxDocumentBytes {
		return nil, param.Errorf("", "the file is larger than %d MB, the most that an experiment can be", MaxDocumentBytes>>20)
	}
	text, err := table.Decode(data)
	if err != nil {
		return nil, err
	}
	value, err := parseText(text)
	if err != nil {
		return nil, err
	}
	if value == nil {
		return nil, param.Errorf("", "the file is empty; it needs at least a line such as \"preset: %s\"", DefaultPreset)
	}
	doc, ok := value.(map[string]any)
	if !ok {
		return nil, param.Errorf("", "the file holds %s, where lines of \"key: value\" were expected", param.Describe(value))
	}
	return doc, nil
}

// ParseValue reads one value as YAML would. What YAML cannot read stays text.
func ParseValue(text string) any {
	value, err := parseText(text)
	// Only braces make a group, so that "label=Mine: fast" is a label.
	if _, group := value.(map[string]any); err != nil || group && !strings.HasPrefix(strings.TrimSpace(text), "{") {
		return text
	}
	if _, plain := value.(string); plain && !strings.ContainsAny(text, `"'`) {
		return strings.TrimSpace(text) // keeps a #, which YAML takes for a comment
	}
	return value
}

func parseText(text string) (any, error) {
	var root *yaml.Node
	var err error
	switch {
	case json.Valid([]byte(text)):
		root, err = jsonTree(text)
	case len(text) > maxYAMLBytes:
		root, err = largeYAMLTree(text)
	default:
		root, err = yamlTree(text)
	}
	if err != nil {
		return nil, err
	}
	left := budget(maxValues)
	return left.value(root, 0)
}

func yamlTree(text string) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	root := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil && strings.Contains(err.Error(), "exceeded max depth"):
			return nil, errTooDeep
		case err != nil:
			return nil, param.Errorf("", "not valid YAML or JSON: %s", syntaxCause(err, text))
		case document.Content[0].Tag == "!!null":
		case root.Tag != "!!null":
			return nil, param.Errorf("", "line %d starts a second document; keep one to a file", document.Line)
		default:
			root = document.Content[0]
		}
	}
}

func syntaxCause(err error, text string) string {
	cause := strings.TrimPrefix(err.Error(), "yaml: ")
	for _, slip := range []struct{ sign, advice string }{
		{"\n\t", "indent with spaces, not tabs"},
		{"```", "remove the lines of ``` around the text"},
		{"\u00a0", "the file has a no-break space, as text copied from a web page may; retype it as a plain space"},
		{"// ", "a comment starts with #, not //"},
	} {
		if strings.Contains(text, slip.sign) {
			return cause + " (" + slip.advice + ")"
		}
	}
	return cause
}

var tableStart = regexp.MustCompile(`(?m)^( *)data: *[|"]`)

// largeYAMLTree reads a document that carries a table. The YAML parser takes a
// hundred times the size of its input for small values, so the table, which is
// one value, is parsed apart and the rest is bounded.
func largeYAMLTree(text string) (*yaml.Node, error) {
	tooLarge := param.Errorf("", "apart from a table under observations.data, the file is over %d MB, which no experiment needs", maxYAMLBytes>>20)
	at := tableStart.FindStringSubmatchIndex(text[:maxYAMLBytes])
	if at == nil {
		return nil, tooLarge
	}
	start, end, indent := at[0], at[0], text[at[2]:at[3]]
	for line := range strings.Lines(text[start:]) {
		if end > start && strings.TrimSpace(line) != "" && !strings.HasPrefix(line, indent+" ") {
			break
		}
		end += len(line)
	}
	if len(text)-(end-start) > maxYAMLBytes {
		return nil, tooLarge
	}
	block, err := yamlTree(text[start:end])
	if err != nil {
		return nil, err
	}
	blanks := strings.Repeat("\n", strings.Count(text[start:end], "\n")) // keep the line numbers
	root, err := yamlTree(text[:start] + indent + "data: !table x" + blanks + text[end:])
	if err == nil {
		fillTable(root, block.Content[1])
	}
	return root, err
}

func fillTable(node, table *yaml.Node) {
	for i, child := range node.Content {
		if child.Tag == "!table" {
			node.Content[i] = table
		}
		fillTable(child, table)
	}
}

// jsonTree reads JSON into YAML's tree, which keeps order and repeated keys.
func jsonTree(text string) (*yaml.Node, error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	open := []*yaml.Node{{}}
	for count := 0; count < 4*maxValues; count++ {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0].Content[0], nil
		} else if err != nil {
			return nil, param.Errorf("", "not valid JSON: %v", err)
		}
		if token == json.Delim('}') || token == json.Delim(']') {
			open = open[:len(open)-1]
			continue
		}
		node, parent := jsonNode(token), open[len(open)-1]
		parent.Content = append(parent.Content, node)
		if node.Kind != yaml.ScalarNode {
			open = append(open, node)
		}
	}
	return nil, errTooMany
}

func jsonNode(token json.Token) *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode}
	switch v := token.(type) {
	case json.Delim:
		node.Kind = yaml.SequenceNode
		if v == '{' {
			node.Kind = yaml.MappingNode
		}
	case string:
		node.Tag, node.Value = "!!str", v
		if strings.HasPrefix(strings.TrimLeft(v, "\r\n"), "\t") {
			node.Style = yaml.DoubleQuotedStyle // written as a block, it would not read back
		}
	case json.Number:
		node.Value = v.String()
	case bool:
		node.Value = strconv.FormatBool(v)
	default:
		node.Value = "null"
	}
	return node
}

// budget counts the values that a document may still expand to.
type budget int

func (b *budget) value(node *yaml.Node, depth int) (any, error) {
	if *b--; *b < 0 {
		return nil, errTooMany
	}
	if depth > maxNesting {
		return nil, errTooDeep
	}
	if err := checkCommas(node); err != nil {
		return nil, err
	}
	switch node.Kind {
	case yaml.AliasNode:
		return b.value(node.Alias, depth+1)
	case yaml.MappingNode:
		return b.mapping(node, depth)
	case yaml.SequenceNode:
		list := make([]any, len(node.Content))
		for i, child := range node.Content {
			var err error
			if list[i], err = b.value(child, depth+1); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
	return scalar(node), nil
}

func (b *budget) mapping(node *yaml.Node, depth int) (any, error) {
	group := map[string]any{}
	for i := 0; i < len(node.Content); i += 2 {
		key := node.Content[i]
		if key.Kind != yaml.ScalarNode {
			return nil, param.Errorf("", "line %d has a key that is not a name", key.Line)
		}
		if _, repeated := group[key.Value]; repeated {
			return nil, param.Errorf("", "%sthe key %s is given twice", linePrefix(key), param.Describe(key.Value))
		}
		value, err := b.value(node.Content[i+1], depth+1)
		if err != nil {
			return nil, err
		}
		if holdsText(key.Value) {
			value = asWritten(value, node.Content[i+1])
		}
		group[key.Value] = value
		if key.Value == "observations" {
			keepSensorOrder(group[key.Value], node.Content[i+1])
		}
	}
	if inherited, ok := group["<<"].(map[string]any); ok {
		delete(group, "<<")
		for key, value := range inherited {
			if _, own := group[key]; !own {
				group[key] = value
			}
		}
	}
	return group, nil
}

func linePrefix(node *yaml.Node) string {
	if node.Line == 0 {
		return ""
	}
	return "line " + strconv.Itoa(node.Line) + ": "
}

// scalar reads numbers in base ten only: YAML would take 010 for eight.
func scalar(node *yaml.Node) any {
	switch node.ShortTag() {
	case "!!null":
		return nil
	case "!!bool":
		return strings.EqualFold(node.Value, "true")
	case "!!int", "!!float":
		if n, err := strconv.Atoi(node.Value); err == nil {
			return n
		}
		if x, err := param.Number(node.Value); err == nil {
			return x
		}
	}
	return node.Value
}
