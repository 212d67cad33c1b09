package export

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

// checkSeeded runs a property on fixed draws, unless -rapid.seed asks for others.
func checkSeeded(t *testing.T, property func(*rapid.T)) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// drawSettings gives some of the settings a value, from all that each allows; whole numbers stay small.
func drawSettings(t *rapid.T, specs []param.Spec) map[string]any {
	values := map[string]any{}
	for _, spec := range specs {
		switch {
		case spec.Kind == param.Int:
			values[spec.Name] = rapid.IntRange(int(spec.Min), int(min(spec.Max, spec.Min+12))).Draw(t, spec.Name)
		case spec.Name == "side":
			values[spec.Name] = spec.Choices[0]
		case rapid.Bool().Draw(t, "default "+spec.Name):
		case spec.Kind == param.Float:
			values[spec.Name] = rapid.Float64Range(spec.Min, spec.Max).Draw(t, spec.Name)
		case spec.Kind == param.Bool:
			values[spec.Name] = true
		default:
			values[spec.Name] = rapid.SampledFrom(spec.Choices).Draw(t, spec.Name)
		}
	}
	return values
}

func observationSettings() (specs []param.Spec) {
	for _, spec := range experiment.Settings() {
		if name, ok := strings.CutPrefix(spec.Name, "observations."); ok {
			spec.Name = name
			specs = append(specs, spec)
		}
	}
	return specs
}

// drawExperiment builds an experiment up part by part, keeping the parts that are accepted.
func drawExperiment(t *rapid.T) *experiment.Experiment {
	dt := rapid.SampledFrom([]float64{1e-6, 0.005, 0.05, 1}).Draw(t, "dt")
	model := rapid.SampledFrom(models.All).Draw(t, "model")
	doc := experiment.Document{
		"model": model.Name, "dt": dt, "duration": 25 * dt, "compare_every": 3, "filters": []any{},
		"seed": rapid.IntRange(0, 1000).Draw(t, "seed"),
	}
	try := func(path string, value any) {
		trial := doc.Clone()
		if err := trial.Set(path, value); err != nil {
			t.Fatal(err)
		}
		if _, err := experiment.Resolve(trial, experiment.Options{}); err == nil {
			doc = trial
		} else if !errors.As(err, new(*param.Error)) {
			t.Fatal(err)
		}
	}
	try("integrator", rapid.SampledFrom(models.Integrators).Draw(t, "integrator"))
	drawFilter := func() map[string]any {
		method := rapid.SampledFrom(filters.All).Draw(t, "method")
		if model.Name == "qg" && method.Name == "ekf" {
			method = filters.All[0] // its d×d steps would take most of the test's time
		}
		filter := drawSettings(t, method.Params)
		filter["method"] = method.Name
		return filter
	}
	if model.Name == "qg" {
		try("model.params.side", 16)
	}
	try("model.params", drawSettings(t, model.Params))
	try("observations", drawSettings(t, observationSettings()))
	if rapid.Bool().Draw(t, "gaussian") {
		try("prior.variance", rapid.SampledFrom([]float64{0, 1e-12, 1, 1e12}).Draw(t, "prior"))
	}
	for range 3 {
		try("filters", append(slices.Clone(doc["filters"].([]any)), drawFilter()))
	}
	try("reference", drawFilter())
	try("events", []any{map[string]any{"step": 9, "kick": rapid.Float64Range(0, 1e3).Draw(t, "kick"), "set": map[string]any{"observations.every": 2}}})
	e, err := experiment.Resolve(doc, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

var notFinite = regexp.MustCompile(`NaN|\bInf\b`)

// allOutput runs an experiment and returns everything that a user could get from it.
func allOutput(t *rapid.T, e *experiment.Experiment) []byte {
	var out bytes.Buffer
	var exporters []*CSV
	for _, kind := range Tables {
		exporter, _ := NewCSV(kind, &out)
		exporters = append(exporters, exporter)
	}
	results, err := sim.Run(context.Background(), e, func(s *sim.Simulation) error {
		for _, track := range s.Tracks() {
			fmt.Fprintln(&out, track.Health(), track.RankHistogram())
			if estimate := track.Estimate(); estimate != nil {
				fmt.Fprintln(&out, estimate.Mean[0], track.Now().RMSE, track.Now().Spread)
			}
		}
		for _, exporter := range exporters {
			if err := exporter.Record(s); err != nil {
				return err
			}
		}
		return nil
	})
	for _, exporter := range exporters {
		exporter.Close()
	}
	if err != nil {
		return fmt.Append(out.Bytes(), err)
	}
	if _, err := json.Marshal(results); err != nil {
		t.Fatal(err)
	}
	return fmt.Append(out.Bytes(), simtest.Untimed(results.Filters...))
}

func TestRandomExperimentsAreFiniteAndRepeatable(t *testing.T) {
	checkSeeded(t, func(t *rapid.T) {
		e := drawExperiment(t)
		t.Logf("%s", e.YAML())
		first := allOutput(t, e)
		if at := notFinite.FindIndex(first); at != nil {
			t.Fatalf("not finite: %s", first[max(at[0]-100, 0):at[1]])
		}
		doc, err := experiment.Parse(e.YAML())
		if err != nil {
			t.Fatal(err)
		}
		saved, err := experiment.Resolve(doc, experiment.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(first, allOutput(t, saved)) {
			t.Fatal("a second run, from the saved file, differs")
		}
	})
}
