package sim_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
)

var secondsInJSON = regexp.MustCompile(`"seconds":[^,}]+`)

// requireResumes compares a straight run with ones that each go on, in a new simulation, from a checkpoint of it.
func requireResumes(t *testing.T, e *experiment.Experiment) {
	t.Helper()
	finish := func(each func(*sim.Simulation) error) []byte {
		results, err := sim.Run(t.Context(), e, each)
		if err != nil {
			t.Fatal(err)
		}
		text, err := json.Marshal(results)
		if err != nil {
			t.Fatal(err)
		}
		return secondsInJSON.ReplaceAll(text, nil)
	}
	files := map[int]*bytes.Buffer{e.Steps()/3 + 1: {}, e.Steps() - 1: {}}
	want := finish(func(s *sim.Simulation) error {
		if file := files[s.Steps()]; file != nil {
			return s.Save().Encode(file)
		}
		return nil
	})
	for step, file := range files {
		calls := 0
		got := finish(func(s *sim.Simulation) error {
			if calls++; calls == 1 {
				return s.Resume(file)
			}
			return nil
		})
		if calls != e.Steps()-step+1 {
			t.Errorf("from step %d of %d, it took %d more", step, e.Steps(), calls-1)
		}
		if !bytes.Equal(got, want) {
			t.Errorf("resumed at step %d, the results are\n%.1500s\nwant\n%.1500s", step, got, want)
		}
	}
}

func resolveText(t *testing.T, text string) (*experiment.Experiment, error) {
	t.Helper()
	doc, err := experiment.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return experiment.Resolve(doc, experiment.Options{})
}

func TestEveryMethodResumesInAnotherSimulation(t *testing.T) {
	options := map[string]any{"members": 12, "rank": 3, "lag": 3, "inflation": 1.02, "jitter": 0.5}
	for _, method := range filters.All {
		t.Run(method.Name, func(t *testing.T) {
			filter := "method: " + method.Name
			for name, value := range options {
				if _, has := param.Find(method.Params, name); has {
					filter += fmt.Sprintf(", %s: %v", name, value)
				}
			}
			var refusals []error
			presets := []string{"lorenz63", "lorenz63-classic", "advection"}
			for _, preset := range presets {
				e, err := resolveText(t, fmt.Sprintf(`{preset: %s, dt: 0.01, duration: 0.9, burn_in: 0.1, filters: [{%s}], reference: {method: enkf, members: 20},
					observations: {dropout: 0.2}, events: [{step: 5, kick: 0.5, set: {observations.variance: 0.3}}, {step: 60, kick: 0.1}]}`, preset, filter))
				if err != nil {
					refusals = append(refusals, err)
					continue
				}
				requireResumes(t, e)
			}
			if len(refusals) == len(presets) {
				t.Errorf("no experiment here suits the method: %v", refusals)
			}
		})
	}
}

// The presets hold the kinds of model, sensor and table. The costly ones are left out.
func TestPresetsResumeInAnotherSimulation(t *testing.T) {
	const mostSteps, mostFlops = 60, 5e6
	for _, preset := range experiment.PresetNames() {
		e := twinExperiment(t, preset, 1)
		if e.HasTruth() {
			e = twinExperiment(t, fmt.Sprintf("%s burn_in=0 duration=%g", preset, min(mostSteps*e.Dt, e.Duration)), 1)
		}
		if e.Cost().Flops < mostFlops {
			t.Run(preset, func(t *testing.T) { requireResumes(t, e) })
		}
	}
}

func TestAFailedFilterStaysFailedOnResuming(t *testing.T) {
	e := twinExperiment(t, "lorenz63-classic duration=1 burn_in=0 observations.every=1 observations.network=indices observations.indices=[0] observations.variance=1e6", 1, "enkf:inflation=2", "enkf")
	results, err := sim.Run(t.Context(), e, nil)
	if err != nil || !slices.ContainsFunc(results.Filters, func(r sim.Result) bool { return r.FailedAt != nil && *r.FailedAt < 0.9 }) {
		t.Fatalf("no filter failed: %v", err)
	}
	requireResumes(t, e)
}
