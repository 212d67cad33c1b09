package experiment

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// This file keeps text and numbers apart, which YAML leaves to each reader.

// textKeys hold text, or a list of it, in experiments, studies and lessons.
var textKeys = []string{
	"label", "file", "time", "variables", "inputs", "sheet", "series", "command", "directory", "program",
	"title", "help", "summary", "text", "try", "says", "filter", "button",
}

// holdsText reports whether a key, or the last of a dotted path, is one of textKeys.
func holdsText(path string) bool {
	return slices.Contains(textKeys, path[strings.LastIndex(path, ".")+1:])
}

// asWritten gives a value back the spelling that it lost by being read as a
// number or a switch: 1.10, 007, TRUE.
func asWritten(value any, node *yaml.Node) any {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	switch v := value.(type) {
	case []any:
		for i := range v {
			v[i] = asWritten(v[i], node.Content[i])
		}
	case int, float64, bool:
		if fmt.Sprint(v) != node.Value {
			return node.Value
		}
	}
	return value
}

// ParseSetting reads the value of the setting at a dotted path, as ParseValue does. Text keeps its spelling.
func ParseSetting(path, text string) any {
	value := ParseValue(text)
	if !holdsText(path) {
		return value
	}
	switch value.(type) {
	case int, float64, bool:
		return strings.TrimSpace(text)
	case []any:
		if root, err := yamlTree(text); err == nil && root.Kind == yaml.SequenceNode {
			return asWritten(value, root)
		}
	}
	return value
}

var (
	// YAML 1.1, which PyYAML, R and Ruby read, takes more plain words for switches,
	// numbers and dates than 1.2 does: NO, on, y, 1_000, 12:30.
	notTextInYAML11 = regexp.MustCompile(`^(?i:[yn]|yes|no|on|off|=|<<|[-+]?[\d.][\d_.,:+-]*(e[-+]?\d+)?|[-+]?0[box][\da-f_]+|\d{4}-\d\d?-\d\d?[t \t].*)$`)
	// It takes 1e-12 for text, since a number with an exponent needs a point.
	exponentWithoutPoint = regexp.MustCompile(`^(-?\d+)(e[-+]\d+)$`)
)

// WriteYAML writes a tree so that readers of YAML 1.1 and 1.2 find the same values in it.
func WriteYAML(root *yaml.Node) []byte {
	disambiguate(root)
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(root); err != nil {
		panic(err) // every tree is of checked values
	}
	return out.Bytes()
}

func disambiguate(node *yaml.Node) {
	for _, child := range node.Content {
		disambiguate(child)
	}
	switch tag := node.ShortTag(); {
	case tag == "!!float":
		node.Value = exponentWithoutPoint.ReplaceAllString(node.Value, "${1}.0${2}")
	case tag == "!!str" && notTextInYAML11.MatchString(node.Value):
		node.Style = yaml.DoubleQuotedStyle
	}
}
