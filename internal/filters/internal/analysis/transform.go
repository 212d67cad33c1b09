package analysis

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// Transform is the square-root update of an ensemble. It holds (I + VᵀV)^-½ as
// I + Pᵀdiag(g)P, where P has min(h, M) rows, or whole where a power series gives it sooner.
type Transform struct {
	whole   bool
	series  linalg.RootSeries
	p       linalg.Matrix
	g       []float64
	weights []float64 // of the anomalies, in the mean's increment

	eigen                 linalg.Eigen
	gram, rotated, scaled linalg.Matrix
	along, pulled         []float64
}

// Factor takes V (h×M) and the whitened innovation, for anomalies that are norm times a root of the covariance.
func (t *Transform) Factor(v linalg.Matrix, innovation []float64, norm float64) bool {
	t.whole = t.factorBySeries(v, innovation, norm)
	return t.whole || t.factorByEigen(v, innovation, norm)
}

// factorBySeries declines readings that are few, or much more precise than the forecast.
func (t *Transform) factorBySeries(v linalg.Matrix, innovation []float64, norm float64) bool {
	const mostMembers = 128 // beyond which an eigendecomposition is no slower
	if v.Cols > min(2*v.Rows, mostMembers) {
		return false
	}
	t.gram.Resize(v.Cols, v.Cols)
	linalg.GramTN(t.gram, v)
	if !t.series.Sum(t.gram) {
		return false
	}
	linalg.CombineRows(&t.pulled, v, innovation)
	linalg.CombineRows(&t.along, t.series.Root, t.pulled)
	linalg.CombineRows(&t.weights, t.series.Root, t.along)
	linalg.Scale(t.weights, 1/norm)
	return true
}

func (t *Transform) factorByEigen(v linalg.Matrix, innovation []float64, norm float64) bool {
	fewObservations := v.Rows <= v.Cols
	if fewObservations {
		t.gram.SetGram(1, v)
	} else {
		t.gram.SetProductTN(1, v, v)
		linalg.CombineRows(&t.pulled, v, innovation)
		innovation = t.pulled
	}
	if !t.eigen.Factor(t.gram) {
		return false
	}
	t.p = t.eigen.Vectors
	if fewObservations {
		t.rotated.SetProduct(1, t.eigen.Vectors, v)
		t.p = t.rotated
	}
	linalg.DotRows(&t.along, t.eigen.Vectors, innovation)
	t.g = linalg.Resized(t.g, t.p.Rows)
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
	linalg.CombineRows(&t.weights, t.p, t.along)
	return true
}

// Apply updates some variables' means and anomalies.
func (t *Transform) Apply(mean []float64, anomalies linalg.Matrix) {
	linalg.Mul(linalg.AsColumn(mean), 1, anomalies, linalg.AsColumn(t.weights), 1)
	if t.whole {
		t.scaled.SetCopy(anomalies)
		linalg.Mul(anomalies, 1, t.scaled, t.series.Root, 0)
		return
	}
	t.scaled.SetProductNT(1, anomalies, t.p)
	linalg.ScaleCols(t.scaled, t.g)
	linalg.Mul(anomalies, 1, t.scaled, t.p, 1)
}

// Rotation multiplies anomalies by a uniformly random orthogonal matrix that
// keeps them centred. It writes them in one orthonormal frame of min(d, M−1)
// rows and reads them back in another, so no larger matrix is formed.
type Rotation struct {
	// Past, if it is not nil, is told of the change of coordinates.
	Past interface {
		Project(frame linalg.Matrix)
		Expand(frame linalg.Matrix)
	}
	On                           bool
	frame, triangle, coordinates linalg.Matrix
	means                        []float64
	qr                           linalg.Orthonormaliser
}

// Apply mixes the members, if the rotation is on.
func (r *Rotation) Apply(anomalies linalg.Matrix, rng *random.Stream) bool {
	if !r.On {
		return true
	}
	n := min(anomalies.Rows, anomalies.Cols-1)
	r.triangle.Resize(n, n)
	if n == anomalies.Rows {
		r.frame.SetCopy(anomalies)
		if !r.qr.Rows(r.frame, r.triangle) {
			return false
		}
	} else if !r.drawFrame(n, anomalies.Cols, rng) {
		return false
	}
	r.coordinates.SetProductNT(1, anomalies, r.frame)
	if r.Past != nil {
		r.Past.Project(r.frame)
	}
	if !r.drawFrame(n, anomalies.Cols, rng) {
		return false
	}
	if r.Past != nil {
		r.Past.Expand(r.frame)
	}
	linalg.Mul(anomalies, 1, r.coordinates, r.frame, 0)
	return true
}

func (r *Rotation) drawFrame(n, members int, rng *random.Stream) bool {
	estimate.DrawNormals(&r.frame, n, members, rng)
	r.means = linalg.Resized(r.means, n)
	linalg.Centre(r.frame, r.means)
	return r.qr.Rows(r.frame, r.triangle)
}
