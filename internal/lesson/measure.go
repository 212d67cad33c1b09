package lesson

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

// measure gives a number at one moment of a run, or NaN if it has none then.
type measure struct {
	needs    []string // keys of the claim
	ofFilter func(quantity, *sim.Simulation, *sim.Track) float64
	ofTruth  func(quantity, []float64) float64
	// ofPast is of one of a smoother's revised estimates, and counts at that estimate's time.
	ofPast func(q quantity, past *sim.Past, row int) float64
}

// exponent is one Lyapunov exponent. It concerns the model, and takes a run of its own.
const exponent = "exponent"

var measures = map[string]measure{
	"rmse": {ofFilter: func(q quantity, s *sim.Simulation, t *sim.Track) float64 {
		truth, mean := s.Truth(), t.Estimate().Mean
		if truth == nil {
			return math.NaN()
		}
		return q.rootMean(func(i int) float64 { return square(mean[i] - truth[i]) })
	}},
	"spread": {ofFilter: func(q quantity, _ *sim.Simulation, t *sim.Track) float64 {
		if q.variables == nil && q.experiment.Layout().Estimated == 0 {
			return math.Sqrt(t.Estimate().TotalVariance() / float64(len(t.Estimate().Mean)))
		}
		return q.rootMean(t.Estimate().Variance)
	}},
	"misfit":      {ofFilter: misfit},
	"correlation": {ofFilter: correlation, needs: []string{"with"}},
	"leading": {needs: []string{"count"}, ofFilter: func(q quantity, _ *sim.Simulation, t *sim.Track) (share float64) {
		for _, eigenvalue := range t.Estimate().Eigenvalues(q.count) {
			share += eigenvalue
		}
		return share / t.Estimate().TotalVariance()
	}},
	"tails": {ofFilter: func(q quantity, s *sim.Simulation, t *sim.Track) float64 {
		if s.Truth() == nil {
			return math.NaN()
		}
		return q.average(func(i int) float64 {
			return indicator(math.Abs(t.Estimate().Position(i, s.Truth()[i])-0.5) > 0.4)
		})
	}},
	"middle": {ofFilter: func(q quantity, _ *sim.Simulation, t *sim.Track) float64 {
		estimate := t.Estimate()
		return q.average(func(i int) float64 {
			reach := math.Sqrt(estimate.Variance(i)) / 2
			return estimate.Position(i, estimate.Mean[i]+reach) - estimate.Position(i, estimate.Mean[i]-reach)
		})
	}},
	"rmse_smoothed": {ofPast: func(_ quantity, past *sim.Past, row int) float64 { return past.Errors[row] }},
	"spread_smoothed": {ofPast: func(q quantity, past *sim.Past, row int) float64 {
		return q.rootMean(func(i int) float64 { return past.Variance.Row(row)[i] })
	}},
	"inflation":  {ofFilter: func(_ quantity, _ *sim.Simulation, t *sim.Track) float64 { return t.Inflation() }},
	"iterations": ofCosts(func(costs []float64) float64 { return float64(len(costs) - 1) }),
	"cost_left":  ofCosts(func(costs []float64) float64 { return costs[len(costs)-1] / costs[0] }),
	"clipped":    {ofFilter: clipped},
	"survivors":  {ofFilter: survivors},
	"lost": {ofFilter: func(_ quantity, _ *sim.Simulation, t *sim.Track) float64 {
		return indicator(t.Health().State != score.StateOK)
	}},
	"ess":        instant(func(now score.Instant) float64 { return now.ESS }),
	"rank":       instant(func(now score.Instant) float64 { return now.Rank }),
	"outside":    instant(func(now score.Instant) float64 { return now.Outside }),
	"mean_error": instant(func(now score.Instant) float64 { return now.MeanError }),
	"cov_error":  instant(func(now score.Instant) float64 { return now.CovError }),
	"truth": {ofTruth: func(q quantity, truth []float64) float64 {
		return q.rootMean(func(i int) float64 { return square(truth[i]) })
	}},
	exponent: {needs: []string{"count"}},
}

func instant(pick func(score.Instant) float64) measure {
	return measure{ofFilter: func(_ quantity, _ *sim.Simulation, t *sim.Track) float64 { return pick(t.Now()) }}
}

// ofCosts measures the guesses of an analysis that has just iterated.
func ofCosts(pick func(costs []float64) float64) measure {
	return measure{ofFilter: func(_ quantity, s *sim.Simulation, t *sim.Track) float64 {
		if t.Update().Descent == nil || justObserved(s) == nil || s.Due() {
			return math.NaN()
		}
		return pick(t.Update().Descent.Costs)
	}}
}

func square(x float64) float64 { return x * x }

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (q quantity) rootMean(squared func(variable int) float64) float64 {
	return math.Sqrt(q.average(squared))
}

// average is over the chosen variables, or over all but the estimated parameters.
func (q quantity) average(value func(variable int) float64) float64 {
	sum, count := 0.0, len(q.variables)
	for _, variable := range q.variables {
		sum += value(variable)
	}
	if count == 0 {
		layout := q.experiment.Layout()
		count = layout.Size - layout.Estimated
		for variable := range count {
			sum += value(variable)
		}
	}
	return sum / float64(count)
}

// justObserved gives the observation made at this moment, or nil.
func justObserved(s *sim.Simulation) *sim.Observed {
	if obs := s.Observation(); obs != nil && obs.T == s.Time() {
		return obs
	}
	return nil
}

func misfit(_ quantity, s *sim.Simulation, t *sim.Track) float64 {
	obs := justObserved(s)
	if obs == nil {
		return math.NaN()
	}
	misses := make([]float64, len(obs.Value))
	t.Predict(&obs.Readings, misses, nil)
	linalg.Sub(misses, obs.Value, misses)
	return math.Sqrt(linalg.Dot(misses, misses) / float64(len(misses)))
}

func correlation(q quantity, _ *sim.Simulation, t *sim.Track) float64 {
	estimate := t.Estimate()
	covariance := make([]float64, len(estimate.Mean))
	estimate.CovarianceWith(covariance, q.with)
	return q.rootMean(func(i int) float64 { return square(covariance[i]) / (estimate.Variance(i) * covariance[q.with]) })
}

// clipped is the share of the members that lie exactly on a bound.
func clipped(q quantity, _ *sim.Simulation, t *sim.Track) float64 {
	estimate := t.Estimate()
	values := make([]float64, estimate.Members())
	return q.average(func(i int) (count float64) {
		estimate.Values(values, i)
		for _, value := range values {
			count += indicator(estimate.Bounds.Limit(i) && slices.Contains(estimate.Bounds[i][:], value))
		}
		return count / float64(len(values))
	})
}

func survivors(_ quantity, s *sim.Simulation, t *sim.Track) float64 {
	parents := t.Parents()
	if parents == nil || justObserved(s) == nil {
		return math.NaN()
	}
	return float64(len(slices.Compact(slices.Sorted(slices.Values(parents))))) / float64(len(parents))
}
