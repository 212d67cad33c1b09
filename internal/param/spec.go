// Package param describes a setting once, so that validation, forms, listings
// and the reference docs all derive from the same declaration.
package param

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Kind is the type of a setting.
type Kind string

// The kinds of setting, held in Values as int, float64, bool and string.
const (
	Int    Kind = "int"
	Float  Kind = "float"
	Bool   Kind = "bool"
	Choice Kind = "choice"
)

// Spec declares one setting.
type Spec struct {
	Name    string `json:"name"`
	Label   string `json:"label"`            // plain words: "Ensemble size"
	Symbol  string `json:"symbol,omitempty"` // "M"
	Help    string `json:"help"`             // one sentence
	Kind    Kind   `json:"kind"`
	Default any    `json:"default"`
	// Derived says in words what the default is, where other settings decide it.
	Derived string `json:"-"`
	// Min and Max bound a number, both included.
	Min float64 `json:"min"`
	Max float64 `json:"max"`
	// Slider is the useful part of that range. Zero means all of it.
	Slider [2]float64 `json:"slider,omitzero"`
	Log    bool       `json:"log,omitempty"` // the slider is logarithmic
	// Choices are the values of a Choice, or the words that an Int takes besides numbers. Values holds such a word as a string.
	Choices  []string `json:"choices,omitempty"`
	Advanced bool     `json:"advanced,omitempty"`
	// Live settings can change during a run, since they leave every array's shape alone.
	Live bool `json:"live,omitempty"`
}

// Values holds checked settings by name.
type Values map[string]any

// Has reports whether there is a setting of this name.
func (v Values) Has(name string) bool { return v[name] != nil }

// Int returns the named whole number.
func (v Values) Int(name string) int { return get[int](v, name) }

// Float returns the named number.
func (v Values) Float(name string) float64 { return get[float64](v, name) }

// Bool returns the named switch.
func (v Values) Bool(name string) bool { return get[bool](v, name) }

// Choice returns the named choice.
func (v Values) Choice(name string) string { return get[string](v, name) }

// get panics on a name that was never declared, or was declared as another kind.
// Resolve fills in every declared one, so no input can cause that.
func get[T any](v Values, name string) T {
	value, ok := v[name].(T)
	if !ok {
		panic(fmt.Sprintf("param: there is no setting %q of type %T", name, value))
	}
	return value
}

// Resolve checks given against specs and fills in the defaults. Its errors are
// *Error, with the setting's name as their path.
func Resolve(specs []Spec, given map[string]any) (Values, error) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if _, ok := Find(specs, name); !ok {
			return nil, Under(name, Unknown("key", name, Names(specs)))
		}
	}
	values := make(Values, len(specs))
	for _, spec := range specs {
		raw := given[spec.Name]
		if raw == nil {
			raw = spec.Default
		}
		value, err := spec.Check(raw)
		if err != nil {
			return nil, Under(spec.Name, err)
		}
		values[spec.Name] = value
	}
	return values, nil
}

// Find returns the spec with the given name.
func Find(specs []Spec, name string) (Spec, bool) {
	i := slices.IndexFunc(specs, func(s Spec) bool { return s.Name == name })
	if i < 0 {
		return Spec{}, false
	}
	return specs[i], true
}

// Names lists the specs' names in order.
func Names(specs []Spec) []string {
	names := make([]string, len(specs))
	for i, spec := range specs {
		names[i] = spec.Name
	}
	return names
}

// Check converts raw to the setting's type and tests its range.
func (s Spec) Check(raw any) (any, error) {
	if text, isText := raw.(string); isText && s.Kind == Int {
		word := strings.ToLower(strings.TrimSpace(text))
		if slices.Contains(s.Choices, word) {
			return word, nil
		}
	}
	switch s.Kind {
	case Bool:
		return checkBool(raw)
	case Choice:
		text := fmt.Sprint(raw)
		if choice := strings.ToLower(strings.TrimSpace(text)); slices.Contains(s.Choices, choice) {
			return choice, nil
		}
		return nil, Unknown("value", text, s.Choices)
	}
	x, err := Number(raw)
	if err != nil || x < s.Min || x > s.Max || s.Kind == Int && x != math.Trunc(x) {
		advice := s.Allowed()
		if text, _ := raw.(string); strings.Contains(text, ",") {
			advice += ", with no comma: decimals take a point"
		}
		return nil, Errorf("", "%s is not allowed; use %s", Describe(raw), advice)
	}
	if s.Kind == Int {
		return int(x), nil
	}
	return x, nil
}

// Allowed says in words what the setting accepts.
func (s Spec) Allowed() string {
	switch s.Kind {
	case Bool:
		return "true or false"
	case Choice:
		return strings.Join(s.Choices, ", ")
	case Int:
		return strings.Join(append([]string{fmt.Sprintf("a whole number from %.0f to %.0f", s.Min, s.Max)}, s.Choices...), ", or ")
	}
	return fmt.Sprintf("a number from %g to %g", s.Min, s.Max)
}

func checkBool(raw any) (any, error) {
	switch strings.ToLower(strings.TrimSpace(fmt.Sprint(raw))) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return nil, Errorf("", "%s is not allowed; use true or false", Describe(raw))
}

// Number reads a finite number from a decoded YAML or JSON value, or from text.
func Number(raw any) (float64, error) {
	x := math.NaN()
	switch v := raw.(type) {
	case int:
		x = float64(v)
	case int64:
		x = float64(v)
	case uint64:
		x = float64(v)
	case float64:
		x = v
	case string:
		if parsed, err := strconv.ParseFloat(strings.TrimSpace(v), 64); err == nil {
			x = parsed
		}
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, Errorf("", "%s is not a finite number", Describe(raw))
	}
	return x, nil
}
