package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
)

// Plan is a study with everything spelled out. It is a folder's study.json, and
// reports need nothing else, so they outlive changes to presets and defaults.
type Plan struct {
	Version int `json:"version"`
	// ID is a digest of all that decides the rows, as the release that started the study spelled it. It marks every cell.
	ID      string   `json:"id"`
	Name    string   `json:"name,omitempty"`
	Title   string   `json:"title"`
	Help    string   `json:"help,omitempty"`
	Command string   `json:"command,omitempty"`
	Release string   `json:"release,omitempty"`
	Scores  []string `json:"scores"`

	Axes      []Axis   `json:"axes"`
	Combine   string   `json:"combine"`
	FirstSeed int      `json:"first_seed"`
	Seeds     int      `json:"seeds"`
	Series    []Series `json:"series"`
	// Experiments are resolved, but hold neither filters nor a seed.
	Experiments []experiment.Document `json:"experiments"`
	Trials      []Trial               `json:"trials"`
	Entries     []Entry               `json:"entries"`
	// Program is the fingerprint of the user's program that is the model, if one is.
	Program string `json:"program,omitempty"`
	// Skipped says which filters refused which grid points, and why.
	Skipped []string `json:"skipped,omitempty"`
	// Notes are the experiment's, for whoever starts the study.
	Notes []string `json:"-"`

	// again resolves the experiments. A plan that was read from a folder has no program in it.
	again experiment.Options
	// costs has one item a trial. A plan that was read from a folder has none, and cannot run.
	costs []cost
	// freshID is the id that this release gives the study. A plan that was read from a folder has none.
	freshID string
}

// Series is one of the experiment's filters, followed across the grid.
type Series struct {
	Label     string `json:"label"`
	Reference bool   `json:"reference,omitempty"`
}

// Trial is one filter, or one Lyapunov window, on one experiment.
type Trial struct {
	Experiment int            `json:"experiment"`
	Filter     map[string]any `json:"filter,omitempty"`
	Reference  bool           `json:"reference,omitempty"`
	Window     *Window        `json:"window,omitempty"`
}

// Entry is a series at a grid point: one row for each seed. Entries that an
// axis leaves alike share a trial.
type Entry struct {
	At     []int `json:"at"` // an index into each axis's values, or -1
	Series int   `json:"series"`
	Trial  int   `json:"trial"`
}

// cost is what one run needs, by the rough estimates that filters give. A reference's includes the truth's.
type cost struct {
	bytes, flops, stepFlops float64
}

// Runs counts the runs of the whole study.
func (p *Plan) Runs() int { return len(p.Trials) * p.Seeds }

// Work estimates the floating-point operations of the whole study.
func (p *Plan) Work() float64 {
	total := 0.0
	for _, c := range p.costs {
		total += c.flops
	}
	return total * float64(p.Seeds)
}

// IsSpectrum reports whether the study measures Lyapunov exponents instead of comparing filters.
func (p *Plan) IsSpectrum() bool { return p.Trials[0].Window != nil }

func (p *Plan) hasSeed(seed int) bool { return seed >= p.FirstSeed && seed-p.FirstSeed < p.Seeds }

var errNoRow = errors.New("the study has no such row")

// Experiment returns the experiment that gives an entry's row for one seed.
func (p *Plan) Experiment(entry, seed int) (experiment.Document, error) {
	if entry < 0 || entry >= len(p.Entries) || !p.hasSeed(seed) {
		return nil, errNoRow
	}
	trial := p.Entries[entry].Trial
	doc := p.document([]int{trial}, seed)
	if filters := doc["filters"].([]any); len(filters) > 0 {
		filters[0].(map[string]any)["label"] = clipped(p.Series[p.Entries[entry].Series].Label)
	}
	return doc, nil
}

// clipped keeps a label within what an experiment takes.
func clipped(label string) string {
	runes := []rune(label)
	return string(runes[:min(len(runes), 80)])
}

// document returns the experiment that runs these trials, all of one experiment, side by side.
func (p *Plan) document(trials []int, seed int) experiment.Document {
	doc := p.Experiments[p.Trials[trials[0]].Experiment].Clone()
	list := []any{}
	for _, t := range trials {
		if trial := p.Trials[t]; !trial.Reference && trial.Window == nil {
			list = append(list, maps.Clone(trial.Filter))
		}
	}
	doc["filters"], doc["seed"] = list, seed
	return doc
}

// canonical spells plain data so that equal values read the same, whether or not they have been through a file.
func canonical(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err) // plans hold only checked, finite values
	}
	return string(text)
}

// check makes sure that every index of a plan from a file points somewhere.
func (p *Plan) check() bool {
	within := func(i, n int) bool { return i >= 0 && i < n }
	ok := len(p.Trials) > 0 && within(p.Seeds-1, maxSeeds) && p.Runs() <= MaxRows && p.ID == p.digest()
	for _, t := range p.Trials {
		ok = ok && within(t.Experiment, len(p.Experiments)) && (t.Window != nil) == p.IsSpectrum()
	}
	for _, e := range p.Entries {
		ok = ok && within(e.Series, len(p.Series)) && within(e.Trial, len(p.Trials)) && len(e.At) == len(p.Axes)
		for a, v := range e.At {
			ok = ok && (v == notVaried || within(v, len(p.Axes[a].Values)))
		}
	}
	return ok
}

// spec spells a filter as --filter takes it.
func (t Trial) spec() string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(t.Filter)) {
		if key != "method" {
			pairs = append(pairs, key+"="+formatValue(t.Filter[key]))
		}
	}
	return strings.TrimSuffix(t.method()+":"+strings.Join(pairs, ","), ":")
}

func (t Trial) method() string { return fmt.Sprint(t.Filter["method"]) }
