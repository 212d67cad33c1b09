package filters

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

var kalmanMethod = Description{
	Name:   "kalman",
	Title:  "Kalman filter",
	Help:   "The exact answer for a linear model with Gaussian noise: no other filter can do better there, on average.",
	Params: []param.Spec{},
	Check: func(p Problem, v param.Values) error {
		if err := checkLinear(p, "ekf or an ensemble filter"); err != nil {
			return err
		}
		return checkDense(p, v)
	},
	Cost: func(p Problem, v param.Values) Cost { return sizesOf(p, v).linearised(1) },
	New: func(s Setup) Filter {
		f := new(kalman)
		f.init(s)
		return f
	},
}

// kalman is the exact filter of the discretised model x′ = Fx + b + N(0, QΔt):
//
//	m′ = Fm + b,  C′ = FCFᵀ + QΔt.
//
// F and b are read off the integrator's step, and kept while neither they nor Δt can change.
//
// Cost: O(d³). Source: Kalman (1960).
type kalman struct {
	gaussian
	flow   linalg.Matrix // F
	offset []float64     // b
	noise  linalg.Matrix // QΔt
	keptDt float64       // the step that those three hold for, or 0

	points, values, half linalg.Matrix
	moved                []float64
}

// Forecast implements Filter.
func (f *kalman) Forecast(t, dt float64) error {
	if dt != f.keptDt || dt == 0 || !f.shape.Autonomous {
		f.readStep(t, dt)
	}
	dotRows(&f.moved, f.flow, f.mean)
	linalg.Add(f.mean, f.moved, f.offset)
	return f.advanceCovariance(1)
}

// readStep evaluates the drift at the origin and far along each axis: the
// farther, the less of F is lost to the rounding of b.
func (f *kalman) readStep(t, dt float64) {
	const far = 1 << 40
	d := len(f.mean)
	f.points.Resize(d, d+1)
	f.points.Zero()
	addToDiagonal(f.points, far)
	f.values.Resize(d, d+1)
	f.stepper.Increment(f.values, f.points, t, dt)

	f.offset = linalg.Resized(f.offset, d)
	for i := range d {
		f.offset[i] = f.values.At(i, d)
	}
	assign(&f.flow, f.values.ColRange(0, d))
	linalg.ShiftRows(f.flow, -1, f.offset)
	linalg.ScaleMatrix(f.flow, dt/far)
	addToDiagonal(f.flow, 1)
	linalg.Scale(f.offset, dt)

	modes := f.stepper.SDE.NoiseModes()
	productTN(&f.noise, dt, modes, modes)
	f.keptDt = dt
}

// advanceCovariance sets C = growth·FCFᵀ + QΔt.
func (f *kalman) advanceCovariance(growth float64) error {
	product(&f.half, growth, f.flow, f.c)
	f.c.CopyFrom(f.noise)
	linalg.MulNT(f.c, 1, f.half, f.flow, 1)
	symmetrise(f.c)
	return f.settleWith(f.c, errForecast)
}
