package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

var kbfMethod = Description{
	Name:    "dlr-kbf",
	Title:   "DLR-KBF",
	Help:    "The Kalman-Bucy filter inside a few moving directions, for linear models. It draws no samples, so its only error comes from the low rank.",
	Params:  []param.Spec{rankParam},
	LowRank: true,
	Check: func(p Problem, v param.Values) error {
		if err := checkLinear(p, "dlr-jmco"); err != nil {
			return err
		}
		if p.FullRankPrior && p.Size > largestDense {
			return param.Errorf("", "it starts from the prior's exact covariance, which is too large to hold past %d variables; use dlr-jmco", largestDense)
		}
		return checkRank(p, v)
	},
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		start := 0.0
		if p.FullRankPrior {
			start = 2 * n.d * n.d
		}
		return n.basis().add(n.subspaceKalman(n.k)).plus(start+(6+n.stages)*n.k*n.d, (n.k+1)*n.drift+4*n.k*n.k*n.d)
	},
	New: func(s Setup) Filter { return newKBF(s, true) },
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
	core
	subspace
	c linalg.Matrix // k×k

	expansion   expansion
	flow, half  linalg.Matrix
	ones, shift []float64
	obs         whitened
	gain        kalmanGain
}

func newKBF(s Setup, noiseMoves bool) *kbf {
	f := new(kbf)
	f.init(s, &f.u, &f.c)
	k := s.Params.Int("rank")
	f.u, f.c, f.noiseMoves = linalg.New(k, f.shape.Size), linalg.New(k, k), noiseMoves
	f.ones = make([]float64, f.shape.NoiseRank)
	linalg.Fill(f.ones, 1)
	return f
}

// Start takes the leading k directions of the prior's exact covariance.
func (f *kbf) Start(prior models.Prior) error {
	mean, factor := prior.Moments()
	copy(f.mean, mean)
	spread := factorCloud{linalg.New(len(mean), max(factor.Rows, 1))}
	linalg.Transpose(spread.z.ColRange(0, factor.Rows), factor)
	var fit principal
	if !fit.find(&spread, f.u.Rows, f.rng) {
		return errPrior
	}
	f.u.CopyFrom(fit.directions)
	product(&f.half, 1, f.u, spread.z)
	gram(&f.c, 1, f.half)
	return f.settleWith(f.c, errPrior)
}

// Forecast implements Filter.
func (f *kbf) Forecast(t, dt float64) error {
	modes := f.stepper.SDE.NoiseModes()
	f.expansion.fit(f.stepper, f.mean, f.u, math.Sqrt(max(trace(f.c), 0)), t, dt)
	linalg.Axpy(f.mean, dt, f.expansion.constant)
	f.advanceCovariance(modes, dt)
	if err := f.advance(f.c, modes, f.ones, dt); err != nil {
		return err
	}
	productTN(&f.half, 1, f.triangle, f.c)
	linalg.Mul(f.c, 1, f.half, f.triangle, 0)
	symmetrise(f.c)
	return f.settleWith(f.c, errForecast)
}

// advanceCovariance sets c = C̃ and pull = FCUAᵀ.
func (f *kbf) advanceCovariance(modes linalg.Matrix, dt float64) {
	product(&f.flow, dt, f.u, f.expansion.terms)
	addToDiagonal(f.flow, 1)
	product(&f.half, 1, f.flow, f.c)
	productNT(&f.pull, 1, f.half, f.expansion.terms)
	productNT(&f.noise, 1, f.u, modes)
	linalg.Gram(f.c, dt, f.noise)
	linalg.MulNT(f.c, 1, f.half, f.flow, 1)
	symmetrise(f.c)
}

// Analyse implements Filter.
func (f *kbf) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	if err := f.obs.inBasis(obs, f.mean, f.u); err != nil {
		return Update{}, err
	}
	update, err := f.gain.fromCovariance(&f.obs, f.c)
	if err != nil {
		return update, err
	}
	combineRows(&f.shift, f.gain.k, f.obs.innovation)
	linalg.AddRows(f.mean, f.u, f.shift)

	// Joseph's form (I − KW)C(I − KW)ᵀ + KKᵀ stays positive for precise observations.
	productTN(&f.flow, -1, f.gain.k, f.obs.operator)
	addToDiagonal(f.flow, 1)
	product(&f.half, 1, f.flow, f.c)
	linalg.MulNT(f.c, 1, f.half, f.flow, 0)
	linalg.MulTN(f.c, 1, f.gain.k, f.gain.k, 1)
	symmetrise(f.c)
	return update, f.settleWith(f.c, errAnalysis)
}

// Estimate implements Filter.
func (f *kbf) Estimate() *Estimate { return f.estimate.ofGaussian(f.mean, f.u, f.c) }
