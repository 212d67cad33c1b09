package linalg

import "math"

// In these operations dst may be one of the inputs, but may not overlap one
// partly. The first slice sets the length; the others may be longer.

// Dot returns Σ x[i]·y[i].
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// Sum returns Σ x[i].
func Sum(x []float64) float64 { return sum(x) }

// SquaredDeviation returns Σ (x[i] − centre)².
func SquaredDeviation(x []float64, centre float64) float64 { return squaredDeviation(x, centre) }

// Max returns the largest element that is not NaN, or −Inf if there is none.
func Max(x []float64) float64 { return largest(x) }

// Finite reports whether x is free of NaN and infinities.
func Finite(x []float64) bool { return !math.IsNaN(sumTimesZero(x)) }

// Axpy adds alpha·x to dst.
func Axpy(dst []float64, alpha float64, x []float64) { axpy(dst, x[:len(dst)], alpha) }

// Scale multiplies dst by alpha.
func Scale(dst []float64, alpha float64) { affine(dst, dst, alpha, 0) }

// Shift adds c to dst.
func Shift(dst []float64, c float64) { affine(dst, dst, 1, c) }

// Affine stores alpha·x + c in dst.
func Affine(dst []float64, alpha float64, x []float64, c float64) {
	affine(dst, x[:len(dst)], alpha, c)
}

// Combine stores alpha·x + beta·y in dst.
func Combine(dst []float64, alpha float64, x []float64, beta float64, y []float64) {
	combine(dst, x[:len(dst)], y[:len(dst)], alpha, beta)
}

// Fill sets every element of dst to c.
func Fill(dst []float64, c float64) { fill(dst, c) }

// Add stores x + y in dst.
func Add(dst, x, y []float64) { Combine(dst, 1, x, 1, y) }

// Sub stores x − y in dst.
func Sub(dst, x, y []float64) { Combine(dst, 1, x, -1, y) }

// Times stores the elementwise product x∘y in dst.
func Times(dst, x, y []float64) { times(dst, x[:len(dst)], y[:len(dst)]) }

// AddTimes adds the elementwise product x∘y to dst.
func AddTimes(dst, x, y []float64) { addTimes(dst, x[:len(dst)], y[:len(dst)]) }

// Div stores the elementwise quotient x/y in dst.
func Div(dst, x, y []float64) { div(dst, x[:len(dst)], y[:len(dst)]) }

// Sqrt stores the square roots of x in dst.
func Sqrt(dst, x []float64) { sqrt(dst, x[:len(dst)]) }

// Exp stores eˣ in dst. Results under 1e-307 become 0, because arithmetic on
// subnormal numbers is slow.
func Exp(dst, x []float64) { exp(dst, x[:len(dst)]) }

// Tanh stores the hyperbolic tangents of x in dst.
func Tanh(dst, x []float64) { tanh(dst, x[:len(dst)]) }

// SumOfLogs returns Σ ln x[i]. It multiplies while that is safe, and so takes few logarithms.
func SumOfLogs(x []float64) float64 {
	total, product := 0.0, 1.0
	for _, v := range x {
		if next := product * v; next > 1e-300 && next < 1e300 {
			product = next
		} else {
			total, product = total+math.Log(product), v
		}
	}
	return total + math.Log(product)
}
