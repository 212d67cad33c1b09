package sim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

const (
	robertson  = `model: {variables: [a, b, c], drift: {a: -0.04*a + 1e4*b*c, b: 0.04*a - 1e4*b*c - 3e7*b^2, c: 3e7*b^2}}, prior: {mean: [1, 0, 0], variance: 0}, duration: 10`
	decay      = `model: {variables: [x], drift: {x: -x}, noise: {x: 1}}`
	unobserved = `, observations: {mode: none}`
)

func TestExactStepsGiveTheKnownMoments(t *testing.T) {
	for _, rate := range []float64{1, 1e9} {
		s := ended(t, fmt.Sprintf(`{model: {variables: [x], drift: {x: %g*(2 - x)}, noise: {x: 1}}, integrator: exact, dt: 1, duration: 3,
			prior: {variance: 0}, filters: [kalman]`+unobserved+`}`, rate))
		estimate := s.Tracks()[0].Estimate()
		expectWithin(t, "the mean", estimate.Mean[0], -2*math.Expm1(-3*rate), 1e-12)
		expectWithin(t, "the variance, times twice the rate", 2*rate*estimate.Variance(0), -math.Expm1(-6*rate), 1e-10)
	}
	// The noise in y reaches x within the one step.
	withEveryMethod(t, `model: {variables: [x, y], drift: {x: y, y: 0}, noise: {y: 1}}, integrator: exact, dt: 2, duration: 2, prior: {variance: 1.0e-6}`+unobserved, 1000,
		func(t *testing.T, track *sim.Track) { expectCovariance(t, track, 8.0/3, 2, 2, 0.15) })
}

func TestExactStepsFollowAForcingWithinThem(t *testing.T) {
	for drift, want := range map[string]float64{
		"-x + sin(7*t)":          (math.Sin(42) - 7*math.Cos(42) + 7*math.Exp(-6)) / 50,
		"-x + step(t - 4.3)":     1 - math.Exp(-1.7),
		"step(t - 3) + sqrt(t)":  3 + 4*math.Sqrt(6),
		"-1e6*(x - cos(2*pi*t))": 1e12 / (1e12 + 4*math.Pi*math.Pi),
	} {
		s := ended(t, `{model: {variables: [x], drift: {x: "`+drift+`"}}, integrator: exact, dt: 3, duration: 6, prior: {variance: 0}, filters: [kalman]`+unobserved+`}`)
		expectWithin(t, drift, s.Truth()[0], want, 1e-8)
		expectWithin(t, drift+" in the filter", meanOf(t, s.Tracks()[0])[0], want, 1e-8)
	}
}

func TestImplicitStepsSolveRobertsonsKinetics(t *testing.T) {
	for _, dt := range []float64{0.01, 0.5} {
		s := ended(t, fmt.Sprint(`{integrator: implicit, filters: [ekf], dt: `, dt, ", ", robertson, unobserved, "}"))
		for i, want := range []float64{0.84137, 1.6234e-5, 0.15861} {
			expectWithin(t, fmt.Sprint("variable ", i, " at a step of ", dt), s.Truth()[i], want, 1e-4*want)
			expectWithin(t, "the filter's mean", meanOf(t, s.Tracks()[0])[i], want, 1e-4*want)
		}
	}
}

func TestImplicitStepsFollowATraceBesideALargeVariable(t *testing.T) {
	s := ended(t, `{model: {variables: [p, c, z], drift: {p: 0, c: -5e9*c^2, z: -1e12*z^2}}, integrator: implicit, dt: 0.01, duration: 2,
		prior: {mean: [1e8, 1e-8, 0], variance: 0}, filters: [ekf]`+unobserved+`}`)
	expectWithin(t, "the trace", s.Truth()[1], 1e-8/101, 1e-13)
	expectWithin(t, "the filter's trace", meanOf(t, s.Tracks()[0])[1], 1e-8/101, 1e-13)
}

