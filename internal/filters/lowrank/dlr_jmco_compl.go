package lowrank

import (
	"cmp"
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// JMCOCompl describes the method.
var JMCOCompl = method.Description{
	Name:    "dlr-jmco-compl",
	Title:   "DLR-JMCO complemented",
	Family:  method.LowRankFamily,
	When:    "The rank is below that of the prior.",
	Help:    "DLR-JMCO that remembers the initial uncertainty outside its directions, so observations can correct the state there and turn the directions too.",
	Params:  []param.Spec{method.MembersParam(100), method.RankParam, method.InflationParam, method.LagParam},
	LowRank: true,
	Requires: func(p method.Problem, v param.Values) error {
		return cmp.Or(method.CheckLinearSensors(p, "dlr-jmco"), method.CheckRank(p, v))
	},
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := sizesOf(p, v)
		q := float64(complementRank(p.Size, v.Int("members"), v.Int("rank")))
		return n.lowRank(n.expansionPays()).Add(n.subspaceKalman(n.K+q)).Add(n.memory(v, n.M)).
			Plus(5*(n.K+q)*n.D, (6*q+4*n.K)*n.K*n.D)
	},
	New: func(s method.Setup) method.Filter {
		f := new(jmcoCompl)
		f.init(s, s.Params.Int("rank"), true)
		return f
	},
}

// complementRank is how many directions beyond the basis are remembered, at most.
func complementRank(d, members, k int) int {
	return max(0, min(min(d, members)-k, estimate.ExactLimit))
}

// jmcoCompl is jmco with a fixed factor L₀ of the prior sample's covariance
// outside the first basis. With L = L₀P⊥, Cξ = LᵀL and Rc = R + HCξHᵀ, it updates
// Y as jmco does with Rc for R, and then
//
//	m += CξHᵀS⁻¹(y − Hm),  Ũ = U − WᵀRc⁻¹HCξ = T·U′,  Y′ = TᵀY.
//
// That is the source's update to first order in Δt, in a form that is stable
// for small R. Cξ never decays, and is no part of the reported spread.
//
// Cost: jmco's at rank k+q, for the analysis, and O(kqd), where L₀ has q ≤ 256
// rows. Defaults as jmco. Source: Kazashi, Marzouk, Nobile and Zoccolan, "A
// complemented strategy".
type jmcoCompl struct {
	jmco
	stacked linalg.Matrix // U above L
	joint   linalg.Matrix // diag(C, I)
	widened linalg.Matrix // Rc, whitened
	chol    linalg.Cholesky

	draws, solved, tilt linalg.Matrix
}

// Start fits the basis to a sample of the prior, and keeps the rest as L₀.
func (f *jmcoCompl) Start(prior models.Prior) error {
	k := f.u.Rows
	sample, fit, err := f.samplePrior(prior, k+complementRank(f.u.Cols, f.y.Cols, k))
	if err != nil {
		return err
	}
	end := k
	for ; end < len(fit.Variances) && fit.Variances[end] > 0; end++ {
		linalg.Scale(fit.Directions.Row(end), math.Sqrt(fit.Variances[end]))
	}
	f.Fixed = fit.Directions.RowRange(k, end).Clone()
	return f.adopt(sample, fit.Directions.RowRange(0, k), method.ErrPrior)
}

// Analyse implements method.Filter.
func (f *jmcoCompl) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 || f.Fixed.Rows == 0 {
		return f.jmco.Analyse(obs)
	}
	k, n := f.u.Rows, f.u.Rows+f.Fixed.Rows
	complement := f.stackComplement()
	if err := f.obs.InBasis(obs, f.Mean, f.stacked, f.sample()); err != nil {
		return method.Update{}, err
	}
	update, err := f.gain.FromCovariance(&f.obs, f.jointCovariance())
	if err != nil {
		return update, err
	}
	inside, outside := f.obs.Operator.ColRange(0, k), f.obs.Operator.ColRange(k, n)
	if !f.perturb(outside) {
		return method.Update{}, method.ErrAnalysis
	}
	linalg.CombineRows(&f.moved, f.gain.K.ColRange(k, n), f.obs.Innovation)
	linalg.AddRows(f.Mean, complement, f.moved)
	if err := f.correct(inside, f.gain.K.ColRange(0, k)); err != nil {
		return method.Update{}, err
	}
	return update, f.tiltBasis(inside, outside, complement)
}

// stackComplement returns L, which it stores under U.
func (f *jmcoCompl) stackComplement() linalg.Matrix {
	k := f.u.Rows
	f.stacked.Resize(k+f.Fixed.Rows, f.u.Cols)
	f.stacked.RowRange(0, k).CopyFrom(f.u)
	complement := f.stacked.RowRange(k, f.stacked.Rows)
	complement.CopyFrom(f.Fixed)
	projectOut(complement, f.u, &f.tilt)
	return complement
}

func (f *jmcoCompl) jointCovariance() linalg.Matrix {
	k, n := f.u.Rows, f.stacked.Rows
	f.joint.Resize(n, n)
	f.joint.Zero()
	linalg.AddToDiagonal(f.joint, 1)
	linalg.Gram(f.joint.RowRange(0, k).ColRange(0, k), 1/float64(f.y.Cols-1), f.y)
	return f.joint
}

// perturb factors Rc and draws the observation's perturbations from it.
func (f *jmcoCompl) perturb(outside linalg.Matrix) bool {
	f.widened.SetGram(1, outside)
	linalg.AddToDiagonal(f.widened, 1)
	if !f.chol.FactorSemidefinite(f.widened) {
		return false
	}
	estimate.DrawNormals(&f.draws, outside.Rows, f.y.Cols, f.Rng)
	f.departures.SetProduct(1, f.chol.Lower(), f.draws)
	return true
}

func (f *jmcoCompl) tiltBasis(inside, outside, complement linalg.Matrix) error {
	f.solved.SetCopy(outside)
	f.chol.Solve(f.solved)
	f.tilt.SetProductTN(1, inside, f.solved)
	linalg.Mul(f.u, -1, f.tilt, complement, 1)
	if err := f.orthonormalise(); err != nil {
		return err
	}
	f.next.SetCopy(f.y)
	linalg.MulTN(f.y, 1, f.triangle, f.next, 0)
	if !(linalg.SquaredNorm(f.y) < method.HugeSquare) {
		return method.ErrAnalysis
	}
	return nil
}
