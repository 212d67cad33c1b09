package estimate

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// Cloud is an n×M factor Z of a covariance ZZᵀ, which may be too large to hold.
type Cloud interface {
	Size() (n, members int)
	// Block returns columns [from, to), valid until the next call. A pass asks
	// for blocks of BlockWidth(n) columns in order, starting at 0.
	Block(from, to int) linalg.Matrix
}

// BlockWidth is how many members of n numbers each to handle at a time, so that
// scratch space does not grow with the ensemble.
func BlockWidth(n int) int {
	const elements = 1 << 16
	return max(ExactLimit, elements/max(n, 1)&^15)
}

// DrawNormals makes dst a rows×cols matrix of standard normal draws.
func DrawNormals(dst *linalg.Matrix, rows, cols int, rng *random.Stream) {
	dst.Resize(rows, cols)
	rng.Normals(dst.Data)
}

// sumOuter stores ZZᵀ in dst, taking width columns at a time.
func sumOuter(dst, scratch *linalg.Matrix, z Cloud, width int) {
	_, members := z.Size()
	dst.SetGram(1, z.Block(0, min(width, members)))
	for from := width; from < members; from += width {
		scratch.SetGram(1, z.Block(from, min(from+width, members)))
		linalg.AddScaled(*dst, 1, *scratch)
	}
}

// FactorCloud is a factor that is held whole.
type FactorCloud struct{ Z linalg.Matrix }

// Size implements Cloud.
func (c *FactorCloud) Size() (int, int) { return c.Z.Rows, c.Z.Cols }

// Block implements Cloud.
func (c *FactorCloud) Block(from, to int) linalg.Matrix { return c.Z.ColRange(from, to) }

// SampleCloud is the factor of a weighted sample's covariance. It serves blocks
// of any width in any order.
type SampleCloud struct {
	points          linalg.Matrix
	centre, weights []float64
	norm            float64

	buffer, part linalg.Matrix
	roots        []float64
}

// View takes the sample. Empty weights are equal.
func (c *SampleCloud) View(points linalg.Matrix, centre, weights []float64) {
	c.points, c.centre, c.weights = points, centre, weights
	c.norm = varianceNorm(weights, points.Cols)
}

// Size implements Cloud.
func (c *SampleCloud) Size() (int, int) { return c.points.Rows, c.points.Cols }

// Block implements Cloud.
func (c *SampleCloud) Block(from, to int) linalg.Matrix {
	c.buffer.SetCopy(c.points.ColRange(from, to))
	linalg.ShiftRows(c.buffer, -1, c.centre)
	if len(c.weights) == 0 {
		linalg.ScaleMatrix(c.buffer, math.Sqrt(c.norm))
		return c.buffer
	}
	c.roots = linalg.Resized(c.roots, to-from)
	linalg.Sqrt(c.roots, c.weights[from:to])
	linalg.Scale(c.roots, math.Sqrt(c.norm))
	linalg.ScaleCols(c.buffer, c.roots)
	return c.buffer
}

// Covariance stores the sample's covariance.
func (c *SampleCloud) Covariance(dst *linalg.Matrix) {
	// Narrower blocks would spend as long adding up the n×n parts as forming them.
	n := c.points.Rows
	sumOuter(dst, &c.part, c, max(BlockWidth(n), n/2))
}

// varianceNorm turns a sum of weighted squares into an unbiased variance. It is
// 1/(M−1) without weights, and 1/(1 − Σw²) with them.
func varianceNorm(weights []float64, members int) float64 {
	if len(weights) == 0 {
		return 1 / float64(members-1)
	}
	rest := 1 - linalg.Dot(weights, weights)
	if rest > 1e-10 {
		return 1 / rest
	}
	return 1
}

// WeightedMeans stores the mean of each row. Empty weights are equal.
func WeightedMeans(dst []float64, points linalg.Matrix, weights []float64) {
	if len(weights) == 0 {
		linalg.RowMeans(dst, points)
		return
	}
	linalg.DotRows(&dst, points, weights)
}

// priorCloud is the factor of a prior sample's covariance. Each pass draws the
// same sample again, so that no more than a block of it ever exists.
type priorCloud struct {
	prior      models.Prior
	members    int
	mean       []float64
	start, rng random.Stream
	buffer     linalg.Matrix
}

// NewPriorCloud stores the sample's mean in mean, and moves rng past the sample.
func NewPriorCloud(prior models.Prior, members int, mean []float64, rng *random.Stream) Cloud {
	c := &priorCloud{prior: prior, members: members, mean: mean, start: *rng}
	clear(mean)
	part := make([]float64, len(mean))
	width := BlockWidth(len(mean))
	for from := 0; from < members; from += width {
		c.draw(from, min(from+width, members))
		linalg.RowMeans(part, c.buffer)
		linalg.Axpy(mean, float64(c.buffer.Cols)/float64(members), part)
	}
	*rng = c.rng
	return c
}

func (c *priorCloud) draw(from, to int) {
	if from == 0 {
		c.rng = c.start
	}
	c.buffer.Resize(len(c.mean), to-from)
	c.prior.Sample(c.buffer, &c.rng)
}

func (c *priorCloud) Size() (int, int) { return len(c.mean), c.members }

func (c *priorCloud) Block(from, to int) linalg.Matrix {
	c.draw(from, to)
	linalg.ShiftRows(c.buffer, -1, c.mean)
	linalg.ScaleMatrix(c.buffer, 1/math.Sqrt(float64(c.members-1)))
	return c.buffer
}
