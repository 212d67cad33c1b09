package experiment

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/filterscope/filterscope/internal/param"
)

// This file reads the parts of a Document. Errors have paths below the part read.

// asGroup accepts any keys. A missing group is empty.
func asGroup(raw any) (map[string]any, error) {
	group, ok := raw.(map[string]any)
	if !ok && raw != nil {
		return nil, param.Errorf("", "%s is not allowed; this needs lines of \"key: value\"", param.Describe(raw))
	}
	return group, nil
}

// readGroup checks a group that holds the settings of specs and some other keys.
func readGroup(raw any, specs []param.Spec, others ...string) (map[string]any, param.Values, error) {
	group, err := asGroup(raw)
	if err != nil {
		return nil, nil, err
	}
	allowed := slices.Concat(param.Names(specs), others)
	settings := map[string]any{}
	for _, key := range sortedKeys(group) {
		switch at := slices.Index(allowed, key); {
		case at < 0:
			return nil, nil, param.Under(key, param.Unknown("key", key, allowed))
		case at < len(specs):
			settings[key] = group[key]
		}
	}
	values, err := param.Resolve(specs, settings)
	return group, values, err
}

// readList reads each item of a list. A single value is a list of one.
func readList[T any](raw any, read func(any) (T, error)) ([]T, error) {
	items, isList := raw.([]any)
	if !isList && raw != nil {
		items = []any{raw}
	}
	var list []T
	for i, item := range items {
		value, err := read(item)
		if err != nil {
			return nil, param.Under(strconv.Itoa(i), err)
		}
		list = append(list, value)
	}
	return list, nil
}

// readMap reads each value of a group whose keys are the user's own. It gives nil for an empty one.
func readMap[T any](raw any, read func(any) (T, error)) (map[string]T, error) {
	group, err := asGroup(raw)
	if err != nil {
		return nil, err
	}
	var values map[string]T
	for _, key := range sortedKeys(group) {
		if group[key] == nil {
			continue
		}
		if values == nil {
			values = map[string]T{}
		}
		values[key], err = read(group[key])
		if err != nil {
			return nil, param.Under(key, err)
		}
	}
	return values, nil
}

func readText(raw any) (string, error) {
	switch raw.(type) {
	case nil:
		return "", nil
	case []any, map[string]any:
		return "", param.Errorf("", "%s is not allowed; this needs text, in quotes if it has brackets or colons", param.Describe(raw))
	}
	return fmt.Sprint(raw), nil
}

// numberIn returns a reader of numbers from low to hugeValue.
func numberIn(low float64) func(any) (float64, error) {
	return func(raw any) (float64, error) {
		value, err := param.Spec{Kind: param.Float, Min: low, Max: hugeValue}.Check(raw)
		x, _ := value.(float64)
		return x, err
	}
}

var anyNumber = numberIn(-hugeValue)
