// Package particle holds the particle filter of full order.
package particle

import (
	"github.com/filterscope/filterscope/internal/filters/ensemble"
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// Bootstrap describes the method.
var Bootstrap = method.Description{
	Name:      "pf",
	Title:     "Particle filter",
	Family:    method.ParticleFamily,
	When:      "The distribution is far from Gaussian, and the variables are few.",
	Help:      "Weighs each particle by how well it explains the observations, then copies the good ones and drops the bad. It assumes no bell curve, but needs very many particles.",
	Params:    []param.Spec{method.ParticlesParam, method.ThresholdParam, method.JitterParam, method.LagParam},
	Particles: true,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		return n.Ensemble().Add(n.Resampling(n.D, n.H)).Plus(n.Block(n.H), 0).Add(smooth.AncestryCost(n, n.D))
	},
	New: func(s method.Setup) method.Filter {
		f := &particleFilter{particles: analysis.NewParticles(s)}
		f.Init(s)
		f.past.Attach(&f.Base, &f.Weights)
		return f
	},
}

// particleFilter is the bootstrap filter: wⱼ ∝ wⱼ·p(y | xⱼ), then
// branching once the effective size 1/Σw² has fallen to threshold·M.
//
// Cost: M drift evaluations and O(M(d+h)). Defaults: M = 1000, branching at every
// analysis, no jitter. Source: Gordon, Salmond and Smith (1993).
type particleFilter struct {
	ensemble.Members
	particles analysis.Particles
	past      smooth.Ancestry
}

// Analyse implements method.Filter.
func (f *particleFilter) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	logScale, err := f.particles.Weigh(obs, f.States())
	if err != nil {
		return method.Update{}, err
	}
	update, err := f.particles.Assimilate(f.X, &f.Weights, logScale, f.Rng)
	if err != nil {
		return update, err
	}
	f.past.Branch(update.Parents)
	return update, f.Average(method.ErrAnalysis)
}

// Keep implements method.Smoother.
func (f *particleFilter) Keep() { f.past.Keep(f.Mean, linalg.Matrix{}, f.X) }
