package lowrank

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// Adaptive describes the method.
var Adaptive = method.Description{
	Name:   "dlr-adaptive",
	Title:  "DLR adaptive",
	Family: method.LowRankFamily,
	When:   "You do not know what rank is enough.",
	Help:   "DLR-JMCO that finds its own rank: it adds a direction when all of its directions matter, and drops one when two do not.",
	Params: []param.Spec{method.MembersParam(100), {
		Name: "tolerance", Label: "Tolerance", Kind: param.Float, Live: true, Log: true,
		Help:    "A direction matters if it holds at least this share of the variance: smaller values keep more directions.",
		Default: 1e-3, Min: 1e-9, Max: 0.5, Slider: [2]float64{1e-6, 0.1},
	}, method.InflationParam, {
		Name: "max_rank", Label: "Highest rank", Kind: param.Int, Advanced: true,
		Help:    "The rank never grows past this, which bounds the cost of a step.",
		Default: 100, Min: 1, Max: method.HighestRank, Slider: [2]float64{1, 200},
	}, radiusParam, method.LagParam},
	LowRank:  true,
	Requires: analysis.CheckRadius,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := sizesOf(p, v)
		n.K = float64(rankCeiling(p.Size, v))
		return n.lowRank(false).Add(n.sampleAnalysis(p, v)).Add(n.Ensemble()).Add(n.truncation()).
			Plus(0, method.EigenFlops(n.K)+8*n.K*n.D*n.M)
	},
	New: func(s method.Setup) method.Filter {
		f := &adaptive{tolerance: s.Params.Float("tolerance")}
		f.init(s, 0, true)
		f.ceiling = rankCeiling(f.Shape.Size, s.Params)
		return f
	},
}

func rankCeiling(d int, v param.Values) int { return min(d, v.Int("members")-1, v.Int("max_rank")) }

// adaptive is jmco with a rank that keeps one direction, and no more, under a
// tolerance of the variance. Before each forecast it drops the weakest principal
// direction if the two weakest are both under it. If none is, it takes a trial
// step in the full space and adds the leading direction of what the low-rank
// step would miss.
//
// Cost: jmco's and O(k³), and M more drift evaluations in a step that grows.
// Defaults: M = 100, tolerance 0.001, rank at most 100. The method is this project's own.
type adaptive struct {
	jmco
	tolerance float64
	ceiling   int

	trial      estimate.FactorCloud
	trialMean  []float64
	offTangent offTangent
	leading    estimate.Principal
	spare      linalg.Matrix
}

// Start keeps the directions that matter in a sample of the prior, and one more.
func (f *adaptive) Start(prior models.Prior) error {
	sample, fit, err := f.samplePrior(prior, f.ceiling)
	if err != nil {
		return err
	}
	k := 1
	for k < f.ceiling && fit.Variances[k-1] > f.tolerance*fit.Total {
		k++
	}
	return f.adopt(sample, fit.Directions.RowRange(0, k), method.ErrPrior)
}

// Forecast adapts the rank by at most one, and advances the ensemble.
func (f *adaptive) Forecast(t, dt float64) error {
	f.covariance.SetGram(1/float64(f.y.Cols-1), f.y)
	if !f.eigen.Factor(f.covariance) {
		return method.ErrForecast
	}
	k, variances, total := f.u.Rows, f.eigen.Values, linalg.Trace(f.covariance)
	matters := f.tolerance * total
	switch {
	case k > 1 && variances[k-2] < matters:
		f.dropWeakest()
	case k < f.ceiling && variances[k-1] >= matters:
		if err := f.grow(total, t, dt); err != nil {
			return err
		}
	}
	return f.jmco.Forecast(t, dt)
}

func (f *adaptive) dropWeakest() {
	axes := f.eigen.Vectors.RowRange(0, f.u.Rows-1)
	f.spare.SetProduct(1, axes, f.u)
	f.u.SetCopy(f.spare)
	f.spare.SetProduct(1, axes, f.y)
	f.y.SetCopy(f.spare)
}

func (f *adaptive) grow(total, t, dt float64) error {
	missed := &f.trial.Z
	f.members(missed, f.y)
	if err := f.Model.Advance(*missed, t, dt, f.Rng); err != nil {
		return err
	}
	f.trialMean = linalg.Resized(f.trialMean, missed.Rows)
	linalg.Centre(*missed, f.trialMean)
	if !method.Bounded(f.trialMean) || !f.offTangent.keep(*missed, f.u, f.y) {
		return method.ErrForecast
	}
	rounding := 1e-22 * (total + linalg.Dot(f.trialMean, f.trialMean))
	if linalg.SquaredNorm(*missed) <= rounding*float64(missed.Cols) {
		return nil // the subspace misses nothing
	}
	if !f.leading.Find(&f.trial, 1, f.Rng) {
		return method.ErrForecast
	}
	direction := f.leading.Directions
	copy(f.appendRow(&f.u), direction.Row(0))
	linalg.Mul(linalg.AsRow(f.appendRow(&f.y)), 1, direction, *missed, 0)
	return nil
}

// appendRow grows m by a row, which it returns.
func (f *adaptive) appendRow(m *linalg.Matrix) []float64 {
	f.spare.SetCopy(*m)
	m.Resize(m.Rows+1, m.Cols)
	m.RowRange(0, f.spare.Rows).CopyFrom(f.spare)
	return m.Row(f.spare.Rows)
}
