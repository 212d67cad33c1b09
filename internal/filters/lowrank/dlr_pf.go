package lowrank

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// PF describes the method.
var PF = method.Description{
	Name:      "dlr-pf",
	Title:     "DLR-PF",
	Family:    method.LowRankFamily,
	When:      "The uncertainty is both low-rank and far from Gaussian.",
	Help:      "A particle filter inside a few moving directions: observations choose among the particles, and only the model turns the directions.",
	Params:    []param.Spec{method.ParticlesParam, method.RankParam, method.ThresholdParam, method.JitterParam, method.LagParam},
	LowRank:   true,
	Particles: true,
	Requires:  method.CheckRank,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := sizesOf(p, v)
		return n.lowRank(n.expansionPays()).Add(n.subspaceKalman(n.K)).Add(n.Resampling(n.K, min(n.H, n.K))).
			Add(smooth.AncestryCost(n.Sizes, n.K))
	},
	New: func(s method.Setup) method.Filter {
		f := new(dlrPF)
		f.init(s)
		return f
	},
}

// dlrPF is the low-rank particle filter: the low-rank forecast, then weights
// wⱼ ∝ wⱼ·p(y | m + UᵀYⱼ) and branching of Y. The analysis leaves
// U alone. Between branchings the basis follows the particles without their weights.
//
// Cost: the forecast's, and O(hk² + Mk²). Defaults: M = 1000, k = 16, branching
// at every analysis, no jitter. Source: Kazashi, Marzouk, Nobile and Zoccolan,
// Algorithm 2.
type dlrPF struct {
	lowRankEnsemble
	particles analysis.Particles
	past      smooth.Ancestry
}

func (f *dlrPF) init(s method.Setup) {
	f.lowRankEnsemble.init(s, s.Params.Int("rank"), true)
	f.particles = analysis.NewParticles(s)
	f.past.Attach(&f.Base, &f.weights)
}

// Keep implements method.Smoother.
func (f *dlrPF) Keep() { f.past.Keep(f.Mean, f.u, f.y) }

// Analyse implements method.Filter.
func (f *dlrPF) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	logScale, err := f.weigh(obs)
	if err != nil {
		return method.Update{}, err
	}
	update, err := f.particles.Assimilate(f.y, &f.weights, logScale, f.Rng)
	if err != nil {
		return update, err
	}
	f.past.Branch(update.Parents)
	return update, f.recentre(method.ErrAnalysis)
}

// weigh forms no state if the sensors are linear and their noise is Gaussian.
func (f *dlrPF) weigh(obs observe.Observation) (logScale float64, err error) {
	if obs.Linear() == nil || obs.Likelihood() != nil {
		return f.particles.Weigh(obs, f.sample())
	}
	if err := f.obs.InBasis(obs, f.Mean, f.u, nil); err != nil {
		return 0, err
	}
	f.departures.SetProduct(1, f.obs.Operator, f.y)
	for i, innovation := range f.obs.Innovation {
		f.particles.AddMisfit(f.departures.Row(i), innovation, 1)
	}
	return f.obs.LogScale, nil
}
