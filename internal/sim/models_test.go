package sim_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/param"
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

// withEveryMethod runs an experiment, whose text lacks its filters, with each method that accepts it.
func withEveryMethod(t *testing.T, text string, members int, check func(*testing.T, *sim.Track)) {
	unsuitable := simtest.Experiment(t, "{"+text+"}").Unsuitable()
	for _, method := range filters.All {
		// A fixed background covariance knows nothing of the model's noise.
		if unsuitable[method.Name] != "" || strings.HasSuffix(method.Name, "dvar") {
			continue
		}
		filter := method.Name
		if _, sampled := param.Find(method.Params, "members"); sampled {
			filter += fmt.Sprint(":members=", members)
		}
		t.Run(method.Name, func(t *testing.T) { check(t, ended(t, "{"+text+`, filters: ["`+filter+`"]}`).Tracks()[0]) })
	}
}

func expectCovariance(t *testing.T, track *sim.Track, xx, xy, yy, tolerance float64) {
	t.Helper()
	meanOf(t, track)
	withX := make([]float64, 2)
	track.Estimate().CovarianceWith(withX, 0)
	expectWithin(t, "the variance of x", withX[0], xx, tolerance*xx)
	expectWithin(t, "the covariance", withX[1], xy, tolerance*math.Sqrt(xx*yy))
	expectWithin(t, "the variance of y", track.Estimate().Variance(1), yy, tolerance*yy)
}

func TestEveryMethodSeesASharedProcessAsOne(t *testing.T) {
	const start = `dt: 1, duration: 2, prior: {mean: [3, -2], variance: 1.0e-4}, observations: {mode: none}`
	for name, noise := range map[string]string{"constant": "{x: 0.3, y: -0.2}", "proportional": "{x: 0.1*x, y: -x/15}", "tied": "{x: 0.1*x, y: 0.1*y}"} {
		t.Run(name, func(t *testing.T) {
			withEveryMethod(t, `model: {variables: [x, y], next: {x: x, y: y}, shared_noise: {wind: `+noise+`}}, `+start, 1000, func(t *testing.T, track *sim.Track) {
				expectCovariance(t, track, 0.18, -0.12, 0.08, 0.15)
			})
		})
	}
}

func TestKalmanTakesNoiseThatChangesWithTime(t *testing.T) {
	s := ended(t, `{model: {variables: [x], next: {x: x}, noise: {x: 1 + t}}, duration: 3, prior: {variance: 0}, observations: {mode: none}, filters: [kalman]}`)
	expectWithin(t, "the variance", s.Tracks()[0].Estimate().Variance(0), 1+4+9, 1e-12)
}

func TestBoundsKeepTheTruthAndEveryMethodPhysical(t *testing.T) {
	const text = `model: {variables: [x, y], params: {top: 2}, drift: {x: -sqrt(x), y: 1}, noise: {x: sqrt(x)}, bounds: {x: [0, null], y: [null, top]}},
		dt: 0.1, duration: 4, prior: {mean: [0.5, 0], variance: 1}, observations: {every: 2}`
	withEveryMethod(t, text, 30, func(t *testing.T, track *sim.Track) {
		if mean := meanOf(t, track); mean[0] < -1e-9 || mean[1] > 2+1e-9 {
			t.Errorf("the mean is %v", mean)
		}
	})
	if truth := ended(t, "{"+text+"}").Truth(); truth[0] < 0 || truth[1] != 2 {
		t.Errorf("the truth is %v", truth)
	}
	s := ended(t, `{model: {name: advection, bounds: {u: [0, null]}}, duration: 0.1, observations: {mode: none}}`)
	if least := slices.Min(s.Truth()); least != 0 {
		t.Errorf("the least concentration is %g", least)
	}
}

