package ensemble

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// ETKF describes the method.
var ETKF = method.Description{
	Name:   "etkf",
	Title:  "ETKF",
	Family: method.EnsembleFamily,
	When:   "You can afford only a few more members than the model has unstable directions.",
	Help:   "The ensemble transform Kalman filter: shifts and shrinks the ensemble to just the right mean and spread, adding no noise, so it does well with few members.",
	Params: []param.Spec{method.MembersParam(40), method.InflationParam, method.RotateParam, method.LagParam},
	Cost:   etkfCost,
	New: func(s method.Setup) method.Filter {
		f := new(etkf)
		f.init(s, s.Params.Float("inflation"))
		return f
	},
}

func etkfCost(p method.Problem, v param.Values) method.Cost {
	n := method.SizesOf(p, v)
	s := min(n.H, n.M)
	return kalmanCost(n, n.EnsembleKalman().Plus(s*(n.M+4*s), method.EigenFlops(s)+2*s*s*n.M), false)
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
	kalmanEnsemble
	transform analysis.Transform
}

// Analyse implements method.Filter.
func (f *etkf) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	update, err := f.likelihood(obs)
	if err != nil {
		return update, err
	}
	return update, f.shrink()
}

// shrink applies the whitened observation to the members.
func (f *etkf) shrink() error {
	if !f.transform.Factor(f.obs.Operator, f.obs.Innovation, f.norm()) {
		return method.ErrAnalysis
	}
	for _, target := range f.toAnomalies() {
		f.transform.Apply(target.Mean, target.Root)
	}
	return f.toMembers()
}
