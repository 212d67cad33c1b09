package sim_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

// twinRuns runs "preset key=value ..." with seeds 1 to n, and returns each filter's results.
func twinRuns(t *testing.T, text string, seeds int, filters ...string) [][]sim.Result {
	t.Helper()
	results := make([][]sim.Result, len(filters))
	for seed := 1; seed <= seeds; seed++ {
		run, err := sim.Run(t.Context(), twinExperiment(t, text, seed, filters...), nil)
		if err != nil {
			t.Fatal(err)
		}
		for i := range filters {
			results[i] = append(results[i], run.Filters[i])
		}
	}
	return results
}

// twinExperiment keeps the preset's filters if none are given.
func twinExperiment(t *testing.T, text string, seed int, filters ...string) *experiment.Experiment {
	t.Helper()
	words := strings.Fields(text)
	doc := experiment.Document{"preset": words[0], "seed": seed}
	if len(filters) > 0 {
		doc["filters"] = experiment.ParseValue(`["` + strings.Join(filters, `", "`) + `"]`)
	}
	for _, setting := range words[1:] {
		path, value, _ := strings.Cut(setting, "=")
		if err := doc.Set(path, experiment.ParseValue(value)); err != nil {
			t.Fatal(err)
		}
	}
	e, err := experiment.Resolve(doc, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// sortedScores counts a failed run as infinitely bad.
func sortedScores(results []sim.Result, name string) []float64 {
	var scores []float64
	for _, r := range results {
		score := map[string]*float64{
			"rmse": r.RMSE, "rmse_analysis": r.RMSEAnalysis, "spread": r.Spread, "crps": r.CRPS,
			"mean_error": r.MeanError, "cov_error": r.CovError, "mean_rank": r.Rank, "rmse_smoothed": r.RMSESmoothed, "model_runs": r.ModelRuns,
		}[name]
		if score == nil {
			score = new(math.Inf(1))
		}
		scores = append(scores, *score)
	}
	slices.Sort(scores)
	return scores
}

func medianScore(results []sim.Result, name string) float64 {
	scores := sortedScores(results, name)
	return (scores[(len(scores)-1)/2] + scores[len(scores)/2]) / 2
}

// expectedScore is a median over seeds that another implementation gave. The
// tolerance covers its rounding and the scatter of both medians; it was taken
// from the scatter of single seeds, which ranges from none to tenfold.
type expectedScore struct {
	filter, score   string
	want, tolerance float64
}

type expectedScores struct {
	experiment string
	seeds      int
	quick      bool // runs under -short too
	rows       []expectedScore
}

func (c expectedScores) check(t *testing.T) {
	t.Run(fmt.Sprintf("%.60s", c.experiment), func(t *testing.T) {
		if testing.Short() && !c.quick {
			t.Skip("many long runs")
		}
		t.Parallel()
		var filters []string
		for _, row := range c.rows {
			if !slices.Contains(filters, row.filter) {
				filters = append(filters, row.filter)
			}
		}
		results := twinRuns(t, c.experiment, c.seeds, filters...)
		for _, row := range c.rows {
			got := medianScore(results[slices.Index(filters, row.filter)], row.score)
			t.Logf("%s: median %s %.4g over %d seeds, expected %g ± %g", row.filter, row.score, got, c.seeds, row.want, row.tolerance)
			if !(math.Abs(got-row.want) <= row.tolerance) {
				t.Errorf("%s misses its %s", row.filter, row.score)
			}
		}
	})
}

func lorenz63Trackers(rmse, tolerance float64) (rows []expectedScore) {
	for _, filter := range []string{
		"pf:members=2000", "enkf:members=200", "dlr-jmco:members=200,rank=2", "dlr-pf:members=1000,rank=2", "dlr-pf-compl:members=1000,rank=2",
	} {
		rows = append(rows, expectedScore{filter, "rmse", rmse, tolerance})
	}
	return rows
}

// These come from a separate implementation in NumPy.
func TestExpectedScores(t *testing.T) {
	for _, c := range []expectedScores{
		{"lorenz63", 9, false, lorenz63Trackers(0.57, 0.025)},
		{"lorenz63 observations.mode=discrete", 9, false, lorenz63Trackers(1.7, 0.25)},
		// A filter without samples has the same covariance on every seed.
		{"advection", 1, true, []expectedScore{
			{"dlr-kbf:rank=12", "cov_error", 0.020, 0.0005},
			{"dlr-kbf-trad:rank=12", "cov_error", 0.344, 0.0005},
		}},
		{"advection observations.mode=discrete", 1, false, []expectedScore{
			{"dlr-kbf:rank=12", "cov_error", 0.009, 0.0005},
			{"dlr-kbf-trad:rank=12", "cov_error", 0.749, 0.0005},
		}},
		{"advection", 5, false, []expectedScore{
			{"dlr-jmco:members=400,rank=12", "cov_error", 0.12, 0.007},
			{"dlr-trad:members=400,rank=12", "cov_error", 0.35, 0.007},
		}},
		// A complement that never decays does harm here. NumPy gave 0.75 and 1.06 on a
		// few seeds; on 20 and 12 its quartiles are 0.74 to 0.87 and 1.12 to 1.20.
		{"advection reference=none", 11, false, []expectedScore{
			{"dlr-jmco:members=400,rank=6", "rmse", 0.78, 0.09},
			{"dlr-jmco-compl:members=400,rank=6", "rmse", 1.16, 0.04},
		}},
		// Particles lose this model. NumPy's quartiles over 15 seeds are 0.84 and 1.54.
		{"lorenz96 reference=none", 15, false, []expectedScore{
			{"pf:members=1000", "rmse", 1.2, 0.35},
		}},
		{"lorenz96", 9, false, []expectedScore{
			{"enkf:members=100", "rmse", 0.053, 0.01},
			{"dlr-jmco:members=100,rank=13", "rmse", 0.063, 0.012},
			{"dlr-jmco:members=100,rank=20", "rmse", 0.055, 0.01},
			{"dlr-adaptive:members=100,tolerance=1e-3", "rmse", 0.052, 0.01},
			{"dlr-adaptive:members=100,tolerance=1e-3", "mean_rank", 21, 2},
		}},
		{"lorenz96-classic", 9, false, []expectedScore{
			// It is lost, so rounding redraws every seed. Seeds scatter by 0.23, and the two medians' difference by 0.18.
			{"dlr-jmco:members=100,rank=10,inflation=1.06", "rmse_analysis", 3.8, 0.5},
			{"dlr-jmco:members=100,rank=16,inflation=1.06", "rmse_analysis", 0.22, 0.02},
		}},
		{"qg", 3, false, []expectedScore{
			// Single truths give a free run 0.11 to 0.20 in NumPy, so its spread is the sharper check.
			{"free:members=30", "rmse", 0.14, 0.06},
			{"free:members=30", "spread", 0.148, 0.012},
			{"enkf:members=100", "rmse", 0.11, 0.015},
			{"dlr-jmco:members=100,rank=32", "rmse", 0.12, 0.015},
		}},
	} {
		c.check(t)
	}
}

// These are the analysis errors that DAPPER lists for the same settings.
func TestPublishedScores(t *testing.T) {
	for _, c := range []expectedScores{
		{"lorenz63-classic", 9, false, []expectedScore{
			{"enkf:members=100,inflation=1.01", "rmse_analysis", 0.56, 0.03},
			{"etkf:members=10,inflation=1.02,rotate=true", "rmse_analysis", 0.60, 0.04},
			{"pf:members=800,threshold=0.2,jitter=0.9", "rmse_analysis", 0.28, 0.02},
		}},
		{"lorenz96-classic", 9, false, []expectedScore{
			{"enkf:members=40,inflation=1.06", "rmse_analysis", 0.22, 0.015},
			{"etkf:members=24,inflation=1.013", "rmse_analysis", 0.18, 0.015},
			{"letkf:members=7,inflation=1.04,radius=4,rotate=true", "rmse_analysis", 0.22, 0.015},
			{"3dvar:scale=0.02", "rmse_analysis", 0.41, 0.015},
			// DAPPER lists 0.24, with a Jacobian that it holds constant over the step. A
			// separate EKF gives 0.24 in that way too, and 0.22 with the step's own Jacobian.
			{"ekf:inflation=10", "rmse_analysis", 0.22, 0.015},
		}},
		{"lorenz96-classic", 3, false, []expectedScore{
			{"enkf-n:members=24,rotate=true", "rmse_analysis", 0.215, 0.015},
			{"etkf:members=24,inflation=1.02,lag=20", "rmse_analysis", 0.186, 0.015},
			{"etkf:members=24,inflation=1.02,lag=20", "rmse_smoothed", 0.091, 0.01},
		}},
		{"lorenz96-classic observations.every=4 duration=120", 1, false, []expectedScore{
			{"4dvar:scale=0.2,lag=1", "rmse_analysis", 0.46, 0.02},
			{"4dvar:scale=0.1,lag=2", "rmse_analysis", 0.39, 0.02},
			{"4dvar:scale=0.02,lag=4", "rmse_analysis", 0.37, 0.02},
		}},
		{"lorenz96-classic observations.every=12", 5, false, []expectedScore{
			{"ienks:members=25,lag=1,iterations=10,inflation=1.2,rotate=true", "rmse_analysis", 0.47, 0.04},
			{"enkf-n:members=25,rotate=true", "rmse_analysis", 1.31, 0.15},
		}},
		{"lorenz63-classic", 5, false, []expectedScore{
			{"ienks:members=10,lag=1,inflation=1.02,rotate=true", "rmse_analysis", 0.31, 0.03},
			{"ienks:members=10,lag=1,inflation=1.02,rotate=true", "rmse_smoothed", 0.26, 0.03},
			{"enkf-n:members=10,rotate=true", "rmse_analysis", 0.54, 0.04},
		}},
		// DAPPER's variant scores 0.89 with an inflation of 0.95. The exact quantiles here leave the
		// ensemble no excess width to take off, so they must do as well without.
		{"lorenz63-classic observations.every=12 observations.variance=8", 3, false, []expectedScore{
			{"rhf:members=50,rotate=true", "rmse_analysis", 0, 0.89},
		}},
	} {
		c.check(t)
	}
}

// A filter whose rank is too low scores anything over a wide range, so a median
// over a few seeds, as NumPy's are, is itself uncertain. Each must lie within the
// middle 80% of our seeds, as a median of three draws does 19 times in 20, and
// within a factor of two of our median.
func TestScoresThatScatterWidely(t *testing.T) {
	if testing.Short() {
		t.Skip("many long runs")
	}
	t.Parallel()
	median := func(sorted []float64) float64 { return sorted[len(sorted)/2] }
	within := func(text, filter string, seeds int, want float64) []float64 {
		scores := sortedScores(twinRuns(t, text, seeds, filter)[0], "rmse")
		low, high := scores[seeds/10], scores[seeds-1-seeds/10]
		t.Logf("%s, %s: best %.3g, median %.3g, middle 80%% %.3g to %.3g over %d seeds, expected %g",
			text, filter, scores[0], median(scores), low, high, seeds, want)
		if !(low <= want && want <= high && want/2 < median(scores) && median(scores) < 2*want) {
			t.Errorf("%s, %s misses its rmse", text, filter)
		}
		return scores
	}

	// No seed in a hundred is much under 1, where the filters that track score 0.57.
	if scores := within("lorenz63", "dlr-trad:members=200,rank=2", 101, 1.85); scores[0] < 0.85 || scores[5] < 1 {
		t.Errorf("dlr-trad scores as well as %.3g", scores[:6])
	}
	within("lorenz63 observations.mode=discrete", "dlr-trad:members=200,rank=2", 41, 2.4)
	within("lorenz96", "dlr-jmco:members=100,rank=5", 31, 0.86)

	plain := within("lorenz96 prior.rank=40", "dlr-jmco:members=100,rank=5", 21, 1.5)
	complemented := within("lorenz96 prior.rank=40", "dlr-jmco-compl:members=100,rank=5", 21, 0.32)
	if median(complemented) > median(plain)/3 {
		t.Error("the complement does not rescue lorenz96")
	}

	if lost := sortedScores(twinRuns(t, "lorenz96", 5, "dlr-pf:members=500,rank=13")[0], "rmse"); !(1 < median(lost) && median(lost) < 3) {
		t.Errorf("dlr-pf scores %.3g on lorenz96, where NumPy's is over 1", lost)
	}
}
