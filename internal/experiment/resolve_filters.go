package experiment

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/param"
)

const (
	longestLabel = 80
	mostFilters  = 1000
)

// TruthLabel names the truth's rows in exports, so no filter has it.
const TruthLabel = "truth"

func (e *Experiment) readFilters(list, reference any) (err error) {
	if items, _ := list.([]any); e.limits.Filters > 0 && len(items) > e.limits.Filters {
		return overLimit("filters", "%d filters are more than the limit of %d; raise it with --max-filters", len(items), e.limits.Filters)
	} else if len(items) > mostFilters {
		return param.Errorf("filters", "%d filters are too many for one run; the most is %d", len(items), mostFilters)
	}
	e.Filters, err = readList(list, e.readFilter)
	if err != nil {
		return param.Under("filters", err)
	}
	if e.Filters == nil {
		e.Filters = []FilterSpec{}
	}
	if reference == nil || reference == noReference {
		return nil
	}
	spec, err := e.readFilter(reference)
	e.Reference = &spec
	return param.Under("reference", err)
}

func (e *Experiment) readFilter(raw any) (FilterSpec, error) {
	if text, short := raw.(string); short {
		var err error
		raw, err = ParseFilter(text)
		if err != nil {
			return FilterSpec{}, err
		}
	}
	group, err := asGroup(raw)
	if err != nil {
		return FilterSpec{}, err
	}
	name, _ := readText(group["method"])
	if name == "" {
		return FilterSpec{}, param.Errorf("method", "a filter needs a method, such as enkf")
	}
	method, err := filters.Lookup(strings.ToLower(strings.TrimSpace(name)))
	if err != nil {
		return FilterSpec{}, param.Under("method", err)
	}
	spec := FilterSpec{Method: method.Name}
	spec.Label, err = readLabel(group["label"])
	if err != nil {
		return FilterSpec{}, param.Under("label", err)
	}
	spec.Params, err = e.methodParams(method, group)
	if err != nil {
		return FilterSpec{}, err
	}
	var refusal *param.Error
	if err = method.Check(e.problem(spec), spec.Params); errors.As(err, &refusal) && refusal.Path == "" {
		err = param.Errorf("", "%s does not suit this experiment: %s", method.Name, refusal.Message)
	}
	return spec, err
}

// methodParams lowers a rank that was left to its default to what the model allows.
func (e *Experiment) methodParams(method filters.Description, group map[string]any) (param.Values, error) {
	_, values, err := readGroup(group, method.Params, "method", "label")
	if values.Has("rank") && group["rank"] == nil {
		values["rank"] = min(values.Int("rank"), e.Layout().Size)
	}
	return values, err
}

func readLabel(raw any) (string, error) {
	label, err := readText(raw)
	label = strings.TrimSpace(label)
	switch {
	case utf8.RuneCountInString(label) > longestLabel:
		return "", param.Errorf("", "a label has at most %d characters", longestLabel)
	case strings.ContainsFunc(label, unicode.IsControl) || !utf8.ValidString(label):
		return "", param.Errorf("", "a label is one line of text, without control characters")
	}
	return label, err
}

// problem is the experiment as a filter sees it. Only a smoother needs its timing, which takes a pass over a table.
func (e *Experiment) problem(filter FilterSpec) filters.Problem {
	p := filters.Problem{
		Shape: e.Believed.Shape, Integrator: e.Scheme(), Observed: e.mostObserved(), Sensors: e.sensorTraits(), FullRankPrior: e.FullRankPrior(),
	}
	if filter.Smooths() {
		p.Timing = e.Timing()
	}
	return p
}

// FullRankPrior reports whether the prior spreads in every direction.
func (e *Experiment) FullRankPrior() bool {
	return e.Prior.Mean != nil || e.Prior.Rank == e.Layout().Size || e.program != nil && e.program.FullRankPrior()
}

// Unsuitable gives the reason why each method that cannot run this experiment cannot.
func (e *Experiment) Unsuitable() map[string]string {
	reasons := map[string]string{}
	for _, method := range filters.All {
		values, err := e.methodParams(method, nil)
		if err == nil {
			err = method.Check(e.problem(FilterSpec{Params: values}), values)
		}
		if refusal := new(param.Error); errors.As(err, &refusal) {
			reasons[method.Name] = refusal.Message
		}
	}
	return reasons
}

// AllFilters lists the filters with the reference last.
func (e *Experiment) AllFilters() []FilterSpec {
	if e.Reference == nil {
		return e.Filters
	}
	return append(slices.Clip(e.Filters), *e.Reference)
}

// Description describes the filter's method.
func (f FilterSpec) Description() filters.Description {
	method, _ := filters.Lookup(f.Method) // Resolve has found it
	return method
}

// Members is the size of the filter's sample, or 0 if it has none.
func (f FilterSpec) Members() int {
	if !f.Params.Has("members") {
		return 0
	}
	return f.Params.Int("members")
}

// Labels names the filters, the reference last. No two are the same: filters of
// one method are told apart by the settings in which they differ.
func (e *Experiment) Labels() []string {
	var labels []string
	for i, filter := range e.AllFilters() {
		label := filter.Label
		if label == "" && i == len(e.Filters) {
			label = filter.Description().Title + " (reference)"
		} else if label == "" {
			label = filter.Description().Title + e.distinction(filter)
		}
		for n, stem := 2, label; label == TruthLabel || slices.Contains(labels, label); n++ {
			label = fmt.Sprintf("%s (%d)", stem, n)
		}
		labels = append(labels, label)
	}
	return labels
}

func (e *Experiment) distinction(filter FilterSpec) string {
	var text strings.Builder
	for _, spec := range filter.Description().Params {
		if slices.ContainsFunc(e.Filters, func(other FilterSpec) bool {
			return other.Method == filter.Method && other.Params[spec.Name] != filter.Params[spec.Name]
		}) {
			name := spec.Symbol
			if name == "" {
				name = spec.Name
			}
			fmt.Fprintf(&text, " %s=%v", name, filter.Params[spec.Name])
		}
	}
	return text.String()
}

// SameFilter reports whether one of AllFilters has the same settings and the same model under other live settings.
func (e *Experiment) SameFilter(other *Experiment, index int) bool {
	return maps.Equal(e.believedParams(), other.believedParams()) && maps.Equal(e.AllFilters()[index].Params, other.AllFilters()[index].Params)
}
