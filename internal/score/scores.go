// Package score measures how well a filter does, and says so in numbers and in words.
package score

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters"
)

// Instant holds a filter's scores at one step. One that does not apply, or was
// not computed at this step, is NaN.
type Instant struct {
	RMSE, Spread        float64
	Innovation          float64 // the root mean square of observation minus forecast
	MeanError, CovError float64 // against the reference
	ESS                 float64 // the effective share of the particles
	Rank                float64
	Outside             float64 // the share of the squared error that is outside the subspace
}

// InstantNames names an Instant's Values.
var InstantNames = [...]string{"rmse", "spread", "innovation", "mean_error", "cov_error", "ess", "rank", "outside"}

// Values lists the scores.
func (i Instant) Values() [len(InstantNames)]float64 {
	return [...]float64{i.RMSE, i.Spread, i.Innovation, i.MeanError, i.CovError, i.ESS, i.Rank, i.Outside}
}

var noInstant = func() Instant {
	nan := math.NaN()
	return Instant{nan, nan, nan, nan, nan, nan, nan, nan}
}()

// Scores are time means after the burn-in. One that does not apply is nil.
type Scores struct {
	RMSE         *float64 `json:"rmse"`
	RMSEAnalysis *float64 `json:"rmse_analysis"`
	Spread       *float64 `json:"spread"`
	CRPS         *float64 `json:"crps"`
	MeanError    *float64 `json:"mean_error"`
	CovError     *float64 `json:"cov_error"`
	Innovation   *float64 `json:"innovation"`
	// LogLikelihood is a sum over all observations, those of the burn-in too.
	LogLikelihood *float64 `json:"log_likelihood"`
	ESS           *float64 `json:"ess"`
	Rank          *float64 `json:"mean_rank"`
	// Seconds is the time spent in the filter's forecasts and analyses.
	Seconds float64 `json:"seconds"`
	// RMSESmoothed is the error at observation times, once later observations have revised them.
	RMSESmoothed *float64 `json:"rmse_smoothed"`
	// ModelRuns is the number of states that the model advances in a mean step, the burn-in included.
	ModelRuns *float64 `json:"model_runs"`
}

// mean is a running mean that passes over NaN.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) {
	if !math.IsNaN(x) {
		m.sum, m.count = m.sum+x, m.count+1
	}
}

func (m mean) value() *float64 { return finite(m.sum / m.count) }

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// mostBins bounds the rank histogram. A small ensemble has one bin per rank.
const mostBins = 21

// tally holds the running sums behind Scores.
type tally struct {
	rmse, rmseAnalysis, spread, crps, innovation, ess, rank mean
	rmseSmoothed, meanError, covDistance, covNorm           mean
	lost, collapsed                                         mean // 1 at each step at which the filter is so
	histogram                                               [mostBins]float64
	bins                                                    int
}

// Distance is the root mean square difference over the entries of a.
func Distance(a, b []float64) float64 {
	sum := 0.0
	for i, x := range a {
		sum += (x - b[i]) * (x - b[i])
	}
	return math.Sqrt(sum / float64(len(a)))
}

// scoreMarginals scores a few evenly spaced variables, other ones at each turn,
// since each takes a sort of the ensemble.
func (t *tally) scoreMarginals(estimate *filters.Estimate, truth []float64, turn int) {
	const variablesPerTurn = 8
	count := min(variablesPerTurn, len(truth))
	for j := range count {
		variable := (j*len(truth)/count + turn) % len(truth)
		t.crps.add(estimate.CRPS(variable, truth[variable]))
		t.addRank(estimate, estimate.Position(variable, truth[variable]))
	}
}

// addRank counts where the truth fell in the distribution. Each of an ensemble's
// M+1 ranks is shared out over the bins that it overlaps, so that a reliable
// ensemble gives a flat histogram whatever M is.
func (t *tally) addRank(estimate *filters.Estimate, position float64) {
	if !(position >= 0) {
		return
	}
	position, t.bins = min(position, 1), mostBins
	members := float64(estimate.Members())
	if members > 0 {
		t.bins = min(mostBins, estimate.Members()+1)
	}
	if members == 0 || estimate.Weights != nil {
		t.histogram[min(int(position*float64(t.bins)), t.bins-1)]++
		return
	}
	width := float64(t.bins) / (members + 1)
	low := position * members * width
	for bin := int(low); bin < t.bins && float64(bin) < low+width; bin++ {
		t.histogram[bin] += (min(float64(bin+1), low+width) - max(float64(bin), low)) / width
	}
}

func (t *tally) counts() []float64 {
	if t.bins == 0 {
		return nil
	}
	return t.histogram[:t.bins]
}
