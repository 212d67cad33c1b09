package filters

import (
	"github.com/filterscope/filterscope/internal/param"
)

var etkfMethod = Description{
	Name:   "etkf",
	Title:  "ETKF",
	Help:   "The ensemble transform Kalman filter: shifts and shrinks the ensemble to just the right mean and spread, adding no noise, so it does well with few members.",
	Params: []param.Spec{membersParam(40), inflationParam, rotateParam},
	Check:  suitsAll,
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		s := min(n.h, n.m)
		return n.ensembleKalman().plus(s*(n.m+4*s), eigenFlops(s)+2*s*s*n.m).add(n.rotation())
	},
	New: func(s Setup) Filter {
		f := &etkf{rotation: rotation{on: s.Params.Bool("rotate")}}
		f.init(s)
		return f
	},
}

// etkf is the ensemble transform Kalman filter with the symmetric square root.
// With anomalies Z and V = R^-½HZ/√(M−1),
//
//	m += Z(I + VᵀV)⁻¹VᵀR^-½(y − Hm)/√(M−1),  Z ← Z(I + VᵀV)^-½.
//
// Cost: M drift evaluations and O(M(d+h)·min(h,M)). Defaults: M = 40, no
// inflation, no rotation. Sources: Bishop, Etherton and Majumdar (2001); Sakov
// and Oke (2008).
type etkf struct {
	ensemble
	transform transform
	rotation  rotation
}

// Analyse implements Filter.
func (f *etkf) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	update, err := f.likelihood(obs)
	if err != nil {
		return update, err
	}
	if !f.transform.factor(f.obs.operator, f.obs.innovation) {
		return Update{}, errAnalysis
	}
	f.toAnomalies()
	f.transform.apply(f.mean, f.x)
	if !f.rotation.apply(f.x, f.rng) {
		return Update{}, errAnalysis
	}
	return update, f.toMembers()
}
