package lowrank

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// JMCO describes the method.
var JMCO = method.Description{
	Name:     "dlr-jmco",
	Title:    "DLR-JMCO",
	Family:   method.LowRankFamily,
	When:     "The uncertainty lies in few directions, or few at each place.",
	Help:     "An ensemble Kalman filter inside a few moving directions, which both the flow and the model's noise steer so as to keep the mean and the covariance right.",
	Params:   []param.Spec{method.MembersParam(100), method.RankParam, method.InflationParam, radiusParam, method.LagParam},
	LowRank:  true,
	Requires: checkRankAndRadius,
	Cost:     jmcoCost,
	New:      func(s method.Setup) method.Filter { return newJMCO(s, true) },
}

func jmcoCost(p method.Problem, v param.Values) method.Cost {
	n := sizesOf(p, v)
	return n.lowRank(n.expansionPays()).Add(n.sampleAnalysis(p, v))
}

// jmco is the dynamical low-rank filter by joint mean and covariance
// optimisation. After the low-rank forecast, with W = HUᵀ and C = cov(Y),
//
//	Yⱼ += K(y − Hm − WYⱼ + R^½ηⱼ),  K = CWᵀ(WCWᵀ + R)⁻¹,
//
// and the mean of Y moves into m. That leaves U alone. With a radius the analysis
// is a square-root one at each site, which turns U.
//
// Cost: the forecast's, and O(hk² + Mk²). Defaults: M = 100, k = 16, no
// inflation. Source: Kazashi, Marzouk, Nobile and Zoccolan, Algorithm 1.
type jmco struct {
	lowRankEnsemble
	inflation float64
	past      smooth.Chain
	local     localised

	eigen            linalg.Eigen
	frame, predicted linalg.Matrix
}

func (f *jmco) init(s method.Setup, k int, noiseMoves bool) {
	f.lowRankEnsemble.init(s, k, noiseMoves)
	f.inflation = s.Params.Float("inflation")
	f.past.Attach(&f.Base)
	if s.Params.Has("radius") {
		f.local.init(f.Shape.Layout, s.Params.Float("radius"))
	}
}

// Keep implements method.Smoother.
func (f *jmco) Keep() { f.past.KeepSample(f.Mean, f.u, f.y, false) }

func newJMCO(s method.Setup, noiseMoves bool) *jmco {
	f := new(jmco)
	f.init(s, s.Params.Int("rank"), noiseMoves)
	return f
}

// Analyse implements method.Filter.
func (f *jmco) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	if f.local.on() {
		return f.analyseLocally(obs)
	}
	if obs.Linear() == nil {
		return f.analyseNonlinear(obs)
	}
	if err := f.obs.InBasis(obs, f.Mean, f.u, f.sample()); err != nil {
		return method.Update{}, err
	}
	f.covariance.SetGram(1/float64(f.y.Cols-1), f.y)
	update, err := f.gain.FromCovariance(&f.obs, f.covariance)
	if err != nil {
		return update, err
	}
	estimate.DrawNormals(&f.departures, f.obs.Operator.Rows, f.y.Cols, f.Rng)
	return update, f.correct(f.obs.Operator, f.gain.K)
}

// analyseNonlinear is the EnKF of the coefficients, from what each member predicts.
func (f *jmco) analyseNonlinear(obs observe.Observation) (method.Update, error) {
	update, err := f.gain.OfSample(&f.obs, obs, f.sample())
	if err != nil {
		return update, err
	}
	f.gain.Departures(&f.departures, &f.obs, f.Rng)
	f.gain.Pull(f.y, f.obs.Operator, f.departures)
	f.revisePast(f.obs.Operator, f.departures)
	err = f.recentre(method.ErrAnalysis)
	linalg.ScaleMatrix(f.y, f.inflation)
	return update, err
}

// correct applies the gain, given the observation's perturbations in departures, and inflates.
func (f *jmco) correct(operator, gain linalg.Matrix) error {
	linalg.Mul(f.departures, -1, operator, f.y, 1)
	if len(f.past.Records) > 0 {
		f.predicted.SetProduct(1/math.Sqrt(float64(f.y.Cols-1)), operator, f.y)
		f.frame.SetCopy(f.departures)
		linalg.ShiftRows(f.frame, 1, f.obs.Innovation)
		f.revisePast(f.predicted, f.frame)
	}
	linalg.MulTN(f.y, f.inflation, gain, f.departures, f.inflation)
	f.shift = linalg.Resized(f.shift, f.y.Rows)
	linalg.Centre(f.y, f.shift)
	linalg.Scale(f.shift, 1/f.inflation)
	linalg.AddRows(f.shift, gain, f.obs.Innovation)
	linalg.AddRows(f.Mean, f.u, f.shift)
	return f.Settle(method.ErrAnalysis)
}

// revisePast gives the kept estimates the same combination of members as the present one.
func (f *jmco) revisePast(predicted, departures linalg.Matrix) {
	for _, past := range f.past.LendMembers(false) {
		f.gain.Pull(past.Root, predicted, departures)
	}
	f.past.ReclaimMembers()
}
