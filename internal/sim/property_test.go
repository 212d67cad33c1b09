package sim

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"regexp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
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

// drawExperiment builds an experiment up part by part, keeping the parts that are accepted.
func drawExperiment(t *rapid.T) *Experiment {
	dt := rapid.SampledFrom([]float64{1e-6, 0.005, 0.05, 1}).Draw(t, "dt")
	model := rapid.SampledFrom(models.All).Draw(t, "model")
	doc := Document{
		"model": model.Name, "dt": dt, "duration": 25 * dt, "compare_every": 3, "filters": []any{},
		"integrator": rapid.SampledFrom(models.Integrators).Draw(t, "integrator"), "seed": rapid.IntRange(0, 1000).Draw(t, "seed"),
	}
	try := func(path string, value any) {
		trial := doc.Clone()
		if err := trial.Set(path, value); err != nil {
			t.Fatal(err)
		}
		if _, err := Resolve(trial, Options{}); err == nil {
			doc = trial
		} else if !isRefusal(err) {
			t.Fatal(err)
		}
	}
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
	try("observations", drawSettings(t, observationSettings))
	if rapid.Bool().Draw(t, "gaussian") {
		try("prior.variance", rapid.SampledFrom([]float64{0, 1e-12, 1, 1e12}).Draw(t, "prior"))
	}
	for range 3 {
		try("filters", append(slices.Clone(doc["filters"].([]any)), drawFilter()))
	}
	try("reference", drawFilter())
	try("events", []any{map[string]any{"step": 9, "kick": rapid.Float64Range(0, 1e3).Draw(t, "kick"), "set": map[string]any{"observations.every": 2}}})
	e, err := Resolve(doc, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

var notFinite = regexp.MustCompile(`NaN|\bInf\b`)

// allOutput runs an experiment and returns everything that a user could get from it.
func allOutput(t *rapid.T, e *Experiment) []byte {
	var out bytes.Buffer
	var exporters []*Exporter
	for _, kind := range Exports {
		exporter, _ := NewExporter(kind, &out)
		exporters = append(exporters, exporter)
	}
	results, err := Run(context.Background(), e, func(s *Simulation) error {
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
	return fmt.Append(out.Bytes(), untimed(results.Filters...))
}

func TestRandomExperimentsAreFiniteAndRepeatable(t *testing.T) {
	checkSeeded(t, func(t *rapid.T) {
		e := drawExperiment(t)
		t.Logf("%s", e.YAML())
		first := allOutput(t, e)
		if at := notFinite.FindIndex(first); at != nil {
			t.Fatalf("not finite: %s", first[max(at[0]-100, 0):at[1]])
		}
		saved, err := resolveText(string(e.YAML()), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(first, allOutput(t, saved)) {
			t.Fatal("a second run, from the saved file, differs")
		}
	})
}

func TestTimetableStopsAtEveryRowAndGridPoint(t *testing.T) {
	checkSeeded(t, func(t *rapid.T) {
		dt := rapid.SampledFrom([]float64{0.1, 0.25, 1, 7}).Draw(t, "dt")
		times := []float64{rapid.Float64Range(-2000, 2000).Draw(t, "start")}
		for _, gap := range rapid.SliceOf(rapid.SampledFrom([]float64{1e-9, 0.03, 0.1, 1, 2.5})).Draw(t, "gaps") {
			times = append(times, times[len(times)-1]+gap)
		}
		forecast := rapid.SampledFrom([]float64{0, 0.4, 3}).Draw(t, "forecast")
		table := newTimetable(times, dt, forecast)
		rows, previous := 0, times[0]
		for step := range table.steps() + 1 {
			at := table.at(step)
			if length := at.time - previous; length < 0 || length > dt*(1+snap) {
				t.Fatalf("step %d has length %g", step, length)
			}
			if previous = at.time; at.row >= 0 {
				if at.row != rows || math.Abs(at.time-times[rows]) > snap*dt {
					t.Fatalf("step %d at %g has row %d, want row %d at %g", step, at.time, at.row, rows, times[rows])
				}
				rows++
			}
		}
		if end := times[len(times)-1] + forecast; rows != len(times) || math.Abs(previous-end) > snap*dt {
			t.Fatalf("%d of %d rows, ending at %g in place of %g", rows, len(times), previous, end)
		}
	})
}
