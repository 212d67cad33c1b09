package lowrank

import (
	"errors"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

var errBasis = errors.New("the subspace could not be advanced: the time step may be too long, or the spread has grown without bound")

// subspace is the moving basis that all low-rank filters share.
type subspace struct {
	u linalg.Matrix // k×d
	// noiseMoves says whether the model's noise turns the basis. It is all that
	// tells the paper's filters from the traditional ones.
	noiseMoves bool

	pull     linalg.Matrix // k×d: the covariance of the new coefficients with the drift
	factors  *pullFactors  // stand for pull, unless they are nil
	noise    linalg.Matrix // k×r: UB, the noise modes in the basis
	triangle linalg.Matrix // k×k: T, where the advanced basis is T·U

	weighted, small linalg.Matrix
	pinv            linalg.PseudoInverse
	qr              linalg.Orthonormaliser
}

// pullFactors give the pull as weights·driftsᵀ.
type pullFactors struct {
	weights   linalg.Matrix // k×M
	drifts    linalg.Matrix // d×M, a view
	projected linalg.Matrix // k×M: U·drifts
}

// full says that the basis spans every variable, and so has nowhere to move.
func (s *subspace) full() bool { return s.u.Rows == s.u.Cols }

// advance takes the basis to Ũ = U + C⁺(pull + UQ)P⊥Δt, with Q = B·diag(power)·Bᵀ,
// and factors that as T·U. Coefficients follow by Y ← TᵀY.
func (s *subspace) advance(c linalg.Matrix, modes models.Modes, power []float64, dt float64) error {
	k := s.u.Rows
	s.triangle.Resize(k, k)
	total := linalg.Trace(c)
	if !(total < method.HugeSquare) {
		return method.ErrForecast
	}
	// Without spread there is no direction to follow, and C⁺ would overflow.
	if s.full() || total < 1/method.HugeSquare {
		s.triangle.Zero()
		linalg.AddToDiagonal(s.triangle, 1)
		return nil
	}
	if !s.pinv.Factor(c) {
		return errBasis
	}
	if !s.noiseMoves {
		modes = models.Modes{}
	}
	if s.factors != nil {
		s.turnByFactors(modes, power, dt)
	} else {
		s.turn(modes, power, dt)
	}
	return s.orthonormalise()
}

// turn makes u the advanced basis Ũ.
func (s *subspace) turn(modes models.Modes, power []float64, dt float64) {
	if modes.Count() > 0 {
		s.weighted.SetCopy(s.noise)
		linalg.ScaleCols(s.weighted, power)
		modes.AddMixtures(s.pull, s.weighted)
	}
	projectOut(s.pull, s.u, &s.small)
	linalg.Mul(s.u, dt, s.pinv.Matrix(), s.pull, 1)
}

// turnByFactors does the same with two products of length d fewer, since C⁺ and P⊥
// act on the small factors. small becomes I less the change's part in the basis.
func (s *subspace) turnByFactors(modes models.Modes, power []float64, dt float64) {
	turned := &s.pull
	s.small.SetIdentity(s.u.Rows)
	s.weighted.SetProduct(dt, s.pinv.Matrix(), s.factors.weights)
	turned.SetProductNT(1, s.weighted, s.factors.drifts)
	linalg.MulNT(s.small, -1, s.weighted, s.factors.projected, 1)
	if modes.Count() > 0 {
		s.weighted.SetProduct(dt, s.pinv.Matrix(), s.noise)
		linalg.ScaleCols(s.weighted, power)
		modes.AddMixtures(*turned, s.weighted)
		linalg.MulNT(s.small, -1, s.weighted, s.noise, 1)
	}
	linalg.Mul(*turned, 1, s.small, s.u, 1)
	s.u, *turned = *turned, s.u
}

func (s *subspace) orthonormalise() error {
	s.triangle.Resize(s.u.Rows, s.u.Rows)
	if !s.qr.Rows(s.u, s.triangle) {
		return errBasis
	}
	return nil
}

// projectOut removes from each row of a its part in the span of basis's orthonormal rows.
func projectOut(a, basis linalg.Matrix, scratch *linalg.Matrix) {
	scratch.SetProductNT(1, a, basis)
	linalg.Mul(a, -1, *scratch, basis, 1)
}

// projectColumnsOut does the same for each column of a.
func projectColumnsOut(a, basis linalg.Matrix, scratch *linalg.Matrix) {
	scratch.SetProduct(1, basis, a)
	linalg.MulTN(a, -1, basis, *scratch, 1)
}
