package kalman

import (
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// Kalman describes the method.
var Kalman = method.Description{
	Name:      "kalman",
	Title:     "Kalman filter",
	Family:    method.KalmanFamily,
	When:      "You want the exact answer for a linear model.",
	Help:      "The exact answer for a linear model with Gaussian noise: no other filter can do better there, on average.",
	Params:    []param.Spec{method.LagParam},
	Noiseless: true,
	Requires: func(p method.Problem, v param.Values) error {
		p.Additive = p.Additive || p.TimedNoise // the noise is read anew at each step
		if err := method.CheckLinear(p, "ekf or an ensemble filter"); err != nil {
			return err
		}
		return method.CheckDense(p, v)
	},
	Cost: func(p method.Problem, v param.Values) method.Cost { return wholeCost(p, v, 1) },
	New: func(s method.Setup) method.Filter {
		f := new(kalman)
		f.init(s)
		return f
	},
}

// kalman is the exact filter of the discretised model x′ = Fx + b + N(0, QΔt):
//
//	m′ = Fm + b,  C′ = FCFᵀ + QΔt,
//
// and m += K(y − Hm), C −= KHC, with K = CHᵀ(HCHᵀ + R)⁻¹, all on a square root of C.
// F and b are read off the integrator's step, and kept while neither they nor Δt can change.
//
// Cost: O(d³). Source: Kalman (1960).
type kalman struct {
	whole
	flow   linalg.Matrix // F
	offset []float64     // b
	keptDt float64       // the step that those two hold for, or 0
	runs   int

	points, values linalg.Matrix
	next           []float64
}

// Forecast implements method.Filter.
func (f *kalman) Forecast(t, dt float64) error {
	if dt != f.keptDt || dt == 0 || !f.Shape.Autonomous || f.Shape.TimedNoise {
		if err := f.readStep(t, dt); err != nil {
			return err
		}
	}
	f.runs += len(f.Mean) + 1
	linalg.DotRows(&f.next, f.flow, f.Mean)
	linalg.Add(f.Mean, f.next, f.offset)
	return f.advanceRoot(f.flow, 1, dt)
}

// ModelRuns counts the mean and each column of the root, since F is the model.
func (f *kalman) ModelRuns() int { return f.runs }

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
	return f.Model.NoiseRoot(&f.noise, f.Mean, t, dt)
}

// Analyse implements method.Filter.
func (f *kalman) Analyse(obs observe.Observation) (method.Update, error) { return f.analyseLinear(obs) }
