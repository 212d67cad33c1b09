package live

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// likelihood samples that of the latest readings across what the filters think
// possible. It is nil unless the state is one variable and the curve is no plain bell.
func (c *camera) likelihood(s *sim.Simulation) *wire.Likelihood {
	const points, reach = 2048, 4.5 // standard deviations
	law := s.Network().Observation(&s.Observation().Readings).Likelihood()
	if law == nil || s.Current().Layout().Size > 1 {
		return nil
	}
	low, high := math.Inf(1), math.Inf(-1)
	cover := func(mean, sd float64) { low, high = min(low, mean-reach*sd), max(high, mean+reach*sd) }
	for i, track := range s.Tracks() {
		if estimate := track.Estimate(); estimate != nil {
			cover(estimate.Mean[0], math.Sqrt(estimate.Variance(0)))
		}
		if c.before != nil && c.before[i] != nil {
			cover(c.before[i].mean[0], c.before[i].sd[0])
		}
	}
	// As far again on either side, for a peak that every filter has missed.
	low, high = 2*low-high, 2*high-low
	states, values := make([]float64, points), make([]float64, points)
	for i := range states {
		states[i] = low + (high-low)*float64(i)/(points-1)
	}
	law.LogDensity(values, linalg.AsRow(states))
	peak := linalg.Max(values)
	if !linalg.Finite([]float64{low, high, peak}) || low >= high {
		return nil
	}
	for i, value := range values {
		values[i] = math.Exp(value - peak)
	}
	return &wire.Likelihood{Low: low, High: high, Values: c.encoder.Packed(values, anyTolerance)}
}
