package ensemble

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// LETKF describes the method.
var LETKF = method.Description{
	Name:   "letkf",
	Title:  "LETKF",
	Family: method.EnsembleFamily,
	When:   "Members are few, and the variables lie in space.",
	Help:   "The local ETKF, a workhorse of weather forecasting: each place listens only to the observations near it, so a handful of members can track a large system.",
	Params: []param.Spec{method.MembersParam(20), method.InflationParam, {
		Name: "radius", Label: "Localisation radius", Kind: param.Float, Live: true,
		Help:    "An observation's pull fades over about this many sites, which hides chance correlations.",
		Default: 4.0, Min: 0.1, Max: analysis.WidestRadius, Slider: [2]float64{0.5, 20},
	}, method.RotateParam, method.LagParam},
	Requires: func(p method.Problem, _ param.Values) error { return analysis.CheckGeometry(p, "use etkf") },
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		return kalmanCost(n, n.EnsembleKalman().Add(analysis.LocalCost(p, v.Float("radius"), n.M)), true)
	},
	New: func(s method.Setup) method.Filter {
		f := new(letkf)
		f.init(s, s.Params.Float("inflation"))
		f.local, f.sites.Near = true, analysis.NewNeighbourhood(f.Shape.Layout, s.Params.Float("radius"))
		return f
	},
}

// letkf is the local ensemble transform Kalman filter: an ETKF analysis at each
// site, with each observation's precision tapered by its distance (Gaspari-Cohn,
// of half-width 1.82·radius). The log-likelihood is that of the whole ensemble.
//
// Cost: M drift evaluations, and O(nM·min(n,M)) a site for n observations within
// reach. Defaults: M = 20, radius 4, no inflation, no rotation. Source: Hunt,
// Kostelich and Szunyogh (2007).
type letkf struct {
	kalmanEnsemble
	sites analysis.Local
}

// Analyse implements method.Filter.
func (f *letkf) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	update, err := f.likelihood(obs)
	if err == nil && f.obs.Operator.Rows < len(obs.Values()) {
		err = f.obs.InSample(obs, f.States()) // again, since compression has mixed the sites
	}
	if err != nil {
		return method.Update{}, err
	}
	if err := f.sites.Analyse(obs, &f.obs, f.toAnomalies(), f.norm()); err != nil {
		return method.Update{}, err
	}
	return update, f.toMembers()
}
