package variational

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// curvature is I + VᵀV for a V of M columns, as I + Pᵀdiag(values)P with orthonormal rows in P.
type curvature struct {
	p      linalg.Matrix
	values []float64

	eigen         linalg.Eigen
	gram, images  linalg.Matrix
	along, factor []float64
}

func (c *curvature) reset() { c.values = c.values[:0] }

// solve takes V, with at most M rows, and the innovation at w. It makes dst the
// minimum of ½‖x‖² + ½‖innovation − V(x − w)‖².
func (c *curvature) solve(dst *[]float64, v linalg.Matrix, innovation, w []float64) bool {
	c.gram.SetGram(1, v)
	if !c.eigen.Factor(c.gram) {
		return false
	}
	c.reset()
	for _, value := range c.eigen.Values {
		if value > max(1e-15*c.eigen.Values[0], 1e-100) { // the rest are rounding
			c.values = append(c.values, value)
		}
	}
	axes := c.eigen.Vectors.RowRange(0, len(c.values))
	c.p.SetProduct(1, axes, v)
	linalg.DotRows(&c.factor, v, w)
	linalg.Add(c.factor, c.factor, innovation)
	linalg.DotRows(&c.along, axes, c.factor)
	for i, value := range c.values {
		linalg.Scale(c.p.Row(i), 1/math.Sqrt(value))
		c.along[i] *= math.Sqrt(value) / (1 + value)
	}
	linalg.CombineRows(dst, c.p, c.along)
	return true
}

// scale multiplies a by T = (I + VᵀV)^-½, or by its inverse if power is −1, with no eigenvalue of T under floor.
func (c *curvature) scale(a linalg.Matrix, power, floor float64) {
	if len(c.values) == 0 {
		return
	}
	c.factor = linalg.Resized(c.factor, len(c.values))
	for i, value := range c.values {
		c.factor[i] = math.Pow(max(1/math.Sqrt(1+value), floor), power) - 1
	}
	c.images.SetProductNT(1, a, c.p)
	linalg.ScaleCols(c.images, c.factor)
	linalg.Mul(a, 1, c.images, c.p, 1)
}
