package models

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// LyapunovOptions says how a spectrum is measured.
type LyapunovOptions struct {
	Dt      float64
	SpinUp  float64 // time to reach the attractor before measuring
	Horizon float64 // time over which growth is averaged
	Count   int     // leading exponents wanted; 0 for all
	// Progress, if not nil, is told now and then what share of the work is done.
	Progress func(done float64)
}

// stepsPerRescaling is short enough that the fastest direction cannot swamp the
// slowest, and spares most of the orthonormalisations.
const stepsPerRescaling = 4

// Lyapunov measures the leading Lyapunov exponents of the noise-free stepper
// from x0, in descending order. It follows nearby trajectories and
// orthonormalises their offsets every few steps (Benettin's method), so it
// needs no Jacobian. Cost: Count+1 members, and O(d·Count²) per rescaling.
func Lyapunov(ctx context.Context, stepper Model, x0 []float64, options LyapunovOptions) ([]float64, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	count := len(x0)
	if options.Count > 0 {
		count = min(options.Count, count)
	}
	spinUp := int(math.Round(options.SpinUp / options.Dt))
	total := spinUp + max(int(math.Round(options.Horizon/options.Dt)), 1)
	bundle := newTangentBundle(stepper, x0, count)
	exponents := make([]float64, count)
	for step := 0; step < total; {
		end := min(step+stepsPerRescaling, total)
		if step < spinUp {
			end = min(end, spinUp)
		}
		if !bundle.advance(ctx, step, end, options.Dt) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			return nil, fmt.Errorf("the trajectory blew up near t = %.4g; try a shorter time step or rk4", float64(end)*options.Dt)
		}
		if step >= spinUp {
			bundle.addLogGrowth(exponents)
		}
		step = end
		if options.Progress != nil {
			options.Progress(float64(step) / float64(total))
		}
	}
	linalg.Scale(exponents, 1/(float64(total-spinUp)*options.Dt))
	slices.Sort(exponents)
	slices.Reverse(exponents)
	return exponents, nil
}

func (o LyapunovOptions) check() error {
	const mostSteps = 1e12
	switch {
	case !(o.Dt > 0) || math.IsInf(o.Dt, 0):
		return param.Errorf("dt", "the time step must be a positive number")
	case !(o.SpinUp >= 0 && o.SpinUp/o.Dt < mostSteps):
		return param.Errorf("spin_up", "the spin-up must be at least 0 and under %g steps", mostSteps)
	case !(o.Horizon > 0 && o.Horizon/o.Dt < mostSteps):
		return param.Errorf("horizon", "the horizon must be above 0 and under %g steps", mostSteps)
	case o.Count < 0:
		return param.Errorf("count", "the number of exponents cannot be negative")
	}
	return nil
}

// tangentBundle is a state with orthonormal directions attached.
type tangentBundle struct {
	stepper      Model
	state        []float64
	directions   linalg.Matrix // k×d
	trajectories linalg.Matrix // d×(k+1): one per direction, then the state's own
	growth       linalg.Matrix // k×k; its diagonal is the last stretch of each direction
	orthonormal  linalg.Orthonormaliser
}

func newTangentBundle(stepper Model, x0 []float64, count int) *tangentBundle {
	return &tangentBundle{
		stepper: stepper,
		state:   slices.Clone(x0),
		// Coordinate axes could miss the fastest direction in a system of uncoupled parts.
		directions:   randomBasis(count, len(x0), random.New(0, "lyapunov")),
		trajectories: linalg.New(len(x0), count+1),
		growth:       linalg.New(count, count),
	}
}

// advance goes from one step to another, and reports whether all stayed finite.
func (b *tangentBundle) advance(ctx context.Context, from, to int, dt float64) bool {
	count := b.directions.Rows
	// Near the square root of the rounding error, curvature and rounding spoil a difference equally little.
	offset := 1e-7 * (1 + math.Sqrt(linalg.Dot(b.state, b.state)))
	for i, x := range b.state {
		row := b.trajectories.Row(i)
		for j := range count {
			row[j] = x + offset*b.directions.At(j, i)
		}
		row[count] = x
	}
	for step := from; step < to; step++ {
		if b.stepper.Advance(ctx, b.trajectories, float64(step)*dt, dt, nil) != nil {
			return false
		}
	}
	for i := range b.state {
		row := b.trajectories.Row(i)
		b.state[i] = row[count]
		for j := range count {
			b.directions.Set(j, i, (row[j]-row[count])/offset)
		}
	}
	return linalg.FiniteMatrix(b.directions) && b.orthonormal.Rows(b.directions, b.growth)
}

func (b *tangentBundle) addLogGrowth(sums []float64) {
	// A direction that vanishes outright has only shrunk below what the differences resolve.
	const resolution = 1e-9
	for j := range sums {
		sums[j] += math.Log(max(b.growth.At(j, j), resolution))
	}
}

// KaplanYorke estimates an attractor's dimension from descending exponents: how
// many directions, with a fraction of the next, span a volume that neither grows
// nor shrinks. If the exponents given do not reach that far, it returns their
// number, a lower bound, and false.
func KaplanYorke(exponents []float64) (dimension float64, ok bool) {
	sum := 0.0
	for j, exponent := range exponents {
		if sum+exponent < 0 {
			return float64(j) - sum/exponent, true
		}
		sum += exponent
	}
	return float64(len(exponents)), false
}
