package estimate

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// Covariance is a copy of an estimate's covariance, made for comparing. It is
// held as a d×d matrix if d is small or nothing smaller would do, and otherwise
// as a factor. The zero value is ready for Set.
type Covariance struct {
	dense  bool
	matrix linalg.Matrix // C itself, or else F with C = FᵀF
	square float64       // ‖C‖²

	scratch linalg.Matrix
	eigen   linalg.Eigen
}

// smallCovariance is the largest d at which every covariance is held whole.
// Distances between factors lose half their digits to cancellation.
const smallCovariance = 128

// Set copies the estimate's covariance.
func (c *Covariance) Set(e *Estimate) {
	d := len(e.Mean)
	c.dense = d <= smallCovariance || !e.lowRank() && (e.Members() == 0 || e.Members() >= d)
	switch {
	case c.dense && e.fullSample():
		e.sample().Covariance(&c.matrix)
	case c.dense && e.lowRank():
		c.scratch.SetProduct(1, e.inner(), e.Basis)
		c.matrix.SetProductTN(1, e.Basis, c.scratch)
	case c.dense:
		c.matrix.SetCopy(e.inner())
	case e.lowRank():
		c.factorSubspace(e)
		return
	default:
		c.factorSample(e.sample())
		return
	}
	c.square = linalg.SquaredNorm(c.matrix)
}

func (c *Covariance) factorSubspace(e *Estimate) {
	c.square = linalg.SquaredNorm(e.inner())
	if !c.eigen.Factor(e.inner()) {
		c.square = math.NaN()
		c.matrix.SetCopy(e.Basis)
		return
	}
	for i, value := range c.eigen.Values {
		linalg.Scale(c.eigen.Vectors.Row(i), math.Sqrt(max(value, 0)))
	}
	c.matrix.SetProduct(1, c.eigen.Vectors, e.Basis)
}

func (c *Covariance) factorSample(sample Cloud) {
	d, members := sample.Size()
	c.matrix.Resize(members, d)
	for from, width := 0, BlockWidth(d); from < members; from += width {
		to := min(from+width, members)
		linalg.Transpose(c.matrix.RowRange(from, to), sample.Block(from, to))
	}
	c.scratch.SetGram(1, c.matrix)
	c.square = linalg.SquaredNorm(c.scratch)
}

// Norm is the Frobenius norm.
func (c *Covariance) Norm() float64 { return math.Sqrt(c.square) }

// Distance is the Frobenius norm of the difference. It only reads other, so
// many covariances may be compared with one at the same time.
func (c *Covariance) Distance(other *Covariance) float64 {
	var overlap float64 // the trace of the product
	switch {
	case c.dense && other.dense:
		sum := 0.0
		c.scratch.Resize(1, c.matrix.Cols)
		for i := range c.matrix.Rows {
			linalg.Sub(c.scratch.Data, c.matrix.Row(i), other.matrix.Row(i))
			sum += linalg.Dot(c.scratch.Data, c.scratch.Data)
		}
		return math.Sqrt(sum)
	case c.dense:
		overlap = c.overlap(other.matrix, c.matrix)
	case other.dense:
		overlap = c.overlap(c.matrix, other.matrix)
	default:
		c.scratch.SetProductNT(1, c.matrix, other.matrix)
		overlap = linalg.SquaredNorm(c.scratch)
	}
	return math.Sqrt(max(c.square+other.square-2*overlap, 0))
}

func (c *Covariance) overlap(factor, dense linalg.Matrix) float64 {
	c.scratch.SetProduct(1, factor, dense)
	return linalg.Dot(c.scratch.Data, factor.Data)
}
