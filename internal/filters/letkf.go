package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

var letkfMethod = Description{
	Name:  "letkf",
	Title: "LETKF",
	Help:  "The local ETKF, a workhorse of weather forecasting: each place listens only to the observations near it, so a handful of members can track a large system.",
	Params: []param.Spec{membersParam(20), inflationParam, {
		Name: "radius", Label: "Localisation radius", Kind: param.Float, Live: true,
		Help:    "An observation's pull fades over about this many sites, which hides chance correlations.",
		Default: 4.0, Min: 0.1, Max: widestRadius, Slider: [2]float64{0.5, 20},
	}, rotateParam},
	Check: func(p Problem, _ param.Values) error { return checkGeometry(p, "use etkf") },
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		reach := neighbourCount(p.Layout, v.Float("radius"))
		h := min(n.h, reach)
		s := min(h, n.m)
		sites := n.d / float64(max(p.Layers, 1))
		return n.ensembleKalman().add(n.rotation()).
			plus(letkfParts*(2*h*n.m+4*s*s), sites*(10*reach+4*h*s*n.m+eigenFlops(s)))
	},
	New: func(s Setup) Filter {
		f := &letkf{rotation: rotation{on: s.Params.Bool("rotate")}}
		f.init(s)
		f.near = newNeighbourhood(f.shape.Layout, s.Params.Float("radius"))
		f.first = make([]int, f.shape.Size)
		return f
	},
}

// letkfParts is how many stretches of sites can be analysed side by side.
const letkfParts = 8

// letkf is the local ensemble transform Kalman filter: an ETKF analysis at each
// site, with each observation's precision tapered by its distance (Gaspari-Cohn,
// of half-width 1.82·radius). The log-likelihood is that of the whole ensemble.
//
// Cost: M drift evaluations, and O(nM·min(n,M)) a site for n observations within
// reach. Defaults: M = 20, radius 4, no inflation, no rotation. Source: Hunt,
// Kostelich and Szunyogh (2007).
type letkf struct {
	ensemble
	near     neighbourhood
	rotation rotation
	// The observations of variable i are first[i], next[first[i]], …, until −1.
	first, next []int
	parts       [letkfParts]localAnalysis
}

type localAnalysis struct {
	transform  transform
	chosen     []int
	roots      []float64 // of the tapers
	innovation []float64
	operator   linalg.Matrix
	failed     bool
}

// Analyse implements Filter.
func (f *letkf) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	update, err := f.likelihood(obs)
	if err == nil {
		err = f.obs.gather(obs, f.mean, f.x)
	}
	if err != nil {
		return Update{}, err
	}
	f.indexByVariable(obs)
	f.toAnomalies()
	linalg.Parallel(letkfParts, f)
	for i := range f.parts {
		if f.parts[i].failed {
			return Update{}, errAnalysis
		}
	}
	if !f.rotation.apply(f.x, f.rng) {
		return Update{}, errAnalysis
	}
	return update, f.toMembers()
}

func (f *letkf) indexByVariable(obs Observation) {
	for i := range f.first {
		f.first[i] = -1
	}
	f.next = linalg.Resized(f.next, len(obs.Index))
	for i, variable := range obs.Index {
		f.next[i], f.first[variable] = f.first[variable], i
	}
}

// Run analyses one stretch of sites.
func (f *letkf) Run(part, _ int) {
	local, sites := &f.parts[part], f.near.sites()
	local.failed = false
	for site := part * sites / letkfParts; site < (part+1)*sites/letkfParts; site++ {
		if f.selectNear(local, site); len(local.chosen) == 0 {
			continue
		}
		if !local.transform.factor(local.operator, local.innovation) {
			local.failed = true
			return
		}
		for i := site; i < f.x.Rows; i += sites {
			local.transform.apply(f.mean[i:i+1], f.x.RowRange(i, i+1))
		}
	}
}

func (f *letkf) selectNear(local *localAnalysis, site int) {
	local.chosen, local.roots = local.chosen[:0], local.roots[:0]
	for variable, taper := range f.near.around(site) {
		for i := f.first[variable]; i >= 0; i = f.next[i] {
			local.chosen = append(local.chosen, i)
			local.roots = append(local.roots, math.Sqrt(taper))
		}
	}
	local.operator.Resize(len(local.chosen), f.x.Cols)
	local.innovation = linalg.Resized(local.innovation, len(local.chosen))
	for row, i := range local.chosen {
		copy(local.operator.Row(row), f.obs.operator.Row(i))
		local.innovation[row] = local.roots[row] * f.obs.innovation[i]
	}
	linalg.ScaleRows(local.operator, local.roots)
}
