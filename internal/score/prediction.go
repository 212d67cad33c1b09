package score

import (
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
)

// Prediction sets a forecast against the readings of one observation.
type Prediction struct {
	Innovation []float64 // each reading less its forecast
	Variance   []float64 // of each innovation, as the filter expects it; empty unless asked for
}

// Set takes a forecast. The variances cost as much as the spread of every reading.
func (p *Prediction) Set(forecast *filters.Estimate, obs observe.Observation, withVariance bool) {
	h := len(obs.Values())
	p.Innovation, p.Variance = linalg.Resized(p.Innovation, h), p.Variance[:0]
	var variance []float64
	if withVariance {
		p.Variance = linalg.Resized(p.Variance, h)
		variance = p.Variance
	}
	forecast.Predict(obs, p.Innovation, variance)
	linalg.Sub(p.Innovation, obs.Values(), p.Innovation)
}
