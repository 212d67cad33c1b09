package experiment

import (
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/filterscope/filterscope/internal/param"
)

var (
	endsInDigit     = regexp.MustCompile(`\d$`)
	startsWithDigit = regexp.MustCompile(`^\d`)
	leadingGroup    = regexp.MustCompile(`^-?[1-9]\d{0,2}$`)
	paddedGroup     = regexp.MustCompile(`^0\d\d(\.\d+)?$`)
)

// checkCommas refuses a number or a formula that a comma has cut in two. Between
// braces or square brackets YAML ends a value there, and would read 60,000 as 60.
func checkCommas(node *yaml.Node) error {
	if node.Style&yaml.FlowStyle == 0 {
		return nil
	}
	for i := 1; i < len(node.Content); i++ {
		before, after := node.Content[i-1], node.Content[i]
		if before.Kind != yaml.ScalarNode || after.Kind != yaml.ScalarNode || before.Style != 0 || after.Style != 0 {
			continue
		}
		cutNumber := leadingGroup.MatchString(before.Value) && paddedGroup.MatchString(after.Value) && after.Column == before.Column+len(before.Value)+1
		if node.Kind == yaml.MappingNode {
			if i%2 == 1 || node.Content[i+1].Kind != yaml.ScalarNode || node.Content[i+1].Value != "" {
				continue // only a key without a value can be the rest of the value before it
			}
			cutNumber = endsInDigit.MatchString(before.Value) && startsWithDigit.MatchString(after.Value)
		}
		text := param.Describe(before.Value + "," + after.Value)
		switch {
		case node.Kind == yaml.MappingNode && strings.Count(before.Value, "(") > strings.Count(before.Value, ")"):
			return param.Errorf("", "%sthe comma in %s ends the value there; put the whole formula in quotes", linePrefix(after), text)
		case cutNumber:
			return param.Errorf("", "%sthe comma in %s ends the value there; write decimals with a point, and thousands without a comma", linePrefix(after), text)
		}
	}
	return nil
}
