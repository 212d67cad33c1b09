package variational

import (
	"errors"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// The free run that stands for the climate, in members and steps.
const (
	climateMembers = 24
	climateSpinUp  = 500
	climateSamples = 100
	climateStride  = 15
)

var errClimate = errors.New("the model blew up in the 2,000 free steps from which the method learns its climate: the time step may be too long, or the model has no climate")

// climateCost counts the free run as if it were spread over a hundred steps.
func climateCost(n method.Sizes) method.Cost {
	run := climateMembers * (climateSpinUp + climateSamples*climateStride) * n.MemberStep()
	return method.Cost{}.Plus(3*n.D*n.D+climateMembers*climateSamples*n.D, run/100)
}

// learnClimate returns a square root of the covariance of a free run from the prior.
func learnClimate(filter *method.Base, prior models.Prior, dt float64) (linalg.Matrix, error) {
	d := filter.Shape.Size
	x, samples := linalg.New(d, climateMembers), linalg.New(d, climateMembers*climateSamples)
	prior.Sample(x, filter.Rng)
	filter.Shape.Bounds.Clip(x)
	step := 0
	for sample := range climateSamples {
		for ; step < climateSpinUp+(sample+1)*climateStride; step++ {
			if err := filter.Model.Advance(x, float64(step)*dt, dt, filter.Rng); err != nil {
				return linalg.Matrix{}, err
			}
		}
		if !(linalg.SquaredNorm(x) < method.HugeSquare) {
			return linalg.Matrix{}, errClimate
		}
		samples.ColRange(sample*climateMembers, (sample+1)*climateMembers).CopyFrom(x)
	}
	linalg.Centre(samples, make([]float64, d))
	var covariance linalg.Matrix
	covariance.SetGram(1/float64(samples.Cols-1), samples)
	var chol linalg.Cholesky
	if !chol.FactorSemidefinite(covariance) {
		return linalg.Matrix{}, errClimate
	}
	return chol.Lower().Clone(), nil
}
