package study

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// notVaried stands in a setting for an axis that keeps the experiment's own value.
const notVaried = -1

// checkAxes returns the axes labelled, with numbers as float64 in ascending order.
func checkAxes(given []Axis, base *experiment.Experiment) ([]Axis, error) {
	if len(given) > maxAxes {
		return nil, param.Errorf("vary", "at most %d settings can vary, not %d", maxAxes, len(given))
	}
	axes := []Axis{}
	for _, axis := range given {
		label, err := describeAxis(axis, base)
		if slices.ContainsFunc(axes, func(a Axis) bool { return a.Key == axis.Key }) {
			err = param.Errorf("", "this setting is listed twice")
		}
		var values []any
		if err == nil {
			values, err = checkValues(axis.Values)
		}
		if err != nil {
			return nil, param.Under("vary", param.Under(axis.Key, err))
		}
		axes = append(axes, Axis{axis.Key, label, values, axis.Cases})
	}
	return axes, nil
}

func checkValues(given []any) ([]any, error) {
	if len(given) == 0 || len(given) > maxValues {
		return nil, param.Errorf("", "give from 1 to %d values, as in 4,8,16", maxValues)
	}
	var values []any
	for _, raw := range given {
		if !isScalar(raw) {
			return nil, param.Errorf("", "each value must be a number or a word, not %s", param.Describe(raw))
		}
		value := plainValue(raw)
		if slices.Contains(values, value) {
			return nil, param.Errorf("", "the value %s is listed twice", param.Describe(value))
		}
		values = append(values, value)
	}
	if numeric(values) {
		slices.SortFunc(values, func(a, b any) int { return cmp.Compare(a.(float64), b.(float64)) })
	}
	return values, nil
}

// plainValue gives a number as a float64, and anything else but a boolean as text.
func plainValue(raw any) any {
	if x, err := param.Number(raw); err == nil {
		return x
	}
	if _, isBool := raw.(bool); isBool {
		return raw
	}
	return strings.TrimSpace(fmt.Sprint(raw))
}

func numeric(values []any) bool {
	return !slices.ContainsFunc(values, func(v any) bool { _, ok := v.(float64); return !ok })
}

// methodParam returns the method's parameter of that name.
func methodParam(method, name string) (param.Spec, bool) {
	description, _ := filters.Lookup(method)
	return param.Find(description.Params, name)
}

// isFilterParam tells a bare filter parameter, such as "rank", from a path into the experiment.
func isFilterParam(key string) bool {
	return slices.ContainsFunc(filters.All, func(d filters.Description) bool { _, ok := param.Find(d.Params, key); return ok })
}

func describeAxis(axis Axis, base *experiment.Experiment) (string, error) {
	if axis.Cases != nil {
		return checkCases(axis)
	}
	return describeKey(axis.Key, base)
}

// describeKey checks what can be checked of a key without a value, and gives its axis label.
func describeKey(key string, base *experiment.Experiment) (string, error) {
	parts := strings.Split(key, ".")
	last := parts[len(parts)-1]
	switch {
	case key == "seed" || key == "seeds":
		return "", param.Errorf("", "seeds are not an axis; say how many with --seeds, and the first with --seed")
	case key == "method" || parts[0] == "filters" && (len(parts) != 3 || last == "method" || last == "label"):
		return "", param.Errorf("", "to compare methods, list each as a filter (--filter)")
	case key == "preset" || key == "version" || key == "model" || key == "model.program":
		return "", param.Errorf("", "this cannot vary; run one study for each")
	}
	var known []string
	for _, filter := range base.Filters {
		if spec, ok := methodParam(filter.Method, key); ok {
			return specLabel(spec), nil
		}
		description, _ := filters.Lookup(filter.Method)
		known = append(known, param.Names(description.Params)...)
	}
	if isFilterParam(key) {
		return "", param.Errorf("", "none of the experiment's filters has this parameter")
	}
	if spec, ok := param.Find(experiment.Settings(), key); ok {
		return specLabel(spec), nil
	}
	if model, err := models.Lookup(base.Model.Name); err == nil && key == "model.params."+last {
		if spec, ok := param.Find(model.Params, last); ok {
			return specLabel(spec), nil
		}
	}
	if _, ok := base.Document()[parts[0]]; !ok && key != "reference" && len(parts) == 1 {
		slices.Sort(known)
		return "", param.Unknown("setting", key, append(slices.Compact(known), param.Names(experiment.Settings())...))
	}
	return key, nil
}

func specLabel(spec param.Spec) string {
	return strings.TrimSpace(spec.Label + " " + spec.Symbol)
}

// settings lists the grid's points, each as an index into every axis's values.
func settings(axes []Axis, combine string, most int) ([][]int, error) {
	tooMany := param.Errorf("vary", "the grid has more than %d points; use fewer values", most)
	var points [][]int
	if combine == Separately && len(axes) > 0 {
		for a, axis := range axes {
			for v := range axis.Values {
				point := slices.Repeat([]int{notVaried}, len(axes))
				point[a] = v
				points = append(points, point)
			}
		}
		if len(points) > most {
			return nil, tooMany
		}
		return points, nil
	}
	points = [][]int{{}}
	for _, axis := range axes {
		if len(points)*len(axis.Values) > most {
			return nil, tooMany
		}
		var longer [][]int
		for _, point := range points {
			for v := range axis.Values {
				longer = append(longer, append(slices.Clone(point), v))
			}
		}
		points = longer
	}
	return points, nil
}

// describeSetting spells a grid point as "rank = 4, members = 100".
func describeSetting(axes []Axis, at []int) string {
	var parts []string
	for a, v := range at {
		if v != notVaried {
			parts = append(parts, axes[a].Key+" = "+formatValue(axes[a].Values[v]))
		}
	}
	return printable(strings.Join(parts, ", "))
}

func formatValue(value any) string {
	if x, ok := value.(float64); ok {
		if x == float64(int64(x)) {
			return strconv.FormatInt(int64(x), 10)
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return fmt.Sprint(value)
}

// printable replaces what a terminal would obey, or XML would refuse.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}
