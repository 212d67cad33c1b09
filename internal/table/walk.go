package table

import "math"

// Walk is the random walk, seen through noise, that explains a column best. It
// gives a user without a model somewhere to start.
type Walk struct {
	Noise  float64 `json:"noise"`  // the variance of the measurement error
	Growth float64 `json:"growth"` // the variance that the walk gains per unit of time
}

// walkValues is how many of a column's first values the fit looks at.
const walkValues = 2000

// fitWalk maximises the likelihood. For a given Growth/Noise the best Noise has a
// closed form, which leaves a search over that ratio. It returns nil if the
// values are too few or all alike.
func fitWalk(times, values []float64) *Walk {
	n := len(values)
	if n < 3 {
		return nil
	}
	meanStep := (times[n-1] - times[0]) / float64(n-1)
	var best *Walk
	centre, least := -1.0, math.Inf(1)
	// Per step, the ratio runs from 1e-4 to 100: first by half decades, then ever closer.
	for stride := 0.5; stride > 1e-4; stride /= 6 {
		around := centre
		for i := -6.0; i <= 6; i++ {
			exponent := min(max(around+i*stride, -4), 2)
			walk, cost := walkLikelihood(times, values, math.Pow(10, exponent)/meanStep)
			if cost < least && walk.Growth > 0 && !math.IsInf(walk.Growth, 0) {
				best, centre, least = &walk, exponent, cost
			}
		}
	}
	return best
}

// walkLikelihood runs a Kalman filter from the first value with unit noise, and returns
// the likeliest walk of that ratio and −2 log-likelihood, up to a constant.
func walkLikelihood(times, values []float64, ratio float64) (Walk, float64) {
	mean, variance := values[0], 1.0
	var squares, logs float64
	for i := 1; i < len(values); i++ {
		variance += ratio * (times[i] - times[i-1])
		surprise, expected := values[i]-mean, variance+1
		squares += surprise * surprise / expected
		logs += math.Log(expected)
		variance /= expected
		mean += variance * surprise
	}
	count := float64(len(values) - 1)
	return Walk{squares / count, ratio * squares / count}, count*math.Log(squares) + logs
}
