package experiment

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
)

func TestPresetsResolveToThemselves(t *testing.T) {
	for _, preset := range Presets() {
		e := experimentFrom(t, "preset: "+preset.Name)
		for _, doc := range []Document{e.Document(), preset.Experiment} {
			if again, err := Resolve(doc, Options{}); err != nil || toJSON(again) != toJSON(e) {
				t.Errorf("%s changes when resolved again (error: %v)", preset.Name, err)
			}
		}
		if got := e.Command(); got != "filterscope run "+preset.Name {
			t.Errorf("%s has the command %q", preset.Name, got)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	const on96 = "preset: lorenz96\n"
	for text, want := range map[string]string{
		"preset: lorenz69":                                                  `preset: unknown preset "lorenz69" (nearest: "lorenz6`,
		"version: 2\nnew_key: 1":                                            "version: this file has format version 2",
		"dt: 1":                                                             "model.name: name a model",
		"model: lorentz63":                                                  `model.name: unknown model "lorentz63" (nearest: "lorenz63"); allowed: lorenz63`,
		on96 + "duraton: 3":                                                 `duraton: unknown key "duraton" (nearest: "duration"); allowed: `,
		on96 + "dt: 0":                                                      "dt: 0 is not allowed; use a number from",
		on96 + "dt: .nan":                                                   `dt: ".nan" is not allowed`,
		on96 + "duration: 0.001":                                            "duration: 0.001 is shorter than one time step",
		on96 + "duration: 1e20":                                             "dt: a duration of 1e+20 would take",
		on96 + "integrator: rk5":                                            `integrator: unknown value "rk5" (nearest: "rk4"); allowed: euler, tamed-euler, rk4`,
		on96 + "model: {params: {forcng: 8}}":                               `model.params.forcng: unknown key "forcng" (nearest: "forcing")`,
		on96 + "model: {filter_params: {size: 8}}":                          "model.filter_params.size: the filters must share this",
		on96 + "model: {drift: {x: 1}}":                                     "model.drift: only the model",
		on96 + "prior: {rank: 41}":                                          "prior.rank: 41 is more than",
		"preset: qg\nprior: {rank: 4}":                                      "prior.rank: the prior of qg has no such setting",
		"preset: lorenz63\nprior: {mean: [1, 2]}":                           "prior.mean: 2 numbers for 3 variables",
		on96 + "prior: {variance: [1, -1]}":                                 "prior.variance.1: -1 is not allowed",
		on96 + "observations: 5":                                            "observations: 5 is not allowed",
		on96 + "observations: {count: 41}":                                  "observations.count: 41 sensors",
		on96 + "observations: {indices: [0, 40]}":                           "observations.indices.1: 40 is not allowed; use a whole number from 0 to 39",
		on96 + "observations: {gaps: [[3, 2]]}":                             "observations.gaps.0: a gap is two times in order",
		on96 + "observations: {time: year}":                                 "observations.time: this describes a table",
		on96 + "observations: {file: data.csv}":                             "observations.file: the server reads no files",
		on96 + "filters: [{members: 5}]":                                    "filters.0.method: a filter needs a method",
		on96 + "filters: [enkf, dlr-jmc]":                                   `filters.1.method: unknown`,
		on96 + "filters: [{method: enkf, members: 2.5}]":                    "filters.0.members: 2.5 is not allowed",
		on96 + "filters: [{method: dlr-jmco, rank: 41}]":                    "filters.0.rank: 41 is more than",
		on96 + "reference: dlr-kbf":                                         "reference: dlr-kbf does not suit this experiment: it needs a linear model",
		on96 + "events: [{step: 1, set: {dt: 1}}]":                          "events: at step 1: dt: this is not a setting that can change",
		on96 + "events: [{step: 1, set: {filters.0.members: 9}}]":           "filters.0.members: this is not a setting that can change",
		on96 + "events: [{step: 1, set: {observations.variance: -1}}]":      "observations.variance: -1 is not allowed",
		on96 + "events: [{step: 1, set: {observations.file: another.csv}}]": "observations.file: this is not a setting that can change",
	} {
		_, err := resolveText(text, Options{})
		if !isRefusal(err) || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q:\n got %v\nwant one line with %s", text, err, want)
		}
	}
}

func TestOverridesSupersedeThePreset(t *testing.T) {
	for _, c := range []struct {
		preset, path, value string
		read                func(*Experiment) any
		want                any
	}{
		{"lorenz63-classic", "prior.rank", "3", func(e *Experiment) any { return e.Prior }, PriorSpec{Rank: 3}},
		{"lorenz63", "prior.mean", "5", func(e *Experiment) any { return e.Prior }, PriorSpec{Mean: []float64{5}, Variance: []float64{1}}},
		{"lorenz63", "observations.count", "1", func(e *Experiment) any { return e.HomeSensors() }, []int{0}},
		{"lorenz63", "observations.indices", "[z, X]", func(e *Experiment) any { return e.HomeSensors() }, []int{0, 2}},
		{"advection", "observations.speed", "2", func(e *Experiment) any { return []any{e.Observations.Network, e.Observations.Count} }, []any{"moving", 10}},
		{"advection", "reference", "none", func(e *Experiment) any { return e.Reference == nil }, true},
		{"lorenz96", "model.params.size", "4000", func(e *Experiment) any { return []any{e.Observations.Count, e.Model.Params["forcing"]} }, []any{2000, 4.0}},
		{"lorenz63-classic", "model.name", "lorenz96", func(e *Experiment) any { return []int{e.Layout().Size, e.Prior.Rank} }, []int{40, 13}},
	} {
		set := Document{"preset": c.preset}
		if err := set.Set(c.path, ParseValue(c.value)); err != nil {
			t.Fatal(err)
		}
		nested := Document{}
		if err := nested.Set(c.path, ParseValue(c.value)); err != nil {
			t.Fatal(err)
		}
		nested["preset"] = c.preset
		for how, doc := range map[string]Document{"--set": set, "file": nested} {
			if e, err := Resolve(doc, Options{}); err != nil {
				t.Errorf("%s by %s: %v", c.path, how, err)
			} else if got := c.read(e); !reflect.DeepEqual(got, c.want) {
				t.Errorf("%s by %s: got %v, want %v", c.path, how, got, c.want)
			}
		}
	}
}

func TestSetReachesIntoThePresetsFilters(t *testing.T) {
	doc := Document{"preset": "lorenz96"}
	if err := doc.Set("filters.1.rank", 5); err != nil {
		t.Fatal(err)
	}
	if e, err := Resolve(doc, Options{}); err != nil || e.Filters[1].Params.Int("rank") != 5 {
		t.Errorf("the rank was not set (error: %v)", err)
	}
	if rank := experimentFrom(t, "preset: lorenz96").Filters[1].Params.Int("rank"); rank == 5 {
		t.Error("the preset itself changed")
	}
	for _, path := range []string{"filters.9.rank", "dt.x", "", "a..b"} {
		if err := doc.Set(path, 1); !isRefusal(err) {
			t.Errorf("%q: got %v, want a refusal", path, err)
		}
	}
}

func TestLimitsRefuseBeforeAllocating(t *testing.T) {
	limits := Limits{Bytes: 1 << 30, StepFlops: 1e9, Filters: 2}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for text, want := range map[string]string{
		"preset: lorenz63\nfilters: [{method: enkf, members: 1e9}]":                "--max-memory",
		"preset: lorenz96-classic\nmodel: {params: {size: 1e9}}\nfilters: []":      "--max-memory",
		"preset: lorenz96\nmodel: {params: {size: 1e9}}\nfilters: [enkf]":          "--max-memory",
		"preset: qg\nfilters: [{method: enkf, members: 8000}]":                     "--max-work",
		"preset: lorenz63\nfilters: [free, free, free]":                            "--max-filters",
		"preset: lorenz63\nfilters: [free]\nreference: {method: pf, members: 1e9}": "reference.members",
	} {
		if _, err := resolveText(text, Options{Limits: limits}); !errors.Is(err, ErrLimit) || !isRefusal(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want a refusal that names %s", text, err, want)
		}
	}
	runtime.ReadMemStats(&after)
	if after.TotalAlloc-before.TotalAlloc > 20<<20 {
		t.Errorf("refusing took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestLabelsAreDistinct(t *testing.T) {
	e := experimentFrom(t, "preset: lorenz63\nfilters: [enkf, 'enkf:members=20', enkf, 'pf:label=Mine', 'etkf:label=Mine']\nreference: enkf")
	want := []string{"EnKF M=100", "EnKF M=20", "EnKF M=100 (2)", "Mine", "Mine (2)", "EnKF (reference)"}
	if got := e.Labels(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUnsuitableMethods(t *testing.T) {
	if reasons := experimentFrom(t, "preset: advection").Unsuitable(); len(reasons) != 0 {
		t.Errorf("a small linear model suits every method, but: %v", reasons)
	}
	reasons := experimentFrom(t, "preset: qg\nmodel: {params: {side: 128}}").Unsuitable()
	if !strings.Contains(reasons["dlr-kbf"], "linear") || !strings.Contains(reasons["ekf"], "too large") || reasons["dlr-jmco"] != "" {
		t.Errorf("wrong reasons: %v", reasons)
	}
}

// The files in testdata/version1 stand for those that users have saved. Never edit them.
func TestVersion1FilesOpenWhole(t *testing.T) {
	names, _ := filepath.Glob("testdata/version1/*.yaml")
	if len(names) == 0 {
		t.Fatal("no samples")
	}
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		saved, _ := Parse(data)
		e, err := Resolve(saved, Options{Files: true, Dir: filepath.Dir(name)})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		opened, _ := Parse(e.YAML())
		delete(saved, "version")
		if !holds(map[string]any(opened), map[string]any(saved)) {
			t.Errorf("%s lost a setting; it opens as:\n%s", name, e.YAML())
		}
	}
}

// holds reports whether whole has all that part has. Later releases may add keys.
func holds(whole, part any) bool {
	switch part := part.(type) {
	case map[string]any:
		group, _ := whole.(map[string]any)
		for key, value := range part {
			if !holds(group[key], value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := whole.([]any)
		for i := range part {
			if len(list) != len(part) || !holds(list[i], part[i]) {
				return false
			}
		}
		return true
	}
	return toJSON(whole) == toJSON(part)
}

func TestLongListsLowerTheNumberOfEvents(t *testing.T) {
	text := "preset: lorenz96\nmodel: {params: {size: 50000}}\nprior: {variance: 1, mean: [" + strings.Repeat("0,", 50000) + "]}\n" +
		"events: [" + strings.Repeat("{step: 1, set: {observations.every: 2}},", 200) + "]"
	if _, err := resolveText(text, Options{}); !isRefusal(err) || !strings.Contains(err.Error(), "the most for this experiment is 99") {
		t.Errorf("got %v", err)
	}
}

func TestAMisspeltUnknownIsRefused(t *testing.T) {
	doc := Document{"preset": "lorenz63-parameter"}
	if err := doc.Set("model.unknown.rhoo", ParseValue("{mean: 1, variance: 1}")); err != nil {
		t.Fatal(err)
	}
	if _, err := Resolve(doc, Options{}); err == nil || !strings.Contains(err.Error(), `unknown parameter "rhoo" (nearest: "rho")`) {
		t.Errorf("got %v", err)
	}
}
