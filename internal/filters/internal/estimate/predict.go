package estimate

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
)

// prediction is the scratch space of Predict.
type prediction struct {
	states                 States
	sigma                  SigmaPoints
	root, readings, spread linalg.Matrix
	noise, row             []float64
	chol                   linalg.Cholesky
}

// Predict stores the mean of each reading under the estimate and, unless variance
// is nil, how widely the reading would scatter about it, its own error included.
// It is exact for a sample or linear sensors, and otherwise uses sigma points.
func (e *Estimate) Predict(obs observe.Observation, mean, variance []float64) {
	p, operator := &e.prediction, obs.Linear()
	p.states.Origin, p.states.Basis, p.states.Points, p.states.Bounds = e.origin, e.Basis, e.points, e.Bounds
	switch {
	case operator != nil:
		obs.Predict(linalg.AsColumn(mean), linalg.AsColumn(e.Mean))
		e.linearVariances(variance, operator)
	case e.Members() > 0:
		p.states.Predict(&p.readings, obs)
		WeightedMeans(mean, p.readings, e.Weights)
		for i := range variance {
			variance[i] = e.sampleVariance(p.readings.Row(i), mean[i])
		}
	default:
		e.predictBySigmaPoints(obs, mean, variance)
	}
	if variance == nil {
		return
	}
	if e.Members() > 0 {
		p.states.NoiseVariances(&p.noise, obs)
	} else {
		p.noise = linalg.Resized(p.noise, len(variance))
		obs.Variances(p.noise, linalg.AsColumn(e.Mean))
	}
	linalg.Add(variance, variance, p.noise)
}

// linearVariances stores the diagonal of HCHᵀ.
func (e *Estimate) linearVariances(dst []float64, h *observe.Operator) {
	p := &e.prediction
	switch {
	case len(dst) == 0:
	case h.Start == nil:
		for i, variable := range h.Index {
			dst[i] = e.Variance(variable)
		}
	case e.fullSample():
		p.row = linalg.Resized(p.row, e.Members())
		for i := range dst {
			h.ApplyRow(p.row, i, e.points)
			centre := linalg.Sum(p.row) / float64(len(p.row))
			if e.Weights != nil {
				centre = linalg.Dot(p.row, e.Weights)
			}
			dst[i] = e.sampleVariance(p.row, centre)
		}
	default:
		root := e.wholeRoot()
		p.row = linalg.Resized(p.row, root.Cols)
		for i := range dst {
			h.ApplyRow(p.row, i, root)
			dst[i] = linalg.Dot(p.row, p.row)
		}
	}
}

// wholeRoot returns L, with d rows and C = LLᵀ. It is not for a full sample.
func (e *Estimate) wholeRoot() linalg.Matrix {
	p, root := &e.prediction, e.root
	if root.Empty() {
		p.spread.SetCopy(e.inner())
		if !p.chol.FactorSemidefinite(p.spread) {
			linalg.Fill(p.chol.Lower().Data, math.NaN())
		}
		root = p.chol.Lower()
	}
	if !e.lowRank() {
		return root
	}
	p.root.SetProductTN(1, e.Basis, root)
	return p.root
}

func (e *Estimate) predictBySigmaPoints(obs observe.Observation, mean, variance []float64) {
	sigma := &e.prediction.sigma
	sigma.Observe(obs, e.Mean, e.wholeRoot(), e.Bounds)
	copy(mean, sigma.Mean)
	for i := range variance {
		slopes, bends := sigma.Slopes.Row(i), sigma.Bends.Row(i)
		variance[i] = linalg.Dot(slopes, slopes) + linalg.Dot(bends, bends)
	}
}
