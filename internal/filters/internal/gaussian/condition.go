package gaussian

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
)

// Conditioner is the Kalman analysis of states mean + root·w, with w ~ N(0, I). It
// takes the whitened readings one at a time. A reading a·w + η, with η ~ N(0, 1),
// is one reflection of (w, η) that turns it into a single coordinate, which is then
// known, and η takes that one's place. No variance is ever a difference of two others.
//
// Cost: O(hn) for each row of a root, with n coordinates.
type Conditioner struct {
	operator    linalg.Matrix
	reflections []reflection
}

type reflection struct {
	pivot  int
	norm   float64 // of (a, 1), with the pivot's sign
	weight float64 // 2/‖v‖², for the reflection's vector v
	pull   float64 // the innovation over its variance
}

// Factor takes an observation on w, which it overwrites, and reports its log-likelihood.
func (c *Conditioner) Factor(w *analysis.Whitened) (method.Update, error) {
	c.operator, c.reflections = w.Operator, linalg.Resized(c.reflections, w.Operator.Rows)
	logLikelihood := w.LogScale
	for i := range c.reflections {
		a, innovation := c.operator.Row(i), w.Innovation[i]
		variance, pivot := 1+linalg.Dot(a, a), largest(a)
		norm := math.Copysign(math.Sqrt(variance), a[pivot])
		c.reflections[i] = reflection{pivot, norm, 1 / (norm * (norm + a[pivot])), innovation / variance}
		logLikelihood -= (math.Log(variance) + innovation*innovation/variance) / 2
		for j := i + 1; j < c.operator.Rows; j++ {
			w.Innovation[j] -= c.reflect(c.operator.Row(j), i)
		}
	}
	return method.Report(logLikelihood)
}

// reflect updates one row of a root by reading i, and returns the change in its mean.
func (c *Conditioner) reflect(row []float64, i int) float64 {
	a, r := c.operator.Row(i), &c.reflections[i]
	covariance := linalg.Dot(row, a)
	along := r.weight * (covariance + r.norm*row[r.pivot])
	linalg.Axpy(row, -along, a)
	row[r.pivot] = -along
	return covariance * r.pull
}

// Apply conditions mean + root·w.
func (c *Conditioner) Apply(mean []float64, root linalg.Matrix) {
	const together = 16 // readings that stay in the cache while the rows go by
	for from := 0; from < len(c.reflections); from += together {
		for row := range mean {
			for i := from; i < min(from+together, len(c.reflections)); i++ {
				mean[row] += c.reflect(root.Row(row), i)
			}
		}
	}
}

// Solve stores the mean of w given the readings. It costs as much as one row of a root.
func (c *Conditioner) Solve(dst []float64) {
	clear(dst) // in the coordinates after the last reading; then back through each reflection
	for i := len(c.reflections) - 1; i >= 0; i-- {
		a, r := c.operator.Row(i), &c.reflections[i]
		noise := dst[r.pivot]
		dst[r.pivot] = 0
		along := r.weight * (linalg.Dot(dst, a) + noise)
		linalg.Axpy(dst, r.pull-along, a)
		dst[r.pivot] -= along * r.norm
	}
}
