package sim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

// ended runs an experiment to its end.
func ended(t *testing.T, text string) *sim.Simulation {
	t.Helper()
	s := simtest.Start(t, text)
	simtest.StepTo(t, s, s.Current().Steps())
	return s
}

func meanOf(t *testing.T, track *sim.Track) []float64 {
	t.Helper()
	if track.Estimate() == nil {
		t.Fatalf("%s: %+v", track.Label, track.Health())
	}
	return track.Estimate().Mean
}

func expectWithin(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

func TestAMapTakesTheTimeThatItLeaves(t *testing.T) {
	s := ended(t, `{model: {variables: [x], next: {x: 2*x + t}}, dt: 0.5, duration: 1.5, prior: {mean: 1, variance: 0}, observations: {mode: none}, filters: [kalman, ekf, enkf]}`)
	const want = 2*(2*(2*1+0)+0.5) + 1
	expectWithin(t, "the truth", s.Truth()[0], want, 0)
	for _, track := range s.Tracks() {
		expectWithin(t, track.Label, meanOf(t, track)[0], want, 1e-9)
	}
}

// The noise of a map does not scale with dt, so the likelihood is that of a plain AR(1) at any dt.
func TestKalmanIsExactOnAnAffineMapWithInputs(t *testing.T) {
	inputs, readings := []float64{1, -2, 0.5, 3}, []float64{0.3, 1.4, -1.1, 0.2}
	mean, variance, want := 0.0, 2.0, 0.0
	table := `t,u,x\n`
	for i, y := range readings {
		table += fmt.Sprintf(`%g,%g,%g\n`, 0.25*float64(i), inputs[i], y)
		if i > 0 {
			slope := 0.8 + 0.1*inputs[i-1]
			mean, variance = slope*mean+inputs[i-1], slope*slope*variance+0.09
		}
		total := variance + 0.5
		want -= (math.Log(2*math.Pi*total) + (y-mean)*(y-mean)/total) / 2
		mean, variance = mean+variance/total*(y-mean), variance*0.5/total
	}
	results := simtest.Results(t, `{model: {variables: [x], inputs: [push = u], let: {slope: 0.8 + 0.1*push}, next: {x: slope*x + push}, noise: {x: 0.3}}, dt: 0.25,
		prior: {variance: 2}, observations: {data: "`+table+`", variance: 0.5}, filters: [kalman, ekf, "dlr-kbf:rank=1"]}`, nil)
	for _, result := range results.Filters {
		expectWithin(t, result.Label, *result.LogLikelihood, want, 1e-8)
	}
}

func TestAnInputHoldsThroughEveryStageOfAStep(t *testing.T) {
	s := ended(t, `{model: {variables: [x], inputs: [u], drift: {x: u}}, dt: 0.4, forecast: 1, prior: {variance: 0},
		observations: {data: "t,u,x\n0,1,0\n1,,\n2,10,\n2.5,100,0\n"}, filters: [kalman]}`)
	expectWithin(t, "x", meanOf(t, s.Tracks()[0])[0], 2*1+0.5*10+100, 1e-9)
	if notes := strings.Join(s.Current().Notes(), "\n"); !strings.Contains(notes, `"u" has a gap in row 3`) {
		t.Errorf("the notes are %q", notes)
	}
}

// The scores are those that DAPPER lists. Six members lose the truth now and then, hence the wider scatter.
func TestKuramotoSivashinskyScoresAsInDAPPER(t *testing.T) {
	expectedScores{experiment: "kuramoto-sivashinsky duration=700", seeds: 3, rows: []expectedScore{
		{"etkf:members=20,inflation=1.03,rotate=true", "rmse_analysis", 0.116, 0.015},
		{"letkf:members=6,radius=13.7,inflation=1.06,rotate=true", "rmse_analysis", 0.14, 0.025},
	}}.check(t)
}
