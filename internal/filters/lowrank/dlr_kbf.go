package lowrank

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// KBF describes the method.
var KBF = method.Description{
	Name:    "dlr-kbf",
	Title:   "DLR-KBF",
	Help:    "The Kalman-Bucy filter inside a few moving directions, for linear models. It draws no samples, so its only error comes from the low rank.",
	Params:  []param.Spec{method.RankParam},
	LowRank: true,
	Requires: func(p method.Problem, v param.Values) error {
		if err := method.CheckLinear(p, "dlr-jmco"); err != nil {
			return err
		}
		if p.FullRankPrior && p.Size > method.LargestDense {
			return param.Errorf("", "it starts from the prior's exact covariance, which is too large to hold past %d variables; use dlr-jmco", method.LargestDense)
		}
		return method.CheckRank(p, v)
	},
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := sizesOf(p, v)
		start := 0.0
		if p.FullRankPrior {
			start = 2 * n.D * n.D
		}
		return n.basis().Add(n.subspaceKalman(n.K)).Plus(start+(6+n.Stages)*n.K*n.D, (n.K+1)*n.Drift+4*n.K*n.K*n.D)
	},
	New: func(s method.Setup) method.Filter { return newKBF(s, true) },
}

// kbf is the low-rank Kalman-Bucy filter, for a drift Ax + b and additive noise.
// With F = I + UAUᵀΔt,
//
//	C̃ = FCFᵀ + UQUᵀΔt,  Ũ = U + C̃⁺(FCUAᵀ + UQ)P⊥Δt = T·U′,  C′ = TᵀC̃T,
//
// and the analysis is the exact Kalman update of m and C within the subspace.
// At k = d it is the Kalman filter.
//
// Cost: k+1 drift evaluations and O((d+h)k²). Default: k = 16. Source: Kazashi,
// Marzouk, Nobile and Zoccolan, "A DLR-KBF type algorithm".
type kbf struct {
	method.Base
	subspace
	c linalg.Matrix // k×k

	expansion   expansion
	flow, half  linalg.Matrix
	ones, shift []float64
	obs         analysis.Whitened
	gain        analysis.Gain
}

func newKBF(s method.Setup, noiseMoves bool) *kbf {
	f := new(kbf)
	f.Init(s, &f.u, &f.c)
	k := s.Params.Int("rank")
	f.u, f.c, f.noiseMoves = linalg.New(k, f.Shape.Size), linalg.New(k, k), noiseMoves
	f.ones = make([]float64, f.Shape.NoiseRank)
	linalg.Fill(f.ones, 1)
	return f
}

// Start takes the leading k directions of the prior's exact covariance.
func (f *kbf) Start(prior models.Prior) error {
	mean, factor := prior.Moments()
	copy(f.Mean, mean)
	spread := estimate.FactorCloud{Z: linalg.New(len(mean), max(factor.Rows, 1))}
	linalg.Transpose(spread.Z.ColRange(0, factor.Rows), factor)
	var fit estimate.Principal
	if !fit.Find(&spread, f.u.Rows, f.Rng) {
		return method.ErrPrior
	}
	f.u.CopyFrom(fit.Directions)
	f.half.SetProduct(1, f.u, spread.Z)
	f.c.SetGram(1, f.half)
	return f.SettleWith(linalg.Trace(f.c), method.ErrPrior)
}

// Forecast implements method.Filter.
func (f *kbf) Forecast(t, dt float64) error {
	modes := f.Model.NoiseModes(dt)
	if err := f.expansion.fit(f.Model, f.Mean, f.u, math.Sqrt(max(linalg.Trace(f.c), 0)), t, dt); err != nil {
		return err
	}
	linalg.Axpy(f.Mean, dt, f.expansion.constant)
	f.advanceCovariance(modes, dt)
	if err := f.advance(f.c, modes, f.ones, dt); err != nil {
		return err
	}
	f.half.SetProductTN(1, f.triangle, f.c)
	linalg.Mul(f.c, 1, f.half, f.triangle, 0)
	linalg.Symmetrise(f.c)
	return f.SettleWith(linalg.Trace(f.c), method.ErrForecast)
}

// advanceCovariance sets c = C̃ and pull = FCUAᵀ.
func (f *kbf) advanceCovariance(modes linalg.Matrix, dt float64) {
	f.flow.SetProduct(dt, f.u, f.expansion.terms)
	linalg.AddToDiagonal(f.flow, 1)
	f.half.SetProduct(1, f.flow, f.c)
	f.pull.SetProductNT(1, f.half, f.expansion.terms)
	f.noise.SetProductNT(1, f.u, modes)
	linalg.Gram(f.c, dt, f.noise)
	linalg.MulNT(f.c, 1, f.half, f.flow, 1)
	linalg.Symmetrise(f.c)
}

// Analyse implements method.Filter.
func (f *kbf) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	if err := f.obs.InBasis(obs, f.Mean, f.u, nil); err != nil {
		return method.Update{}, err
	}
	update, err := f.gain.FromCovariance(&f.obs, f.c)
	if err != nil {
		return update, err
	}
	linalg.CombineRows(&f.shift, f.gain.K, f.obs.Innovation)
	linalg.AddRows(f.Mean, f.u, f.shift)

	// Joseph's form (I − KW)C(I − KW)ᵀ + KKᵀ stays positive for precise observations.
	f.flow.SetProductTN(-1, f.gain.K, f.obs.Operator)
	linalg.AddToDiagonal(f.flow, 1)
	f.half.SetProduct(1, f.flow, f.c)
	linalg.MulNT(f.c, 1, f.half, f.flow, 0)
	linalg.MulTN(f.c, 1, f.gain.K, f.gain.K, 1)
	linalg.Symmetrise(f.c)
	return update, f.SettleWith(linalg.Trace(f.c), method.ErrAnalysis)
}

// Estimate implements method.Filter.
func (f *kbf) Estimate() *estimate.Estimate { return f.View.OfGaussian(f.Mean, f.u, f.c) }
