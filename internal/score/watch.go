package score

import (
	"math"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/linalg"
)

// A filter is lost when its error is this many times what it expects, and found
// again below the second figure; the gap keeps the verdict from flickering.
const (
	lostRatio  = 3.5
	foundRatio = 2.5
	// A sharp observation can leave few particles, which the model's noise then spreads
	// over the truth again. So the error must outgrow the spread between analyses too.
	forecastRatio = 1.5
	// mostSurprise caps what one row of a table counts for, so that a lone outlier is no loss of track.
	// An error so many times the spread is beyond doubt.
	mostSurprise = 20
)

// An analysis that leaves fewer effective particles than fewestSurvivors is starved. A filter has
// collapsed when the first share of its recent analyses are, and recovers below the second.
const (
	fewestSurvivors = 2.5
	collapsedShare  = 0.7
	recoveredShare  = 0.5
	// loneSurvivor is few enough to tell of a collapse before there are many analyses to go by.
	loneSurvivor = 1.1
)

// watch follows a filter's recent analyses. With a truth it sets the error against
// the spread, and with a table each innovation against its expected size.
type watch struct {
	analyses int
	previous Instant // the step before
	surprise float64 // the root mean square of the latest standardised innovations

	// Fading means.
	actual, expected, outside     float64
	forecastError, forecastSpread float64 // of the step before each analysis
	cappedSurprise                float64
	starved, survivors            float64 // the latter over starved analyses only

	lost, collapsed bool
	// settling says that a twin experiment has had few analyses, and that the filter may yet be only finding its feet.
	settling     bool
	missedAtOnce bool // the first readings of a table were far outside the prior
}

func (w *watch) update(step *Step, now Instant, members int) {
	memory := 12 // analyses
	if step.Settings.Observations.Mode == experiment.ModeContinuous {
		memory = 100
	}
	w.analyses++
	span := min(w.analyses, memory)
	// Few analyses may mislead, so they must be further out, as a mean of so few would be by chance.
	doubt := math.Sqrt(max(float64(memory/2)/float64(w.analyses), 1))
	ratio := lostRatio * doubt
	if w.lost {
		ratio = foundRatio
	}
	fade(&w.outside, now.Outside, span)
	if step.Truth == nil {
		fade(&w.actual, w.surprise, span)
		fade(&w.cappedSurprise, min(w.surprise, mostSurprise), span)
		w.expected, w.lost = 1, w.cappedSurprise > min(ratio, mostSurprise-1)
		w.missedAtOnce = w.lost && (w.analyses == 1 || w.missedAtOnce)
	} else {
		fade(&w.actual, now.RMSE, span)
		fade(&w.expected, now.Spread, span)
		// The second forecast replaces the first, whose vague prior would outweigh all the rest.
		forecasts := min(max(w.analyses-1, 1), memory)
		fade(&w.forecastError, w.previous.RMSE, forecasts)
		fade(&w.forecastSpread, w.previous.Spread, forecasts)
		w.lost = w.actual > ratio*max(w.expected, tolerableError(step)/lostRatio) && w.forecastError > forecastRatio*w.forecastSpread
		w.settling = doubt > 1 && w.actual < mostSurprise*w.expected
	}
	w.followWeights(now.ESS*float64(members), span, doubt > 1)
}

// tolerableError is no loss of track, however sure the filter is: that of rounding, or
// the sensors' own. A sensor with a formula has other units than the state, and gives no such scale.
func tolerableError(step *Step) float64 {
	rounding := 1e-10 * math.Sqrt(linalg.Dot(step.Truth, step.Truth)/float64(len(step.Truth)))
	if step.Settings.Observations.HasFormulas() {
		return rounding
	}
	return max(rounding, math.Sqrt(step.Settings.Observations.Variance))
}

// followWeights takes the effective number of particles, which is NaN for a filter without weights.
func (w *watch) followWeights(survivors float64, span int, early bool) {
	starved := survivors < fewestSurvivors
	fade(&w.starved, indicator(starved), span)
	if starved && !w.collapsed {
		w.survivors = survivors
	} else if starved {
		fade(&w.survivors, survivors, span)
	}
	if w.collapsed {
		w.collapsed = w.starved > recoveredShare
	} else {
		w.collapsed = w.starved > collapsedShare && (!early || survivors < loneSurvivor)
	}
}

// fade adds a value to a mean over about the latest span of them. It passes over one that is not finite.
func fade(average *float64, x float64, span int) {
	if !math.IsNaN(x) && !math.IsInf(x, 0) {
		*average += (x - *average) / float64(span)
	}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