func TestFaultsInAModelNameTheirKey(t *testing.T) {
	const table = `, observations: {data: "t,u,x\n0,,1\n1,2,1\n2.5,2,1\n"}`
	for text, want := range map[string]string{
		`model: {variables: [x], next: {x: x}, drift: {x: x}}`:                     "model.next: a model has either",
		`model: {variables: [x, y], next: {x: x}}`:                                 "model.next.y: y needs its next value",
		`model: {variables: [x], next: {x: a}, let: {a: b, b: a}}`:                 "model.let.b: line 1, column 1: a is defined in terms of itself",
		`model: {variables: [x], next: {x: a}, params: {a: 2*b}}`:                  `model.params.a: "2*b" is not a number, nor a formula`,
		`model: {variables: [x], next: {x: x}, shared_noise: {w: {y: 1}}}`:         "model.shared_noise.w.y: unknown variable",
		`model: {variables: [x], next: {x: x}, bounds: {x: [1, 0]}}`:               "model.bounds.x: the lowest value, 1, must be below",
		`model: {variables: [x], next: {x: x}, bounds: {x: 0}}`:                    "model.bounds.x: give the lowest and the highest",
		`model: {variables: [x], next: {x: x}, bounds: {z: [0, 1]}}`:               "model.bounds.z: unknown variable",
		`model: {variables: [x], next: {x: x}, bounds: {x: [1, .inf]}}`:            "prior.mean: x starts at 0, outside its bounds",
		`model: {variables: [x], next: {x: u}, inputs: [u]}`:                       "model.inputs: u is a column of a table, and there is no table",
		`model: {variables: [x], drift: {x: u}, inputs: [u]}` + table:              `model.inputs: the input "u" has a gap in row 2`,
		`model: {variables: [x], next: {x: x}, inputs: [u]}` + table:               "dt: a map takes whole steps of 1, and row 4 lies 2.5 steps",
		`model: {variables: [x], drift: {x: x^2}}, integrator: exact`:              "integrator: exact needs a linear drift",
		`model: {variables: [x], drift: {x: t*x}}, integrator: exact`:              "integrator: exact needs constant coefficients",
		`model: {variables: [x], drift: {x: x}, noise: {x: x}}, integrator: exact`: "integrator: exact needs model noise of constant size",
		`model: {variables: [x], params: {N: 60,000}, drift: {x: N}}`:              `line 1: the comma in "60,000"`,
		`model: {variables: [x], drift: {x: 0}, noise: {x: 0,5}}`:                  `line 1: the comma in "0,5"`,
		`model: {variables: [x], drift: {x: max(x, 0)}}`:                           "put the whole formula in quotes",
		`model: {variables: [x, y], drift: {x: 0, y: 0}}, prior: {mean: [12,000]}`: `line 1: the comma in "12,000"`,
		`model: {variables: [x], params: {N: "1,5"}, drift: {x: N}}`:               "a comma belongs between",
	} {
		doc, err := experiment.Parse([]byte("{" + text + "}"))
		if err == nil {
			_, err = experiment.Resolve(doc, experiment.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestAModelSurvivesBeingWrittenOutAndChanged(t *testing.T) {
	e := simtest.Experiment(t, `{model: {variables: [x, y], params: {a: 8/3, b: 2*a}, next: {x: b, y: y}, shared_noise: {w: {y: a}}, bounds: {y: [null, 10*a]}},
		duration: 2, events: [{step: 1, set: {model.params.a: 1}}]}`)
	s := ended(t, string(e.YAML()))
	expectWithin(t, "x", s.Truth()[0], 2, 0)
	expectWithin(t, "a", e.Model.Params.Float("a"), 8.0/3, 0)
	expectWithin(t, "the bound", s.Current().Actual.Shape.Bounds[1][1], 10, 0)
}

// The scores are those that DAPPER lists. Six members lose the truth now and then, hence the wider scatter.
func TestKuramotoSivashinskyScoresAsInDAPPER(t *testing.T) {
	expectedScores{experiment: "kuramoto-sivashinsky duration=700", seeds: 3, rows: []expectedScore{
		{"etkf:members=20,inflation=1.03,rotate=true", "rmse_analysis", 0.116, 0.015},
		{"letkf:members=6,radius=13.7,inflation=1.06,rotate=true", "rmse_analysis", 0.14, 0.025},
	}}.check(t)
}
