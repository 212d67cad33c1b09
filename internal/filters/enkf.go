package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

var enkfMethod = Description{
	Name:  "enkf",
	Title: "EnKF",
	Help:  "The ensemble Kalman filter: pulls each member towards its own noisy copy of the observations, guided by the ensemble's correlations.",
	Params: []param.Spec{membersParam(100), inflationParam, {
		Name: "radius", Label: "Localisation radius", Kind: param.Float, Live: true, Advanced: true,
		Help:    "An observation's pull fades over about this many sites, which hides chance correlations; 0 turns this off.",
		Default: 0.0, Min: 0, Max: widestRadius, Slider: [2]float64{0, 20},
	}},
	Check: func(p Problem, v param.Values) error {
		if v.Float("radius") > 0 {
			return param.Under("radius", checkGeometry(p, "leave it at 0"))
		}
		return nil
	},
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		if radius := v.Float("radius"); radius > 0 {
			return n.ensemble().plus(0, n.h*n.m*(drawFlops+4*neighbourCount(p.Layout, radius)))
		}
		return n.ensembleKalman()
	},
	New: func(s Setup) Filter {
		f := new(enkf)
		f.init(s)
		f.near = newNeighbourhood(f.shape.Layout, s.Params.Float("radius"))
		return f
	},
}

// enkf is the ensemble Kalman filter with perturbed observations:
//
//	xⱼ += K(y + R^½ηⱼ − Hxⱼ),  K = CHᵀ(HCHᵀ + R)⁻¹,  C the sample covariance.
//
// With a radius it takes the observations one at a time, and tapers each gain
// with distance.
//
// Cost: M drift evaluations and O(M(d+h)·min(h,M)). Defaults: M = 100, no
// inflation, no localisation. Source: Burgers, van Leeuwen and Evensen (1998).
type enkf struct {
	ensemble
	near       neighbourhood
	departures []float64
	observed   []float64
}

// Analyse implements Filter.
func (f *enkf) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	f.departures = linalg.Resized(f.departures, f.x.Cols)
	if f.near.local() {
		return f.analyseLocally(obs)
	}
	update, err := f.likelihood(obs)
	if err != nil {
		return update, err
	}
	f.toAnomalies()
	root := math.Sqrt(float64(f.x.Cols - 1))
	productNT(&f.gain.k, 1/root, f.obs.operator, f.x)
	f.gain.solve()
	linalg.MulTN(f.x, 1, f.gain.k, f.perturbedDepartures(root), 1)
	return update, f.toMembers()
}

// perturbedDepartures overwrites the operator with R^-½(y − Hxⱼ) + ηⱼ.
func (f *enkf) perturbedDepartures(root float64) linalg.Matrix {
	for i, innovation := range f.obs.innovation {
		row := f.obs.operator.Row(i)
		f.rng.Normals(f.departures)
		linalg.Axpy(f.departures, -root, row)
		linalg.Shift(f.departures, innovation)
		copy(row, f.departures)
	}
	return f.obs.operator
}

func (f *enkf) analyseLocally(obs Observation) (Update, error) {
	members := float64(f.x.Cols)
	logLikelihood := 0.0
	f.toAnomalies()
	for i, variable := range obs.Index {
		if !(obs.Variance[i] > 0) {
			return Update{}, errVariance
		}
		// Earlier observations have moved these anomalies off centre.
		f.observed = append(f.observed[:0], f.x.Row(variable)...)
		moved := linalg.Sum(f.observed) / members
		linalg.Shift(f.observed, -moved)
		innovation := obs.Value[i] - f.mean[variable] - moved
		s := linalg.Dot(f.observed, f.observed)/(members-1) + obs.Variance[i]
		logLikelihood -= (math.Log(2*math.Pi*s) + innovation*innovation/s) / 2

		f.rng.Normals(f.departures)
		linalg.Scale(f.departures, math.Sqrt(obs.Variance[i]))
		linalg.Axpy(f.departures, -1, f.observed)
		linalg.Shift(f.departures, innovation)
		for neighbour, taper := range f.near.around(variable) {
			row := f.x.Row(neighbour)
			linalg.Axpy(row, taper*linalg.Dot(row, f.observed)/((members-1)*s), f.departures)
		}
	}
	if err := f.toMembers(); err != nil {
		return Update{}, err
	}
	return report(logLikelihood)
}
