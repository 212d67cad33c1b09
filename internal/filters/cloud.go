package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// cloud is an n×M factor Z of a covariance ZZᵀ, which may be too large to hold.
type cloud interface {
	size() (n, members int)
	// block returns columns [from, to), valid until the next call. A pass asks
	// for blocks of blockWidth(n) columns in order, starting at 0.
	block(from, to int) linalg.Matrix
}

// sumOuter stores ZZᵀ in dst, taking width columns at a time.
func sumOuter(dst, scratch *linalg.Matrix, z cloud, width int) {
	_, members := z.size()
	gram(dst, 1, z.block(0, min(width, members)))
	for from := width; from < members; from += width {
		gram(scratch, 1, z.block(from, min(from+width, members)))
		linalg.AddScaled(*dst, 1, *scratch)
	}
}

// factorCloud is a factor that is held whole.
type factorCloud struct{ z linalg.Matrix }

func (c *factorCloud) size() (int, int)                 { return c.z.Rows, c.z.Cols }
func (c *factorCloud) block(from, to int) linalg.Matrix { return c.z.ColRange(from, to) }

// sampleCloud is the factor of a weighted sample's covariance. It serves blocks
// of any width in any order.
type sampleCloud struct {
	points          linalg.Matrix
	centre, weights []float64
	norm            float64

	buffer, part linalg.Matrix
	roots        []float64
}

func (c *sampleCloud) view(points linalg.Matrix, centre, weights []float64) {
	c.points, c.centre, c.weights = points, centre, weights
	c.norm = varianceNorm(weights, points.Cols)
}

func (c *sampleCloud) size() (int, int) { return c.points.Rows, c.points.Cols }

func (c *sampleCloud) block(from, to int) linalg.Matrix {
	assign(&c.buffer, c.points.ColRange(from, to))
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

func (c *sampleCloud) covariance(dst *linalg.Matrix) {
	// Narrower blocks would spend as long adding up the n×n parts as forming them.
	n := c.points.Rows
	sumOuter(dst, &c.part, c, max(blockWidth(n), n/2))
}

// varianceNorm turns a sum of weighted squares into an unbiased variance. It is
// 1/(M−1) without weights, and 1/(1 − Σw²) with them.
func varianceNorm(weights []float64, members int) float64 {
	if len(weights) == 0 {
		return 1 / float64(members-1)
	}
	if rest := 1 - linalg.Dot(weights, weights); rest > 1e-10 {
		return 1 / rest
	}
	return 1
}

func weightedMeans(dst []float64, points linalg.Matrix, weights []float64) {
	if len(weights) == 0 {
		linalg.RowMeans(dst, points)
		return
	}
	dotRows(&dst, points, weights)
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

// newPriorCloud stores the sample's mean in mean, and moves rng past the sample.
func newPriorCloud(prior models.Prior, members int, mean []float64, rng *random.Stream) *priorCloud {
	c := &priorCloud{prior: prior, members: members, mean: mean, start: *rng}
	clear(mean)
	part := make([]float64, len(mean))
	width := blockWidth(len(mean))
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

func (c *priorCloud) size() (int, int) { return len(c.mean), c.members }

func (c *priorCloud) block(from, to int) linalg.Matrix {
	c.draw(from, to)
	linalg.ShiftRows(c.buffer, -1, c.mean)
	linalg.ScaleMatrix(c.buffer, 1/math.Sqrt(float64(c.members-1)))
	return c.buffer
}
