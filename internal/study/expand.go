package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// MaxRows bounds the table of any study.
const MaxRows = 1_000_000

// Options are the bounds on a study. The experiment's limits hold for each filter with the reference.
type Options struct {
	experiment.Options
	// Entries bounds settings × filters, and Rows that times the seeds. PlanBytes bounds the grid's
	// experiments, each of which may carry a user's table. Zero means the most that a study can hold.
	Entries, Rows, PlanBytes int
}

const (
	maxEntries   = 20_000
	maxPlanBytes = 64 << 20
)

// planner spells a study out, one grid point at a time.
type planner struct {
	*Plan
	options          experiment.Options
	base             experiment.Document
	methods          []string
	staysGlobal      []bool // for each filter
	experiments      map[string]int
	bytes, mostBytes int
	trials           map[string]int
	references       map[int]int // experiment to trial
	// taken and refused say, for each axis value, whether some filter that it touches took it, and why the first did not.
	taken   map[[2]int]bool
	refused map[[2]int]error
}

// Plan checks every grid point of the study before anything runs. A point
// that one filter refuses is left out for that filter, and listed in Skipped;
// a value that is of no use anywhere is an error.
func (s *Study) Plan(ctx context.Context, options Options) (*Plan, error) {
	base, err := experiment.Resolve(s.Experiment.Clone(), options.Options)
	if err != nil {
		return nil, err
	}
	axes, err := checkAxes(s.Vary, base)
	if err != nil {
		return nil, err
	}
	p := &planner{
		Plan: &Plan{
			Version: FormatVersion, Name: s.Name, Title: s.Title, Help: s.Help, Scores: s.Scores,
			Axes: axes, Combine: s.Combine, FirstSeed: base.Seed, Seeds: s.Seeds, Notes: base.Notes(), again: base.Again(),
		},
		options: options.Options, mostBytes: cmp.Or(options.PlanBytes, maxPlanBytes), base: s.Experiment.Clone(),
		experiments: map[string]int{}, trials: map[string]int{}, references: map[int]int{},
		taken: map[[2]int]bool{}, refused: map[[2]int]error{},
	}
	if program := base.Program(); program != nil {
		p.Program = program.Fingerprint
	}
	p.Title = cmp.Or(p.Title, usualTitle(base, axes))
	if len(p.Scores) == 0 {
		p.Scores = usualScores(base, axes)
	}
	if len(s.Lyapunov) > 0 {
		err = p.addWindows(base, s.Lyapunov)
	} else {
		err = p.addGrid(ctx, base, cmp.Or(options.Entries, maxEntries))
	}
	if err != nil {
		return nil, err
	}
	if rows, most := len(p.Entries)*p.Seeds, cmp.Or(options.Rows, MaxRows); rows > most {
		return nil, param.Errorf("seeds", "the study would have %d rows, and the most allowed is %d; use fewer seeds or values", rows, most)
	}
	last := base.Document()
	last["seed"] = p.FirstSeed + p.Seeds - 1
	if _, err := experiment.Resolve(last, options.Options); err != nil {
		return nil, param.Errorf("seeds", "the last seed would be out of range (%v)", err)
	}
	p.ID = p.digest()
	p.freshID = p.ID
	return p.Plan, nil
}

func usualTitle(base *experiment.Experiment, axes []Axis) string {
	title, joint := cmp.Or(base.Model.Program, base.Model.Name), ", by "
	for _, preset := range experiment.Presets() {
		if preset.Name == base.Preset {
			title = preset.Title
		}
	}
	for _, axis := range axes {
		title, joint = title+joint+axis.Key, " and "
	}
	return title
}

func (p *planner) addWindows(base *experiment.Experiment, windows []Window) error {
	if len(p.Axes) > 0 {
		return param.Errorf("vary", "a study of Lyapunov spectra varies only its windows and seeds")
	}
	index, err := p.addExperiment(base)
	size := base.Layout().Size
	bytes := base.LyapunovBytes(size)
	if most := p.options.Limits.Bytes; most > 0 && bytes > most {
		return param.Errorf("lyapunov", "a whole spectrum needs about %s of memory; raise the limit with --max-memory", experiment.FormatBytes(bytes))
	}
	for i, window := range windows {
		p.Series = append(p.Series, Series{Label: window.label()})
		p.Trials = append(p.Trials, Trial{Experiment: index, Window: &window})
		p.Entries = append(p.Entries, Entry{At: []int{}, Series: i, Trial: i})
		p.costs = append(p.costs, cost{bytes: bytes, flops: (window.SpinUp + window.Horizon) / base.Dt * base.LyapunovCost(size)})
	}
	return err
}

func (p *planner) addGrid(ctx context.Context, base *experiment.Experiment, mostEntries int) error {
	if err := checkSeparable(base); err != nil {
		return err
	}
	points, err := settings(p.Axes, p.Combine, max(1, mostEntries/len(base.Filters)))
	if err != nil {
		return err
	}
	p.nameSeries(base)
	if err := p.spellFilters(base); err != nil {
		return err
	}
	for _, at := range points {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := p.addPoint(at); err != nil {
			return param.Under("vary", err)
		}
	}
	for a, axis := range p.Axes {
		for v := range axis.Values {
			if key := [2]int{a, v}; !p.taken[key] && p.refused[key] != nil {
				return param.Under("vary."+axis.Key, p.refused[key])
			}
		}
	}
	if len(p.Trials) == 0 {
		return param.Errorf("vary", "the cases leave out every filter")
	}
	return nil
}

