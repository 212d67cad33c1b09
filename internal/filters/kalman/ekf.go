package kalman

import (
	"cmp"
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

// EKF describes the method.
var EKF = method.Description{
	Name:  "ekf",
	Title: "EKF",
	Help:  "The extended Kalman filter: follows one best guess, and carries its uncertainty through a straight-line approximation of the model.",
	Params: []param.Spec{{
		Name: "inflation", Label: "Inflation per unit time", Kind: param.Float, Live: true, Log: true,
		Help:    "The covariance grows by this factor in each unit of time, to make up for what the straight line misses; chaotic models need 10 or more.",
		Default: 1.0, Min: 0.5, Max: 1e6, Slider: [2]float64{1, 1000},
	}},
	Requires: func(p method.Problem, v param.Values) error {
		return cmp.Or(method.CheckLinearSensors(p, "an ensemble filter"), method.CheckDense(p, v))
	},
	Cost: func(p method.Problem, v param.Values) method.Cost { return linearised(method.SizesOf(p, v), 2) },
	New: func(s method.Setup) method.Filter {
		f := &ekf{inflation: s.Params.Float("inflation")}
		f.Init(s)
		return f
	},
}

// ekf is the extended Kalman filter. With F the Jacobian of the integrator's
// step at m, by central differences,
//
//	m′ = m + a(m)Δt,  C′ = inflation^Δt·FCFᵀ + B·diag(c(m)²)·BᵀΔt.
//
// Cost: 2d+1 drift evaluations and O(d³). Default: no inflation. Source:
// Jazwinski (1970).
type ekf struct {
	kalman
	inflation float64
	steps     []float64
}

// Forecast implements method.Filter.
func (f *ekf) Forecast(t, dt float64) error {
	if err := f.measureNoise(t, dt); err != nil {
		return err
	}
	if err := f.linearise(t, dt); err != nil {
		return err
	}
	for i := range f.Mean {
		f.Mean[i] += dt * f.values.At(i, f.values.Cols-1)
	}
	return f.advanceCovariance(math.Pow(f.inflation, dt))
}

// linearise sets F, and leaves a(m) in the last column of values. Each
// difference is scaled to its own variable, whatever its units.
func (f *ekf) linearise(t, dt float64) error {
	const relativeStep = 6e-6 // the cube root of the rounding unit
	d := len(f.Mean)
	f.points.Resize(d, 2*d+1)
	f.steps = linalg.Resized(f.steps, d)
	for i, m := range f.Mean {
		step := relativeStep * max(math.Abs(m), math.Sqrt(max(f.C.At(i, i), 0)))
		if step < 1e-100 {
			step = relativeStep
		}
		row := f.points.Row(i)
		linalg.Fill(row, m)
		row[i], row[d+i] = m+step, m-step
		f.steps[i] = dt / (row[i] - row[d+i])
	}
	f.values.Resize(d, 2*d+1)
	if err := f.Model.Increment(f.values, f.points, t, dt); err != nil {
		return err
	}
	f.flow.SetCopy(f.values.ColRange(0, d))
	linalg.AddScaled(f.flow, -1, f.values.ColRange(d, 2*d))
	linalg.ScaleCols(f.flow, f.steps)
	linalg.AddToDiagonal(f.flow, 1)
	return nil
}
