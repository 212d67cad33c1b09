package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

var jmcoComplMethod = Description{
	Name:    "dlr-jmco-compl",
	Title:   "DLR-JMCO complemented",
	Help:    "DLR-JMCO that remembers the initial uncertainty outside its directions, so observations can correct the state there and turn the directions too.",
	Params:  jmcoMethod.Params,
	LowRank: true,
	Check:   checkRank,
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		q := float64(complementRank(p.Size, v.Int("members"), v.Int("rank")))
		return n.lowRank(n.expansionPays()).add(n.subspaceKalman(n.k+q)).
			plus(5*(n.k+q)*n.d, (6*q+4*n.k)*n.k*n.d)
	},
	New: func(s Setup) Filter {
		f := new(jmcoCompl)
		f.init(s, true)
		return f
	},
}

// complementRank is how many directions beyond the basis are remembered, at most.
func complementRank(d, members, k int) int { return max(0, min(min(d, members)-k, exactLimit)) }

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
	for ; end < len(fit.variances) && fit.variances[end] > 0; end++ {
		linalg.Scale(fit.directions.Row(end), math.Sqrt(fit.variances[end]))
	}
	f.fixed = fit.directions.RowRange(k, end).Clone()
	return f.adopt(sample, fit.directions.RowRange(0, k), errPrior)
}

// Analyse implements Filter.
func (f *jmcoCompl) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 || f.fixed.Rows == 0 {
		return f.jmco.Analyse(obs)
	}
	k, n := f.u.Rows, f.u.Rows+f.fixed.Rows
	complement := f.stackComplement()
	if err := f.obs.inBasis(obs, f.mean, f.stacked); err != nil {
		return Update{}, err
	}
	update, err := f.gain.fromCovariance(&f.obs, f.jointCovariance())
	if err != nil {
		return update, err
	}
	inside, outside := f.obs.operator.ColRange(0, k), f.obs.operator.ColRange(k, n)
	if !f.perturb(outside) {
		return Update{}, errAnalysis
	}
	combineRows(&f.moved, f.gain.k.ColRange(k, n), f.obs.innovation)
	linalg.AddRows(f.mean, complement, f.moved)
	if err := f.correct(inside, f.gain.k.ColRange(0, k)); err != nil {
		return Update{}, err
	}
	return update, f.tiltBasis(inside, outside, complement)
}

// stackComplement returns L, which it stores under U.
func (f *jmcoCompl) stackComplement() linalg.Matrix {
	k := f.u.Rows
	f.stacked.Resize(k+f.fixed.Rows, f.u.Cols)
	f.stacked.RowRange(0, k).CopyFrom(f.u)
	complement := f.stacked.RowRange(k, f.stacked.Rows)
	complement.CopyFrom(f.fixed)
	projectOut(complement, f.u, &f.tilt)
	return complement
}

func (f *jmcoCompl) jointCovariance() linalg.Matrix {
	k, n := f.u.Rows, f.stacked.Rows
	f.joint.Resize(n, n)
	f.joint.Zero()
	addToDiagonal(f.joint, 1)
	linalg.Gram(f.joint.RowRange(0, k).ColRange(0, k), 1/float64(f.y.Cols-1), f.y)
	return f.joint
}

// perturb factors Rc and draws the observation's perturbations from it.
func (f *jmcoCompl) perturb(outside linalg.Matrix) bool {
	gram(&f.widened, 1, outside)
	addToDiagonal(f.widened, 1)
	if !factorSemidefinite(&f.chol, f.widened) {
		return false
	}
	drawNormals(&f.draws, outside.Rows, f.y.Cols, f.rng)
	product(&f.departures, 1, f.chol.Lower(), f.draws)
	return true
}

func (f *jmcoCompl) tiltBasis(inside, outside, complement linalg.Matrix) error {
	assign(&f.solved, outside)
	f.chol.Solve(f.solved)
	productTN(&f.tilt, 1, inside, f.solved)
	linalg.Mul(f.u, -1, f.tilt, complement, 1)
	if err := f.orthonormalise(); err != nil {
		return err
	}
	assign(&f.next, f.y)
	linalg.MulTN(f.y, 1, f.triangle, f.next, 0)
	if !(linalg.SquaredNorm(f.y) < hugeSquare) {
		return errAnalysis
	}
	return nil
}
