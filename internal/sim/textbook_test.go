package sim_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

// linearProblem is a map of three variables with two correlated sensors, read at every second step.
const linearProblem = `
model:
  name: equations
  variables: [x, y, z]
  next: {x: 0.9*x + 0.3*y, y: -0.3*x + 0.9*y + 0.1*z, z: 0.8*z + 0.2*x}
  noise: {x: %[1]g, y: %[1]g, z: %[1]g}
dt: 1
duration: %[2]d
burn_in: 0
prior: {mean: [1, -1, 0.5], variance: 2}
observations:
  mode: discrete
  every: %[3]d
  sensors: {a: {measures: x + y, variance: 1}, b: {measures: 2*z - x, variance: 4}}
  correlation: [[1, 0.6], [0.6, 1]]
filters: ["%[4]s"]
`

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

// sum is a + sign·b.
func sum(a mat.Matrix, sign float64, b mat.Matrix) *mat.Dense {
	var s mat.Dense
	s.Scale(sign, b)
	s.Add(&s, a)
	return &s
}

func inverseOf(t *testing.T, a mat.Matrix) *mat.Dense {
	var inverse mat.Dense
	if err := inverse.Inverse(a); err != nil {
		t.Fatal(err)
	}
	return &inverse
}

type moments struct{ mean, covariance *mat.Dense }

// textbookSmoother is Kalman's filter and the backward pass of Rauch, Tung and
// Striebel for linearProblem, with explicit inverses. It has readings for each step, or nil.
func textbookSmoother(t *testing.T, noise float64, readings [][]float64) (smoothed []moments, logLikelihood float64) {
	f := mat.NewDense(3, 3, []float64{0.9, 0.3, 0, -0.3, 0.9, 0.1, 0.2, 0, 0.8})
	h, r := mat.NewDense(2, 3, []float64{1, 1, 0, -1, 0, 2}), mat.NewDense(2, 2, []float64{1, 1.2, 1.2, 4})
	identity := mat.NewDiagDense(3, []float64{1, 1, 1})
	forecast := func(m moments) moments {
		return moments{product(f, m.mean), sum(product(f, m.covariance, f.T()), noise*noise, identity)}
	}
	m := moments{mat.NewDense(3, 1, []float64{1, -1, 0.5}), sum(identity, 1, identity)}
	for step, y := range readings {
		if step > 0 {
			m = forecast(m)
		}
		if y != nil {
			s, innovation := sum(product(h, m.covariance, h.T()), 1, r), sum(mat.NewDense(2, 1, y), -1, product(h, m.mean))
			gain := product(m.covariance, h.T(), inverseOf(t, s))
			logLikelihood -= math.Log(2*math.Pi) + (math.Log(mat.Det(s))+product(innovation.T(), inverseOf(t, s), innovation).At(0, 0))/2
			m = moments{sum(m.mean, 1, product(gain, innovation)), sum(m.covariance, -1, product(gain, h, m.covariance))}
		}
		smoothed = append(smoothed, m)
	}
	for step := len(smoothed) - 2; step >= 0; step-- {
		now, later := smoothed[step], smoothed[step+1]
		next := forecast(now)
		gain := product(now.covariance, f.T(), inverseOf(t, next.covariance))
		smoothed[step] = moments{
			sum(now.mean, 1, product(gain, sum(later.mean, -1, next.mean))),
			sum(now.covariance, 1, product(gain, sum(later.covariance, -1, next.covariance), gain.T())),
		}
	}
	return smoothed, logLikelihood
}

// smoothedRun is what a run's first filter made of each step in the end.
type smoothedRun struct {
	readings, means, variances [][]float64
	result                     sim.Result
}

func smoothRun(t *testing.T, text string) (run smoothedRun) {
	t.Helper()
	var past sim.Past
	collect := func() {
		for i, kept := range past.Steps {
			if kept.Step != len(run.means) {
				t.Fatalf("step %d came in place of %d", kept.Step, len(run.means))
			}
			run.means, run.variances = append(run.means, slices.Clone(past.Mean.Row(i))), append(run.variances, slices.Clone(past.Variance.Row(i)))
		}
	}
	results := simtest.Results(t, text, func(s *sim.Simulation) error {
		run.readings = append(run.readings, nil)
		if obs := s.Observation(); obs != nil && obs.Step == s.Steps() {
			run.readings[s.Steps()] = slices.Clone(obs.Value)
		}
		s.Tracks()[0].Settled(&past)
		collect()
		if s.Done() {
			s.Tracks()[0].Pending(&past, math.MaxInt, true)
			collect()
		}
		return nil
	})
	run.result = results.Filters[0]
	if len(run.means) != len(run.readings) {
		t.Fatalf("%d smoothed estimates for %d steps: %s", len(run.means), len(run.readings), run.result.Failure)
	}
	return run
}

// worstGap is the largest error of a mean, in standard deviations, or relative error of a variance.
func worstGap(mean, variance []float64, want moments) (gap float64) {
	for i := range mean {
		exact := want.covariance.At(i, i)
		gap = max(gap, math.Abs(mean[i]-want.mean.At(i, 0))/math.Sqrt(exact), math.Abs(variance[i]/exact-1))
	}
	return gap
}

