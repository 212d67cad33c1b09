// Package ensemble holds the ensemble Kalman filters, of full order.
package ensemble

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
)

// Members is the state and forecast of the full-order sampling filters. X is
// their only d×M array.
type Members struct {
	method.Base
	X       linalg.Matrix // d×M
	Weights []float64     // empty while they are equal

	states estimate.States
}

// Init takes the setup, which has the setting members.
func (e *Members) Init(s method.Setup) {
	e.Base.Init(s, &e.X)
	e.HoldVectors(&e.Weights)
	e.X = linalg.New(e.Shape.Size, s.Params.Int("members"))
}

// Start draws the members from the prior.
func (e *Members) Start(prior models.Prior) error {
	width := estimate.BlockWidth(e.X.Rows)
	for from := 0; from < e.X.Cols; from += width {
		prior.Sample(e.X.ColRange(from, min(from+width, e.X.Cols)), e.Rng)
	}
	e.Weights = e.Weights[:0]
	return e.Average(method.ErrPrior)
}

// Forecast moves every member by the model, each with its own noise.
func (e *Members) Forecast(t, dt float64) error {
	if err := e.Model.Advance(e.X, t, dt, e.Rng); err != nil {
		return err
	}
	return e.Average(method.ErrForecast)
}

// Estimate implements method.Filter.
func (e *Members) Estimate() *estimate.Estimate {
	return e.View.OfSample(e.Mean, linalg.Matrix{}, e.X, e.Weights)
}

// States views the members for a sensor.
func (e *Members) States() *estimate.States {
	e.states.Origin, e.states.Points = e.Mean, e.X
	return &e.states
}

// Average ends a change of the members: it brings them within bounds, and takes their mean.
func (e *Members) Average(failure error) error {
	e.Shape.Bounds.Clip(e.X)
	linalg.RowMeans(e.Mean, e.X)
	return e.Settle(failure)
}

// kalmanEnsemble adds what the ensemble Kalman analyses share.
type kalmanEnsemble struct {
	Members
	inflation float64
	past      smooth.Chain
	local     bool // the analysis differs from site to site
	rotation  analysis.Rotation

	obs     analysis.Whitened
	gain    analysis.Gain
	shift   []float64
	targets []analysis.Target
}

func (e *kalmanEnsemble) init(s method.Setup, inflation float64) {
	e.Init(s)
	e.shift, e.inflation = make([]float64, e.Shape.Size), inflation
	e.past.Attach(&e.Base)
	e.rotation = analysis.Rotation{On: s.Params.Has("rotate") && s.Params.Bool("rotate"), Past: &e.past}
}

// kalmanCost adds rotation and smoothing to the cost of an ensemble Kalman filter.
func kalmanCost(n method.Sizes, own method.Cost, local bool) method.Cost {
	coordinates := min(n.D, n.M)
	if local {
		coordinates = n.M
	}
	return own.Add(n.Rotation()).Add(smooth.ChainCost(n, coordinates, n.M, local))
}

// Keep implements method.Smoother.
func (e *kalmanEnsemble) Keep() { e.past.KeepSample(e.Mean, linalg.Matrix{}, e.X, e.local) }

// likelihood whitens obs, and reports its density under a Gaussian fitted to the members.
func (e *kalmanEnsemble) likelihood(obs observe.Observation) (method.Update, error) {
	return e.gain.OfSample(&e.obs, obs, e.States())
}

// toAnomalies subtracts the mean from the members, for the length of an analysis.
// It returns all that the analysis has to update: the members, and then their past.
func (e *kalmanEnsemble) toAnomalies() []analysis.Target {
	linalg.ShiftRows(e.X, -1, e.Mean)
	e.targets = append(e.targets[:0], analysis.Target{Mean: e.Mean, Root: e.X})
	e.targets = append(e.targets, e.past.LendMembers(e.local)...)
	return e.targets
}

// toMembers rotates and inflates the anomalies about their own mean, and adds the mean back.
func (e *kalmanEnsemble) toMembers() error {
	e.past.ReclaimMembers()
	linalg.Centre(e.X, e.shift)
	linalg.Add(e.Mean, e.Mean, e.shift)
	if !e.rotation.Apply(e.X, e.Rng) {
		return method.ErrAnalysis
	}
	if e.inflation != 1 {
		linalg.ScaleMatrix(e.X, e.inflation)
	}
	linalg.ShiftRows(e.X, 1, e.Mean)
	if len(e.Shape.Bounds) > 0 {
		return e.Average(method.ErrAnalysis)
	}
	return e.Settle(method.ErrAnalysis)
}

// norm is √(M−1), the size of the anomalies against a root of the covariance.
func (e *kalmanEnsemble) norm() float64 { return math.Sqrt(float64(e.X.Cols - 1)) }
