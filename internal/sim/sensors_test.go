package sim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

// One reading of 3 meets the prior N(0.5, 0.25). Each density is written here afresh.
func TestParticlesGiveBayesRuleUnderEachLaw(t *testing.T) {
	const y = 3
	for law, density := range map[string]func(h float64) float64{
		"variance: 0.2*exp(2*x)":                func(h float64) float64 { return distuv.Normal{Mu: h, Sigma: h * math.Sqrt(0.2)}.Prob(y) },
		"law: student, dof: 3, variance: 0.3":   func(h float64) float64 { return distuv.StudentsT{Mu: h, Sigma: math.Sqrt(0.1), Nu: 3}.Prob(y) },
		"law: laplace, variance: 0.5":           func(h float64) float64 { return distuv.Laplace{Mu: h, Scale: 0.5}.Prob(y) },
		"law: lognormal, log_variance: 0.09":    func(h float64) float64 { return distuv.LogNormal{Mu: math.Log(h), Sigma: 0.3}.Prob(y) },
		"law: poisson":                          func(h float64) float64 { return distuv.Poisson{Lambda: h}.Prob(y) },
		"law: negative-binomial, dispersion: 2": func(h float64) float64 { return (y + 1) * math.Pow(2/(2+h), 2) * math.Pow(h/(2+h), y) },
		"variance: 0.04, period: 2":             func(h float64) float64 { return distuv.Normal{Sigma: 0.2}.Prob(math.Remainder(y-h, 2)) },
	} {
		t.Run(law, func(t *testing.T) {
			joint := func(x float64) float64 { return distuv.Normal{Mu: 0.5, Sigma: 0.5}.Prob(x) * density(math.Exp(x)) }
			evidence := quad.Fixed(joint, -3, 4, 4000, nil, 0)
			mean := quad.Fixed(func(x float64) float64 { return x * joint(x) }, -3, 4, 4000, nil, 0) / evidence
			text := `{model: {variables: [x], next: {x: x}}, dt: 1, prior: {mean: 0.5, variance: 0.25}, filters: ["pf:members=100000"],
				observations: {data: "t,y\n0,\n1,3\n", sensors: {y: {measures: exp(x), ` + law + `}}}}`
			var estimated float64
			results := simtest.Results(t, text, func(s *sim.Simulation) error {
				estimated = meanOf(t, s.Tracks()[0])[0]
				return nil
			})
			expectWithin(t, "the log-likelihood", *results.Filters[0].LogLikelihood, math.Log(evidence), 0.025)
			expectWithin(t, "the mean", estimated, mean, 0.01)
		})
	}
}

// The rings are long and short enough for each way of factoring the correlation.
func TestACorrelationLengthIsItsMatrix(t *testing.T) {
	const sites = 40
	for _, length := range []float64{0.5, 3} {
		correlation, readings := mat.NewSymDense(sites, nil), make([]float64, sites)
		header, row := "t", "0"
		for i := range sites {
			readings[i] = math.Sin(float64(i * i))
			header, row = header+fmt.Sprint(",x", i), row+fmt.Sprint(",", readings[i])
			for j := range i + 1 {
				correlation.SetSym(i, j, math.Exp(-float64(min(i-j, sites-i+j))/length))
			}
		}
		law, _ := distmv.NewNormal(make([]float64, sites), correlation, nil)
		results := simtest.Results(t, fmt.Sprintf(`{model: lorenz96, prior: {mean: 0, variance: 0}, forecast: 0.05, filters: [ekf, enkf, pf],
			observations: {data: "%s\n%s\n", variance: 1, correlation: %g}}`, header, row, length), nil)
		for _, result := range results.Filters {
			expectWithin(t, result.Label, *result.LogLikelihood, law.LogProb(readings), 1e-8)
		}
	}
}

func TestSimulatedErrorsHaveTheirCorrelation(t *testing.T) {
	var sums, differences []float64
	all, _ := observed(t, `{model: {variables: [x, y], next: {x: x, y: y}}, dt: 1, duration: 4000, prior: {mean: [3, 1], variance: 0}, filters: [],
		observations: {every: 1, correlation: [[1, -0.6], [-0.6, 1]], sensors: {sum: {measures: x + y, variance: x^2}, difference: {measures: x - y, variance: 1}}}}`)
	for _, o := range all {
		sums, differences = append(sums, o.Value[0]), append(differences, o.Value[1])
	}
	// Each tolerance is four standard errors.
	expectWithin(t, "the mean", stat.Mean(sums, nil), 4, 0.19)
	expectWithin(t, "the variance", stat.Variance(sums, nil), 9, 0.8)
	expectWithin(t, "the correlation", stat.Correlation(sums, differences, nil), -0.6, 0.04)
}

func TestAHeadingIsTrackedThroughNorth(t *testing.T) {
	table := []string{"t,compass"}
	for step := range 41 {
		table = append(table, fmt.Sprint(step, ",", math.Mod(340+20*float64(step)+3*math.Sin(float64(step*step)), 360)))
	}
	withEveryMethod(t, `model: {variables: [heading, rate], drift: {heading: rate, rate: "0"}, noise: {heading: 1, rate: 0.3}}, dt: 1,
		prior: {mean: [335, 18], variance: [100, 9]},
		observations: {data: "`+strings.Join(table, `\n`)+`", sensors: {compass: {measures: heading, variance: 9, period: 360}}}`, 300,
		func(t *testing.T, track *sim.Track) {
			if !strings.HasSuffix(t.Name(), "/free") {
				expectWithin(t, "the heading", meanOf(t, track)[0], 340+20*40, 6)
			}
		})
}

// The growth model's scores are NumPy's over three seeds, and the Ikeda map's are DAPPER's.
func TestScoresOfTheClassicMaps(t *testing.T) {
	for _, c := range []expectedScores{
		{"growth", 3, false, []expectedScore{
			{"pf:members=1000", "rmse", 2.86, 0.15},
			{"enkf:members=1000", "rmse", 3.69, 0.15},
			{"ekf", "rmse", 12, 2},
		}},
		{"ikeda", 9, false, []expectedScore{
			{"etkf:members=50,inflation=1.02,rotate=true", "rmse", 0.19, 0.02},
			{"pf:members=1000,threshold=0.3,jitter=0.7", "rmse", 0.13, 0.02},
		}},
	} {
		c.check(t)
	}
}
