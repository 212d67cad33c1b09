package filters

import "github.com/filterscope/filterscope/internal/param"

var dlrPFMethod = Description{
	Name:      "dlr-pf",
	Title:     "DLR-PF",
	Help:      "A particle filter inside a few moving directions: observations choose among the particles, and only the model turns the directions.",
	Params:    []param.Spec{particlesParam, rankParam, thresholdParam, jitterParam},
	LowRank:   true,
	Particles: true,
	Check:     checkRank,
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		return n.lowRank(n.expansionPays()).add(n.subspaceKalman(n.k)).add(n.resampling(n.k, min(n.h, n.k)))
	},
	New: func(s Setup) Filter {
		f := new(dlrPF)
		f.init(s)
		return f
	},
}

// dlrPF is the low-rank particle filter: the low-rank forecast, then weights
// wⱼ ∝ wⱼ·exp(−½‖y − H(m + UᵀYⱼ)‖² in R⁻¹) and branching of Y. The analysis leaves
// U alone. Between branchings the basis follows the particles without their weights.
//
// Cost: the forecast's, and O(hk² + Mk²). Defaults: M = 1000, k = 16, branching
// at every analysis, no jitter. Source: Kazashi, Marzouk, Nobile and Zoccolan,
// Algorithm 2.
type dlrPF struct {
	lowRankEnsemble
	particles particles
}

func (f *dlrPF) init(s Setup) {
	f.lowRankEnsemble.init(s, true)
	f.particles = newParticles(s)
}

// Analyse implements Filter.
func (f *dlrPF) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	if err := f.obs.inBasis(obs, f.mean, f.u); err != nil {
		return Update{}, err
	}
	product(&f.departures, 1, f.obs.operator, f.y)
	for i, innovation := range f.obs.innovation {
		f.particles.addMisfit(f.departures.Row(i), innovation, 1)
	}
	update, err := f.particles.assimilate(f.y, &f.weights, f.obs.logScale, f.rng)
	if err != nil {
		return update, err
	}
	return update, f.recentre(errAnalysis)
}
