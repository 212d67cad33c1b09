package lowrank

import (
	"math"
	"slices"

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
	Family:  method.LowRankFamily,
	When:    "You want the error of the low rank without sampling error.",
	Help:    "The Kalman-Bucy filter inside a few moving directions, for linear models. It draws no samples, so its only error comes from the low rank.",
	Params:  []param.Spec{method.RankParam, method.LagParam},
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
		return n.basis().Add(n.subspaceKalman(n.K)).Add(n.memory(v, n.K+n.R)).
			Plus(start+(6+n.Stages)*n.K*n.D, (n.K+1)*n.Drift+4*n.K*n.K*n.D)
	},
	New: func(s method.Setup) method.Filter { return newKBF(s, true) },
}

// kbf is the low-rank Kalman-Bucy filter, for a drift Ax + b and additive noise.
// With F = I + UAUᵀΔt,
//
//	C̃ = FCFᵀ + UQUᵀΔt,  Ũ = U + C̃⁺(FCUAᵀ + UQ)P⊥Δt = T·U′,  C′ = TᵀC̃T,
//
// and the analysis is the exact Kalman update of m and C within the subspace.
// At k = d it is the Kalman filter. C is held as a square root.
//
// Cost: k+1 drift evaluations and O((d+h)k²). Default: k = 16. Source: Kazashi,
// Marzouk, Nobile and Zoccolan, "A DLR-KBF type algorithm".
type kbf struct {
	lowRankGaussian
	expansion        expansion
	flow, covariance linalg.Matrix
	ones             []float64
}

func newKBF(s method.Setup, noiseMoves bool) *kbf {
	f := new(kbf)
	f.init(s)
	f.noiseMoves, f.ones = noiseMoves, slices.Repeat([]float64{1}, f.Shape.NoiseRank)
	return f
}

// Start takes the leading k directions of the prior's exact covariance.
func (f *kbf) Start(prior models.Prior) error {
	spread := f.exactPrior(prior)
	return f.adopt(spread, spread)
}

// Forecast implements method.Filter.
func (f *kbf) Forecast(t, dt float64) error {
	modes := f.Model.Modes(dt)
	if err := f.expansion.fit(f.Model, f.Mean, f.u, math.Sqrt(f.root.Variance()), t, dt); err != nil {
		return err
	}
	linalg.Axpy(f.Mean, dt, f.expansion.constant)
	f.advanceRoot(modes, dt)
	f.covariance.SetGram(1, f.root.L)
	if err := f.advance(f.covariance, modes, f.ones, dt); err != nil {
		return err
	}
	f.half.SetProductTN(1, f.triangle, f.root.L)
	f.root.L.CopyFrom(f.half)
	return f.SettleWith(f.root.Variance(), method.ErrForecast)
}

// advanceRoot makes L a root of C̃, and sets pull = FCUAᵀ.
func (f *kbf) advanceRoot(modes models.Modes, dt float64) {
	f.flow.SetProduct(dt, f.u, f.expansion.terms)
	linalg.AddToDiagonal(f.flow, 1)
	f.half.SetProduct(1, f.flow, f.root.L)
	f.flow.SetProductNT(1, f.half, f.root.L)
	f.pull.SetProductNT(1, f.flow, f.expansion.terms)
	f.root.L.CopyFrom(f.half)
	modes.InBasis(&f.noise, f.u)
	if modes.Count() > 0 {
		linalg.AddScaled(f.root.Widen(modes.Count()), math.Sqrt(dt), f.noise)
		f.root.Narrow()
	}
}

// Analyse implements method.Filter.
func (f *kbf) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	if err := f.obs.InBasis(obs, f.Mean, f.u, nil); err != nil {
		return method.Update{}, err
	}
	f.half.SetProduct(1, f.obs.Operator, f.root.L)
	f.obs.Operator.CopyFrom(f.half)
	return f.condition()
}
