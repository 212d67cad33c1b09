package study

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// Case is one value of an axis that changes several settings together. Its keys are dotted paths, as --set takes them.
type Case map[string]any

// readCases reads an axis whose values are names, each with its settings.
func readCases(key string, group map[string]any) (Axis, error) {
	axis := Axis{Key: key, Cases: map[any]Case{}}
	for _, name := range slices.Sorted(maps.Keys(group)) {
		settings, ok := group[name].(map[string]any)
		if !ok && group[name] != nil {
			return axis, param.Errorf(key+"."+name, "a case is a group of settings, as in {dt: 0.01, observations.every: 10}, not %s", param.Describe(group[name]))
		}
		axis.Values = append(axis.Values, name)
		axis.Cases[plainValue(name)] = settings
	}
	return axis, nil
}

// checkCases checks what can be checked without the experiment, and gives the axis's label.
func checkCases(axis Axis) (string, error) {
	columns := append(scoreKeys(), "label", "method", "role", "seed", "status", "diverged", "failure", "spec", "collapsed",
		"runs", "failed", "score", "median", "lower_quartile", "upper_quartile")
	if axis.Key == "" || slices.Contains(columns, axis.Key) {
		return "", param.Errorf("", "the axis needs a name that no column of the tables has")
	}
	for _, value := range axis.Values {
		settings, ok := axis.Cases[plainValue(value)]
		if !ok {
			return "", param.Errorf("", "the study has no case %s", param.Describe(value))
		}
		for _, path := range []string{"seed", "preset", "version", "model", "model.program", "filters"} {
			if _, given := settings[path]; given {
				return "", param.Errorf(fmt.Sprint(value, ".", path), "a case cannot replace this; change single settings, as in filters.0.rank")
			}
		}
	}
	label := []rune(axis.Key)
	label[0] = unicode.ToUpper(label[0])
	return string(label), nil
}

// paths lists the settings that an axis changes.
func (a Axis) paths() []string {
	if a.Cases == nil {
		return []string{a.Key}
	}
	var paths []string
	for _, settings := range a.Cases {
		paths = slices.AppendSeq(paths, maps.Keys(settings))
	}
	return paths
}

// isFilterParam reports whether the axis is a bare filter parameter.
func (a Axis) isFilterParam() bool { return a.Cases == nil && isFilterParam(a.Key) }

// changesParam reports whether the axis changes one parameter of one filter.
func (a Axis) changesParam(filter int, name string) bool {
	whole := fmt.Sprint("filters.", filter)
	return a.isFilterParam() && a.Key == name || slices.Contains(a.paths(), whole) || slices.Contains(a.paths(), whole+"."+name)
}

// reaches reports whether a change at a dotted path can alter what a filter does.
func reaches(path string, filter int) bool {
	return !strings.HasPrefix(path, "filters.") || strings.HasPrefix(path+".", fmt.Sprintf("filters.%d.", filter))
}

// applyCase leaves each filter as a group of settings, or nil if the case leaves it out.
func (p *planner) applyCase(doc experiment.Document, settings Case) error {
	if err := doc.SetAll(settings); err != nil {
		return err
	}
	list := doc["filters"].([]any)
	for i, item := range list {
		if item == nil {
			continue
		}
		filter, _ := item.(map[string]any)
		if text, ok := item.(string); ok {
			var err error
			filter, err = experiment.ParseFilter(text)
			if err != nil {
				return err
			}
		}
		method, _ := filter["method"].(string)
		if !strings.EqualFold(method, p.methods[i]) {
			return param.Errorf(fmt.Sprint("filters.", i), "this filter must keep its method, %s; to compare methods, list each in the experiment", p.methods[i])
		}
		list[i] = filter
	}
	return nil
}

// written returns the axis's values as a study file holds them.
func (a Axis) written() any {
	if a.Cases == nil {
		return a.Values
	}
	cases := map[string]any{}
	for _, value := range a.Values {
		cases[fmt.Sprint(value)] = a.Cases[plainValue(value)]
	}
	return cases
}
