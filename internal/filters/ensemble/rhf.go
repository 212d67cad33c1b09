package ensemble

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// RankHistogram describes the method.
var RankHistogram = method.Description{
	Name:      "rhf",
	Title:     "RHF",
	Family:    method.EnsembleFamily,
	When:      "A quantity is skewed, or cannot be negative.",
	Help:      "The rank histogram filter: takes the members' own shape as the prior, where the others fit a bell curve, so it suits skewed quantities and keeps them within their bounds.",
	Params:    []param.Spec{method.MembersParam(50), method.InflationParam, analysis.RadiusParam, method.RotateParam, method.LagParam},
	Densities: RankDensities,
	Requires:  analysis.CheckRadius,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		return serialCost(p, v).Plus(16*n.M, 20*method.DrawFlops*n.H*n.M)
	},
	New: func(s method.Setup) method.Filter {
		f := new(rhf)
		f.init(s, s.Params.Float("inflation"))
		f.serial.init(&f.kalmanEnsemble, s.Params.Float("radius"))
		f.serial.bounded = f.regressBounded
		return f
	},
}

// rhf is the rank histogram filter. For each reading in turn it multiplies the
// members' rank histogram by the likelihood, and moves each member to the same
// quantile of the product. The other variables follow by regression: as they are
// or, if they have bounds, as the normal scores of their own histograms.
//
// Cost: M model steps and O(hM(d + log M)). Defaults: M = 50, no inflation,
// localisation or rotation. Sources: Anderson (2010); Anderson (2023) for bounds.
type rhf struct {
	kalmanEnsemble
	serial serial

	histogram       histogram
	changes, scores []float64
}

// Analyse implements method.Filter.
func (f *rhf) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	if err := f.serial.begin(obs); err != nil {
		return method.Update{}, err
	}
	logLikelihood := f.serial.logScale
	f.changes = linalg.Resized(f.changes, f.X.Cols)
	for i := range obs.Values() {
		predicted, innovation, variance := f.serial.reading(i)
		spread := linalg.Dot(predicted, predicted) / float64(f.X.Cols-1)
		if spread < 1e-24*variance { // the reading cannot tell the members apart
			logLikelihood += logNormal(innovation, variance)
			continue
		}
		f.histogram.set(predicted, f.room(i))
		logLikelihood += f.histogram.multiply(innovation, variance)
		f.histogram.quantiles(f.changes)
		linalg.Sub(f.changes, f.changes, predicted)
		f.serial.regress(i, f.changes, spread)
	}
	if err := f.toMembers(); err != nil {
		return method.Update{}, err
	}
	return method.Report(logLikelihood)
}

// room gives the bounds of what is predicted for reading i, about its mean.
func (f *rhf) room(i int) [2]float64 {
	if f.serial.picked == nil {
		return unbounded
	}
	variable := f.serial.picked[i]
	return f.boundsAbout(variable, linalg.Sum(f.X.Row(variable))/float64(f.X.Cols))
}

func (f *rhf) boundsAbout(variable int, anomaly float64) [2]float64 {
	bounds, centre := boundsOf(f.Shape.Bounds, variable), f.Mean[variable]+anomaly
	return [2]float64{bounds[0] - centre, bounds[1] - centre}
}

func (f *rhf) regressBounded(variable int, slope float64, changes []float64) {
	row := f.X.Row(variable)
	if linalg.SquaredDeviation(row, row[0]) < 1/method.HugeSquare {
		return
	}
	f.histogram.set(row, f.boundsAbout(variable, 0))
	f.scores = linalg.Resized(f.scores, len(row))
	f.histogram.normalScores(f.scores)
	linalg.Axpy(f.scores, slope*linalg.Dot(f.scores, f.serial.predicted), changes)
	for j, score := range f.scores {
		row[j] = f.histogram.atScore(score)
	}
}
