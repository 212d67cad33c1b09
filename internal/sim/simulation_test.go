package sim_test

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

const short96 = "preset: lorenz96\nduration: 0.8\nburn_in: 0.2\n"

func TestOtherFiltersAndCoresChangeNoNumber(t *testing.T) {
	const own = "{method: dlr-jmco, members: 400, rank: 20}"
	alone := simtest.Results(t, short96+"reference: etkf\nfilters: ["+own+"]", nil)
	crowd := short96 + "reference: etkf\nfilters: ['enkf:members=400', pf, " + own + "]"
	if !sim.WorthSharing(simtest.Experiment(t, crowd)) {
		t.Fatal("these filters would not run side by side")
	}
	for _, cores := range []int{1, 2} {
		previous := runtime.GOMAXPROCS(cores)
		results := simtest.Results(t, crowd, nil)
		runtime.GOMAXPROCS(previous)
		if simtest.Untimed(results.Filters[2], *results.Reference) != simtest.Untimed(alone.Filters[0], *alone.Reference) {
			t.Errorf("on %d cores and in company, the results differ", cores)
		}
	}
	if other := simtest.Results(t, short96+"seed: 2\nreference: etkf\nfilters: ["+own+"]", nil); simtest.Untimed(other.Filters...) == simtest.Untimed(alone.Filters...) {
		t.Error("the seed makes no difference")
	}
}

func TestContinuousIsDiscreteWithVarianceOverDt(t *testing.T) {
	const base = "preset: lorenz63\ndt: 0.0078125\nduration: 3\n"
	continuous := simtest.Results(t, base+"observations: {mode: continuous, variance: 0.015625}", nil)
	discrete := simtest.Results(t, base+"observations: {mode: discrete, every: 1, variance: 2}", nil)
	for i, result := range continuous.Filters {
		if *result.RMSE != *discrete.Filters[i].RMSE {
			t.Errorf("%s: %g against %g", result.Label, *result.RMSE, *discrete.Filters[i].RMSE)
		}
	}
}

// observed runs an experiment and returns each observation with the truth that it was made of.
func observed(t *testing.T, text string) (all []sim.Observed, errors []float64) {
	simtest.Results(t, text, func(s *sim.Simulation) error {
		if obs := s.Observation(); obs != nil && obs.Step == s.Steps() {
			all = append(all, obs.Clone())
			for i, index := range obs.Sensor {
				errors = append(errors, obs.Value[i]-s.Truth()[index])
			}
		}
		return nil
	})
	return all, errors
}

func TestObservingNetworks(t *testing.T) {
	const base = "preset: lorenz96-classic\nfilters: []\nduration: 50\nobservations: "
	all, errors := observed(t, base+"{every: 4, variance: 9, count: 4}")
	if len(all) != 250 || all[0].Step != 4 || !slices.Equal(all[0].Sensor, []int{0, 10, 20, 30}) {
		t.Errorf("%d observations, the first at step %d of %v", len(all), all[0].Step, all[0].Sensor)
	}
	if mean, variance := stat.MeanVariance(errors, nil); math.Abs(mean) > 0.4 || math.Abs(variance-9) > 1.6 { // four standard errors
		t.Errorf("the errors have mean %g and variance %g, want 0 and 9", mean, variance)
	}

	all, _ = observed(t, base+"{count: 2, speed: -3}")
	if at := all[19]; at.T != 1 || !slices.Equal(at.Sensor, []int{17, 37}) {
		t.Errorf("at t = %g the moving sensors are at %v, want 17 and 37", at.T, at.Sensor)
	}

	_, errors = observed(t, base+"{dropout: 0.25}")
	if math.Abs(float64(len(errors))-30000) > 350 {
		t.Errorf("%d of 40000 measurements are left, want three quarters", len(errors))
	}

	whole, _ := observed(t, base+"{}")
	all, _ = observed(t, base+"{gaps: [[10.01, 20.01]]}")
	if len(all) != 800 || all[200].Step != 401 || !slices.Equal(all[200].Value, whole[400].Value) {
		t.Errorf("a gap left %d observations, or changed those after it", len(all))
	}
	all, _ = observed(t, base+"{gaps: [0.3, 0.7]}")
	if all[5].Step != 15 { // 14 × 0.05 is just over 0.7
		t.Errorf("observations resume at step %d, want 15", all[5].Step)
	}
}

func TestModelErrorMisleadsTheFiltersAlone(t *testing.T) {
	const base = "preset: lorenz96-classic\nduration: 15\nburn_in: 5\nfilters: ['etkf:members=30,inflation=1.03']\n"
	right, wrong := simtest.Start(t, base), simtest.Start(t, base+"model: {filter_params: {forcing: 6}}")
	simtest.StepTo(t, right, 300)
	simtest.StepTo(t, wrong, 300)
	if !slices.Equal(right.Truth(), wrong.Truth()) {
		t.Error("the truth changed")
	}
	if good, bad := *right.Tracks()[0].Scores().RMSE, *wrong.Tracks()[0].Scores().RMSE; bad < 2*good {
		t.Errorf("rmse is %g with the wrong forcing and %g with the right one", bad, good)
	}
}

