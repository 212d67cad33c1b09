package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// assign makes dst a copy of src.
func assign(dst *linalg.Matrix, src linalg.Matrix) {
	dst.Resize(src.Rows, src.Cols)
	dst.CopyFrom(src)
}

// product makes dst the matrix alpha·a·b.
func product(dst *linalg.Matrix, alpha float64, a, b linalg.Matrix) {
	dst.Resize(a.Rows, b.Cols)
	linalg.Mul(*dst, alpha, a, b, 0)
}

// productNT makes dst the matrix alpha·a·bᵀ.
func productNT(dst *linalg.Matrix, alpha float64, a, b linalg.Matrix) {
	dst.Resize(a.Rows, b.Rows)
	linalg.MulNT(*dst, alpha, a, b, 0)
}

// productTN makes dst the matrix alpha·aᵀ·b.
func productTN(dst *linalg.Matrix, alpha float64, a, b linalg.Matrix) {
	dst.Resize(a.Cols, b.Cols)
	linalg.MulTN(*dst, alpha, a, b, 0)
}

// gram makes dst the matrix alpha·a·aᵀ.
func gram(dst *linalg.Matrix, alpha float64, a linalg.Matrix) {
	dst.Resize(a.Rows, a.Rows)
	linalg.Gram(*dst, alpha, a)
}

// transpose makes dst the matrix aᵀ.
func transpose(dst *linalg.Matrix, a linalg.Matrix) {
	dst.Resize(a.Cols, a.Rows)
	linalg.Transpose(*dst, a)
}

// drawNormals makes dst a rows×cols matrix of standard normal draws.
func drawNormals(dst *linalg.Matrix, rows, cols int, rng *random.Stream) {
	dst.Resize(rows, cols)
	rng.Normals(dst.Data)
}

// dotRows makes dst the vector a·v.
func dotRows(dst *[]float64, a linalg.Matrix, v []float64) {
	*dst = linalg.Resized(*dst, a.Rows)
	for i := range *dst {
		(*dst)[i] = linalg.Dot(a.Row(i), v)
	}
}

// combineRows makes dst the vector aᵀ·v.
func combineRows(dst *[]float64, a linalg.Matrix, v []float64) {
	*dst = linalg.Resized(*dst, a.Cols)
	clear(*dst)
	linalg.AddRows(*dst, a, v)
}

// projectOut removes from each row of a its part in the span of basis's orthonormal rows.
func projectOut(a, basis linalg.Matrix, scratch *linalg.Matrix) {
	productNT(scratch, 1, a, basis)
	linalg.Mul(a, -1, *scratch, basis, 1)
}

// projectColumnsOut does the same for each column of a.
func projectColumnsOut(a, basis linalg.Matrix, scratch *linalg.Matrix) {
	product(scratch, 1, basis, a)
	linalg.MulTN(a, -1, basis, *scratch, 1)
}

func trace(a linalg.Matrix) float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += a.At(i, i)
	}
	return sum
}

func addToDiagonal(a linalg.Matrix, x float64) {
	for i := range a.Rows {
		a.Data[i*a.Stride+i] += x
	}
}

// symmetrise removes the asymmetry that rounding leaves, which unstable dynamics would amplify.
func symmetrise(a linalg.Matrix) {
	for i := range a.Rows {
		for j := range i {
			x := (a.At(i, j) + a.At(j, i)) / 2
			a.Set(i, j, x)
			a.Set(j, i, x)
		}
	}
}

// factorSemidefinite factors a matrix that is positive semidefinite up to
// rounding, raising its diagonal in place by as little as that takes.
func factorSemidefinite(chol *linalg.Cholesky, a linalg.Matrix) bool {
	if chol.Factor(a) {
		return true
	}
	const tiny = 1e-280 // stands in for a variance of zero
	for lift := 1e-15; lift < 10; lift *= 10 {
		for i := range a.Rows {
			x := math.Abs(a.At(i, i))
			a.Set(i, i, x+lift*x+tiny)
		}
		if chol.Factor(a) {
			return true
		}
	}
	return false
}

// blockWidth is how many members of n numbers each to handle at a time, so that
// scratch space does not grow with the ensemble.
func blockWidth(n int) int {
	const elements = 1 << 16
	return max(exactLimit, elements/max(n, 1)&^15)
}
