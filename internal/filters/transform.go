package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// transform is the square-root update of an ensemble. It holds (I + VᵀV)^-½ as
// I + Pᵀdiag(g)P, where P has min(h, M) rows.
type transform struct {
	p       linalg.Matrix
	g       []float64
	weights []float64 // of the anomalies, in the mean's increment

	eigen                 linalg.Eigen
	gram, rotated, scaled linalg.Matrix
	along, pulled         []float64
}

// factor takes V (h×M) and the whitened innovation.
func (t *transform) factor(v linalg.Matrix, innovation []float64) bool {
	fewObservations := v.Rows <= v.Cols
	if fewObservations {
		gram(&t.gram, 1, v)
	} else {
		productTN(&t.gram, 1, v, v)
		combineRows(&t.pulled, v, innovation)
		innovation = t.pulled
	}
	if !t.eigen.Factor(t.gram) {
		return false
	}
	t.p = t.eigen.Vectors
	if fewObservations {
		product(&t.rotated, 1, t.eigen.Vectors, v)
		t.p = t.rotated
	}
	dotRows(&t.along, t.eigen.Vectors, innovation)
	t.g = linalg.Resized(t.g, t.p.Rows)
	norm := math.Sqrt(float64(v.Cols - 1))
	// Eigenvalues below the rounding of the largest are unknown, and taking them
	// for zero would let rounding errors through undamped.
	floor := 1e-15 * t.eigen.Values[0]
	for i, value := range t.eigen.Values {
		value = max(value, floor)
		root := math.Sqrt(1 + value)
		t.along[i] /= (1 + value) * norm
		t.g[i] = -1 / (root * (1 + root))
		if !fewObservations {
			t.g[i] *= value // P's rows have unit length, not √value
		}
	}
	combineRows(&t.weights, t.p, t.along)
	return true
}

// apply updates some variables' means and anomalies.
func (t *transform) apply(mean []float64, anomalies linalg.Matrix) {
	for i := range mean {
		mean[i] += linalg.Dot(anomalies.Row(i), t.weights)
	}
	productNT(&t.scaled, 1, anomalies, t.p)
	linalg.ScaleCols(t.scaled, t.g)
	linalg.Mul(anomalies, 1, t.scaled, t.p, 1)
}

// rotation multiplies anomalies by a uniformly random orthogonal matrix that
// keeps them centred. It writes them in one orthonormal frame of min(d, M−1)
// rows and reads them back in another, so no larger matrix is formed.
type rotation struct {
	on                           bool
	frame, triangle, coordinates linalg.Matrix
	means                        []float64
	qr                           linalg.Orthonormaliser
}

func (r *rotation) apply(anomalies linalg.Matrix, rng *random.Stream) bool {
	if !r.on {
		return true
	}
	n := min(anomalies.Rows, anomalies.Cols-1)
	r.triangle.Resize(n, n)
	if n == anomalies.Rows {
		assign(&r.frame, anomalies)
		if !r.qr.Rows(r.frame, r.triangle) {
			return false
		}
	} else if !r.drawFrame(n, anomalies.Cols, rng) {
		return false
	}
	productNT(&r.coordinates, 1, anomalies, r.frame)
	if !r.drawFrame(n, anomalies.Cols, rng) {
		return false
	}
	linalg.Mul(anomalies, 1, r.coordinates, r.frame, 0)
	return true
}

func (r *rotation) drawFrame(n, members int, rng *random.Stream) bool {
	drawNormals(&r.frame, n, members, rng)
	r.means = linalg.Resized(r.means, n)
	linalg.Centre(r.frame, r.means)
	return r.qr.Rows(r.frame, r.triangle)
}
