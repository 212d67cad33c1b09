package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/filters"
)

func TestLowRankKalmanBucyAtFullRankIsTheKalmanFilter(t *testing.T) {
	t.Parallel()
	duration := " duration=20"
	if testing.Short() {
		duration = " duration=0.5 burn_in=0"
	}
	for _, experiment := range []string{
		"advection",
		"advection observations.mode=discrete",
		"advection integrator=rk4 observations.network=moving observations.speed=7 observations.dropout=0.3",
	} {
		results := twinRuns(t, experiment+duration, 1, "dlr-kbf:rank=50", "kalman")
		for _, score := range []string{"mean_error", "cov_error"} {
			if got := medianScore(results[0], score); !(got < 1e-8) {
				t.Errorf("%s: %s is %g", experiment, score, got)
			}
		}
		if got, want := *results[0][0].LogLikelihood, *results[1][0].LogLikelihood; !(math.Abs(got/want-1) < 1e-8) {
			t.Errorf("%s: the log-likelihood is %.12g, want %.12g", experiment, got, want)
		}
	}
}

func TestSamplingFiltersApproachKalmanLikeOneOverRootM(t *testing.T) {
	if testing.Short() {
		t.Skip("large ensembles")
	}
	t.Parallel()
	const experiment = "advection model.params.size=6 model.params.modes=3 dt=0.1 duration=12 burn_in=1 compare_every=1" +
		" observations.count=2 observations.variance=4"
	for _, filter := range []string{
		"enkf:inflation=1", "etkf:rotate=true", "letkf:radius=1e6", "pf:threshold=0.5", "dlr-adaptive:tolerance=1e-9",
		"dlr-jmco:rank=6", "dlr-trad:rank=6", "dlr-jmco-compl:rank=6", "dlr-pf:rank=6", "dlr-pf-compl:rank=6",
	} {
		var specs []string
		var logSizes []float64
		for members := 50; members <= 3200; members *= 4 {
			specs = append(specs, fmt.Sprint(filter, ",members=", members))
			logSizes = append(logSizes, math.Log(float64(members)))
		}
		results := twinRuns(t, experiment, 25, specs...)
		for _, score := range []string{"mean_error", "cov_error"} {
			var logErrors []float64
			for _, result := range results {
				logErrors = append(logErrors, math.Log(medianScore(result, score)))
			}
			_, power := stat.LinearRegression(logSizes, logErrors, nil, false)
			t.Logf("%s: %s falls like M^%.2f", filter, score, power)
			if !(math.Abs(power+0.5) < 0.1) {
				t.Errorf("%s: %s does not fall like M^-0.5", filter, score)
			}
		}
	}
}

// Both filters see the same truth on each seed, so their scores differ by sampling alone.
func TestJMCOAtFullRankMatchesTheEnKFStatistically(t *testing.T) {
	if testing.Short() {
		t.Skip("many runs")
	}
	t.Parallel()
	const seeds = 40
	for experiment, d := range map[string]int{
		"lorenz63 duration=10":                                   3,
		"lorenz63 duration=10 observations.mode=discrete":        3,
		"lorenz96 duration=5 model.params.size=10 prior.rank=10": 10,
	} {
		results := twinRuns(t, experiment, seeds, fmt.Sprint("dlr-jmco:members=200,rank=", d), "enkf:members=200")
		for _, score := range []string{"rmse", "spread"} {
			var logRatios []float64
			for seed := range seeds {
				logRatios = append(logRatios, math.Log(medianScore(results[0][seed:seed+1], score)/medianScore(results[1][seed:seed+1], score)))
			}
			bias, scatter := stat.MeanStdDev(logRatios, nil)
			standardError := stat.StdErr(scatter, seeds)
			t.Logf("%s: the %s differs by %.2f%% ± %.2f%%", experiment, score, 100*bias, 100*standardError)
			if !(math.Abs(bias) < 3.5*standardError && standardError < 0.02) {
				t.Errorf("%s: the two filters' %s differs", experiment, score)
			}
		}
	}
}

func TestContinuousObservationsAreDiscreteOnesOfVarianceROverDt(t *testing.T) {
	t.Parallel()
	const experiment = "advection model.params.size=16 dt=0.0625 duration=1 burn_in=0 reference=none "
	var methods []string
	for _, method := range filters.All {
		methods = append(methods, method.Name)
	}
	continuous := twinRuns(t, experiment+"observations.variance=0.5", 1, methods...)
	discrete := twinRuns(t, experiment+"observations.variance=8 observations.mode=discrete observations.every=1", 1, methods...)
	for i, method := range methods {
		a, b := continuous[i][0], discrete[i][0]
		if a.Final == nil || b.Final == nil || !slices.Equal(a.Final.Mean, b.Final.Mean) || *a.LogLikelihood != *b.LogLikelihood {
			t.Errorf("%s ends at %+v in one mode and %+v in the other", method, a.Final, b.Final)
		}
	}
}
