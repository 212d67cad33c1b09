// Package variational holds the methods that find the state by minimising a cost.
package variational

import (
	"errors"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/kalman"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// ThreeDVar describes the method.
var ThreeDVar = method.Description{
	Name:  "3dvar",
	Title: "3D-Var",
	Help:  "Follows one best guess and corrects it with a fixed covariance, taken from the model's climate, so it cannot tell a calm day from a stormy one.",
	Params: []param.Spec{{
		Name: "scale", Label: "Background scale", Kind: param.Float, Live: true, Log: true,
		Help:    "The forecast's assumed covariance, as a share of the climate's: larger values trust the observations more.",
		Default: 0.02, Min: 1e-9, Max: 1000, Slider: [2]float64{0.001, 1},
	}},
	Requires: kalman.EKF.Requires,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		// The climate run is counted as if it were spread over a hundred steps.
		climate := climateMembers * (climateSpinUp + climateSamples*climateStride) * n.MemberStep()
		return n.Dense().Plus(2*n.D*n.D+climateMembers*climateSamples*n.D, climate/100)
	},
	New: func(s method.Setup) method.Filter {
		f := &threeDVar{scale: s.Params.Float("scale"), dt: s.Dt}
		f.Init(s)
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
	kalman.Gaussian
	scale, dt float64
	drift     []float64
}

// Start takes the prior's mean, and learns the climate.
func (f *threeDVar) Start(prior models.Prior) error {
	mean, _ := prior.Moments()
	copy(f.Mean, mean)
	d := len(mean)
	x, samples := linalg.New(d, climateMembers), linalg.New(d, climateMembers*climateSamples)
	prior.Sample(x, f.Rng)
	step := 0
	for sample := range climateSamples {
		for ; step < climateSpinUp+(sample+1)*climateStride; step++ {
			if err := f.Model.Advance(x, float64(step)*f.dt, f.dt, f.Rng); err != nil {
				return err
			}
		}
		if !(linalg.SquaredNorm(x) < method.HugeSquare) {
			return errClimate
		}
		samples.ColRange(sample*climateMembers, (sample+1)*climateMembers).CopyFrom(x)
	}
	linalg.Centre(samples, make([]float64, d))
	f.Fixed = linalg.New(d, d)
	linalg.Gram(f.Fixed, 1/float64(samples.Cols-1), samples)
	return f.resetCovariance(method.ErrPrior)
}

// Forecast moves the mean without noise, and forgets the last analysis's covariance.
func (f *threeDVar) Forecast(t, dt float64) error {
	f.drift = linalg.Resized(f.drift, len(f.Mean))
	if err := f.Model.Increment(linalg.AsColumn(f.drift), linalg.AsColumn(f.Mean), t, dt); err != nil {
		return err
	}
	linalg.Axpy(f.Mean, dt, f.drift)
	return f.resetCovariance(method.ErrForecast)
}

func (f *threeDVar) resetCovariance(failure error) error {
	f.C.CopyFrom(f.Fixed)
	linalg.ScaleMatrix(f.C, f.scale)
	return f.SettleWith(linalg.Trace(f.C), failure)
}
