// Package simtest sets up experiments and runs for tests.
package simtest

import (
	"encoding/json"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

// Experiment resolves the text of an experiment file.
func Experiment(t testing.TB, text string) *experiment.Experiment {
	t.Helper()
	doc, err := experiment.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	e, err := experiment.Resolve(doc, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// Start begins a simulation that ends with the test.
func Start(t testing.TB, text string) *sim.Simulation {
	t.Helper()
	s, err := sim.New(t.Context(), Experiment(t, text))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// StepTo steps on until so many steps are complete.
func StepTo(t testing.TB, s *sim.Simulation, step int) {
	t.Helper()
	for s.Steps() < step {
		if err := s.Step(); err != nil {
			t.Fatal(err)
		}
	}
}

// Results runs an experiment to its end, as sim.Run does.
func Results(t testing.TB, text string, each func(*sim.Simulation) error) *sim.Results {
	t.Helper()
	results, err := sim.Run(t.Context(), Experiment(t, text), each)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// Untimed spells results out without the one figure that differs from run to run.
func Untimed(results ...sim.Result) string {
	var text []byte
	for _, result := range results {
		result.Seconds = 0
		spelled, err := json.Marshal(result)
		if err != nil {
			panic(err)
		}
		text = append(text, spelled...)
	}
	return string(text)
}
