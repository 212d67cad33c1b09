package experiment

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters"
)

// mostSmoothedThroughout is the largest twin experiment whose smoothers keep the steps between observations too.
const mostSmoothedThroughout = 16

// Timing says how the observations are spaced, which decides what a smoother has to hold.
func (e *Experiment) Timing() filters.Timing {
	if e.data != nil {
		return e.tableTiming()
	}
	every := 1
	if e.Observations.Mode == ModeDiscrete {
		every = e.Observations.Every
	}
	timing := filters.Timing{
		Steps: e.Steps(), Times: e.Steps() / every, Usual: every, Interval: every,
		EveryStep: e.Layout().Size <= mostSmoothedThroughout,
	}
	for _, gap := range e.Observations.Gaps { // summed, since they may touch
		timing.Interval += every + int(min((gap[1]-gap[0])/e.Dt, float64(timing.Steps)))
	}
	timing.Interval = min(timing.Interval, max(timing.Steps, every))
	return timing
}

func (e *Experiment) tableTiming() filters.Timing {
	timing := filters.Timing{Steps: e.Steps(), EveryStep: true}
	last, rows := e.StartTime(), 0 // of the latest reading, and since it
	reach := func(t float64) {
		timing.Interval = max(timing.Interval, int(min(math.Ceil((t-last)/e.Dt)+float64(rows), float64(timing.Steps))))
		last, rows = t, 0
	}
	for row, t := range e.data.series.Times {
		rows++
		if slices.ContainsFunc(e.data.order, func(c int) bool { return !math.IsNaN(e.data.series.Values[c][row]) }) && !e.InGap(t) {
			timing.Times++
			reach(t)
		}
	}
	reach(e.EndTime())
	timing.Usual = max(timing.Steps/max(timing.Times, 1), 1)
	return timing
}

// Smooths reports whether any filter revises its past estimates.
func (e *Experiment) Smooths() bool { return slices.ContainsFunc(e.AllFilters(), FilterSpec.Smooths) }

// Smooths reports whether the filter has a lag.
func (f FilterSpec) Smooths() bool { return filters.Timing{}.Lag(f.Params) > 0 }
