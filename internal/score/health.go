package score

import (
	"fmt"
	"math"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/param"
)

// Health says in plain words how a filter is doing.
type Health struct {
	State   string `json:"state"`
	Message string `json:"message,omitempty"`
	Advice  string `json:"advice,omitempty"`
}

// The states of health. A finished run's status is the first or the last.
const (
	StateOK        = "ok"
	StateDiverged  = "diverged"
	StateCollapsed = "collapsed"
	StateFailed    = "failed"
)

// A filter is lost when its error is this many times what it expects, and found
// again below the second figure; the gap keeps the verdict from flickering.
const (
	lostRatio  = 3.5
	foundRatio = 2.5
	// A sharp observation can leave few particles, which the model's noise then spreads
	// over the truth again. So the error must outgrow the spread between analyses too.
	forecastRatio = 1.5
	// fewestSurvivors is the effective number of particles below which a filter has collapsed.
	fewestSurvivors = 2.5
)

// watch follows a filter's recent analyses. With a truth it sets the error
// against the spread, and with a table the innovation against its expected size.
type watch struct {
	analyses                             int
	actual, expected, outside, survivors float64 // fading means
	forecastError, forecastSpread        float64 // the same, of the step before each analysis
	previous                             Instant
	expectedInnovation                   float64 // of the latest analysis
	judged, lost, hasTruth               bool
}

func (c *Card) followHealth(step *Step, estimate *filters.Estimate) {
	w := &c.watch
	if step.Observed && c.method.Name != "free" {
		w.update(step, c.Now, estimate.Members())
	}
	w.previous = c.Now
	off := 0.0
	if w.lost {
		off = 1
	}
	c.tally(step).lost.add(off)
}

func (w *watch) update(step *Step, now Instant, members int) {
	memory := 12 // analyses
	if step.Settings.Observations.Mode == experiment.ModeContinuous {
		memory = 100
	}
	w.analyses++
	fade := func(average *float64, x float64) {
		if !math.IsNaN(x) {
			*average += (x - *average) / float64(min(w.analyses, memory))
		}
	}
	// An error below the sensors' own is no loss of track, however sure the filter is.
	actual, expected, tolerable := now.RMSE, now.Spread, math.Sqrt(step.Settings.Observations.Variance)
	if step.Truth == nil {
		actual, expected, tolerable = now.Innovation, w.expectedInnovation, 0
	}
	fade(&w.actual, actual)
	fade(&w.expected, expected)
	fade(&w.forecastError, w.previous.RMSE)
	fade(&w.forecastSpread, w.previous.Spread)
	fade(&w.outside, now.Outside)
	fade(&w.survivors, now.ESS*float64(members))
	ratio := lostRatio
	if w.lost {
		ratio = foundRatio
	}
	w.judged, w.hasTruth = w.analyses >= memory/2, step.Truth != nil
	w.lost = w.judged && w.actual > ratio*max(w.expected, tolerable/lostRatio) &&
		(!w.hasTruth || w.forecastError > forecastRatio*w.forecastSpread)
}

// Health judges the filter by its latest dozen or so analyses.
func (c *Card) Health() Health {
	w := &c.watch
	switch {
	case c.Failure != nil:
		what, why, _ := strings.Cut(c.Failure.Cause.Error(), ": ")
		return Health{StateFailed, fmt.Sprintf("It failed at t = %.6g: %s.", c.Failure.Time, what), sentence(why)}
	case c.method.Particles && w.judged && w.survivors < fewestSurvivors:
		return Health{StateCollapsed, "One or two particles take nearly all the weight, so the cloud has stopped describing the uncertainty.",
			"Use many more particles, fewer or noisier observations, or an ensemble Kalman filter."}
	case !w.lost:
		return Health{State: StateOK}
	case c.method.Particles && w.expected < w.actual/20:
		return Health{StateCollapsed, "The particles have shrunk to copies of a few, in the wrong place, and cannot spread out again.", c.advice()}
	case !w.hasTruth:
		return Health{StateDiverged, fmt.Sprintf("Its forecasts miss the observations by %s what it expects.", timesOver(w.actual/w.expected)),
			"The model may not fit the data. Try more model noise or a larger observation variance."}
	}
	return Health{StateDiverged, fmt.Sprintf("It has lost the truth: its error is %s its spread, so it trusts itself and ignores the observations.", timesOver(w.actual/w.expected)), c.advice()}
}

func timesOver(ratio float64) string {
	if !(ratio < 100) {
		return "over 100 times"
	}
	return fmt.Sprintf("%.0f times", ratio)
}

func (c *Card) advice() string {
	has := func(name string) bool { _, ok := param.Find(c.method.Params, name); return ok }
	switch {
	case c.watch.outside > 0.5 && has("tolerance"):
		return "Most of the error lies outside its subspace. Lower the tolerance."
	case c.watch.outside > 0.5:
		return "Most of the error lies outside its subspace. Raise the rank."
	case c.method.Particles:
		return "Add jitter, use more particles, or resample less often."
	case has("radius"):
		return "Raise the inflation, use more members, or localise with a radius of a few sites."
	case has("inflation") && has("members"):
		return "Raise the inflation, or use more members."
	case has("inflation"):
		return "Raise the inflation, or observe more often."
	}
	return "Observe more often or in more places, or check that the filter's model is the true one."
}

func sentence(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + text[1:] + "."
}

// Diverged reports whether the filter was off track for over a fifth of the steps since the burn-in.
func (c *Card) Diverged() bool { return c.late.lost.sum > c.late.lost.count/5 }
