package filters

import (
	"context"
	"errors"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

var threeDVarMethod = Description{
	Name:  "3dvar",
	Title: "3D-Var",
	Help:  "Follows one best guess and corrects it with a fixed covariance, taken from the model's climate, so it cannot tell a calm day from a stormy one.",
	Params: []param.Spec{{
		Name: "scale", Label: "Background scale", Kind: param.Float, Live: true, Log: true,
		Help:    "The forecast's assumed covariance, as a share of the climate's: larger values trust the observations more.",
		Default: 0.02, Min: 1e-9, Max: 1000, Slider: [2]float64{0.001, 1},
	}},
	Check: checkDense,
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		// The climate run is counted as if it were spread over a hundred steps.
		climate := climateMembers * (climateSpinUp + climateSamples*climateStride) * n.memberStep()
		return n.dense().plus(2*n.d*n.d+climateMembers*climateSamples*n.d, climate/100)
	},
	New: func(s Setup) Filter {
		f := &threeDVar{scale: s.Params.Float("scale"), dt: s.Dt}
		f.init(s)
		return f
	},
}

// The free run that stands for the climate, in members and steps.
const (
	climateMembers = 24
	climateSpinUp  = 500
	climateSamples = 100
	climateStride  = 15
)

var errClimate = errors.New("the model blew up in the 2,000 free steps from which 3D-Var learns its climate: the time step may be too long, or the model has no climate")

// threeDVar is three-dimensional variational assimilation. For observations of
// single variables its cost function has the Kalman analysis as its minimum,
// with the forecast covariance fixed at B = scale × the climate's covariance.
// The climate is a free run from the prior, made by Start.
//
// Cost: one drift evaluation and O(d²h + h³). Default: scale 0.02. Source: Lorenc (1986).
type threeDVar struct {
	gaussian
	scale, dt float64
	drift     []float64
}

// Start takes the prior's mean, and learns the climate.
func (f *threeDVar) Start(prior models.Prior) error {
	mean, _ := prior.Moments()
	copy(f.mean, mean)
	d := len(mean)
	x, samples := linalg.New(d, climateMembers), linalg.New(d, climateMembers*climateSamples)
	prior.Sample(x, f.rng)
	step := 0
	for sample := range climateSamples {
		for ; step < climateSpinUp+(sample+1)*climateStride; step++ {
			f.stepper.Advance(context.Background(), x, float64(step)*f.dt, f.dt, f.rng)
		}
		if !(linalg.SquaredNorm(x) < hugeSquare) {
			return errClimate
		}
		samples.ColRange(sample*climateMembers, (sample+1)*climateMembers).CopyFrom(x)
	}
	linalg.Centre(samples, make([]float64, d))
	f.fixed = linalg.New(d, d)
	linalg.Gram(f.fixed, 1/float64(samples.Cols-1), samples)
	return f.resetCovariance(errPrior)
}

// Forecast moves the mean without noise, and forgets the last analysis's covariance.
func (f *threeDVar) Forecast(t, dt float64) error {
	f.drift = linalg.Resized(f.drift, len(f.mean))
	f.stepper.Increment(linalg.AsColumn(f.drift), linalg.AsColumn(f.mean), t, dt)
	linalg.Axpy(f.mean, dt, f.drift)
	return f.resetCovariance(errForecast)
}

func (f *threeDVar) resetCovariance(failure error) error {
	f.c.CopyFrom(f.fixed)
	linalg.ScaleMatrix(f.c, f.scale)
	return f.settleWith(f.c, failure)
}
