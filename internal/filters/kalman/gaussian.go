// Package kalman holds the filters that carry a mean and a whole covariance.
package kalman

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/gaussian"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// whole is the state and analysis that they share. The covariance is a square root L.
//
// Cost: O(dh(d+h)) for an analysis.
type whole struct {
	method.Base
	root gaussian.Root

	obs   analysis.Whitened
	moved linalg.Matrix
	noise linalg.Matrix // G, with Q = GᵀG
}

// wholeCost is for a forecast that evaluates the model so many times for each variable.
func wholeCost(p method.Problem, v param.Values, points float64) method.Cost {
	n := method.SizesOf(p, v)
	return method.Cost{}.
		Plus(n.D*((4+points*(2+n.Stages))*n.D+2*n.R+3*points*n.H), (points*n.D+1)*n.Drift+n.D*n.D*(6*n.D+4*n.R)+10*n.H*n.D*(n.D+n.H)).
		Add(smooth.ChainCost(n, n.D, n.D+n.R, false))
}

func (f *whole) init(s method.Setup) {
	f.Init(s)
	f.root.Attach(&f.Base, f.Shape.Size)
}

// Start takes the prior's exact mean and covariance.
func (f *whole) Start(prior models.Prior) error {
	mean, factor := prior.Moments()
	copy(f.Mean, mean)
	f.moved.SetTranspose(factor)
	f.root.Set(f.moved)
	return f.SettleWith(f.root.Variance(), method.ErrPrior)
}

// Estimate implements method.Filter.
func (f *whole) Estimate() *estimate.Estimate {
	return f.View.OfRoot(f.Mean, linalg.Matrix{}, f.root.L)
}

// Keep implements method.Smoother.
func (f *whole) Keep() { f.root.Past.Keep(f.Mean, f.root.L) }

// advanceRoot sets C = growth·FCFᵀ + QΔt.
func (f *whole) advanceRoot(flow linalg.Matrix, growth, dt float64) error {
	f.moved.SetProduct(math.Sqrt(growth), flow, f.root.L)
	f.root.L.CopyFrom(f.moved)
	return f.addNoise(dt)
}

// addNoise ends a forecast by adding QΔt to C.
func (f *whole) addNoise(dt float64) error {
	if f.noise.Rows > 0 {
		columns := f.root.Widen(f.noise.Rows)
		linalg.Transpose(columns, f.noise)
		linalg.ScaleMatrix(columns, math.Sqrt(dt))
	}
	f.root.Narrow()
	return f.SettleWith(f.root.Variance(), method.ErrForecast)
}

// analyseLinear is the analysis for linear sensors.
func (f *whole) analyseLinear(obs observe.Observation) (method.Update, error) {
	h, mean := len(obs.Values()), linalg.AsColumn(f.Mean)
	if h == 0 {
		return method.Update{}, nil
	}
	f.obs.Innovation = linalg.Resized(f.obs.Innovation, h)
	obs.Predict(linalg.AsColumn(f.obs.Innovation), mean)
	f.obs.Operator.Resize(h, f.root.L.Cols)
	obs.Linear().Apply(f.obs.Operator, f.root.L)
	return f.condition(obs, mean)
}

// condition ends an analysis, given the readings' mean in obs.Innovation, their
// root in obs.Operator, and the states over which to average their errors' variances.
func (f *whole) condition(obs observe.Observation, states linalg.Matrix) (method.Update, error) {
	variances := f.obs.VariancesAt(obs, states)
	exact := slices.Contains(variances, 0)
	for i, value := range obs.Values() {
		if variances[i] == 0 { // exact, but for rounding; so a second such reading need not agree to the last bit
			spread := f.obs.Operator.Row(i)
			variances[i] = 1e-26*(value*value+linalg.Dot(spread, spread)) + 1e-100
		}
	}
	if err := f.obs.Whiten(obs, variances); err != nil {
		return method.Update{}, err
	}
	if !linalg.FiniteMatrix(f.obs.Operator) {
		return method.Update{}, method.ErrSensor
	}
	f.obs.Noise.Rows(f.obs.Operator, 1)
	update, err := f.root.Condition(&f.obs, f.Mean)
	if err != nil {
		return update, err
	}
	const impossible = -1e9 // only the stand-in for a variance of 0 can give so low a log-likelihood
	if exact && update.LogLikelihood < impossible {
		update.Warning = "readings with a variance of 0 contradict each other or the model, so its estimates and log-likelihood mean nothing; give those sensors a variance"
	}
	f.root.Narrow()
	return update, f.SettleWith(f.root.Variance(), method.ErrAnalysis)
}
