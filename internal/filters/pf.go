package filters

import "github.com/filterscope/filterscope/internal/param"

var pfMethod = Description{
	Name:      "pf",
	Title:     "Particle filter",
	Help:      "Weighs each particle by how well it explains the observations, then copies the good ones and drops the bad. It assumes no bell curve, but needs very many particles.",
	Params:    []param.Spec{particlesParam, thresholdParam, jitterParam},
	Particles: true,
	Check:     suitsAll,
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		return n.ensemble().add(n.resampling(n.d, n.h))
	},
	New: func(s Setup) Filter {
		f := &particleFilter{particles: newParticles(s)}
		f.init(s)
		return f
	},
}

// particleFilter is the bootstrap filter: wⱼ ∝ wⱼ·exp(−½‖y − Hxⱼ‖² in R⁻¹), then
// branching once the effective size 1/Σw² has fallen to threshold·M.
//
// Cost: M drift evaluations and O(M(d+h)). Defaults: M = 1000, branching at every
// analysis, no jitter. Source: Gordon, Salmond and Smith (1993).
type particleFilter struct {
	ensemble
	particles particles
}

// Analyse implements Filter.
func (f *particleFilter) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	if err := f.obs.whiten(obs, f.mean); err != nil {
		return Update{}, err
	}
	for i, variable := range obs.Index {
		f.particles.addMisfit(f.x.Row(variable), obs.Value[i], f.obs.precision[i])
	}
	update, err := f.particles.assimilate(f.x, &f.weights, f.obs.logScale, f.rng)
	if err != nil {
		return update, err
	}
	return update, f.average(errAnalysis)
}
