package linalg

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg/series"
)

// The reductions keep four partial sums, to hide the latency of an addition.

func dotPortable(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func sumPortable(x []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4; x = x[4:] {
		s0, s1, s2, s3 = s0+x[0], s1+x[1], s2+x[2], s3+x[3]
	}
	for _, v := range x {
		s0 += v
	}
	return (s0 + s1) + (s2 + s3)
}

func squaredDeviationPortable(x []float64, centre float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4; x = x[4:] {
		d0, d1, d2, d3 := x[0]-centre, x[1]-centre, x[2]-centre, x[3]-centre
		s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
	}
	for _, v := range x {
		s0 += (v - centre) * (v - centre)
	}
	return (s0 + s1) + (s2 + s3)
}

func largestPortable(x []float64) float64 {
	best := math.Inf(-1)
	for _, v := range x {
		if v > best {
			best = v
		}
	}
	return best
}

// sumTimesZeroPortable returns 0 if x is finite, and NaN otherwise.
func sumTimesZeroPortable(x []float64) float64 {
	for _, v := range x {
		if v*0 != 0 {
			return math.NaN()
		}
	}
	return 0
}

func axpyPortable(dst, x []float64, alpha float64) {
	for i, v := range x[:len(dst)] {
		dst[i] += alpha * v
	}
}

func affinePortable(dst, x []float64, alpha, c float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = alpha*v + c
	}
}

func combinePortable(dst, x, y []float64, alpha, beta float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = float64(alpha*x[i]) + beta*y[i]
	}
}

func fillPortable(dst []float64, c float64) {
	for i := range dst {
		dst[i] = c
	}
}

func timesPortable(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func addTimesPortable(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] += x[i] * y[i]
	}
}

func divPortable(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

func sqrtPortable(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = math.Sqrt(v)
	}
}

func expPortable(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		if v < series.ExpUnderflow {
			dst[i] = 0
		} else {
			dst[i] = math.Exp(v)
		}
	}
}

func tanhPortable(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = math.Tanh(v)
	}
}

// rotatePortable turns each pair (x[i], y[i]) by the angle with this cosine and sine.
func rotatePortable(x, y []float64, cos, sin float64) {
	for i, v := range y[:len(x)] {
		x[i], y[i] = cos*x[i]+sin*v, cos*v-sin*x[i]
	}
}