func TestSmoothersWithAGeneralHAndRAgreeWithTheTextbook(t *testing.T) {
	t.Parallel()
	// Five standard errors of a variance are 5√(2/M) = 0.05, and particles count for about a quarter of their number.
	const sampled, weighed = 0.05, 0.1
	for filter, tolerance := range map[string]float64{
		"kalman:": 1e-9, "ekf:": 1e-8, "ukf:": 1e-9, "rrsqrt:rank=3,": 1e-9, "dlr-kbf:rank=3,": 1e-9,
		"enkf:members=20000,": sampled, "etkf:members=20000,rotate=true,": sampled, "enkf-n:members=20000,": sampled,
		"rhf:members=20000,": sampled, "dlr-jmco:members=20000,rank=3,": sampled, "dlr-trad:members=20000,rank=3,": sampled,
		"dlr-adaptive:members=20000,tolerance=1e-9,": sampled, "dlr-jmco-compl:members=20000,rank=3,": sampled,
		"ienks:members=20000,": sampled, "pf:members=100000,threshold=0.5,": weighed, "dlr-pf:members=100000,rank=3,": weighed,
	} {
		t.Run(strings.Split(filter, ":")[0], func(t *testing.T) {
			const lag, every = 2, 2
			run := smoothRun(t, fmt.Sprintf(linearProblem, 0.5, 10, every, fmt.Sprint(filter, "lag=", lag)))
			_, logLikelihood := textbookSmoother(t, 0.5, run.readings)
			expectWithin(t, "the log-likelihood", *run.result.LogLikelihood, logLikelihood, 2*tolerance)
			for step := range run.means {
				known := min((step/every+lag)*every+1, len(run.readings))
				want, _ := textbookSmoother(t, 0.5, run.readings[:known])
				expectWithin(t, fmt.Sprint("the gap at step ", step), worstGap(run.means[step], run.variances[step], want[step]), 0, tolerance)
			}
		})
	}
}

// Its assumptions hold for the first window of a model without noise, whose prior is the background.
func TestFourDVarIsTheExactSmootherOfItsWindow(t *testing.T) {
	run := smoothRun(t, fmt.Sprintf(linearProblem, 0.0, 6, 6, "4dvar:scale=2"))
	want, logLikelihood := textbookSmoother(t, 0, run.readings)
	expectWithin(t, "the log-likelihood", *run.result.LogLikelihood, logLikelihood, 1e-7)
	for step := range want {
		expectWithin(t, fmt.Sprint("the gap at step ", step), worstGap(run.means[step], run.variances[step], want[step]), 0, 1e-7)
	}
}

// With no noise and a prior 10²⁰ times as wide as the errors, the answer is the least-squares parabola.
func TestAVeryWidePriorGivesLeastSquares(t *testing.T) {
	const rows, dt = 150, 0.2
	table, design, readings := `t,x\n`, mat.NewDense(rows, 3, nil), mat.NewVecDense(rows, nil)
	for n := range rows {
		back := float64(n - rows + 1) // Euler steps from the last row
		design.SetRow(n, []float64{1, back * dt, back * (back - 1) / 2 * dt * dt})
		readings.SetVec(n, 3-0.7*float64(n)+0.01*float64(n*n)+1e-5*math.Sin(float64(n*n)))
		table += fmt.Sprintf(`%g,%v\n`, dt*float64(n), readings.AtVec(n))
	}
	var want mat.VecDense
	if err := want.SolveVec(design, readings); err != nil {
		t.Fatal(err)
	}
	covariance := inverseOf(t, product(design.T(), design))
	s := ended(t, `
model: {name: equations, variables: [x, v, a], drift: {x: v, v: a, a: "0"}}
integrator: euler
dt: 0.2
prior: {mean: 0, variance: 1e10}
observations: {data: "`+table+`", variance: 1e-10}
filters: [kalman, ekf, ukf, "dlr-kbf:rank=3", "rrsqrt:rank=3"]`)
	for _, track := range s.Tracks() {
		for i, mean := range meanOf(t, track) {
			variance := 1e-10 * covariance.At(i, i)
			expectWithin(t, track.Label+"'s mean", mean, want.AtVec(i), 0.01*math.Sqrt(variance))
			expectWithin(t, track.Label+"'s variance", track.Estimate().Variance(i), variance, 1e-3*variance)
		}
		if !linalg.Finite([]float64{*track.Scores().LogLikelihood}) {
			t.Errorf("%s has no log-likelihood", track.Label)
		}
	}
}

func TestWhatAMethodCannotComputeGetsANote(t *testing.T) {
	const still = "model: {variables: [x], drift: {x: '0'}}\ndt: 1\n"
	for text, want := range map[string]string{
		`observations: {data: "t,x\n0,1\n1,2\n", variance: 0}` + "\nfilters: [kalman]":                            "contradict each other",
		`observations: {data: "t,x\n0,1\n1,1\n", variance: 0}` + "\nfilters: [kalman]":                            "",
		`observations: {data: "t,x\n0,1\n1,1\n", variance: 1e-9}` + "\nprior: {variance: 1e9}\nfilters: [enkf]":   "lose digits",
		`observations: {data: "t,x\n0,1\n1,1\n", variance: 1e-9}` + "\nprior: {variance: 1e9}\nfilters: [kalman]": "",
	} {
		results := simtest.Results(t, still+text, nil)
		notes := strings.Join(append(results.Experiment.Notes(), results.Notes...), " ")
		for _, phrase := range []string{"contradict each other", "lose digits"} {
			if strings.Contains(notes, phrase) != (phrase == want) {
				t.Errorf("%s\nhas the notes %q", text, notes)
			}
		}
	}
}
