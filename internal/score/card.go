package score

import (
	"cmp"
	"math"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
)

// Card is one filter's record: its latest scores, its running means and its
// health. A copy shares nothing that changes, so a checkpoint is an assignment.
type Card struct {
	Now Instant
	// Busy is the time spent in the filter's forecasts and analyses.
	Busy time.Duration
	// Failure is nil while the filter runs.
	Failure *Failure

	method *filters.Description
	// The means during the burn-in are shown until it is over.
	early, late   tally
	logLikelihood mean
	modelRuns     mean
	warning       string // the first of the analyses
	doubt         string // about smoothed estimates
	doubted       mean   // 1 for each of those that it concerns
	watch         watch
	ailing        watch // as it was when the filter was last in trouble
}

// Failure says when and why a filter stopped.
type Failure struct {
	Time  float64
	Cause error
}

// Step is what the scores need to know of the step just taken.
type Step struct {
	Settings *experiment.Experiment // those in force
	Number   int
	Truth    []float64 // nil with a table
	Observed bool      // the step has an analysis
	Counted  bool      // the burn-in is over
}

// NewCard starts the record of a filter of the given method.
func NewCard(method *filters.Description) Card { return Card{Now: noInstant, method: method} }

// Fail ends the record.
func (c *Card) Fail(time float64, cause error) { c.Failure, c.Now = &Failure{time, cause}, noInstant }

// BeginStep clears the scores of the step before.
func (c *Card) BeginStep() { c.Now = noInstant }

// AddWork counts the time and the model runs of a forecast, which is one step, or of an analysis, which is none.
func (c *Card) AddWork(busy time.Duration, runs, steps int) {
	c.Busy += busy
	c.modelRuns.sum += float64(runs)
	c.modelRuns.count += float64(steps)
}

// Warning tells of something that the filter has had to leave out, or of a doubt
// that concerns more than the odd smoothed estimate. It is empty if there is neither.
func (c *Card) Warning() string {
	const oddOnes = 0.05
	if c.warning == "" && c.doubted.sum > oddOnes*c.doubted.count {
		return c.doubt
	}
	return c.warning
}

// AddSmoothed scores the final estimate of an earlier observation time. The doubt may be empty.
func (c *Card) AddSmoothed(counted bool, rmse float64, doubt string) {
	c.tally(&Step{Counted: counted}).rmseSmoothed.add(rmse)
	c.doubted.count++
	if doubt != "" {
		c.doubt, c.doubted.sum = doubt, c.doubted.sum+1
	}
}

// AddForecast scores a forecast against the readings that are about to be analysed.
func (c *Card) AddForecast(p *Prediction) {
	var squares, standardised float64
	for _, innovation := range p.Innovation {
		squares += innovation * innovation
	}
	for i, variance := range p.Variance {
		if variance > 0 {
			standardised += p.Innovation[i] * p.Innovation[i] / variance
		}
	}
	count := float64(len(p.Innovation))
	c.Now.Innovation, c.watch.surprise = math.Sqrt(squares/count), math.Sqrt(standardised/count)
}

// AddAnalysis records what an analysis reported.
func (c *Card) AddAnalysis(update filters.Update, estimate *filters.Estimate) {
	c.logLikelihood.add(update.LogLikelihood)
	c.warning = cmp.Or(c.warning, update.Warning)
	if update.EffectiveSize > 0 {
		c.Now.ESS = update.EffectiveSize / float64(estimate.Members())
	}
}

// EndStep scores the step's last estimate. It leaves estimated parameters out: their units are not the state's.
func (c *Card) EndStep(step *Step, estimate *filters.Estimate) {
	size, sums := step.Settings.Actual.Shape.Size, c.tally(step)
	variance := estimate.TotalVariance()
	for i := size; i < len(estimate.Mean); i++ {
		variance -= estimate.Variance(i)
	}
	c.Now.Spread = math.Sqrt(max(variance, 0) / float64(size))
	if estimate.Rank() > 0 {
		c.Now.Rank = float64(estimate.Rank())
	}
	if truth := step.Truth; truth != nil {
		c.Now.RMSE = Distance(truth[:size], estimate.Mean)
		if estimate.Rank() > 0 {
			c.Now.Outside = estimate.OutsideShare(truth)
		}
		// The turn moves on within each stretch, or it could always fall on an analysis.
		every := step.Settings.CompareEvery
		if step.Number%every == step.Number/every%every {
			sums.scoreMarginals(estimate, truth[:size], step.Number/every)
		}
	}
	if step.Observed {
		sums.rmseAnalysis.add(c.Now.RMSE)
	}
	sums.rmse.add(c.Now.RMSE)
	sums.spread.add(c.Now.Spread)
	sums.innovation.add(c.Now.Innovation)
	sums.ess.add(c.Now.ESS)
	sums.rank.add(c.Now.Rank)
	c.followHealth(step, estimate)
}

// Moments are the mean and covariance of an estimate. Unlike the estimate, many can read them at once.
type Moments struct {
	mean       []float64
	covariance filters.Covariance
}

// Set takes the moments of an estimate. They hold until the filter moves on.
func (m *Moments) Set(estimate *filters.Estimate) {
	m.mean = estimate.Mean
	m.covariance.Set(estimate)
}

// Compare scores the filter against the reference.
func (c *Card) Compare(step *Step, own, reference *Moments) {
	gap, norm := own.covariance.Distance(&reference.covariance), reference.covariance.Norm()
	c.Now.MeanError = Distance(own.mean[:step.Settings.Actual.Shape.Size], reference.mean)
	if ratio := gap / norm; !math.IsInf(ratio, 0) {
		c.Now.CovError = ratio
	}
	sums := c.tally(step)
	sums.meanError.add(c.Now.MeanError)
	sums.covDistance.add(gap)
	sums.covNorm.add(norm)
}

func (c *Card) tally(step *Step) *tally {
	if step.Counted {
		return &c.late
	}
	return &c.early
}

// shown is the tally to report while a run is under way.
func (c *Card) shown() *tally {
	if c.late.spread.count == 0 {
		return &c.early
	}
	return &c.late
}

// SoFar gives the means since the burn-in; during it, those since the start.
func (c *Card) SoFar() Scores { return c.scoresOf(c.shown()) }

// Final gives the means and the rank histogram since the burn-in.
func (c *Card) Final() (Scores, []float64) { return c.scoresOf(&c.late), c.late.counts() }

func (c *Card) scoresOf(sums *tally) Scores {
	scores := Scores{
		RMSE: sums.rmse.value(), RMSEAnalysis: sums.rmseAnalysis.value(), Spread: sums.spread.value(), CRPS: sums.crps.value(),
		MeanError: sums.meanError.value(), Innovation: sums.innovation.value(), ESS: sums.ess.value(), Rank: sums.rank.value(),
		// A ratio of means: a resampled reference can collapse, and a mean of ratios with it.
		CovError: finite(sums.covDistance.sum / sums.covNorm.sum),
		Seconds:  c.Busy.Seconds(), RMSESmoothed: sums.rmseSmoothed.value(), ModelRuns: c.modelRuns.value(),
	}
	if c.logLikelihood.count > 0 {
		scores.LogLikelihood = finite(c.logLikelihood.sum)
	}
	return scores
}

// RankHistogram counts where the truth has fallen among the members so far, from
// lowest to highest. It is nil without a truth.
func (c *Card) RankHistogram() []float64 { return c.shown().counts() }
