package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/param"
)

// nameSeries labels each filter by its method, and by the fixed parameters that tell it from its namesakes.
func (p *planner) nameSeries(base *experiment.Experiment) {
	used := map[string]bool{}
	add := func(label string, reference bool) {
		for n, stem := 2, label; used[label]; n++ {
			label = fmt.Sprintf("%s #%d", stem, n)
		}
		used[label] = true
		p.Series = append(p.Series, Series{label, reference})
	}
	for i, filter := range base.Filters {
		description, _ := filters.Lookup(filter.Method)
		label := description.Title
		for _, spec := range description.Params {
			varied := slices.ContainsFunc(p.Axes, func(a Axis) bool { return a.changesParam(i, spec.Name) })
			differs := slices.ContainsFunc(base.Filters, func(other experiment.FilterSpec) bool {
				return other.Method == filter.Method && other.Params[spec.Name] != filter.Params[spec.Name]
			})
			if !varied && (differs || spec.Name == "members" || spec.Name == "rank") {
				label += fmt.Sprintf(" %s=%s", cmp.Or(spec.Symbol, spec.Name), formatValue(filter.Params[spec.Name]))
			}
		}
		add(cmp.Or(filter.Label, label), false)
	}
}

func (p *planner) addReferenceSeries(reference experiment.FilterSpec) int {
	if s := slices.IndexFunc(p.Series, func(s Series) bool { return s.Reference }); s >= 0 {
		return s
	}
	label := "Reference"
	ofReference := func(path string) bool { return strings.HasPrefix(path, "reference") }
	if !slices.ContainsFunc(p.Axes, func(a Axis) bool { return slices.ContainsFunc(a.paths(), ofReference) }) {
		description, _ := filters.Lookup(reference.Method)
		label += ": " + description.Title
		members := reference.Members()
		if members > 0 {
			label += fmt.Sprintf(" M=%d", members)
		}
		label = cmp.Or(reference.Label, label)
	}
	p.Series = append(p.Series, Series{label, true})
	return len(p.Series) - 1
}

// sharedSettings is what an experiment's trials and seeds have in common.
func sharedSettings(e *experiment.Experiment) experiment.Document {
	doc := e.Document()
	delete(doc, "filters")
	delete(doc, "seed")
	doc["endless"] = false
	return doc
}

func (p *planner) addExperiment(e *experiment.Experiment) (int, error) {
	doc := sharedSettings(e)
	key := canonical(doc)
	if _, ok := p.experiments[key]; !ok {
		p.bytes += len(key)
		if p.bytes > p.mostBytes {
			return 0, param.Errorf("", "the grid's experiments take more than %d MB; use fewer values, or a smaller table", p.mostBytes>>20)
		}
		p.experiments[key] = len(p.Experiments)
		p.Experiments = append(p.Experiments, doc)
	}
	return p.experiments[key], nil
}

// addTrial returns the trial of an experiment's one filter, adding it, and its reference, if they are new.
func (p *planner) addTrial(e *experiment.Experiment) (int, error) {
	index, err := p.addExperiment(e)
	if err != nil {
		return 0, err
	}
	filter := flat(e.Filters[0])
	key := fmt.Sprint(index, canonical(filter))
	if t, ok := p.trials[key]; ok {
		return t, nil
	}
	own := costOf(e)
	if e.Reference != nil {
		if _, ok := p.references[index]; !ok {
			doc := e.Document()
			doc["filters"] = []any{}
			alone, err := experiment.Resolve(doc, p.options)
			if err != nil {
				return 0, err
			}
			p.references[index] = len(p.Trials)
			p.Trials = append(p.Trials, Trial{Experiment: index, Filter: flat(*e.Reference), Reference: true})
			p.costs = append(p.costs, costOf(alone))
		}
		shared := p.costs[p.references[index]]
		own = cost{own.bytes - shared.bytes, max(own.flops-shared.flops, 1), own.stepFlops - shared.stepFlops}
	}
	p.trials[key] = len(p.Trials)
	p.Trials = append(p.Trials, Trial{Experiment: index, Filter: filter})
	p.costs = append(p.costs, own)
	return p.trials[key], nil
}

func costOf(e *experiment.Experiment) cost {
	return cost{bytes: e.Cost().Bytes, flops: max(e.Cost().Flops*float64(e.Steps()), 1), stepFlops: e.Cost().Flops}
}

// flat spells a filter as an experiment file does, without its label.
func flat(filter experiment.FilterSpec) map[string]any {
	settings := map[string]any{"method": filter.Method}
	maps.Copy(settings, filter.Params)
	return settings
}
