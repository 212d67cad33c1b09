package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Eigen decomposes a symmetric matrix as Vectorsᵀ·diag(Values)·Vectors.
// The zero value is ready, and its storage is reused.
type Eigen struct {
	Values  []float64 // descending
	Vectors Matrix    // orthonormal rows

	columns Matrix
	work    []float64
}

// Factor reports false if a is not finite or the iteration does not converge.
func (e *Eigen) Factor(a Matrix) bool {
	n := a.Rows
	e.Values = Resized(e.Values, n)
	e.Vectors.Resize(n, n)
	if !FiniteMatrix(a) {
		return false
	}
	if n == 0 {
		return true
	}
	e.columns.Resize(n, n)
	e.columns.CopyFrom(a)
	ScaleMatrix(e.columns, -1) // LAPACK sorts upwards
	e.work = Resized(e.work, 3*n)
	if !(gonum.Implementation{}).Dsyev(lapack.EVCompute, blas.Upper, n, e.columns.Data, n, e.Values, e.work, len(e.work)) {
		return false
	}
	Scale(e.Values, -1)
	Transpose(e.Vectors, e.columns)
	return true
}
