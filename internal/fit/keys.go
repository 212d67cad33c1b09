package fit

import (
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// mostKeys bounds the settings of one fit, whose work grows as the cube of their number.
const mostKeys = 12

// choice is a setting to fit, under the name that it was asked for by, and within the bounds asked for.
type choice struct {
	experiment.Tunable
	name string
}

// choose reads each of "KEY" or "KEY=LOW:HIGH". Either bound may be left out.
func choose(e *experiment.Experiment, tunables []experiment.Tunable, keys []string) ([]choice, error) {
	if len(keys) > mostKeys {
		return nil, param.Errorf("fit", "%d settings are too many for one fit; the most is %d", len(keys), mostKeys)
	}
	var chosen []choice
	for _, text := range keys {
		name, bounds, bounded := strings.Cut(text, "=")
		c := choice{name: strings.TrimSpace(name)}
		var err error
		c.Tunable, err = find(e, tunables, c.name)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(chosen, func(other choice) bool { return other.Key == c.Key }) {
			return nil, param.Errorf("fit", "%s is named twice", c.Key)
		}
		if bounded {
			err = c.narrow(bounds)
		}
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, c)
	}
	return chosen, nil
}

// find also takes the end of a key, such as a parameter's bare name, if only one key ends so.
func find(e *experiment.Experiment, tunables []experiment.Tunable, name string) (experiment.Tunable, error) {
	var keys []string
	var ending []experiment.Tunable
	spelled := strings.Replace(name, "model.filter_params.", "model.params.", 1)
	for _, t := range tunables {
		lone := name == "prior.mean" && len(e.Prior.Mean) == 1 || name == "prior.variance" && len(e.Prior.Variance) == 1
		if t.Key == spelled || t.Key == "model.params."+name || lone && t.Key == name+".0" {
			return t, nil
		}
		if strings.HasSuffix(t.Key, "."+name) {
			ending = append(ending, t)
		}
		keys = append(keys, t.Key)
	}
	_, estimated := e.Model.Unknown[strings.TrimPrefix(spelled, "model.params.")]
	switch {
	case estimated:
		return experiment.Tunable{}, param.Errorf("fit", "the filter estimates %s as it goes; take it out of model.unknown to fit it", name)
	case len(ending) == 1:
		return ending[0], nil
	case len(ending) > 1:
		return experiment.Tunable{}, param.Errorf("fit", "%s could be %s or %s; give the whole key", param.Describe(name), ending[0].Key, ending[1].Key)
	}
	formula := formulaAt(e.Document(), name)
	if formula != "" {
		return experiment.Tunable{}, param.Errorf("fit", "%s is the formula %s; fit a parameter in it, as model.params.NAME", name, param.Describe(formula))
	}
	return experiment.Tunable{}, param.Under("fit", param.Unknown("setting to fit", name, keys))
}

// formulaAt is the formula of a model or a sensor at a dotted path, or "".
func formulaAt(doc experiment.Document, path string) string {
	keys := strings.Split(path, ".")
	var node any = map[string]any(doc)
	for _, key := range keys {
		group, _ := node.(map[string]any)
		node = group[key]
	}
	text, _ := node.(string)
	if len(keys) < 3 || slices.Contains([]string{"law", "at"}, keys[len(keys)-1]) || keys[1] == "columns" {
		return ""
	}
	return text
}

func (c *choice) narrow(bounds string) error {
	low, high, paired := strings.Cut(bounds, ":")
	if !paired {
		return param.Errorf("fit", "give the bounds of %s as %[1]s=LOW:HIGH, and a value to start from with --set", c.name)
	}
	given := [2]float64{c.Min, c.Max}
	for k, text := range []string{low, high} {
		if strings.TrimSpace(text) == "" {
			continue
		}
		var err error
		given[k], err = param.Number(text)
		if err != nil {
			return param.Errorf("fit", "a bound of %s: %v", c.name, err)
		}
	}
	if given[0] >= given[1] || given[0] >= c.Max || given[1] <= c.Min {
		return param.Errorf("fit", "the bounds %s leave %s no room; give the lower first, between %g and %g", param.Describe(bounds), c.name, c.Min, c.Max)
	}
	c.Min, c.Max = max(c.Min, given[0]), min(c.Max, given[1])
	return nil
}
