package filters

import (
	"math"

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
	core
	subspace
	y         linalg.Matrix // k×M, centred
	weights   []float64     // empty while they are equal
	inflation float64
	route     route

	next       linalg.Matrix // Ỹ
	covariance linalg.Matrix // k×k
	drift      []float64     // ā
	shift      []float64     // a change of the mean, in the basis
	sweep      sweep

	obs        whitened
	gain       kalmanGain
	departures linalg.Matrix
	moved      []float64
}

func (e *lowRankEnsemble) init(s Setup, noiseMoves bool) {
	e.core.init(s, &e.u, &e.y)
	e.vectors = append(e.vectors, &e.weights)
	k := s.Params.Int("rank")
	e.u = linalg.New(k, e.shape.Size)
	e.y = linalg.New(k, s.Params.Int("members"))
	e.noiseMoves = noiseMoves
	e.inflation = s.Params.Float("inflation")
}

// Start takes the best fit of rank k to a sample of the prior.
func (e *lowRankEnsemble) Start(prior models.Prior) error {
	sample, fit, err := e.samplePrior(prior, e.u.Rows)
	if err != nil {
		return err
	}
	return e.adopt(sample, fit.directions, errPrior)
}

// samplePrior sets the mean from a sample, and finds the sample's leading directions.
func (e *lowRankEnsemble) samplePrior(prior models.Prior, directions int) (cloud, *principal, error) {
	e.weights = e.weights[:0]
	sample, fit := newPriorCloud(prior, e.y.Cols, e.mean, e.rng), new(principal)
	if !bounded(e.mean) || !fit.find(sample, directions, e.rng) {
		return nil, nil, errPrior
	}
	return sample, fit, nil
}

// adopt replaces the members by the projection of an equally weighted sample on a new basis.
func (e *lowRankEnsemble) adopt(sample cloud, basis linalg.Matrix, failure error) error {
	d, members := sample.size()
	assign(&e.u, basis)
	e.y.Resize(basis.Rows, members)
	for from, width := 0, blockWidth(d); from < members; from += width {
		to := min(from+width, members)
		linalg.Mul(e.y.ColRange(from, to), math.Sqrt(float64(members-1)), e.u, sample.block(from, to), 0)
	}
	return e.recentre(failure)
}

// Forecast advances the ensemble one step.
func (e *lowRankEnsemble) Forecast(t, dt float64) error {
	e.advanceCoefficients(t, dt)
	return e.advanceBasis(dt) // uses the new coefficients, which keeps the step stable when C is near singular
}

// advanceBasis completes a forecast: it moves U and restates Y and m in the new basis.
func (e *lowRankEnsemble) advanceBasis(dt float64) error {
	gram(&e.covariance, 1/float64(e.y.Cols-1), e.next)
	// Copies of one particle have no spread but the rounding of their mean ȳ. A basis
	// that followed it would be huge, and throw m far away through Ũᵀȳ.
	if trace(e.covariance) < 1e-10*linalg.Dot(e.shift, e.shift) {
		e.covariance.Zero()
	}
	if err := e.advance(e.covariance, e.stepper.SDE.NoiseModes(), e.sweep.power, dt); err != nil {
		return err
	}
	linalg.MulTN(e.y, 1, e.triangle, e.next, 0)
	linalg.Axpy(e.mean, dt, e.drift)
	combineRows(&e.moved, e.triangle, e.shift)
	linalg.AddRows(e.mean, e.u, e.moved)
	return e.settle(errForecast)
}

// Estimate implements Filter.
func (e *lowRankEnsemble) Estimate() *Estimate {
	return e.estimate.ofSample(e.mean, e.u, e.y, e.weights)
}

// recentre moves the mean of Y into m.
func (e *lowRankEnsemble) recentre(failure error) error {
	e.shift = linalg.Resized(e.shift, e.y.Rows)
	linalg.Centre(e.y, e.shift)
	linalg.AddRows(e.mean, e.u, e.shift)
	return e.settle(failure)
}

// members makes dst the states m + Uᵀy.
func (e *lowRankEnsemble) members(dst *linalg.Matrix, y linalg.Matrix) {
	productTN(dst, 1, e.u, y)
	linalg.ShiftRows(*dst, 1, e.mean)
}

// offTangent keeps the part of an ensemble's change that no change of U or Y can express.
type offTangent struct {
	inBasis, square, cross, slopes linalg.Matrix
	pinv                           linalg.PseudoInverse
}

// keep reduces the centred change (d×M) to its part outside the basis and uncorrelated with Y.
func (o *offTangent) keep(change, u, y linalg.Matrix) bool {
	projectColumnsOut(change, u, &o.inBasis)
	gram(&o.square, 1, y)
	if trace(o.square) < 1/hugeSquare {
		return true
	}
	if !o.pinv.Factor(o.square) {
		return false
	}
	productNT(&o.cross, 1, y, change)
	o.slopes.Resize(u.Rows, u.Cols)
	o.pinv.Apply(o.slopes, o.cross)
	linalg.MulTN(change, -1, o.slopes, y, 1)
	return true
}
