package score_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

// membersOf gathers a filter's ensemble, one member to a row, with its mean and covariance by gonum.
func membersOf(track *sim.Track) (mean []float64, covariance *mat.SymDense) {
	estimate := track.Estimate()
	members, column := mat.NewDense(estimate.Members(), len(estimate.Mean), nil), make([]float64, estimate.Members())
	for i := range estimate.Mean {
		estimate.Values(column, i)
		members.SetCol(i, column)
		mean = append(mean, stat.Mean(column, nil))
	}
	covariance = new(mat.SymDense)
	stat.CovarianceMatrix(covariance, members, nil)
	return mean, covariance
}

func TestScoresFollowTheirDefinitions(t *testing.T) {
	var rmse, analysis, spread, meanError, gaps, norms []float64
	results := simtest.Results(t, `
preset: lorenz96
duration: 2
burn_in: 0.4
compare_every: 7
observations: {mode: discrete, every: 5}
filters: ['dlr-jmco:members=30,rank=6']
reference: enkf:members=50`, func(s *sim.Simulation) error {
		if s.Steps() <= 50 {
			return nil
		}
		root := math.Sqrt(40)
		mean, covariance := membersOf(s.Tracks()[0])
		rmse, spread = append(rmse, floats.Distance(mean, s.Truth(), 2)/root), append(spread, math.Sqrt(mat.Trace(covariance))/root)
		if s.Steps()%5 == 0 {
			analysis = append(analysis, rmse[len(rmse)-1])
		}
		if s.Steps()%7 == 0 {
			referenceMean, reference := membersOf(s.Tracks()[1])
			var gap mat.Dense
			gap.Sub(covariance, reference)
			meanError = append(meanError, floats.Distance(mean, referenceMean, 2)/root)
			gaps, norms = append(gaps, mat.Norm(&gap, 2)), append(norms, mat.Norm(reference, 2))
		}
		return nil
	})
	got := results.Filters[0]
	for name, pair := range map[string][2]float64{
		"rmse": {*got.RMSE, stat.Mean(rmse, nil)}, "rmse_analysis": {*got.RMSEAnalysis, stat.Mean(analysis, nil)},
		"spread": {*got.Spread, stat.Mean(spread, nil)}, "mean_error": {*got.MeanError, stat.Mean(meanError, nil)},
		"cov_error": {*got.CovError, floats.Sum(gaps) / floats.Sum(norms)}, "mean_rank": {*got.Rank, 6},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-10 {
			t.Errorf("%s is %g, want %g", name, pair[0], pair[1])
		}
	}
	if got.ESS != nil || results.Reference.MeanError != nil || results.Reference.Rank != nil {
		t.Error("a score that does not apply has a value")
	}
}

// Unobserved, this process forgets at once: truth and members are independent N(0, 1) at each step.
const whiteNoise = `
model: {variables: [x], drift: {x: -x}, noise: {x: 1}}
integrator: euler
dt: 1
duration: 20000
compare_every: 1
observations: {mode: none}
`

func TestReliableForecastsScoreAsTheoryHasIt(t *testing.T) {
	results := simtest.Results(t, whiteNoise+"filters: [kalman, 'free:members=4', 'free:members=30']", nil)
	if crps, want := *results.Filters[0].CRPS, 1/math.Sqrt(math.Pi); math.Abs(crps-want) > 0.012 { // four standard errors
		t.Errorf("crps is %g, want %g", crps, want)
	}
	for i, bins := range []int{21, 5, 21} {
		counts := results.Filters[i].RankHistogram
		even := 20000 / float64(bins)
		if len(counts) != bins || max(slices.Max(counts)-even, even-slices.Min(counts)) > 4*math.Sqrt(even) {
			t.Errorf("%s: the rank histogram is not flat: %v", results.Filters[i].Label, counts)
		}
	}
}

func TestOverconfidenceShowsInTheRankHistogram(t *testing.T) {
	text := strings.Replace(whiteNoise, "noise: {x: 1}", "noise: {x: s}, params: {s: 1}, filter_params: {s: 0.3}", 1)
	counts := simtest.Results(t, text+"filters: ['free:members=9']", nil).Filters[0].RankHistogram
	if min(counts[0], counts[9]) < 4*counts[4] {
		t.Errorf("not U-shaped: %v", counts)
	}
}

func TestBurnInCoveringTheRunLeavesNoMeans(t *testing.T) {
	result := simtest.Results(t, "preset: lorenz63\nduration: 1", nil).Filters[0]
	if result.RMSE != nil || result.Spread != nil || result.LogLikelihood == nil || result.Final == nil {
		t.Errorf("got %s", simtest.Untimed(result))
	}
}

func TestHealthTellsWhatWentWrong(t *testing.T) {
	s := simtest.Start(t, `
preset: lorenz96-classic
filters: ['etkf:members=30,inflation=1.03', 'enkf:members=8', 'dlr-jmco:rank=4,inflation=1.02', 'pf:members=20', 'enkf:inflation=10']
observations: {count: 20}`)
	simtest.StepTo(t, s, 600)
	for i, want := range []struct{ state, advice string }{
		{score.StateOK, ""}, {score.StateDiverged, "Localise"}, {score.StateDiverged, "Raise the rank"}, {score.StateCollapsed, "particles"}, {score.StateFailed, ""},
	} {
		track := s.Tracks()[i]
		if got := track.Health(); got.State != want.state || !strings.Contains(got.Advice, want.advice) || (got.Message == "") != (got.State == score.StateOK) {
			t.Errorf("%s: got %+v, want %+v", track.Label, got, want)
		}
		if lost := want.state == score.StateDiverged || want.state == score.StateCollapsed; s.Results().Filters[i].Diverged != lost {
			t.Errorf("%s: diverged should be %v", track.Label, lost)
		}
	}
}

func TestFailedReferenceLeavesNoErrorsAgainstIt(t *testing.T) {
	results := simtest.Results(t, `{preset: lorenz96-classic, duration: 15, burn_in: 0, compare_every: 1, observations: {count: 1},
		filters: ['free:members=5'], reference: 'ekf:inflation=2'}`, nil)
	if results.Reference.Status != score.StateFailed {
		t.Fatal("the reference was meant to blow up")
	}
	if got := results.Filters[0]; got.RMSE == nil || got.MeanError != nil || got.CovError != nil {
		t.Errorf("got %s", simtest.Untimed(got))
	}
}

func TestParticlesThatNoiseSpreadsOutAgainHaveNotDiverged(t *testing.T) {
	results := simtest.Results(t, `{preset: lorenz63, observations: {mode: discrete}, reference: null, filters: ['enkf:members=200', 'pf:members=1000']}`, nil)
	if enkf, pf := results.Filters[0], results.Filters[1]; pf.Diverged || *pf.RMSE > 1.1**enkf.RMSE || *pf.ESS > 0.01 {
		t.Errorf("got %s", simtest.Untimed(pf))
	}
}
