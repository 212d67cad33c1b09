package ensemble

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// EnKF describes the method.
var EnKF = method.Description{
	Name:     "enkf",
	Title:    "EnKF",
	Family:   method.EnsembleFamily,
	When:     "You can afford many more members than the model has unstable directions.",
	Help:     "The ensemble Kalman filter: pulls each member towards its own noisy copy of the observations, guided by the ensemble's correlations.",
	Params:   []param.Spec{method.MembersParam(100), method.InflationParam, analysis.RadiusParam, method.LagParam},
	Requires: analysis.CheckRadius,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		if v.Float("radius") > 0 {
			return serialCost(p, v)
		}
		return kalmanCost(n, n.EnsembleKalman().Plus(min(n.H, n.M)*n.M, 0), false)
	},
	New: func(s method.Setup) method.Filter {
		f := new(enkf)
		f.init(s, s.Params.Float("inflation"))
		f.serial.init(&f.kalmanEnsemble, s.Params.Float("radius"))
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
	kalmanEnsemble
	departures linalg.Matrix
	serial     serial
}

// Analyse implements method.Filter.
func (f *enkf) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	if f.local {
		return f.analyseLocally(obs)
	}
	update, err := f.likelihood(obs)
	if err != nil {
		return update, err
	}
	f.gain.Departures(&f.departures, &f.obs, f.Rng)
	for _, target := range f.toAnomalies() {
		f.gain.Pull(target.Root, f.obs.Operator, f.departures)
	}
	return update, f.toMembers()
}

func (f *enkf) analyseLocally(obs observe.Observation) (method.Update, error) {
	if err := f.serial.begin(obs); err != nil {
		return method.Update{}, err
	}
	logLikelihood := f.serial.logScale
	f.departures.Resize(1, f.X.Cols)
	departures := f.departures.Data
	for i := range obs.Values() {
		predicted, innovation, variance := f.serial.reading(i)
		s := linalg.Dot(predicted, predicted)/float64(f.X.Cols-1) + variance
		logLikelihood -= (math.Log(2*math.Pi*s) + innovation*innovation/s) / 2

		f.Rng.Normals(departures)
		linalg.Scale(departures, math.Sqrt(variance))
		linalg.Axpy(departures, -1, predicted)
		linalg.Shift(departures, innovation)
		f.serial.regress(i, departures, s)
	}
	if err := f.toMembers(); err != nil {
		return method.Update{}, err
	}
	return method.Report(logLikelihood)
}
