package ensemble

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
)

// serial takes an observation's readings one at a time. What the members predict
// for a picked variable is that variable's row. Any other reading is whitened,
// and rides along as a further variable at its sensor's site.
type serial struct {
	// logScale is what whitening has taken out of the log-likelihood.
	logScale float64

	ensemble          *kalmanEnsemble
	obs               observe.Observation
	picked            []int // nil if the readings ride along
	variances, atMean []float64
	predicted         []float64
	sensors           analysis.SensorMap
}

func serialCost(n method.Sizes) method.Cost {
	if !n.Nonlinear {
		return method.Cost{}
	}
	return method.Cost{}.Plus(n.H*n.M, n.H*n.M*method.DrawFlops)
}

// begin turns the members into anomalies.
func (s *serial) begin(e *kalmanEnsemble, obs observe.Observation) error {
	s.ensemble, s.obs, s.picked, s.logScale = e, obs, nil, 0
	operator := obs.Linear()
	if operator != nil && operator.Start == nil && obs.Correlation() == nil {
		s.picked = operator.Index
		s.atMean = linalg.Resized(s.atMean, len(s.picked))
		obs.Predict(linalg.AsColumn(s.atMean), linalg.AsColumn(e.Mean))
		e.States().NoiseVariances(&s.variances, obs)
		if !(slices.Min(s.variances) > 0) {
			return observe.ErrVariance
		}
	} else {
		if err := e.obs.InSample(obs, e.States()); err != nil {
			return err
		}
		linalg.ScaleMatrix(e.obs.Operator, math.Sqrt(float64(e.X.Cols-1)))
		s.logScale = e.obs.LogScale + float64(len(obs.Values()))*math.Log(2*math.Pi)/2
		s.sensors.Set(obs, e.X.Rows)
	}
	e.toAnomalies()
	return nil
}

// reading gives the members' predictions of reading i less their mean, the reading less that mean, and its error's variance.
func (s *serial) reading(i int) (predicted []float64, innovation, variance float64) {
	e := s.ensemble
	if s.picked != nil {
		s.predicted = append(s.predicted[:0], e.X.Row(s.picked[i])...)
		innovation, variance = s.obs.Values()[i]-s.atMean[i], s.variances[i]
	} else {
		s.predicted = append(s.predicted[:0], e.obs.Operator.Row(i)...)
		innovation, variance = e.obs.Innovation[i], 1
	}
	// Earlier readings have moved these anomalies off centre.
	moved := linalg.Sum(s.predicted) / float64(len(s.predicted))
	linalg.Shift(s.predicted, -moved)
	return s.predicted, innovation - moved, variance
}

// regress moves everything near reading i by its covariance with that reading, times changes/variance.
func (s *serial) regress(near *analysis.Neighbourhood, i int, changes []float64, variance float64) {
	e := s.ensemble
	norm := float64(e.X.Cols-1) * variance
	move := func(row []float64, taper float64) {
		linalg.Axpy(row, taper*linalg.Dot(row, s.predicted)/norm, changes)
	}
	moveLater := func(site int, taper float64) {
		for later := range s.sensors.At(site) {
			if later > i {
				move(e.obs.Operator.Row(later), taper)
			}
		}
	}
	for variable, taper := range near.Around(s.obs.Site(i)) {
		move(e.X.Row(variable), taper)
		if s.picked == nil {
			moveLater(variable, taper)
		}
	}
	if s.picked == nil {
		moveLater(observe.Nowhere, 1)
	}
}
