package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

var ekfMethod = Description{
	Name:  "ekf",
	Title: "EKF",
	Help:  "The extended Kalman filter: follows one best guess, and carries its uncertainty through a straight-line approximation of the model.",
	Params: []param.Spec{{
		Name: "inflation", Label: "Inflation per unit time", Kind: param.Float, Live: true, Log: true,
		Help:    "The covariance grows by this factor in each unit of time, to make up for what the straight line misses; chaotic models need 10 or more.",
		Default: 1.0, Min: 0.5, Max: 1e6, Slider: [2]float64{1, 1000},
	}},
	Check: checkDense,
	Cost:  func(p Problem, v param.Values) Cost { return sizesOf(p, v).linearised(2) },
	New: func(s Setup) Filter {
		f := &ekf{inflation: s.Params.Float("inflation")}
		f.init(s)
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
	inflation          float64
	steps              []float64
	amplitudes, scaled linalg.Matrix
}

// Forecast implements Filter.
func (f *ekf) Forecast(t, dt float64) error {
	f.measureNoise(t, dt)
	f.linearise(t, dt)
	for i := range f.mean {
		f.mean[i] += dt * f.values.At(i, f.values.Cols-1)
	}
	return f.advanceCovariance(math.Pow(f.inflation, dt))
}

func (f *ekf) measureNoise(t, dt float64) {
	assign(&f.scaled, f.stepper.SDE.NoiseModes())
	if f.scaled.Rows > 0 {
		f.amplitudes.Resize(f.scaled.Rows, 1)
		f.stepper.SDE.NoiseAmplitudes(f.amplitudes, linalg.AsColumn(f.mean), t)
		linalg.ScaleRows(f.scaled, f.amplitudes.Data)
	}
	productTN(&f.noise, dt, f.scaled, f.scaled)
}

// linearise sets F, and leaves a(m) in the last column of values. Each
// difference is scaled to its own variable, whatever its units.
func (f *ekf) linearise(t, dt float64) {
	const relativeStep = 6e-6 // the cube root of the rounding unit
	d := len(f.mean)
	f.points.Resize(d, 2*d+1)
	f.steps = linalg.Resized(f.steps, d)
	for i, m := range f.mean {
		step := relativeStep * max(math.Abs(m), math.Sqrt(max(f.c.At(i, i), 0)))
		if step < 1e-100 {
			step = relativeStep
		}
		row := f.points.Row(i)
		linalg.Fill(row, m)
		row[i], row[d+i] = m+step, m-step
		f.steps[i] = dt / (row[i] - row[d+i])
	}
	f.values.Resize(d, 2*d+1)
	f.stepper.Increment(f.values, f.points, t, dt)
	assign(&f.flow, f.values.ColRange(0, d))
	linalg.AddScaled(f.flow, -1, f.values.ColRange(d, 2*d))
	linalg.ScaleCols(f.flow, f.steps)
	addToDiagonal(f.flow, 1)
}
