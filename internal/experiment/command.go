package experiment

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Command gives the command line that runs this experiment: its preset with the
// differences, or, where flags cannot say it, the experiment's file.
func (e *Experiment) Command() string { return e.CommandFor(POSIX) }

// CommandFor is Command for any shell.
func (e *Experiment) CommandFor(shell Shell) string {
	const fromFile = "filterscope run experiment.yaml"
	if e.program != nil {
		return fromFile + " --model " + shell.Word(e.program.Name+".yaml")
	}
	base, err := Resolve(Document{"preset": e.Preset}, Options{})
	if err != nil || e.data != nil {
		return fromFile
	}
	from, to := base.Document(), e.Document()
	changes := map[string]any{}
	differences(from, to, "", changes)

	words, trial := []string{"filterscope", "run", e.Preset}, Document{"preset": e.Preset}
	for _, path := range inPlacingOrder(changes) {
		if trial.Set(path, changes[path]) != nil {
			return fromFile
		}
		words = append(words, e.flags(path, changes[path], shell)...)
	}
	if result, err := Resolve(trial, Options{}); err != nil || toJSON(result) != toJSON(e) {
		return fromFile
	}
	for i, word := range words {
		if !shell.carries(word) {
			return fromFile
		}
		words[i] = shell.Word(word)
	}
	return strings.Join(words, " ")
}

// differences collects the paths at which two groups differ, with their new values.
func differences(from, to map[string]any, prefix string, changes map[string]any) {
	keys := maps.Clone(from)
	maps.Copy(keys, to)
	for key := range keys {
		before, wasGroup := from[key].(map[string]any)
		after, isGroup := to[key].(map[string]any)
		switch {
		case toJSON(from[key]) == toJSON(to[key]):
		case wasGroup && isGroup && key != "reference" && before["name"] == after["name"]:
			differences(before, after, prefix+key+".", changes)
		default:
			changes[prefix+key] = to[key]
		}
	}
}

func (e *Experiment) flags(path string, value any, shell Shell) []string {
	plainLabels := !slices.ContainsFunc(e.AllFilters(), func(f FilterSpec) bool { return strings.Contains(f.Label, ",") })
	switch {
	case path == "seed":
		return []string{"--seed", fmt.Sprint(e.Seed)}
	case path == "reference" && e.Reference == nil:
		return []string{"--reference", noReference}
	case path == "reference" && plainLabels:
		return []string{"--reference", e.Reference.String()}
	case path == "filters" && plainLabels && len(e.Filters) > 0:
		var flags []string
		for _, filter := range e.Filters {
			flags = append(flags, "--filter", filter.String())
		}
		return flags
	}
	if text, ok := value.(string); ok && ParseValue(text) == value {
		return []string{"--set", path + "=" + text}
	}
	return []string{"--set", path + "=" + shell.value(value)}
}

// String writes the filter as --filter takes it. Of the settings at their
// defaults, it gives only those that fix the filter's size.
func (f FilterSpec) String() string {
	var settings []string
	for _, spec := range f.Description().Params {
		if value := f.Params[spec.Name]; value != spec.Default || spec.Symbol != "" {
			settings = append(settings, fmt.Sprintf("%s=%v", spec.Name, value))
		}
	}
	if f.Label != "" {
		settings = append(settings, "label="+f.Label)
	}
	return strings.TrimSuffix(f.Method+":"+strings.Join(settings, ","), ":")
}
