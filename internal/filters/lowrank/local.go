package lowrank

import (
	"cmp"
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

var radiusParam = func() param.Spec {
	spec := analysis.RadiusParam
	spec.Help = "Each place listens only to observations within about this many sites, so a few directions can correct a large system; 0 turns this off."
	return spec
}()

func checkRankAndRadius(p method.Problem, v param.Values) error {
	return cmp.Or(method.CheckRank(p, v), analysis.CheckRadius(p, v))
}

// localised is the analysis of a low-rank filter with a radius. Each site updates its
// own row of a d×k root of the covariance, with its own k weights. So the mean is
// corrected outside the subspace too, and the new root spans another subspace.
//
// Cost: analysis.Local's in k coordinates, and O(dk²).
type localised struct {
	sites   analysis.Local
	root    linalg.Matrix // d×k
	gain    analysis.Gain
	targets []analysis.Target
}

func (l *localised) init(layout models.Layout, radius float64) {
	l.sites.Near = analysis.NewNeighbourhood(layout, radius)
}

func (l *localised) on() bool { return l.sites.Near.Local() }

// analyse updates mean + root·z and its past by obs, which w restates for z. The
// log-likelihood is that of the whole subspace.
func (l *localised) analyse(obs observe.Observation, w *analysis.Whitened, mean []float64, past *smooth.Chain) (method.Update, error) {
	l.targets = past.Targets(append(l.targets[:0], analysis.Target{Mean: mean, Root: l.root}), true)
	if err := l.sites.Analyse(obs, w, l.targets, 1); err != nil {
		return method.Update{}, err
	}
	if err := w.Compress(); err != nil {
		return method.Update{}, err
	}
	return l.gain.OfUnit(w)
}

// analyseLocally keeps the whitened coefficients Ŷ, and turns the basis:
// with the updated root as T·U′, Y′ = inflation·TᵀŶ.
func (f *jmco) analyseLocally(obs observe.Observation) (method.Update, error) {
	spanned, err := f.whitenCoefficients()
	if err == nil {
		err = f.restateOnRoot(obs)
	}
	if err != nil {
		return method.Update{}, err
	}
	f.past.Project(f.frame)
	update, err := f.local.analyse(obs, &f.obs, f.Mean, &f.past)
	if err != nil {
		return update, err
	}
	f.past.Expand(f.frame)

	// Directions without spread stay as they were, so that noise can still find them.
	f.small.SetProduct(1, f.eigen.Vectors.RowRange(spanned, f.u.Rows), f.u)
	linalg.Transpose(f.u, f.local.root)
	f.u.RowRange(spanned, f.u.Rows).CopyFrom(f.small)
	if err := f.orthonormalise(); err != nil {
		return method.Update{}, err
	}
	linalg.MulTN(f.y, f.inflation*math.Sqrt(float64(f.y.Cols-1)), f.triangle, f.frame, 0)
	return update, f.recentre(method.ErrAnalysis)
}

// whitenCoefficients writes the anomalies over √(M−1) as root·frame, along the
// principal axes. The frame's first rows, as many as it returns, are orthonormal, and the rest are 0.
func (f *jmco) whitenCoefficients() (spanned int, err error) {
	norm := math.Sqrt(float64(f.y.Cols - 1))
	f.covariance.SetGram(1/(norm*norm), f.y)
	if !f.eigen.Factor(f.covariance) {
		return 0, method.ErrAnalysis
	}
	f.frame.SetProduct(1/norm, f.eigen.Vectors, f.y)
	f.weighted.SetCopy(f.eigen.Vectors)
	negligible := max(1e-14*f.eigen.Values[0], 1/method.HugeSquare)
	for i, variance := range f.eigen.Values {
		if variance > negligible {
			spanned++
			linalg.Scale(f.frame.Row(i), 1/math.Sqrt(variance))
			linalg.Scale(f.weighted.Row(i), math.Sqrt(variance))
		} else {
			clear(f.frame.Row(i))
			clear(f.weighted.Row(i))
		}
	}
	f.small.SetTranspose(f.weighted)
	f.local.root.SetProductTN(1, f.u, f.small)
	return spanned, nil
}

func (f *jmco) restateOnRoot(obs observe.Observation) error {
	if obs.Linear() != nil && obs.Likelihood() == nil {
		return f.obs.OnRoot(obs, f.Mean, f.local.root, nil)
	}
	if err := f.obs.InSample(obs, f.sample()); err != nil {
		return err
	}
	f.obs.Regress(f.frame)
	return nil
}