func TestLiveChangesReplayFromTheFile(t *testing.T) {
	s := simtest.Start(t, short96)
	for i, event := range []experiment.Event{
		{Set: map[string]any{"filters.0.inflation": 1.01}},
		{Kick: 0.5},
		{Set: map[string]any{"observations.mode": "discrete", "observations.every": 3, "observations.indices": []int{1, 5}}},
		{Set: map[string]any{"model.params.forcing": 6, "model.params.noise": 0}},
	} {
		simtest.StepTo(t, s, 20*i)
		if err := s.Apply(event); err != nil {
			t.Fatal(err)
		}
	}
	if err := s.Apply(experiment.Event{Set: map[string]any{"model.params.forcing": 7, "observations.every": 0}}); !errors.As(err, new(*param.Error)) {
		t.Errorf("got %v, want a refusal", err)
	}
	simtest.StepTo(t, s, 100)
	live := simtest.Untimed(s.Results().Filters...)
	if live != simtest.Untimed(simtest.Results(t, string(s.Experiment().YAML()), nil).Filters...) {
		t.Error("the saved file gives other results")
	}
	if live == simtest.Untimed(simtest.Results(t, short96, nil).Filters...) {
		t.Error("the changes had no effect")
	}
	if marks := s.Marks(); len(marks) != 4 || marks[0].Text != "Inflation of EnKF → 1.01" || marks[1] != (sim.Mark{Step: 20, T: 0.16, Text: "Truth kicked"}) {
		t.Errorf("marks: %v", marks)
	}
}

func TestKickHasItsSize(t *testing.T) {
	s := simtest.Start(t, short96)
	before := slices.Clone(s.Truth())
	if err := s.Apply(experiment.Event{Kick: 3}); err != nil {
		t.Fatal(err)
	}
	if moved := floats.Distance(before, s.Truth(), 2) / math.Sqrt(40); math.Abs(moved-3) > 1e-12 {
		t.Errorf("the truth moved by %g per variable", moved)
	}
}

func TestCheckpointsResumeBitForBit(t *testing.T) {
	s := simtest.Start(t, short96+`
filters: [enkf, 'pf:members=50', dlr-adaptive, 'dlr-pf-compl:members=50', ekf]
reference: etkf
observations: {dropout: 0.2, speed: 9}
events: [{step: 30, kick: 1}, {step: 50, set: {model.params.forcing: 5, filters.0.inflation: 1.02}}]`)
	simtest.StepTo(t, s, 30)
	checkpoint := s.Save()
	simtest.StepTo(t, s, 100)
	want := simtest.Untimed(s.Results().Filters...)
	for range 2 {
		s.Restore(checkpoint)
		simtest.StepTo(t, s, 100)
		if simtest.Untimed(s.Results().Filters...) != want {
			t.Fatal("the second pass differs")
		}
	}
	s.Restore(checkpoint)
	if err := s.Apply(experiment.Event{Kick: 2}); err != nil {
		t.Fatal(err)
	}
	if events := s.Experiment().Events; len(events) != 2 || events[1].Step != 30 || s.Current().Model.Params.Float("forcing") != 4 {
		t.Errorf("a change in the past should replace the later events: %v", events)
	}
}

func TestFailureIsLocal(t *testing.T) {
	const base = "preset: lorenz96-classic\nduration: 10\nburn_in: 1\nobservations: {count: 1}\n"
	results := simtest.Results(t, base+"filters: ['enkf:inflation=10', 'enkf:members=20,label=Calm']", nil)
	if failed := results.Filters[0]; failed.Status != score.StateFailed || failed.FailedAt == nil || failed.Failure == "" || failed.RMSE != nil || failed.Final != nil {
		t.Errorf("the inflated filter: %s", simtest.Untimed(failed))
	}
	if simtest.Untimed(results.Filters[1]) != simtest.Untimed(simtest.Results(t, base+"filters: ['enkf:members=20,label=Calm']", nil).Filters...) {
		t.Error("the other filter was disturbed")
	}
}

func TestTruthThatBlowsUpEndsTheRun(t *testing.T) {
	s := simtest.Start(t, "preset: lorenz63-classic\nintegrator: euler\ndt: 0.5")
	var err error
	for err == nil && s.Steps() < 100 {
		err = s.Step()
	}
	if err == nil || !strings.Contains(err.Error(), "shorter time step") || math.IsNaN(floats.Distance(s.Truth(), s.Truth(), 2)) {
		t.Errorf("got %v, with the truth at %v", err, s.Truth())
	}
}

func TestStepAllocatesNothing(t *testing.T) {
	for _, text := range []string{"preset: lorenz63-classic", "preset: advection\nobservations: {speed: 3}"} {
		s := simtest.Start(t, text)
		simtest.StepTo(t, s, 100)
		if allocations := testing.AllocsPerRun(2, func() { simtest.StepTo(t, s, s.Steps()+50) }); allocations > 0 {
			t.Errorf("%q: %g allocations in 50 steps", text, allocations)
		}
	}
}
