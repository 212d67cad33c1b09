package filters

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

var jmcoMethod = Description{
	Name:    "dlr-jmco",
	Title:   "DLR-JMCO",
	Help:    "An ensemble Kalman filter inside a few moving directions, which both the flow and the model's noise steer so as to keep the mean and the covariance right.",
	Params:  []param.Spec{membersParam(100), rankParam, inflationParam},
	LowRank: true,
	Check:   checkRank,
	Cost:    jmcoCost,
	New:     func(s Setup) Filter { return newJMCO(s, true) },
}

func jmcoCost(p Problem, v param.Values) Cost {
	n := sizesOf(p, v)
	return n.lowRank(n.expansionPays()).add(n.subspaceKalman(n.k))
}

// jmco is the dynamical low-rank filter by joint mean and covariance
// optimisation. After the low-rank forecast, with W = HUᵀ and C = cov(Y),
//
//	Yⱼ += K(y − Hm − WYⱼ + R^½ηⱼ),  K = CWᵀ(WCWᵀ + R)⁻¹,
//
// and the mean of Y moves into m. The analysis leaves U alone.
//
// Cost: the forecast's, and O(hk² + Mk²). Defaults: M = 100, k = 16, no
// inflation. Source: Kazashi, Marzouk, Nobile and Zoccolan, Algorithm 1.
type jmco struct{ lowRankEnsemble }

func newJMCO(s Setup, noiseMoves bool) *jmco {
	f := new(jmco)
	f.init(s, noiseMoves)
	return f
}

// Analyse implements Filter.
func (f *jmco) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	if err := f.obs.inBasis(obs, f.mean, f.u); err != nil {
		return Update{}, err
	}
	gram(&f.covariance, 1/float64(f.y.Cols-1), f.y)
	update, err := f.gain.fromCovariance(&f.obs, f.covariance)
	if err != nil {
		return update, err
	}
	drawNormals(&f.departures, f.obs.operator.Rows, f.y.Cols, f.rng)
	return update, f.correct(f.obs.operator, f.gain.k)
}

// correct applies the gain, given the observation's perturbations in departures, and inflates.
func (f *jmco) correct(operator, gain linalg.Matrix) error {
	linalg.Mul(f.departures, -1, operator, f.y, 1)
	linalg.MulTN(f.y, f.inflation, gain, f.departures, f.inflation)
	f.shift = linalg.Resized(f.shift, f.y.Rows)
	linalg.Centre(f.y, f.shift)
	linalg.Scale(f.shift, 1/f.inflation)
	linalg.AddRows(f.shift, gain, f.obs.innovation)
	linalg.AddRows(f.mean, f.u, f.shift)
	return f.settle(errAnalysis)
}