// checkSeparable makes sure that each filter can run without the others, as trials do.
func checkSeparable(base *experiment.Experiment) error {
	if len(base.Filters) == 0 {
		return param.Errorf("filters", "a study needs at least one filter; add one, as with --filter enkf")
	}
	for i, event := range base.Events {
		for path := range event.Set {
			if strings.HasPrefix(path, "filters.") {
				return param.Errorf(fmt.Sprint("events.", i), "a study cannot replay a change to a filter; remove this event, or vary that setting")
			}
		}
	}
	return nil
}

// spellFilters gives the base document a list of filters, each a group of
// settings, and otherwise leaves it as written: what the user left to a
// default then follows the varied settings, as it would under run --set.
func (p *planner) spellFilters(base *experiment.Experiment) error {
	written, _ := p.base["filters"].([]any)
	list := make([]any, len(base.Filters))
	for i, filter := range base.Filters {
		p.methods = append(p.methods, filter.Method)
		p.staysGlobal = append(p.staysGlobal, staysGlobal(filter, base.Filters))
		list[i] = flat(filter)
		if len(written) != len(list) {
			continue
		}
		switch item := written[i].(type) {
		case map[string]any:
			list[i] = item
		case string:
			spec, err := experiment.ParseFilter(item)
			if err != nil {
				return err
			}
			list[i] = spec
		}
	}
	p.base["filters"] = list
	return nil
}

// staysGlobal reports that a bare radius leaves a low-rank filter alone: one without a radius,
// beside a full-order filter that takes one. That is how such a study has always read.
func staysGlobal(filter experiment.FilterSpec, all []experiment.FilterSpec) bool {
	return filter.Description().LowRank && filter.Params.Has("radius") && filter.Params.Float("radius") == 0 &&
		slices.ContainsFunc(all, func(f experiment.FilterSpec) bool { return f.Method == "enkf" || f.Method == "letkf" })
}

// touches reports whether an axis changes what a filter does.
func (p *planner) touches(axis Axis, filter int) bool {
	if axis.isFilterParam() {
		_, has := methodParam(p.methods[filter], axis.Key)
		return has && !(axis.Key == "radius" && p.staysGlobal[filter])
	}
	return slices.ContainsFunc(axis.paths(), func(path string) bool { return reaches(path, filter) })
}

// documentAt returns the experiment at a grid point. Cases come first, so that other axes can change what they set.
func (p *planner) documentAt(at []int) (experiment.Document, error) {
	doc := p.base.Clone()
	for a, v := range at {
		if axis := p.Axes[a]; v != notVaried && axis.Cases != nil {
			if err := p.applyCase(doc, axis.Cases[axis.Values[v]]); err != nil {
				return nil, err
			}
		}
	}
	cased := slices.Clone(doc["filters"].([]any))
	for a, v := range at {
		axis := p.Axes[a]
		if v == notVaried || axis.Cases != nil {
			continue
		}
		if !axis.isFilterParam() {
			if err := doc.Set(axis.Key, axis.Values[v]); err != nil {
				return nil, err
			}
			continue
		}
		for i, filter := range doc["filters"].([]any) {
			if filter != nil && p.touches(axis, i) {
				filter.(map[string]any)[axis.Key] = axis.Values[v]
			}
		}
	}
	for i, filter := range cased {
		if filter == nil { // a path into it must not bring it back
			doc["filters"].([]any)[i] = nil
		}
	}
	return doc, nil
}

func (p *planner) addPoint(at []int) error {
	refusal := func(who string, err error) error {
		return param.Errorf("", "at %s%s: %v", describeSetting(p.Axes, at), who, err)
	}
	doc, err := p.documentAt(at)
	if err != nil {
		return refusal("", err)
	}
	list := doc["filters"].([]any)
	if len(list) != len(p.methods) {
		return refusal("", errors.New("the experiment has no such filter"))
	}
	var reference *Entry
	for i, filter := range list {
		if filter == nil {
			continue
		}
		doc["filters"] = []any{filter}
		e, err := experiment.Resolve(doc.Clone(), p.options)
		var cause *param.Error
		if errors.As(err, &cause) && strings.HasPrefix(cause.Path, "filters.0") {
			own := &param.Error{Path: strings.Trim(strings.TrimPrefix(cause.Path, "filters.0"), "."), Message: cause.Message}
			p.Skipped = append(p.Skipped, printable(fmt.Sprintf("%s at %s: %v", p.Series[i].Label, describeSetting(p.Axes, at), own)))
			p.record(at, i, refusal(", for "+printable(p.Series[i].Label), own))
			continue
		} else if err != nil {
			return refusal("", err)
		}
		p.record(at, i, nil)
		trial, err := p.addTrial(e)
		if err != nil {
			return err
		}
		p.Entries = append(p.Entries, Entry{at, i, trial})
		if e.Reference != nil {
			reference = &Entry{at, p.addReferenceSeries(*e.Reference), p.references[p.Trials[trial].Experiment]}
		}
	}
	if reference != nil {
		p.Entries = append(p.Entries, *reference)
	}
	return nil
}

// record notes whether a filter took the values at a grid point.
func (p *planner) record(at []int, filter int, refusal error) {
	for a, v := range at {
		key := [2]int{a, v}
		if v != notVaried && p.touches(p.Axes[a], filter) {
			p.taken[key] = p.taken[key] || refusal == nil
			p.refused[key] = cmp.Or(p.refused[key], refusal)
		}
	}
}
