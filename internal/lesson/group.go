package lesson

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/filterscope/filterscope/internal/param"
)

// group reads one mapping of a lesson file. The first refusal anywhere in the
// file is kept, and later reads give harmless values, so callers check once.
type group struct {
	values map[string]any
	path   string
	first  *error
}

func newGroup(values map[string]any) group { return group{values: values, first: new(error)} }

func (g group) err() error { return *g.first }

// fail records a refusal of a key, or of the group itself if the key is empty. Nil is none.
func (g group) fail(key string, err error) {
	if *g.first == nil {
		*g.first = param.Under(g.path, param.Under(key, err))
	}
}

func (g group) has(key string) bool { return g.values[key] != nil }

func (g group) allow(keys ...string) {
	for _, key := range slices.Sorted(maps.Keys(g.values)) {
		if !slices.Contains(keys, key) {
			g.fail("", param.Unknown("key", key, keys))
		}
	}
}

func (g group) require(keys ...string) {
	for _, key := range keys {
		list, isList := g.values[key].([]any)
		text, isText := g.values[key].(string)
		if !g.has(key) || isList && len(list) == 0 || isText && strings.TrimSpace(text) == "" {
			g.fail(key, param.Errorf("", "is missing or empty"))
		}
	}
}

func (g group) text(key string) string {
	switch value := g.values[key].(type) {
	case nil:
	case []any, map[string]any:
		g.fail(key, param.Errorf("", "is %s, but must be text; put it in quotes", param.Describe(value)))
	default:
		return strings.TrimSpace(fmt.Sprint(value))
	}
	return ""
}

// line is text that may be printed to a terminal.
func (g group) line(key string) string {
	text := strings.Join(strings.Fields(g.text(key)), " ")
	if strings.ContainsFunc(text, unicode.IsControl) {
		g.fail(key, param.Errorf("", "holds a control character; within double quotes, write each backslash twice"))
	}
	return text
}

func (g group) markup(key string) Text {
	text, err := parseText(g.text(key))
	g.fail(key, err)
	return text
}

// choice reads one of the allowed words, or "" if the key is absent.
func (g group) choice(key string, allowed []string) string {
	value := g.text(key)
	if value != "" && !slices.Contains(allowed, value) {
		g.fail(key, param.Unknown("value", value, allowed))
		return ""
	}
	return value
}

func (g group) number(key string, usual float64) float64 {
	if !g.has(key) {
		return usual
	}
	x, err := param.Number(g.values[key])
	g.fail(key, err)
	return x
}

// bounded reads a number of the given kind from least to most.
func (g group) bounded(key string, kind param.Kind, usual, least, most float64) float64 {
	if g.has(key) {
		_, err := param.Spec{Kind: kind, Min: least, Max: most}.Check(g.values[key])
		g.fail(key, err)
	}
	return g.number(key, usual)
}

func (g group) group(key string) group {
	values, ok := g.values[key].(map[string]any)
	if !ok && g.has(key) {
		g.fail(key, param.Errorf("", "is %s, but must be a group of settings such as {key: value}", param.Describe(g.values[key])))
	}
	return group{values, strings.TrimPrefix(g.path+"."+key, "."), g.first}
}

// list views a list as a group, whose keys are the positions that it returns.
func (g group) list(key string) (group, []string) {
	items, ok := g.values[key].([]any)
	if !ok && g.has(key) {
		g.fail(key, param.Errorf("", "is %s, but must be a list", param.Describe(g.values[key])))
	}
	list, positions := group{map[string]any{}, strings.TrimPrefix(g.path+"."+key, "."), g.first}, make([]string, len(items))
	for i, item := range items {
		positions[i] = strconv.Itoa(i)
		list.values[positions[i]] = item
	}
	return list, positions
}

func (g group) groups(key string) []group {
	list, positions := g.list(key)
	groups := make([]group, len(positions))
	for i, position := range positions {
		groups[i] = list.group(position)
	}
	return groups
}
