package lowrank

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/gaussian"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// lowRankGaussian is the state of the low-rank filters without samples:
// m + UᵀL·w, with w ~ N(0, I) of length k.
type lowRankGaussian struct {
	method.Base
	subspace
	root gaussian.Root

	obs        analysis.Whitened
	half, tall linalg.Matrix
	shift      []float64
}

func (g *lowRankGaussian) init(s method.Setup) {
	k := s.Params.Int("rank")
	g.Init(s, &g.u)
	g.u = linalg.New(k, g.Shape.Size)
	g.root.Attach(&g.Base, k)
}

// exactPrior sets the prior's mean, and returns a factor of its covariance with d rows.
func (g *lowRankGaussian) exactPrior(prior models.Prior) *estimate.FactorCloud {
	mean, factor := prior.Moments()
	copy(g.Mean, mean)
	spread := &estimate.FactorCloud{Z: linalg.New(len(mean), max(factor.Rows, 1))}
	linalg.Transpose(spread.Z.ColRange(0, factor.Rows), factor)
	return spread
}

// adopt takes the leading directions of guide for the basis, and within them the covariance of spread.
func (g *lowRankGaussian) adopt(guide, spread estimate.Cloud) error {
	var fit estimate.Principal
	if !method.Bounded(g.Mean) || !fit.Find(guide, g.u.Rows, g.Rng) {
		return method.ErrPrior
	}
	g.u.CopyFrom(fit.Directions)
	d, columns := spread.Size()
	inBasis := linalg.New(g.u.Rows, columns)
	for from, width := 0, estimate.BlockWidth(d); from < columns; from += width {
		to := min(from+width, columns)
		linalg.Mul(inBasis.ColRange(from, to), 1, g.u, spread.Block(from, to), 0)
	}
	g.root.Set(inBasis)
	return g.SettleWith(g.root.Variance(), method.ErrPrior)
}

// condition is the Kalman analysis within the subspace, of an observation restated for w.
func (g *lowRankGaussian) condition() (method.Update, error) {
	g.shift = linalg.Resized(g.shift, g.u.Rows)
	clear(g.shift)
	update, err := g.root.Condition(&g.obs, g.shift)
	if err != nil {
		return update, err
	}
	linalg.AddRows(g.Mean, g.u, g.shift)
	return update, g.SettleWith(g.root.Variance(), method.ErrAnalysis)
}

// Estimate implements method.Filter.
func (g *lowRankGaussian) Estimate() *estimate.Estimate { return g.View.OfRoot(g.Mean, g.u, g.root.L) }

// Keep implements method.Smoother.
func (g *lowRankGaussian) Keep() {
	g.tall.SetProductTN(1, g.u, g.root.L)
	g.root.Past.Keep(g.Mean, g.tall)
}
