package linalg

import "math"

// Trace returns the sum of a's diagonal.
func Trace(a Matrix) float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += a.At(i, i)
	}
	return sum
}

// AddToDiagonal adds x to each element of a's diagonal.
func AddToDiagonal(a Matrix, x float64) {
	for i := range a.Rows {
		a.Data[i*a.Stride+i] += x
	}
}

// Symmetrise removes the asymmetry that rounding leaves, which unstable dynamics would amplify.
func Symmetrise(a Matrix) {
	for i := range a.Rows {
		for j := range i {
			x := (a.At(i, j) + a.At(j, i)) / 2
			a.Set(i, j, x)
			a.Set(j, i, x)
		}
	}
}

// FactorSemidefinite factors a matrix that is positive semidefinite up to
// rounding, raising its diagonal in place by as little as that takes.
func (c *Cholesky) FactorSemidefinite(a Matrix) bool {
	if c.Factor(a) {
		return true
	}
	const tiny = 1e-280 // stands in for a variance of zero
	for lift := 1e-15; lift < 10; lift *= 10 {
		for i := range a.Rows {
			x := math.Abs(a.At(i, i))
			a.Set(i, i, x+lift*x+tiny)
		}
		if c.Factor(a) {
			return true
		}
	}
	return false
}
