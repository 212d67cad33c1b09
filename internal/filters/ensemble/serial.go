package ensemble

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// serial takes an observation's readings one at a time. What the members predict
// for a picked variable is that variable's row. Any other reading is whitened,
// and rides along as a further variable at its sensor's site.
type serial struct {
	// logScale is what whitening has taken out of the log-likelihood.
	logScale float64
	// bounded, if it is not nil, moves a variable that has bounds, by its anomalies' covariance
	// with the reading times slope·changes.
	bounded func(variable int, slope float64, changes []float64)

	ensemble          *kalmanEnsemble
	near              analysis.Neighbourhood
	obs               observe.Observation
	picked            []int // nil if the readings ride along
	variances, atMean []float64
	predicted         []float64
	sensors           analysis.SensorMap
}

func serialCost(p method.Problem, v param.Values) method.Cost {
	n, reach := method.SizesOf(p, v), float64(p.Size)
	local := v.Float("radius") > 0
	if local && !p.Sensors.Unplaced {
		reach = analysis.NeighbourCount(p.Layout, v.Float("radius"))
	}
	cost := n.Ensemble().Plus(4*n.M, n.H*n.M*(method.DrawFlops+4*reach))
	if p.Sensors != (observe.Traits{}) {
		cost = cost.Plus(n.H*n.M, 4*n.H*n.M*min(n.H, reach))
	}
	return kalmanCost(n, cost, local)
}

func (s *serial) init(e *kalmanEnsemble, radius float64) {
	s.ensemble, s.near = e, analysis.NewNeighbourhood(e.Shape.Layout, radius)
	e.local = s.near.Local()
}

// begin turns the members into anomalies.
func (s *serial) begin(obs observe.Observation) error {
	e := s.ensemble
	s.obs, s.picked, s.logScale = obs, nil, 0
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
func (s *serial) regress(i int, changes []float64, variance float64) {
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
	for variable, taper := range s.near.Around(s.obs.Site(i)) {
		if s.bounded != nil && hasBounds(e.Shape.Bounds, variable) && (s.picked == nil || s.picked[i] != variable) {
			s.bounded(variable, taper/norm, changes)
		} else {
			move(e.X.Row(variable), taper)
		}
		if e.local {
			for _, past := range e.targets[1:] {
				move(past.Root.Row(variable), taper)
			}
		}
		if s.picked == nil {
			moveLater(variable, taper)
		}
	}
	if s.picked == nil {
		moveLater(observe.Nowhere, 1)
	}
	if !e.local {
		for _, past := range e.targets[1:] {
			for row := range past.Root.Rows {
				move(past.Root.Row(row), 1)
			}
		}
	}
}

// boundsOf gives a variable's bounds, which are infinite if it has none.
func boundsOf(bounds models.Bounds, variable int) [2]float64 {
	if variable < len(bounds) {
		return bounds[variable]
	}
	return unbounded
}

func hasBounds(bounds models.Bounds, variable int) bool {
	return boundsOf(bounds, variable) != unbounded
}

var unbounded = [2]float64{math.Inf(-1), math.Inf(1)}
