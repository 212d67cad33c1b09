package experiment

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// Document is an experiment as written: groups (map[string]any), lists ([]any)
// and single values, not yet checked.
type Document map[string]any

// Clone returns a copy that shares no group or list.
func (d Document) Clone() Document { return cloneValue(map[string]any(d)).(map[string]any) }

func cloneValue(value any) any {
	switch v := value.(type) {
	case Document:
		return cloneValue(map[string]any(v))
	case param.Values:
		return cloneValue(map[string]any(v))
	case map[string]any:
		group := make(map[string]any, len(v))
		for key, child := range v {
			group[key] = cloneValue(child)
		}
		return group
	case []any:
		return cloneList(v)
	case []map[string]any:
		return cloneList(v)
	case []int:
		return cloneList(v)
	case []float64:
		return cloneList(v)
	case []string:
		return cloneList(v)
	}
	return value
}

func cloneList[T any](items []T) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = cloneValue(item)
	}
	return list
}

// Set gives the setting at a dotted path a value. A path may lead into a list
// that the document's preset supplies, as "filters.0.rank" does.
func (d Document) Set(path string, value any) error {
	keys := strings.Split(path, ".")
	if len(keys) > maxNesting || slices.Contains(keys, "") {
		return param.Errorf("", "%s is not a setting; write a dotted path such as observations.variance", param.Describe(path))
	}
	if keys[0] != "preset" {
		if err := d.takeInPreset(); err != nil {
			return err
		}
	}
	var parent any = map[string]any(d)
	for i, key := range keys {
		here, last := strings.Join(keys[:i], "."), i == len(keys)-1
		switch container := parent.(type) {
		case map[string]any:
			if last {
				d.place(container, path, key, cloneValue(value))
			} else {
				container[key] = opened(container[key], key)
				parent = container[key]
			}
		case []any:
			n, err := strconv.Atoi(key)
			if err != nil || n < 0 || n >= len(container) {
				return param.Under(here, param.Errorf("", "there is no entry %s; this list has %d, counted from 0", param.Describe(key), len(container)))
			}
			if last {
				container[n] = cloneValue(value)
			} else {
				container[n] = opened(container[n], here)
				parent = container[n]
			}
		default:
			return param.Under(here, param.Errorf("", "this is a single value, so it has no %s", param.Describe(key)))
		}
	}
	return nil
}

// SetAll makes several changes, in an order in which none undoes another.
func (d Document) SetAll(changes map[string]any) error {
	for _, path := range inPlacingOrder(changes) {
		if err := d.Set(path, changes[path]); err != nil {
			return err
		}
	}
	return nil
}

// opened returns a value in a form that a path can go on into.
func opened(value any, key string) any {
	switch text, short := value.(string); {
	case value == nil, key == "reference" && text == noReference:
		return map[string]any{}
	case short && key == "model":
		return map[string]any{"name": text}
	case short && (key == "filters" || key == "reference"):
		if filter, err := ParseFilter(text); err == nil {
			return filter
		}
	}
	return value
}

// place stores a value in its group and clears away the settings that it supersedes.
func (d Document) place(group map[string]any, path, key string, value any) {
	previous := group[key]
	group[key] = value
	if value == nil {
		return
	}
	switch path {
	case "model.name":
		if previous != nil && fmt.Sprint(previous) != fmt.Sprint(value) {
			maps.DeleteFunc(group, func(other string, _ any) bool { return other != key })
			d["prior"] = nil
			d.dropSensors()
		}
	case "prior.rank":
		delete(group, "mean")
		delete(group, "variance")
	case "prior.mean", "prior.variance":
		delete(group, "rank")
	case "observations.count":
		if group["network"] != NetworkMoving {
			group["network"] = NetworkEquidistant
		}
	case "observations.indices":
		group["network"] = NetworkList
	case "observations.speed":
		group["network"] = NetworkMoving
	case "observations.variance":
		delete(group, "variance_formula")
	case "observations.file":
		delete(group, "data")
	case "observations.data":
		delete(group, "file")
	}
}

// takeInPreset fills in all that the document leaves to its preset. Afterwards
// it has every key, and such a document takes nothing from its preset, so a
// saved experiment stays the same if the preset changes.
func (d Document) takeInPreset() error {
	if d["preset"] == nil {
		return nil
	}
	preset, err := findPreset(fmt.Sprint(d["preset"]))
	if err != nil {
		return param.Under("preset", err)
	}
	if !slices.ContainsFunc(completeKeys, func(key string) bool { _, given := d[key]; return !given }) {
		return nil
	}
	merged := preset.Experiment.Clone()
	own := d.Clone()
	if model, ok := opened(own["model"], "model").(map[string]any); ok && len(model) > 0 {
		own["model"] = model
		if model["variables"] != nil && hasEquations(model) {
			merged["model"], merged["prior"] = map[string]any{"name": equationsModel}, nil
			merged.dropSensors()
		}
	}
	if reference, ok := own["reference"].(map[string]any); ok && reference["method"] != nil {
		merged["reference"] = nil
	}
	merged.override(merged, own, "")
	for _, key := range completeKeys {
		d[key] = nil
	}
	maps.Copy(d, merged)
	return nil
}

// override merges groups key by key. Lists and single values replace what was there.
func (d Document) override(base, own map[string]any, prefix string) {
	for _, key := range inPlacingOrder(own) {
		inner, isGroup := own[key].(map[string]any)
		if baseInner, ok := base[key].(map[string]any); ok && isGroup {
			d.override(baseInner, inner, prefix+key+".")
		} else if prefix+key == "observations.order" {
			base[key] = mergeOrders(base[key], own[key])
		} else {
			d.place(base, prefix+key, key, own[key])
		}
	}
}

// inPlacingOrder sorts keys or paths so that none undoes another: a model's
// name clears its other settings, and other settings imply a network.
func inPlacingOrder(group map[string]any) []string {
	turn := func(path string) int {
		switch path[strings.LastIndex(path, ".")+1:] {
		case "name":
			return -1
		case "network":
			return 1
		}
		return 0
	}
	keys := sortedKeys(group)
	slices.SortStableFunc(keys, func(a, b string) int { return turn(a) - turn(b) })
	return keys
}

func sortedKeys[V any](group map[string]V) []string { return slices.Sorted(maps.Keys(group)) }

// ParseFilter reads "method" or "method:key=value,key=value".
func ParseFilter(spec string) (map[string]any, error) {
	method, settings, _ := strings.Cut(spec, ":")
	filter := map[string]any{"method": strings.TrimSpace(method)}
	for setting := range strings.SplitSeq(settings, ",") {
		if strings.TrimSpace(setting) == "" {
			continue
		}
		key, value, ok := strings.Cut(setting, "=")
		key = strings.TrimSpace(key)
		if !ok {
			return nil, param.Errorf("", "%s is not key=value; write a filter as in dlr-jmco:members=100,rank=13", param.Describe(setting))
		}
		if _, repeated := filter[key]; repeated {
			return nil, param.Errorf("", "%s is given twice in %s", param.Describe(key), param.Describe(spec))
		}
		filter[key] = ParseValue(value)
		if key == "label" {
			filter[key] = value
		}
	}
	return filter, nil
}
