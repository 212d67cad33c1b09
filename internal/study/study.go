// Package study runs an experiment over a grid of settings and seeds, keeps
// the scores in a folder, and draws them.
//
// A Study is what the user asked for, and a Plan is that spelled out. A trial
// is one filter on one experiment, a run is a trial under one seed, and a cell
// is the runs that are made, and saved, together.
package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// FormatVersion is the version of the study file, of the folder and of the tables in it.
const FormatVersion = 1

// Size picks between a study as written and its "full" section.
type Size string

// The sizes of a study.
const (
	Quick Size = "quick"
	Full  Size = "full"
)

// The ways to combine several axes.
const (
	Grid       = "grid"     // every combination
	Separately = "separate" // one axis at a time, the rest as in the experiment
)

const (
	defaultSeeds = 5
	maxSeeds     = 100_000
	maxAxes      = 8
	maxValues    = 1000
	maxText      = 1000
)

// Study is a study file, read but not yet checked against its experiment.
type Study struct {
	Name       string // of a built-in study
	Title      string
	Help       string
	Experiment experiment.Document
	Vary       []Axis
	Combine    string
	Seeds      int
	Scores     []string // those that the figures show; empty for the usual ones
	Lyapunov   []Window // in place of Vary
}

// Axis is a setting and the values that it takes.
type Axis struct {
	Key    string `json:"key"`
	Label  string `json:"label"`
	Values []any  `json:"values"`
	// Cases, if set, has the settings that each value stands for. Key is then only a name.
	Cases map[any]Case `json:"-"`
}

// Window is the stretch of a trajectory over which Lyapunov exponents are averaged.
type Window struct {
	SpinUp  float64 `json:"spin_up" yaml:"spin_up"`
	Horizon float64 `json:"horizon" yaml:"horizon"`
}

// Of returns a study of one experiment, with nothing varied yet.
func Of(e experiment.Document) *Study {
	return &Study{Experiment: e, Combine: Grid, Seeds: defaultSeeds}
}

// IsStudy tells a study file from an experiment file.
func IsStudy(doc experiment.Document) bool {
	return slices.ContainsFunc([]string{"experiment", "vary", "seeds"}, func(key string) bool { _, ok := doc[key]; return ok })
}

var (
	sizedKeys = []string{"experiment", "vary", "combine", "seeds", "scores", "lyapunov"}
	studyKeys = append([]string{"version", "title", "help", "full"}, sizedKeys...)

	seedsSpec   = param.Spec{Kind: param.Int, Min: 1, Max: maxSeeds}
	combineSpec = param.Spec{Kind: param.Choice, Choices: []string{Grid, Separately}}
	windowSpecs = []param.Spec{
		{Name: "spin_up", Kind: param.Float, Max: 1e9, Default: 0.0},
		{Name: "horizon", Kind: param.Float, Min: 1e-9, Max: 1e9},
	}
)

