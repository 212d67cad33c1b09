package sim_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

func TestRRSQRTAtFullRankIsTheKalmanFilter(t *testing.T) {
	t.Parallel()
	for _, experiment := range []string{"advection duration=3", "advection duration=3 observations.mode=discrete"} {
		results := twinRuns(t, experiment+" burn_in=0", 1, "rrsqrt:rank=50")
		for _, score := range []string{"mean_error", "cov_error"} {
			expectWithin(t, experiment+": "+score, medianScore(results[0], score), 0, 1e-8)
		}
	}
}

// chequerboard places the ocean's sensors as the NumPy implementation does.
func chequerboard() string {
	var sites []string
	for site := range 2048 {
		if (site/32+site)%2 == 0 {
			sites = append(sites, strconv.Itoa(site))
		}
	}
	return "observations.network=list observations.indices=[" + strings.Join(sites, ",") + "]"
}

// These come from a separate implementation in NumPy, as medians of three seeds.
func TestLocalisedAndReducedRankScores(t *testing.T) {
	for _, c := range []expectedScores{
		{"lorenz96-classic", 3, false, []expectedScore{
			{"dlr-jmco:members=50,rank=4,radius=2,inflation=1.06", "rmse_analysis", 0.26, 0.015},
			{"dlr-jmco:members=50,rank=6,radius=4,inflation=1.04", "rmse_analysis", 0.22, 0.015},
			{"dlr-jmco:members=50,rank=10,radius=6,inflation=1.03", "rmse_analysis", 0.195, 0.015},
			{"dlr-jmco:members=50,rank=20,radius=10,inflation=1.015", "rmse_analysis", 0.177, 0.015},
			{"rrsqrt:rank=6,radius=4,inflation=1.04", "rmse_analysis", 0.22, 0.015},
			{"rrsqrt:rank=10,radius=6,inflation=1.03", "rmse_analysis", 0.195, 0.015},
			{"rrsqrt:rank=20,inflation=1.03", "rmse_analysis", 0.20, 0.015},
			// A radius this wide is the square-root analysis without localisation.
			{"dlr-jmco:members=50,rank=20,inflation=1.03,radius=1e6,lag=20", "rmse_analysis", 0.195, 0.015},
			{"dlr-jmco:members=50,rank=20,inflation=1.03,radius=1e6,lag=20", "rmse_smoothed", 0.10, 0.015},
		}},
		{"qg-turbulent duration=45 " + chequerboard(), 1, false, []expectedScore{
			{"letkf:members=17,radius=2,inflation=1.06", "rmse_analysis", 0.108, 0.01},
			{"dlr-jmco:members=24,rank=16,radius=2,inflation=1.1", "rmse_analysis", 0.106, 0.01},
			{"rrsqrt:rank=16,radius=2,inflation=1.06", "rmse_analysis", 0.092, 0.01},
		}},
		// One seed, whose reference has a sampling error of about 0.09.
		{"qg duration=4.5 reference=enkf:members=2000", 1, false, []expectedScore{
			{"rrsqrt:rank=32", "cov_error", 0.096, 0.02},
			{"enkf:members=100", "cov_error", 0.42, 0.06},
			{"dlr-jmco:members=100,rank=32", "cov_error", 0.44, 0.06},
		}},
		// NumPy's 0.028 and 0.001 start from a sample of the prior. From the exact one, they are upper bounds.
		{"advection", 1, true, []expectedScore{
			{"rrsqrt:rank=12", "cov_error", 0, 0.028},
			{"rrsqrt:rank=20", "cov_error", 0, 0.001},
		}},
		{"lorenz63", 9, false, []expectedScore{{"rrsqrt:rank=2", "rmse", 0.56, 0.025}}},
		{"lorenz96", 9, false, []expectedScore{{"rrsqrt:rank=13", "rmse", 0.064, 0.012}}},
	} {
		c.check(t)
	}
}

func TestRankTenTracksFourThousandVariables(t *testing.T) {
	if testing.Short() {
		t.Skip("a large model")
	}
	t.Parallel()
	const experiment = "lorenz96-classic model.params.size=4000 prior.mean=0 prior.variance=1 duration=15 burn_in=10"
	for _, results := range twinRuns(t, experiment, 1, "dlr-jmco:members=30,rank=10,radius=4,inflation=1.04", "rrsqrt:rank=10,radius=4,inflation=1.04") {
		if got := medianScore(results, "rmse_analysis"); !(got < 0.3) {
			t.Errorf("%s scores %g, where the readings alone score 1", results[0].Label, got)
		}
	}
}

func TestALowRankSmootherComesCloseToTheExactOne(t *testing.T) {
	if testing.Short() {
		t.Skip("a large ensemble")
	}
	t.Parallel()
	e := twinExperiment(t, "advection observations.mode=discrete duration=10 burn_in=0 reference=none", 1, "dlr-jmco:members=4000,rank=20,lag=40", "kalman:lag=all")
	var past sim.Past
	var means [2][]float64 // of every observation time, one after another
	results, err := sim.Run(t.Context(), e, func(s *sim.Simulation) error {
		for i, track := range s.Tracks() {
			track.Settled(&past)
			means[i] = append(means[i], past.Mean.Data...)
			if s.Done() {
				track.Pending(&past, math.MaxInt, false)
				means[i] = append(means[i], past.Mean.Data...)
			}
		}
		return nil
	})
	if err != nil || len(means[0]) != 200*50 || len(means[1]) != 200*50 {
		t.Fatal(err, len(means[0]), len(means[1]))
	}
	gap := score.Distance(means[0], means[1])
	t.Logf("the smoothed means are %.3g apart, where NumPy's are 0.07", gap)
	expectWithin(t, "the distance from the exact smoother", gap, 0, 0.09)
	expectWithin(t, "the exact smoother's error", *results.Filters[1].RMSESmoothed, 0.49, 0.1)
}
