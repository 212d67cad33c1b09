package kalman

import (
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

// Kalman describes the method.
var Kalman = method.Description{
	Name:   "kalman",
	Title:  "Kalman filter",
	Help:   "The exact answer for a linear model with Gaussian noise: no other filter can do better there, on average.",
	Params: []param.Spec{},
	Requires: func(p method.Problem, v param.Values) error {
		p.Additive = p.Additive || p.TimedNoise // the noise is read anew at each step
		if err := method.CheckLinear(p, "ekf or an ensemble filter"); err != nil {
			return err
		}
		return method.CheckDense(p, v)
	},
	Cost: func(p method.Problem, v param.Values) method.Cost { return linearised(method.SizesOf(p, v), 1) },
	New: func(s method.Setup) method.Filter {
		f := new(kalman)
		f.Init(s)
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
	Gaussian
	flow   linalg.Matrix // F
	offset []float64     // b
	noise  linalg.Matrix // QΔt
	keptDt float64       // the step that those three hold for, or 0

	points, values, half linalg.Matrix
	moved                []float64
}

// Forecast implements method.Filter.
func (f *kalman) Forecast(t, dt float64) error {
	if dt != f.keptDt || dt == 0 || !f.Shape.Autonomous || f.Shape.TimedNoise {
		if err := f.readStep(t, dt); err != nil {
			return err
		}
	}
	linalg.DotRows(&f.moved, f.flow, f.Mean)
	linalg.Add(f.Mean, f.moved, f.offset)
	return f.advanceCovariance(1)
}

// readStep evaluates the drift at the origin and far along each axis: the
// farther, the less of F is lost to the rounding of b.
func (f *kalman) readStep(t, dt float64) error {
	const far = 1 << 40
	d := len(f.Mean)
	f.points.Resize(d, d+1)
	f.points.Zero()
	linalg.AddToDiagonal(f.points, far)
	f.values.Resize(d, d+1)
	if err := f.Model.Increment(f.values, f.points, t, dt); err != nil {
		return err
	}

	f.offset = linalg.Resized(f.offset, d)
	for i := range d {
		f.offset[i] = f.values.At(i, d)
	}
	f.flow.SetCopy(f.values.ColRange(0, d))
	linalg.ShiftRows(f.flow, -1, f.offset)
	linalg.ScaleMatrix(f.flow, dt/far)
	linalg.AddToDiagonal(f.flow, 1)
	linalg.Scale(f.offset, dt)

	f.keptDt = dt
	return f.measureNoise(t, dt)
}

func (f *kalman) measureNoise(t, dt float64) error {
	err := f.Model.NoiseRoot(&f.half, f.Mean, t, dt)
	f.noise.SetProductTN(dt, f.half, f.half)
	return err
}

// advanceCovariance sets C = growth·FCFᵀ + QΔt.
func (f *kalman) advanceCovariance(growth float64) error {
	f.half.SetProduct(growth, f.flow, f.C)
	f.C.CopyFrom(f.noise)
	linalg.MulNT(f.C, 1, f.half, f.flow, 1)
	linalg.Symmetrise(f.C)
	return f.SettleWith(linalg.Trace(f.C), method.ErrForecast)
}

// linearised adds a forecast that evaluates the drift so many times for each variable.
func linearised(n method.Sizes, points float64) method.Cost {
	return n.Dense().Plus((3+points*(1+n.Stages))*n.D*n.D, (points*n.D+1)*n.Drift+n.D*n.D*(4*n.D+2*n.R))
}
