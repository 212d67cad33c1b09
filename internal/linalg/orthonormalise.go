package linalg

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"
)

// Orthonormaliser computes thin QR factorisations of the rows of a matrix.
// The zero value is ready, and its storage is reused.
type Orthonormaliser struct {
	gram, inverse, product Matrix
	cholesky               Cholesky
	factored               bool
	norm                   float64 // of the Gram matrix
	triangular             triangularProduct
	reflectors, work       []float64
}

// A pass of CholeskyQR leaves the rows orthonormal to about κ·ε, where κ is the
// condition number of their Gram matrix. A second pass removes that error as
// long as it is well below 1.
const (
	onePassCondition = 100
	twoPassCondition = 1e8
)

// Rows replaces u (k×d, k ≤ d) with orthonormal rows, and stores in t (k×k) the
// lower triangular matrix, with no negative diagonal element, for which
// old u = t·new u. Dependent rows are replaced by new directions. It reports
// false if u is not finite.
func (o *Orthonormaliser) Rows(u, t Matrix) bool {
	if u.Rows > u.Cols || t.Rows != u.Rows || t.Cols != u.Rows {
		panic(shapeError("Orthonormaliser.Rows", u, t))
	}
	if u.Rows == 0 {
		return true
	}
	o.product.Resize(t.Rows, t.Rows) // now, so that a rare second pass allocates nothing
	o.inverse.Resize(t.Rows, t.Rows)
	condition := 1.0
	if !o.nearlyOrthogonal(u) {
		condition = o.condition()
	}
	if !(condition < twoPassCondition) {
		return o.householder(u, t)
	}
	t.CopyFrom(o.cholesky.lower)
	if condition < onePassCondition {
		o.divide(u)
		return true
	}
	o.cholesky.SolveLower(u) // unlike a product with the inverse, accurate at any condition
	if !o.nearlyOrthogonal(u) && !(o.condition() < onePassCondition) {
		return false
	}
	o.divide(u)
	Mul(o.product, 1, t, o.cholesky.lower, 0)
	t.CopyFrom(o.product)
	return true
}

// nearlyOrthogonal factors G = u·uᵀ, and reports whether Gershgorin's discs show that one pass will do.
func (o *Orthonormaliser) nearlyOrthogonal(u Matrix) bool {
	o.gram.SetGram(1, u)
	var lowest float64
	lowest, o.norm = discs(o.gram)
	o.factored = o.norm > 1e-200 && o.cholesky.Factor(o.gram)
	return o.factored && o.norm < onePassCondition*lowest
}

// condition follows nearlyOrthogonal. It returns ‖G‖∞·‖G⁻¹‖∞, an upper bound on the
// condition number, or +Inf if G is singular or close to underflow.
func (o *Orthonormaliser) condition() float64 {
	if !o.factored {
		return math.Inf(1)
	}
	o.cholesky.invertLower(&o.inverse)
	GramTN(o.gram, o.inverse)
	_, inverseNorm := discs(o.gram)
	return o.norm * inverseNorm
}

// discs bounds the eigenvalues of a symmetric matrix with no negative diagonal element.
func discs(m Matrix) (lowest, highest float64) {
	lowest = math.Inf(1)
	for i := range m.Rows {
		total := 0.0
		for _, v := range m.Row(i) {
			total += math.Abs(v)
		}
		lowest, highest = min(lowest, 2*m.At(i, i)-total), max(highest, total)
	}
	return lowest, highest
}

// divide replaces u with L⁻¹·u, for a well-conditioned L.
func (o *Orthonormaliser) divide(u Matrix) {
	if u.Cols < shortRow {
		o.cholesky.SolveLower(u)
		return
	}
	o.cholesky.invertLower(&o.inverse)
	o.triangular.apply(o.inverse, u)
}

func (o *Orthonormaliser) householder(u, t Matrix) bool {
	if !FiniteMatrix(u) {
		return false
	}
	k := u.Rows
	o.reflectors, o.work = Resized(o.reflectors, k), Resized(o.work, k)
	var lapack gonum.Implementation
	lapack.Dgelq2(k, u.Cols, u.Data, u.Stride, o.reflectors, o.work)
	t.Zero()
	for i := range k {
		copy(t.Row(i), u.Row(i)[:i+1])
	}
	lapack.Dorgl2(k, u.Cols, k, u.Data, u.Stride, o.reflectors, o.work)
	for j := range k {
		if t.At(j, j) < 0 {
			Scale(u.Row(j), -1)
			ScaleMatrix(t.ColRange(j, j+1), -1)
		}
	}
	return FiniteMatrix(t)
}
