package kalman

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

var growthParam = param.Spec{
	Name: "inflation", Label: "Inflation per unit time", Kind: param.Float, Live: true, Log: true,
	Help:    "The covariance grows by this factor in each unit of time, to make up for what the straight line misses; chaotic models need 10 or more.",
	Default: 1.0, Min: 0.5, Max: 1e6, Slider: [2]float64{1, 1000},
}

// EKF describes the method.
var EKF = method.Description{
	Name:      "ekf",
	Title:     "EKF",
	Family:    method.KalmanFamily,
	When:      "The model is nearly linear between observations.",
	Help:      "The extended Kalman filter: follows one best guess, and carries its uncertainty through a straight-line approximation of the model.",
	Params:    []param.Spec{growthParam, method.LagParam},
	Noiseless: true,
	Requires:  method.CheckDense,
	Cost:      func(p method.Problem, v param.Values) method.Cost { return wholeCost(p, v, 2) },
	New: func(s method.Setup) method.Filter {
		f := &ekf{inflation: s.Params.Float("inflation")}
		f.init(s)
		return f
	},
}

// ekf is the extended Kalman filter. With F the Jacobian of the model's step at
// m, and H that of the sensors, both by central differences,
//
//	m′ = m + a(m)Δt,  C′ = inflation^Δt·FCFᵀ + B·diag(c(m)²)·BᵀΔt,
//
// and the analysis is the Kalman filter's.
//
// Cost: 2d+1 drift evaluations and O(d³). Default: no inflation. Source:
// Jazwinski (1970).
type ekf struct {
	whole
	inflation float64

	points, values, jacobian linalg.Matrix
	steps                    []float64 // one over the distance between each pair of points
}

// Forecast implements method.Filter.
func (f *ekf) Forecast(t, dt float64) error {
	if err := f.Model.NoiseRoot(&f.noise, f.Mean, t, dt); err != nil {
		return err
	}
	f.placePoints(len(f.Mean))
	if err := f.Model.Increment(f.values, f.points, t, dt); err != nil {
		return err
	}
	for i := range f.Mean {
		f.Mean[i] += dt * f.values.At(i, f.values.Cols-1)
	}
	f.differentiate(dt)
	linalg.AddToDiagonal(f.jacobian, 1)
	return f.advanceRoot(f.jacobian, math.Pow(f.inflation, dt), dt)
}

// Analyse implements method.Filter.
func (f *ekf) Analyse(obs observe.Observation) (method.Update, error) {
	h := len(obs.Values())
	if h == 0 || obs.Linear() != nil {
		return f.analyseLinear(obs)
	}
	f.placePoints(h)
	obs.Predict(f.values, f.points)
	f.obs.Innovation = linalg.Resized(f.obs.Innovation, h)
	linalg.AsColumn(f.obs.Innovation).CopyFrom(f.values.ColRange(f.values.Cols-1, f.values.Cols))
	f.differentiate(1)
	f.obs.Operator.SetProduct(1, f.jacobian, f.root.L)
	return f.condition(obs, linalg.AsColumn(f.Mean))
}

// placePoints steps either way from m along each axis, with m itself last, and makes
// room for so many values at each. A step is scaled to its own variable, whatever its units,
// and stays well within its spread, however far from 0 it lies.
func (f *ekf) placePoints(values int) {
	const relativeStep = 6e-6 // the cube root of the rounding unit
	d := len(f.Mean)
	f.points.Resize(d, 2*d+1)
	f.values.Resize(values, 2*d+1)
	for i, m := range f.Mean {
		spread := f.root.L.Row(i)
		deviation := math.Sqrt(linalg.Dot(spread, spread))
		step := min(relativeStep*max(math.Abs(m), deviation), max(deviation/100, 1e-12*math.Abs(m)))
		row := f.points.Row(i)
		linalg.Fill(row, m)
		row[i], row[d+i] = m+step, m-step
	}
	f.Shape.Bounds.Clip(f.points)
	f.steps = linalg.Resized(f.steps, d)
	for i := range f.steps {
		f.steps[i] = 1 / max(f.points.At(i, i)-f.points.At(i, d+i), 1e-200) // bounds may leave no room, and a certain 0 needs none
	}
}

// differentiate sets jacobian to scale times the slopes of the values.
func (f *ekf) differentiate(scale float64) {
	d := len(f.Mean)
	f.jacobian.SetCopy(f.values.ColRange(0, d))
	linalg.AddScaled(f.jacobian, -1, f.values.ColRange(d, 2*d))
	linalg.Scale(f.steps, scale)
	linalg.ScaleCols(f.jacobian, f.steps)
}