func TestAStepThatIsTooLongGetsANote(t *testing.T) {
	const spring = `model: {variables: [x, v], drift: {x: v, v: -x}}, prior: {mean: [1, 0]}`
	const ship = `model: {variables: [x, v], drift: {x: v, v: 0}, noise: {v: 1}}, observations: {indices: [x]}`
	for text, want := range map[string]string{
		decay + ", dt: 1":                                              "too long for the noise: halving dt = 1 changes the variance that x gains",
		decay + ", dt: 1, integrator: implicit":                        "Use integrator: exact",
		decay + ", dt: 1, integrator: exact":                           "",
		decay + ", dt: 0.05":                                           "",
		decay + ", dt: 0.01, integrator: euler":                        "",
		spring + ", dt: 0.2, integrator: euler":                        "too long for the drift",
		spring + ", dt: 0.2":                                           "",
		spring + ", dt: 4, duration: 400":                              "too long for the drift",
		ship + ", dt: 1":                                               "should add a variance of 0.33 to x",
		ship + ", dt: 0.1":                                             "",
		robertson + ", integrator: tamed-euler":                        "stiff",
		robertson + ", integrator: implicit":                           "",
		`model: {variables: [x], next: {x: x/2}, noise: {x: 1}}`:       "",
		`model: {variables: [x], drift: {x: 0}, noise: {x: 1}}, dt: 5`: "",
		`model: {variables: [x], drift: {x: 0}, noise: {x: x}}, dt: 1, prior: {mean: 1}`:      "too long for the noise",
		`model: {variables: [x], drift: {x: 0}, noise: {x: 0.2}, bounds: {x: [0, 1]}}, dt: 1`: "",
		`model: {variables: [x], drift: {x: cos(6*t)}}, dt: 1`:                                "too long for the drift",
		`model: {variables: [x], drift: {x: x*(1 - x)}}, prior: {mean: 0.01}, duration: 100`:  "x starts at 0.01 ± 1",
	} {
		notes := strings.Join(simtest.Experiment(t, "{"+text+"}").Notes(), " ")
		if !strings.Contains(notes, want) || want == "" && notes != "" {
			t.Errorf("%s: the notes are %q, want %q", text, notes, want)
		}
	}
	for _, preset := range experiment.PresetNames() {
		if notes := strings.Join(simtest.Experiment(t, "preset: "+preset).Notes(), " "); strings.Contains(notes, "too long") {
			t.Errorf("%s: %s", preset, notes)
		}
	}
}

func TestAParameterThatNothingUsesGetsANote(t *testing.T) {
	e := simtest.Experiment(t, `{model: {variables: [x], params: {x0: 5, dt: 0.1, e: 3, b: 2*e, K: 9, σ: 1}, drift: {x: b}, bounds: {x: [null, K]}},
		observations: {sensors: {y: {measures: x, variance: sigma^2}}}}`)
	if notes := strings.Join(e.Notes(), " "); !strings.Contains(notes, "No formula uses dt or x0,") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestAFailureNamesItsCause(t *testing.T) {
	const epidemic = `model: {variables: [S, I], drift: {S: -0.5*S*I, I: 0.5*S*I - 0.1*I}}, dt: 0.1, duration: 100, prior: {mean: [0.99, 0.01], variance: [0, 1]}`
	const data = `, observations: {data: "t,x\n0,1\n50,1\n"}`
	for text, want := range map[string][]string{
		robertson: {"stiff", "integrator: implicit"},
		`model: {variables: [x], drift: {x: -500*(x - 1)}}, filters: [enkf]` + data:                                   {"stiff", "rate of 5e+02", "implicit or exact"},
		`model: {name: advection, params: {size: 200}}, dt: 0.05`:                                                     {"stiff"},
		`model: {variables: [x, v], drift: {x: v, v: -400*x}}, dt: 0.5, duration: 100`:                                {"time step of 0.5 is too long"},
		`model: {variables: [x], drift: {x: x^2}}, prior: {mean: 1, variance: 0}`:                                     {"own solution grows without bound"},
		`model: {variables: [x], drift: {x: x*(1 - x)}}, prior: {mean: 0.1, variance: 1}, filters: [enkf]` + data:     {"with x = -", "outside the model's range"},
		`model: {variables: [x], next: {x: 3.9*x*(1 - x)}}, prior: {mean: 0.3, variance: 1}, filters: [pf]` + data:    {"outside the model's range"},
		`model: {variables: [x], drift: {x: -1}, noise: {x: sqrt(x)}}, prior: {mean: 1, variance: 0}`:                 {"in the noise of x, sqrt(x) takes the root of a negative number", "bounds"},
		`model: {variables: [x], let: {g: log(x)}, drift: {x: g - 1}}, prior: {mean: 1, variance: 0}, filters: [ekf]`: {"log(x) takes the logarithm of -", "where x = -"},
		`model: {variables: [x], drift: {x: 1/t}}`:                                                                    {"1/t divides by zero, where t = 0"},
		`model: {variables: [x], drift: {x: log(x)}}, prior: {mean: -1, variance: 0}`:                                 {"x: [1.0e-9, null]", "the start may lie outside"},
		`model: {variables: [x], drift: {x: 1 + sqrt(1 - x)}}, prior: {variance: 0}`:                                  {"x: [low, high]"},
		`model: {variables: [x], next: {x: 4.2*x*(1 - x)}}, prior: {mean: 0.3, variance: 0}`:                          {"the map's own values grow"},
		epidemic + ", filters: [free], observations: {mode: none}":                                                    {"with I = -", "outside the model's range"},
	} {
		s := simtest.Start(t, "{"+text+"}")
		message := ""
		for !s.Done() && message == "" {
			if err := s.Step(); err != nil {
				message = err.Error()
			} else if tracks := s.Tracks(); len(tracks) > 0 && tracks[0].Estimate() == nil {
				message = fmt.Sprintf("%+v", tracks[0].Health())
			}
		}
		for _, part := range want {
			if !strings.Contains(message, part) {
				t.Errorf("%s: the message is %q, without %q", text, message, part)
			}
		}
	}
}
