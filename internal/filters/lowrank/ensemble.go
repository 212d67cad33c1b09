// Package lowrank holds the filters that keep their uncertainty in a few moving directions.
package lowrank

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// lowRankEnsemble is the state and forecast of the low-rank sampling filters.
// The forecast is the projector splitting of Kazashi, Marzouk, Nobile and
// Zoccolan, with Å the members' drifts less their mean ā:
//
//	Ỹ = Y + UÅΔt + UB(c∘ΔW), less its mean ȳ;  C = cov(Ỹ)
//	Ũ = U + C⁺(cov(Ỹ, Å) + UQ)P⊥Δt = T·U′
//	Y′ = TᵀỸ,  m′ = m + āΔt + Ũᵀȳ
//
// Cost: M drift evaluations and O(Mdk + dk²), or, where it is cheaper and the
// drift is a polynomial of p terms in the subspace, p+1 evaluations and
// O((M+d)kp). No array of d×M exists for large M.
type lowRankEnsemble struct {
	method.Base
	subspace
	y       linalg.Matrix // k×M, centred
	weights []float64     // empty while they are equal
	// keepsDrifts makes a forecast evaluate all the members at once, and leave Å in pass.features.
	keepsDrifts bool
	integrator  models.Integrator

	next       linalg.Matrix // Ỹ
	covariance linalg.Matrix // k×k
	drift      []float64     // ā
	shift      []float64     // a change of the mean, in the basis
	pass       memberPass

	obs        analysis.Whitened
	gain       analysis.Gain
	departures linalg.Matrix
	moved      []float64
	states     estimate.States
}

func (e *lowRankEnsemble) init(s method.Setup, k int, noiseMoves bool) {
	e.Init(s, &e.u, &e.y)
	e.HoldVectors(&e.weights)
	e.u = linalg.New(k, e.Shape.Size)
	e.y = linalg.New(k, s.Params.Int("members"))
	e.noiseMoves = noiseMoves
	e.integrator = s.Integrator
}

// Start takes the best fit of rank k to a sample of the prior.
func (e *lowRankEnsemble) Start(prior models.Prior) error {
	sample, fit, err := e.samplePrior(prior, e.u.Rows)
	if err != nil {
		return err
	}
	return e.adopt(sample, fit.Directions, method.ErrPrior)
}

// samplePrior sets the mean from a sample, and finds the sample's leading directions.
func (e *lowRankEnsemble) samplePrior(prior models.Prior, directions int) (estimate.Cloud, *estimate.Principal, error) {
	e.weights = e.weights[:0]
	sample, fit := estimate.NewPriorCloud(prior, e.y.Cols, e.Mean, e.Rng), new(estimate.Principal)
	if !method.Bounded(e.Mean) || !fit.Find(sample, directions, e.Rng) {
		return nil, nil, method.ErrPrior
	}
	return sample, fit, nil
}

// adopt replaces the members by the projection of an equally weighted sample on a new basis.
func (e *lowRankEnsemble) adopt(sample estimate.Cloud, basis linalg.Matrix, failure error) error {
	d, members := sample.Size()
	e.u.SetCopy(basis)
	e.y.Resize(basis.Rows, members)
	for from, width := 0, estimate.BlockWidth(d); from < members; from += width {
		to := min(from+width, members)
		linalg.Mul(e.y.ColRange(from, to), math.Sqrt(float64(members-1)), e.u, sample.Block(from, to), 0)
	}
	return e.recentre(failure)
}

// Forecast advances the ensemble one step.
func (e *lowRankEnsemble) Forecast(t, dt float64) error {
	if err := e.advanceCoefficients(t, dt); err != nil {
		return err
	}
	return e.advanceBasis(dt) // uses the new coefficients, which keeps the step stable when C is near singular
}

// advanceBasis completes a forecast: it moves U and restates Y and m in the new basis.
func (e *lowRankEnsemble) advanceBasis(dt float64) error {
	e.covariance.SetGram(1/float64(e.y.Cols-1), e.next)
	// Copies of one particle have no spread but the rounding of their mean ȳ. A basis
	// that followed it would be huge, and throw m far away through Ũᵀȳ.
	if linalg.Trace(e.covariance) < 1e-10*linalg.Dot(e.shift, e.shift) {
		e.covariance.Zero()
	}
	if err := e.advance(e.covariance, e.pass.modes, e.pass.power, dt); err != nil {
		return err
	}
	linalg.MulTN(e.y, 1, e.triangle, e.next, 0)
	linalg.Axpy(e.Mean, dt, e.drift)
	linalg.CombineRows(&e.moved, e.triangle, e.shift)
	linalg.AddRows(e.Mean, e.u, e.moved)
	return e.Settle(method.ErrForecast)
}

// Estimate implements method.Filter.
func (e *lowRankEnsemble) Estimate() *estimate.Estimate {
	return e.View.OfSample(e.Mean, e.u, e.y, e.weights)
}

// recentre moves the mean of Y into m.
func (e *lowRankEnsemble) recentre(failure error) error {
	e.shift = linalg.Resized(e.shift, e.y.Rows)
	linalg.Centre(e.y, e.shift)
	linalg.AddRows(e.Mean, e.u, e.shift)
	return e.Settle(failure)
}

// members makes dst the states m + Uᵀy.
func (e *lowRankEnsemble) members(dst *linalg.Matrix, y linalg.Matrix) {
	dst.SetProductTN(1, e.u, y)
	linalg.ShiftRows(*dst, 1, e.Mean)
	e.Shape.Bounds.Clip(*dst)
}

// sample views the members for a sensor.
func (e *lowRankEnsemble) sample() *estimate.States {
	e.states.Origin, e.states.Basis, e.states.Points, e.states.Bounds = e.Mean, e.u, e.y, e.Shape.Bounds
	return &e.states
}

// offTangent keeps the part of an ensemble's change that no change of U or Y can express.
type offTangent struct {
	inBasis, square, cross, slopes linalg.Matrix
	pinv                           linalg.PseudoInverse
}

// keep reduces the centred change (d×M) to its part outside the basis and uncorrelated with Y.
func (o *offTangent) keep(change, u, y linalg.Matrix) bool {
	projectColumnsOut(change, u, &o.inBasis)
	o.square.SetGram(1, y)
	if linalg.Trace(o.square) < 1/method.HugeSquare {
		return true
	}
	if !o.pinv.Factor(o.square) {
		return false
	}
	o.cross.SetProductNT(1, y, change)
	o.slopes.Resize(u.Rows, u.Cols)
	o.pinv.Apply(o.slopes, o.cross)
	linalg.MulTN(change, -1, o.slopes, y, 1)
	return true
}