// Read checks the form of a parsed study file.
func Read(doc experiment.Document, size Size) (*Study, error) {
	if raw := doc["version"]; raw != nil {
		if v, err := param.Number(raw); err != nil || v != FormatVersion {
			return nil, param.Errorf("version", "this release reads studies of version %d, not %s", FormatVersion, param.Describe(raw))
		}
	}
	if doc["experiment"] == nil {
		return nil, param.Errorf("experiment", "a study needs this key, with a preset's name or an experiment's settings under it")
	}
	if err := onlyKeys(doc, studyKeys); err != nil {
		return nil, err
	}
	doc = doc.Clone()
	full, hasFull := doc["full"].(map[string]any)
	if !hasFull && (size == Full || doc["full"] != nil) {
		return nil, param.Errorf("full", "the full size needs a group of settings under this key")
	}
	if err := onlyKeys(full, sizedKeys); err != nil {
		return nil, param.Under("full", err)
	}
	if size == Full {
		maps.Copy(doc, full)
	}
	s := Of(nil)
	for _, key := range studyKeys {
		if raw := doc[key]; raw != nil {
			if err := s.Set(key, raw); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

func onlyKeys(given map[string]any, allowed []string) error {
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(allowed, key) {
			return param.Under(key, param.Unknown("key", key, allowed))
		}
	}
	return nil
}

// Set replaces one top-level key of the study by a value as a file would give it.
func (s *Study) Set(key string, raw any) (err error) {
	var value any
	switch key {
	case "title":
		s.Title, err = readText(raw)
	case "help":
		s.Help, err = readText(raw)
	case "experiment":
		s.Experiment, err = readExperiment(raw)
	case "vary":
		s.Vary, err = readAxes(raw)
	case "combine":
		value, err = combineSpec.Check(raw)
		s.Combine, _ = value.(string)
	case "seeds":
		value, err = seedsSpec.Check(raw)
		s.Seeds, _ = value.(int)
	case "scores":
		s.Scores, err = ReadScores(raw)
	case "lyapunov":
		s.Lyapunov, err = readWindows(raw)
	}
	return param.Under(key, err)
}

func isScalar(raw any) bool {
	switch raw.(type) {
	case nil, []any, map[string]any:
		return false
	}
	return true
}

func readText(raw any) (string, error) {
	text := strings.Join(strings.Fields(fmt.Sprint(raw)), " ")
	if !isScalar(raw) || len(text) > maxText || strings.ContainsFunc(text, unicode.IsControl) {
		return "", param.Errorf("", "use plain text of at most %d characters", maxText)
	}
	return text, nil
}

func readExperiment(raw any) (experiment.Document, error) {
	switch v := raw.(type) {
	case string:
		return experiment.Document{"preset": v}, nil
	case map[string]any:
		return v, nil
	}
	return nil, param.Errorf("", "use a preset's name or an experiment's settings, not %s", param.Describe(raw))
}

// listOf reads the values of a key: a list, one value, or text with commas between its values.
func listOf(key string, raw any) []any {
	switch v := raw.(type) {
	case nil:
		return nil
	case []any:
		return v
	case string:
		var values []any
		for item := range strings.SplitSeq(v, ",") {
			item = strings.TrimSpace(item)
			if item != "" {
				values = append(values, experiment.ParseSetting(key, item))
			}
		}
		return values
	}
	return []any{raw}
}

// readAxes takes a list of "key: values" pairs, or one group of them. A group
// has no order, so its longest axis comes first and runs across the figures.
func readAxes(raw any) ([]Axis, error) {
	groups, ok := raw.([]any)
	if !ok {
		groups = []any{raw}
	}
	var axes []Axis
	for _, item := range groups {
		group, ok := item.(map[string]any)
		if !ok {
			return nil, param.Errorf("", "write each setting as in \"rank: [4, 8, 16]\", not %s", param.Describe(item))
		}
		first := len(axes)
		for _, key := range slices.Sorted(maps.Keys(group)) {
			axis, err := readAxis(key, group[key])
			if err != nil {
				return nil, err
			}
			axes = append(axes, axis)
		}
		slices.SortStableFunc(axes[first:], func(a, b Axis) int { return cmp.Compare(len(b.Values), len(a.Values)) })
	}
	return axes, nil
}

func readAxis(key string, raw any) (Axis, error) {
	if cases, ok := raw.(map[string]any); ok {
		return readCases(key, cases)
	}
	return Axis{Key: key, Values: listOf(key, raw)}, nil
}

// SetAxis reads KEY=V1,V2,… and adds that axis, or replaces the values of the one with its key.
func (s *Study) SetAxis(text string) error {
	key, values, ok := strings.Cut(text, "=")
	key = strings.TrimSpace(key)
	if !ok || key == "" {
		return param.Errorf("vary", "%s is not of the form KEY=V1,V2,…, as in rank=4,8,16", param.Describe(text))
	}
	values = strings.TrimSpace(values)
	if strings.HasPrefix(values, "[") && strings.HasSuffix(values, "]") {
		values = values[1 : len(values)-1]
	}
	axis := Axis{Key: key, Values: listOf(key, values)}
	if i := slices.IndexFunc(s.Vary, func(a Axis) bool { return a.Key == key }); i >= 0 {
		s.Vary[i].Values = axis.Values
	} else {
		s.Vary = append(s.Vary, axis)
	}
	return nil
}

// ReadScores checks a list of the scores that figures are to show.
func ReadScores(raw any) ([]string, error) {
	var keys []string
	for _, item := range listOf("", raw) {
		key := strings.ToLower(strings.TrimSpace(fmt.Sprint(item)))
		if !slices.Contains(scoreKeys(), key) {
			return nil, param.Unknown("score", key, scoreKeys())
		}
		if !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return keys, nil
}

func readWindows(raw any) ([]Window, error) {
	var windows []Window
	for i, item := range listOf("", raw) {
		group, ok := item.(map[string]any)
		if !ok || i == maxAxes {
			return nil, param.Errorf("", "list up to %d windows, each as in {spin_up: 100, horizon: 500}", maxAxes)
		}
		values, err := param.Resolve(windowSpecs, group)
		if err != nil {
			return nil, param.Under(strconv.Itoa(i), err)
		}
		windows = append(windows, Window{values.Float("spin_up"), values.Float("horizon")})
	}
	return windows, nil
}

// YAML returns the study as a file that Read takes.
func (s *Study) YAML() []byte {
	file := struct {
		Version    int                 `yaml:"version"`
		Title      string              `yaml:"title,omitempty"`
		Help       string              `yaml:"help,omitempty"`
		Vary       []map[string]any    `yaml:"vary,flow"`
		Combine    string              `yaml:"combine"`
		Seeds      int                 `yaml:"seeds"`
		Scores     []string            `yaml:"scores,flow,omitempty"`
		Lyapunov   []Window            `yaml:"lyapunov,omitempty"`
		Experiment experiment.Document `yaml:"experiment"`
	}{FormatVersion, s.Title, s.Help, nil, s.Combine, s.Seeds, s.Scores, s.Lyapunov, s.Experiment}
	for _, axis := range s.Vary {
		file.Vary = append(file.Vary, map[string]any{axis.Key: axis.written()})
	}
	var root yaml.Node
	_ = root.Encode(file) // it holds only what a file gave
	return experiment.WriteYAML(&root)
}
