package method

import (
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// DrawFlops is the arithmetic that takes as long as one normal draw, exp or tanh.
const DrawFlops = 40

// Scoring is the numbers, for each member, that an estimate takes to sort one variable.
const Scoring = 4.5

// EigenFlops is an eigenproblem's 9n³ or so, at a fraction of a product's speed.
func EigenFlops(n float64) float64 { return 50 * n * n * n }

// Plus adds room for some numbers, and some arithmetic.
func (c Cost) Plus(numbers, flops float64) Cost { return Cost{c.Bytes + 8*numbers, c.Flops + flops} }

// Add adds another cost.
func (c Cost) Add(other Cost) Cost { return Cost{c.Bytes + other.Bytes, c.Flops + other.Flops} }

// Sizes is what costs depend on, in floating point so that products cannot overflow.
type Sizes struct {
	D, M, K, H, R  float64
	Kept           float64 // estimates that a smoother holds
	Modes          float64 // numbers that a step reads to add noise
	Drift          float64 // flops of one member's increment
	Stages         float64 // arrays that the integrator holds for the members it is given
	Degree         models.Degree
	Additive       bool
	Rotate, Jitter bool
	Nonlinear      bool // the sensors are, so that every member's readings are predicted
}

// ModelSizes fills in the sizes of a model.
func ModelSizes(shape models.Shape, integrator models.Integrator) Sizes {
	d, evaluations := float64(shape.Size), float64(integrator.Evaluations())
	return Sizes{
		D: d, R: float64(shape.NoiseRank), Modes: shape.NoiseValues(), Drift: evaluations * (shape.DriftFlops + 4*d), Stages: min(evaluations, 3),
		Degree: integrator.Degree(shape.Degree), Additive: shape.Additive || shape.NoiseRank == 0,
	}
}

// SizesOf fills in the sizes of a problem, and of those usual settings that a method has.
func SizesOf(p Problem, v param.Values) Sizes {
	n := ModelSizes(p.Shape, p.Integrator)
	n.H, n.Nonlinear = float64(p.Observed), p.Sensors.Nonlinear || p.Sensors.NonGaussian
	n.Kept = p.Timing.kept(v)
	if v.Has("members") {
		n.M = float64(v.Int("members"))
	}
	if v.Has("rank") {
		n.K = float64(v.Int("rank"))
	}
	n.Rotate, n.Jitter = v.Has("rotate") && v.Bool("rotate"), v.Has("jitter") && v.Float("jitter") > 0
	return n
}

// Block is the number of elements in a block of members of the given length.
func (n Sizes) Block(length float64) float64 {
	return length * min(n.M, float64(estimate.BlockWidth(int(length))))
}

// Amplitudes is the cost of one member's noise amplitudes.
func (n Sizes) Amplitudes() float64 {
	if n.Additive {
		return 0
	}
	return n.R * (2*n.D + DrawFlops)
}

// MemberStep is the flops of advancing one member.
func (n Sizes) MemberStep() float64 { return n.Drift + n.Amplitudes() + 2*n.Modes + n.R*DrawFlops }

// Ensemble is the cost of holding and forecasting an ensemble of full order.
func (n Sizes) Ensemble() Cost {
	return Cost{}.Plus(n.D*n.M+(2+n.Stages)*n.Block(n.D)+n.Modes+4*n.D+Scoring*n.M, n.M*n.MemberStep())
}

// EnsembleKalman adds an analysis to Ensemble.
func (n Sizes) EnsembleKalman() Cost {
	s := min(n.H, n.M)
	cost := n.Ensemble().Plus(n.H*n.M+s*n.D+2*s*s, s*n.M*(4*n.D+s+DrawFlops)+s*s*(s+2*n.D))
	if n.H > n.M {
		cost = cost.Plus(2*n.H*n.M+2*s*s, 6*s*s*n.H)
	}
	return cost
}

// Rotation is the cost of mixing the members, if that is asked for.
func (n Sizes) Rotation() Cost {
	if !n.Rotate {
		return Cost{}
	}
	s := min(n.D, n.M)
	return Cost{}.Plus(s*(2*n.M+n.D+2*s), s*n.M*(4*n.D+8*s+2*DrawFlops))
}

// Resampling is the cost of a particle analysis of so many coordinates and observations.
func (n Sizes) Resampling(coordinates, observed float64) Cost {
	cost := Cost{}.Plus(5*n.M, n.M*(2*DrawFlops+4*observed+4*coordinates))
	if n.Jitter {
		s := min(coordinates, n.M)
		cost = cost.Plus(s*(coordinates+4*s)+2*n.Block(coordinates), s*(n.M*(4*coordinates+DrawFlops)+s*s))
	}
	return cost
}
